#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"

// Y12 holds an element of a, and later zero. Y13 and Y14 hold a row of b. Y15
// masks the narrow band.

#define ROWS1(OP) OP((SI), Y0, Y1)
#define ROWS2(OP) ROWS1(OP); OP((SI)(R8*1), Y2, Y3)
#define ROWS3(OP) ROWS2(OP); OP((SI)(R8*2), Y4, Y5)
#define ROWS4(OP) ROWS3(OP); OP((R12), Y6, Y7)
#define ROWS5(OP) ROWS4(OP); OP((R12)(R8*1), Y8, Y9)
#define ROWS6(OP) ROWS5(OP); OP((R12)(R8*2), Y10, Y11)

// A band of 1 to 8 columns.
#define START8(a, x, y) VMASKMOVPS (DX), Y15, x; ADDQ R11, DX
#define LOAD8           VMASKMOVPS (BX), Y15, Y13
#define STEP8(a, x, y)  VBROADCASTSS a, Y12; VFMADD231PS Y12, Y13, x
#define RELU8(a, x, y)  VMAXPS x, Y12, x
#define STORE8(a, x, y) VMASKMOVPS x, Y15, (DI); ADDQ R10, DI
BAND(band8<>, t1x8<>, t2x8<>, t3x8<>, t4x8<>, t5x8<>, t6x8<>, START8, LOAD8, STEP8, RELU8, STORE8)

// A band of 16 columns.
#define START16(a, x, y) VMOVUPS (DX), x; VMOVUPS 32(DX), y; ADDQ R11, DX
#define LOAD16           VMOVUPS (BX), Y13; VMOVUPS 32(BX), Y14
#define STEP16(a, x, y)  STEP8(a, x, y); VFMADD231PS Y12, Y14, y
#define RELU16(a, x, y)  VMAXPS x, Y12, x; VMAXPS y, Y12, y
#define STORE16(a, x, y) VMOVUPS x, (DI); VMOVUPS y, 32(DI); ADDQ R10, DI
BAND(band16<>, t1x16<>, t2x16<>, t3x16<>, t4x16<>, t5x16<>, t6x16<>, START16, LOAD16, STEP16, RELU16, STORE16)

// The numbers 0 to 7, a byte each.
DATA lanes<>(SB)/8, $0x0706050403020100
GLOBL lanes<>(SB), RODATA|NOPTR, $8

// func tileAVX2(t *tile)
TEXT ·tileAVX2(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	LOAD_TILE
	JUMP_IF(tile_columns(AX), 16, band16<>)
	VPBROADCASTD tile_columns(AX), Y15
	VPMOVZXBD    lanes<>(SB), Y14
	VPCMPGTD     Y14, Y15, Y15
	JMP          band8<>(SB)

#define BURN(a, x, y) VFMADD231PS Y12, Y12, x; VFMADD231PS Y12, Y12, y

// func burnAVX2(n int)
TEXT ·burnAVX2(SB), NOSPLIT, $0-8
	MOVQ n+0(FP), CX
	VZEROALL

loop:
	ROWS6(BURN)
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET
