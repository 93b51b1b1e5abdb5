#include "textflag.h"
#include "float_arm64.h"

// A row of 64 values lies in V0-V15. FIRST, REST and EACH apply a macro to each pair of
// those registers, giving it the number of the first too. V30 holds 1/64.
#define FIRST(OP) OP(0, V0, V1)
#define REST(OP)  OP(2, V2, V3); OP(4, V4, V5); OP(6, V6, V7); OP(8, V8, V9); OP(10, V10, V11); OP(12, V12, V13); OP(14, V14, V15)
#define EACH(OP)  FIRST(OP); REST(OP)

#define SPLAT(bits, x) MOVW $bits, R7; VDUP R7, x.S4

// MEAN turns the eight partial sums of a pair into the row's mean, in every lane of both.
#define MEAN(n, x, y) \
	FADD4((n+1), n, n); \
	VEXT   $8, x.B16, x.B16, y.B16; \
	FADD4((n+1), n, n); \
	VREV64 x.S4, y.S4; \
	FADD4((n+1), n, n); \
	FMUL4(30, n, n); \
	VMOV   x.B16, y.B16

// V16 and V17 sum the row, and V18 and V19 its products.
#define COPY(n, x, y)   VMOV x.B16, V16.B16; VMOV y.B16, V17.B16
#define SUM(n, x, y)    FADD8(n, 16, 16)
#define CENTER(n, x, y) FSUB8(16, n, n)
#define MEAN_OF_ROW     FIRST(COPY); REST(SUM); MEAN(16, V16, V17)

#define LOAD(n, x, y)   LOAD8(R1, x, y)
#define SQUARE(n, x, y) FMUL8(n, n, 20); FADD8(20, 18, 18)
#define OUTPUT(n, x, y) \
	FMUL8(18, n, n); \
	STORE8(x, y, R1); \
	LOAD8(R3, V20, V21); \
	LOAD8(R4, V22, V23); \
	FMUL8(20, n, n); \
	FADD8(22, n, n); \
	STORE8(x, y, R0)

// func normSIMD(y, x, scale, gain, shift *float32, rows int, eps float32)
TEXT ·normSIMD(SB), NOSPLIT, $0-52
	MOVD  y+0(FP), R0
	MOVD  x+8(FP), R1
	MOVD  scale+16(FP), R2
	MOVD  rows+40(FP), R5
	FMOVS eps+48(FP), F28
	VDUP  V28.S[0], V28.S4
	SPLAT(0x3f800000, V29) // 1
	SPLAT(0x3c800000, V30)

row:
	MOVD   gain+24(FP), R3
	MOVD   shift+32(FP), R4
	EACH(LOAD)
	SUB    $256, R1
	MEAN_OF_ROW
	EACH(CENTER)
	FMUL8(0, 0, 18)
	REST(SQUARE)
	MEAN(18, V18, V19)
	FADD4(28, 18, 18)
	FSQRT4(18, 18)
	FDIV4(18, 29, 18)
	VMOV   V18.B16, V19.B16
	VST1.P V18.S[0], 4(R2)
	EACH(OUTPUT)
	SUBS   $1, R5
	BNE    row
	RET

// WEIGH adds dy·x to dGain, and leaves t = dy·gain in the pair and t·x in V20 and V21.
#define WEIGH(n, x, y) \
	LOAD8(R6, x, y); \
	LOAD8(R1, V20, V21); \
	LOAD8(R3, V22, V23); \
	VLD1 (R4), [V24.S4, V25.S4]; \
	FMUL8(20, n, 26); \
	FADD8(26, 24, 24); \
	STORE8(V24, V25, R4); \
	FMUL8(22, n, n); \
	FMUL8(20, n, 20)
#define DOT(n, x, y) WEIGH(n, x, y); FADD8(20, 18, 18)
#define GRADIENT(n, x, y) \
	LOAD8(R1, V20, V21); \
	FMUL8(18, 20, 20); \
	FSUB8(20, n, n); \
	FMUL8(28, n, n); \
	STORE8(x, y, R0)

// func normGradSIMD(dx, dGain, dy, x, scale, gain *float32, rows int)
TEXT ·normGradSIMD(SB), NOSPLIT, $0-56
	MOVD dx+0(FP), R0
	MOVD dy+16(FP), R6
	MOVD x+24(FP), R1
	MOVD scale+32(FP), R2
	MOVD rows+48(FP), R5
	SPLAT(0x3c800000, V30)

row:
	MOVD    gain+40(FP), R3
	MOVD    dGain+8(FP), R4
	FIRST(WEIGH)
	VMOV    V20.B16, V18.B16
	VMOV    V21.B16, V19.B16
	REST(DOT)
	SUB     $256, R1
	MEAN_OF_ROW
	MEAN(18, V18, V19)
	VLD1R.P 4(R2), [V28.S4]
	VMOV    V28.B16, V29.B16
	EACH(CENTER)
	EACH(GRADIENT)
	SUBS    $1, R5
	BNE     row
	RET
