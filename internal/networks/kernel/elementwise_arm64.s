#include "textflag.h"
#include "float_arm64.h"

// NEXT ends a loop over R3 elements.
#define NEXT(step) \
	SUBS $step, R3; \
	BNE  loop

// func addSIMD(dst, a, b *float32, n int)
TEXT ·addSIMD(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD n+24(FP), R3

loop:
	LOAD8(R1, V0, V1)
	LOAD8(R2, V2, V3)
	FADD8(2, 0, 0)
	STORE8(V0, V1, R0)
	NEXT(8)
	RET

// func addReLUSIMD(dst, a, b *float32, n int)
TEXT ·addReLUSIMD(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD n+24(FP), R3

loop:
	VLD1 (R0), [V0.S4, V1.S4]
	LOAD8(R1, V2, V3)
	LOAD8(R2, V4, V5)
	FADD8(2, 0, 0)
	FADD8(4, 0, 0)
	RELU4(V0)
	RELU4(V1)
	STORE8(V0, V1, R0)
	NEXT(8)
	RET

// func gateSIMD(dst, grad, y *float32, n int)
TEXT ·gateSIMD(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD grad+8(FP), R1
	MOVD y+16(FP), R2
	MOVD n+24(FP), R3

loop:
	LOAD8(R1, V0, V1)
	LOAD8(R2, V2, V3)
	FCMGT0(2, 2)
	FCMGT0(3, 3)
	VAND V2.B16, V0.B16, V0.B16
	VAND V3.B16, V1.B16, V1.B16
	STORE8(V0, V1, R0)
	NEXT(8)
	RET

// func adamSIMD(w, m, v, grad *float32, n int, constants *[7]float32)
TEXT ·adamSIMD(SB), NOSPLIT, $0-48
	MOVD    w+0(FP), R0
	MOVD    m+8(FP), R1
	MOVD    v+16(FP), R2
	MOVD    grad+24(FP), R4
	MOVD    n+32(FP), R3
	MOVD    constants+40(FP), R5
	VLD1R.P 4(R5), [V8.S4]       // rate
	VLD1R.P 4(R5), [V9.S4]       // beta1
	VLD1R.P 4(R5), [V10.S4]      // 1 - beta1
	VLD1R.P 4(R5), [V11.S4]      // beta2
	VLD1R.P 4(R5), [V12.S4]      // 1 - beta2
	VLD1R.P 4(R5), [V13.S4]      // eps
	VLD1R   (R5), [V14.S4]       // the gradient's floor

loop:
	VLD1.P 16(R4), [V0.S4]
	VLD1   (R1), [V1.S4]
	VLD1   (R2), [V2.S4]
	VLD1   (R0), [V3.S4]
	FADD4(14, 0, 0)
	FMUL4(9, 1, 1)
	FMUL4(10, 0, 4)
	FADD4(4, 1, 1)
	VST1.P [V1.S4], 16(R1) // m
	FMUL4(0, 0, 0)
	FMUL4(12, 0, 0)
	FMUL4(11, 2, 2)
	FADD4(0, 2, 2)
	VST1.P [V2.S4], 16(R2) // v
	FSQRT4(2, 2)
	FADD4(13, 2, 2)
	FMUL4(8, 1, 1)
	FDIV4(2, 1, 1)
	FSUB4(1, 3, 3)
	VST1.P [V3.S4], 16(R0) // w
	NEXT(4)
	RET

// func transposeSIMD(dst, src *float32, m, n int)
TEXT ·transposeSIMD(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD m+16(FP), R2
	MOVD n+24(FP), R4
	LSL  $2, R2, R5    // the stride of dst
	LSL  $2, R4, R6    // the stride of src

rows:
	MOVD R0, R7
	MOVD R4, R3

loop: // One block of 4×4. Zipping twice turns it.
	MOVD   R1, R8
	VLD1.P (R8)(R6), [V0.S4]
	VLD1.P (R8)(R6), [V1.S4]
	VLD1.P (R8)(R6), [V2.S4]
	VLD1   (R8), [V3.S4]
	VZIP1  V2.S4, V0.S4, V4.S4
	VZIP2  V2.S4, V0.S4, V5.S4
	VZIP1  V3.S4, V1.S4, V6.S4
	VZIP2  V3.S4, V1.S4, V7.S4
	VZIP1  V6.S4, V4.S4, V0.S4
	VZIP2  V6.S4, V4.S4, V1.S4
	VZIP1  V7.S4, V5.S4, V2.S4
	VZIP2  V7.S4, V5.S4, V3.S4
	VST1.P [V0.S4], (R7)(R5)
	VST1.P [V1.S4], (R7)(R5)
	VST1.P [V2.S4], (R7)(R5)
	VST1.P [V3.S4], (R7)(R5)
	ADD    $16, R1
	NEXT(4)
	ADD    $16, R8, R1
	ADD    $16, R0
	SUBS   $4, R2
	BNE    rows
	RET
