#include "textflag.h"

// NEXT ends a loop over CX elements, eight at a time, with the index in AX.
#define NEXT \
	ADDQ $8, AX; \
	CMPQ AX, CX; \
	JLT  loop; \
	VZEROUPPER

// func addSIMD(dst, a, b *float32, n int)
TEXT ·addSIMD(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), BX
	MOVQ n+24(FP), CX
	XORQ AX, AX
	PCALIGN $32

loop:
	VMOVUPS (SI)(AX*4), Y0
	VADDPS  (BX)(AX*4), Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	NEXT
	RET

// func addReLUSIMD(dst, a, b *float32, n int)
TEXT ·addReLUSIMD(SB), NOSPLIT, $0-32
	MOVQ   dst+0(FP), DI
	MOVQ   a+8(FP), SI
	MOVQ   b+16(FP), BX
	MOVQ   n+24(FP), CX
	XORQ   AX, AX
	VXORPS Y1, Y1, Y1
	PCALIGN $32

loop:
	VMOVUPS (DI)(AX*4), Y0
	VADDPS  (SI)(AX*4), Y0, Y0
	VADDPS  (BX)(AX*4), Y0, Y0
	VMAXPS  Y0, Y1, Y0
	VMOVUPS Y0, (DI)(AX*4)
	NEXT
	RET

// func gateSIMD(dst, grad, y *float32, n int)
TEXT ·gateSIMD(SB), NOSPLIT, $0-32
	MOVQ   dst+0(FP), DI
	MOVQ   grad+8(FP), SI
	MOVQ   y+16(FP), BX
	MOVQ   n+24(FP), CX
	XORQ   AX, AX
	VXORPS Y1, Y1, Y1
	PCALIGN $32

loop:
	VCMPPS  $1, (BX)(AX*4), Y1, Y0 // 0 < y
	VANDPS  (SI)(AX*4), Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	NEXT
	RET

// func adamSIMD(w, m, v, grad *float32, n int, constants *[7]float32)
TEXT ·adamSIMD(SB), NOSPLIT, $0-48
	MOVQ         w+0(FP), DI
	MOVQ         m+8(FP), SI
	MOVQ         v+16(FP), BX
	MOVQ         grad+24(FP), DX
	MOVQ         n+32(FP), CX
	MOVQ         constants+40(FP), AX
	VBROADCASTSS (AX), Y8             // rate
	VBROADCASTSS 4(AX), Y9            // beta1
	VBROADCASTSS 8(AX), Y10           // 1 - beta1
	VBROADCASTSS 12(AX), Y11          // beta2
	VBROADCASTSS 16(AX), Y12          // 1 - beta2
	VBROADCASTSS 20(AX), Y13          // eps
	VBROADCASTSS 24(AX), Y14          // the gradient's floor
	XORQ         AX, AX

loop:
	VADDPS  (DX)(AX*4), Y14, Y0
	VMULPS  (SI)(AX*4), Y9, Y1
	VMULPS  Y0, Y10, Y2
	VADDPS  Y2, Y1, Y1
	VMOVUPS Y1, (SI)(AX*4)      // m
	VMULPS  Y0, Y0, Y0
	VMULPS  Y0, Y12, Y0
	VMULPS  (BX)(AX*4), Y11, Y2
	VADDPS  Y0, Y2, Y2
	VMOVUPS Y2, (BX)(AX*4)      // v
	VSQRTPS Y2, Y2
	VADDPS  Y13, Y2, Y2
	VMULPS  Y1, Y8, Y1
	VDIVPS  Y2, Y1, Y1
	VMOVUPS (DI)(AX*4), Y0
	VSUBPS  Y1, Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)      // w
	NEXT
	RET

// COLUMNS transposes four columns of an 8×8 block. Each register takes a row of
// the upper half (at SI) and of the lower (at BX); both halves turn as 4×4.
#define COLUMNS(offset) \
	VMOVUPS     offset(SI), X0; \
	VMOVUPS     offset(SI)(R8*1), X1; \
	VMOVUPS     offset(SI)(R8*2), X2; \
	VMOVUPS     offset(SI)(R10*1), X3; \
	VINSERTF128 $1, offset(BX), Y0, Y0; \
	VINSERTF128 $1, offset(BX)(R8*1), Y1, Y1; \
	VINSERTF128 $1, offset(BX)(R8*2), Y2, Y2; \
	VINSERTF128 $1, offset(BX)(R10*1), Y3, Y3; \
	VUNPCKLPS   Y1, Y0, Y4; \
	VUNPCKHPS   Y1, Y0, Y5; \
	VUNPCKLPS   Y3, Y2, Y6; \
	VUNPCKHPS   Y3, Y2, Y7; \
	VUNPCKLPD   Y6, Y4, Y0; \
	VUNPCKHPD   Y6, Y4, Y1; \
	VUNPCKLPD   Y7, Y5, Y2; \
	VUNPCKHPD   Y7, Y5, Y3; \
	VMOVUPS     Y0, (DX); \
	VMOVUPS     Y1, (DX)(R9*1); \
	LEAQ        (DX)(R9*2), DX; \
	VMOVUPS     Y2, (DX); \
	VMOVUPS     Y3, (DX)(R9*1); \
	LEAQ        (DX)(R9*2), DX

// func transposeSIMD(dst, src *float32, m, n int)
TEXT ·transposeSIMD(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), R11
	MOVQ m+16(FP), AX
	MOVQ n+24(FP), R8
	SHLQ $2, R8          // the stride of src
	LEAQ (R8)(R8*2), R10
	MOVQ AX, R9
	SHLQ $2, R9          // the stride of dst

rows:
	MOVQ R11, SI
	MOVQ DI, DX
	MOVQ n+24(FP), CX

block:
	LEAQ (SI)(R8*4), BX
	COLUMNS(0)
	COLUMNS(16)
	ADDQ $32, SI
	SUBQ $8, CX
	JNZ  block
	LEAQ (R11)(R8*8), R11
	ADDQ $32, DI
	SUBQ $8, AX
	JNZ  rows
	VZEROUPPER
	RET
