// Go's assembler knows no arithmetic on vectors of floats but the fused multiply-add.
// These encode the rest, on four lanes. They take register numbers, in Go's order:
// FSUB4(m, n, d) is Vd = Vn - Vm.

#define FADD4(m, n, d) WORD $(0x4e20d400 | m<<16 | n<<5 | d)
#define FSUB4(m, n, d) WORD $(0x4ea0d400 | m<<16 | n<<5 | d)
#define FMUL4(m, n, d) WORD $(0x6e20dc00 | m<<16 | n<<5 | d)
#define FDIV4(m, n, d) WORD $(0x6e20fc00 | m<<16 | n<<5 | d)
#define FSQRT4(n, d)   WORD $(0x6ea1f800 | n<<5 | d)

// These set all bits of each lane that is above zero, or below.
#define FCMGT0(n, d) WORD $(0x4ea0c800 | n<<5 | d)
#define FCMLT0(n, d) WORD $(0x4ea0e800 | n<<5 | d)

// RELU4 zeroes the negative lanes of x, and overwrites V31. FMAX would turn -0 into 0,
// which the portable code does not.
#define RELU4(x) \
	VMOV x.B16, V31.B16; \
	FCMLT0(31, 31); \
	VAND x.B16, V31.B16, V31.B16; \
	VEOR V31.B16, x.B16, x.B16

// The same on eight lanes: each number stands for its register and the next.
#define FADD8(m, n, d) FADD4(m, n, d); FADD4((m+1), (n+1), (d+1))
#define FSUB8(m, n, d) FSUB4(m, n, d); FSUB4((m+1), (n+1), (d+1))
#define FMUL8(m, n, d) FMUL4(m, n, d); FMUL4((m+1), (n+1), (d+1))

// LOAD8 and STORE8 move eight lanes, and step past them.
#define LOAD8(r, x, y)  VLD1.P 32(r), [x.S4, y.S4]
#define STORE8(x, y, r) VST1.P [x.S4, y.S4], 32(r)
