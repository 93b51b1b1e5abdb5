#include "go_asm.h"
#include "textflag.h"
#include "tile_amd64.h"

// Z12 holds an element of a, and later zero. Z28-Z31 hold a row of b. K1 masks
// the narrow band.

#define ROWS1(OP) OP((SI), Z0, Z1, Z2, Z3)
#define ROWS2(OP) ROWS1(OP); OP((SI)(R8*1), Z4, Z5, Z6, Z7)
#define ROWS3(OP) ROWS2(OP); OP((SI)(R8*2), Z8, Z9, Z10, Z11)
#define ROWS4(OP) ROWS3(OP); OP((R12), Z16, Z17, Z18, Z19)
#define ROWS5(OP) ROWS4(OP); OP((R12)(R8*1), Z20, Z21, Z22, Z23)
#define ROWS6(OP) ROWS5(OP); OP((R12)(R8*2), Z24, Z25, Z26, Z27)

// A band of 1 to 16 columns.
#define START16(a, w, x, y, z) VMOVUPS.Z (DX), K1, w; ADDQ R11, DX
#define LOAD16                 VMOVUPS.Z (BX), K1, Z28
#define STEP16(a, w, x, y, z)  VFMADD231PS.BCST a, Z28, w
#define RELU16(a, w, x, y, z)  VMAXPS w, Z12, w
#define STORE16(a, w, x, y, z) VMOVUPS w, K1, (DI); ADDQ R10, DI
BAND(band16<>, t1x16<>, t2x16<>, t3x16<>, t4x16<>, t5x16<>, t6x16<>, START16, LOAD16, STEP16, RELU16, STORE16)

// A band of 32 columns.
#define START32(a, w, x, y, z) VMOVUPS (DX), w; VMOVUPS 64(DX), x; ADDQ R11, DX
#define LOAD32                 VMOVUPS (BX), Z28; VMOVUPS 64(BX), Z29
#define STEP32(a, w, x, y, z)  VBROADCASTSS a, Z12; VFMADD231PS Z12, Z28, w; VFMADD231PS Z12, Z29, x
#define RELU32(a, w, x, y, z)  VMAXPS w, Z12, w; VMAXPS x, Z12, x
#define STORE32(a, w, x, y, z) VMOVUPS w, (DI); VMOVUPS x, 64(DI); ADDQ R10, DI
BAND(band32<>, t1x32<>, t2x32<>, t3x32<>, t4x32<>, t5x32<>, t6x32<>, START32, LOAD32, STEP32, RELU32, STORE32)

// A band of 64 columns.
#define START64(a, w, x, y, z) VMOVUPS 128(DX), y; VMOVUPS 192(DX), z; START32(a, w, x, y, z)
#define LOAD64                 LOAD32; VMOVUPS 128(BX), Z30; VMOVUPS 192(BX), Z31
#define STEP64(a, w, x, y, z)  STEP32(a, w, x, y, z); VFMADD231PS Z12, Z30, y; VFMADD231PS Z12, Z31, z
#define RELU64(a, w, x, y, z)  RELU32(a, w, x, y, z); VMAXPS y, Z12, y; VMAXPS z, Z12, z
#define STORE64(a, w, x, y, z) VMOVUPS y, 128(DI); VMOVUPS z, 192(DI); STORE32(a, w, x, y, z)
BAND(band64<>, t1x64<>, t2x64<>, t3x64<>, t4x64<>, t5x64<>, t6x64<>, START64, LOAD64, STEP64, RELU64, STORE64)

// func tileAVX512(t *tile)
TEXT ·tileAVX512(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), AX
	LOAD_TILE
	JUMP_IF(tile_columns(AX), 64, band64<>)
	JUMP_IF(tile_columns(AX), 32, band32<>)
	MOVQ  tile_columns(AX), R14
	XORL  R15, R15
	BTSL  R14, R15
	DECL  R15
	KMOVW R15, K1
	JMP   band16<>(SB)

#define BURN(a, w, x, y, z) VFMADD231PS Z12, Z12, w; VFMADD231PS Z12, Z12, x; VFMADD231PS Z12, Z12, y; VFMADD231PS Z12, Z12, z

// func burnAVX512(n int)
TEXT ·burnAVX512(SB), NOSPLIT, $0-8
	MOVQ n+0(FP), CX
	VZEROALL

loop:
	ROWS3(BURN)
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET
