#include "textflag.h"

// A row of 64 values lies in Y0-Y7. FIRST, REST and EACH apply a macro to those
// registers, giving it the offset in the row too. Y15 holds 1/64.
#define FIRST(OP) OP(0, Y0)
#define REST(OP)  OP(32, Y1); OP(64, Y2); OP(96, Y3); OP(128, Y4); OP(160, Y5); OP(192, Y6); OP(224, Y7)
#define EACH(OP)  FIRST(OP); REST(OP)

// MEAN turns eight partial sums into the row's mean, in every lane.
#define MEAN(y) \
	VPERM2F128 $1, y, y, Y10; \
	VADDPS     Y10, y, y; \
	VPERMILPS  $0x4e, y, Y10; \
	VADDPS     Y10, y, y; \
	VPERMILPS  $0xb1, y, Y10; \
	VADDPS     Y10, y, y; \
	VMULPS     Y15, y, y

#define SUM(offset, y)    VADDPS y, Y8, Y8
#define CENTER(offset, y) VSUBPS Y8, y, y

DATA constants<>+0(SB)/4, $0x3c800000 // 1/64
DATA constants<>+4(SB)/4, $0x3f800000 // 1
GLOBL constants<>(SB), RODATA|NOPTR, $8

#define LOAD(offset, y)   VMOVUPS offset(SI), y
#define SQUARE(offset, y) VMULPS y, y, Y10; VADDPS Y10, Y9, Y9
#define OUTPUT(offset, y) \
	VMULPS  Y9, y, y; \
	VMOVUPS y, offset(SI); \
	VMULPS  offset(R8), y, y; \
	VADDPS  offset(R9), y, y; \
	VMOVUPS y, offset(DI)

// func normSIMD(y, x, scale, gain, shift *float32, rows int, eps float32)
TEXT ·normSIMD(SB), NOSPLIT, $0-52
	MOVQ         y+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         scale+16(FP), BX
	MOVQ         gain+24(FP), R8
	MOVQ         shift+32(FP), R9
	MOVQ         rows+40(FP), CX
	VBROADCASTSS eps+48(FP), Y13
	VBROADCASTSS constants<>+4(SB), Y14
	VBROADCASTSS constants<>+0(SB), Y15

row:
	EACH(LOAD)
	VMOVAPS Y0, Y8
	REST(SUM)
	MEAN(Y8)
	EACH(CENTER)
	VMULPS  Y0, Y0, Y9
	REST(SQUARE)
	MEAN(Y9)
	VADDPS  Y13, Y9, Y9
	VSQRTPS Y9, Y9
	VDIVPS  Y9, Y14, Y9
	VMOVSS  X9, (BX)
	EACH(OUTPUT)
	ADDQ    $256, SI
	ADDQ    $256, DI
	ADDQ    $4, BX
	DECQ    CX
	JNZ     row
	VZEROUPPER
	RET

// WEIGH adds dy·x to dGain and leaves t = dy·gain in the register.
#define WEIGH(offset, y) \
	VMOVUPS offset(DX), y; \
	VMULPS  offset(SI), y, Y10; \
	VADDPS  offset(R9), Y10, Y10; \
	VMOVUPS Y10, offset(R9); \
	VMULPS  offset(R8), y, y
#define DOT(offset, y) VMULPS offset(SI), y, Y10; VADDPS Y10, Y9, Y9
#define GRADIENT(offset, y) \
	VMULPS  offset(SI), Y9, Y10; \
	VSUBPS  Y10, y, y; \
	VMULPS  Y11, y, y; \
	VMOVUPS y, offset(DI)

// func normGradSIMD(dx, dGain, dy, x, scale, gain *float32, rows int)
TEXT ·normGradSIMD(SB), NOSPLIT, $0-56
	MOVQ         dx+0(FP), DI
	MOVQ         dGain+8(FP), R9
	MOVQ         dy+16(FP), DX
	MOVQ         x+24(FP), SI
	MOVQ         scale+32(FP), BX
	MOVQ         gain+40(FP), R8
	MOVQ         rows+48(FP), CX
	VBROADCASTSS constants<>+0(SB), Y15

row:
	EACH(WEIGH)
	VMOVAPS      Y0, Y8
	REST(SUM)
	MEAN(Y8)
	VMULPS       (SI), Y0, Y9
	REST(DOT)
	MEAN(Y9)
	VBROADCASTSS (BX), Y11
	EACH(CENTER)
	EACH(GRADIENT)
	ADDQ         $256, SI
	ADDQ         $256, DX
	ADDQ         $256, DI
	ADDQ         $4, BX
	DECQ         CX
	JNZ          row
	VZEROUPPER
	RET
