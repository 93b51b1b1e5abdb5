#include "go_asm.h"
#include "textflag.h"
#include "float_arm64.h"

//	R1  c      R5  k, counting down          R9   the row stride of add
//	R2  a      R6  the row stride of a       R10  walks down a column of a
//	R3  b      R7  the column stride of a    R11  rows
//	R4  add    R8  the stride of b and c     R12  relu
//
// V0-V23 are the accumulators. V24-V27 hold a row of b, and V28 an element of a.

#define ROWS1(OP) OP(V0, V1, V2, V3)
#define ROWS2(OP) ROWS1(OP); OP(V4, V5, V6, V7)
#define ROWS3(OP) ROWS2(OP); OP(V8, V9, V10, V11)
#define ROWS4(OP) ROWS3(OP); OP(V12, V13, V14, V15)
#define ROWS5(OP) ROWS4(OP); OP(V16, V17, V18, V19)
#define ROWS6(OP) ROWS5(OP); OP(V20, V21, V22, V23)

// TILE starts the accumulators from add, takes one step for each row of b, and
// stores them. It is a whole function, since labels are local to one.
#define TILE(name, ROWS, START, LOAD_B, STEP, RELU, STORE) \
TEXT name(SB), NOSPLIT|NOFRAME, $0; \
	ROWS(START); \
loop: \
	LOAD_B; \
	MOVD R2, R10; \
	ROWS(STEP); \
	ADD  R7, R2; \
	SUBS $1, R5; \
	BNE  loop; \
	CBZ  R12, store; \
	ROWS(RELU); \
store: \
	ROWS(STORE); \
	RET

#define JUMP_IF(x, value, name) \
	CMP $value, x; \
	BNE 2(PC); \
	JMP name(SB)

// BAND defines the tiles of one to six rows for one width of band, and a
// function that jumps to the right one.
#define BAND(name, r1, r2, r3, r4, r5, r6, START, LOAD_B, STEP, RELU, STORE) \
TILE(r1, ROWS1, START, LOAD_B, STEP, RELU, STORE); \
TILE(r2, ROWS2, START, LOAD_B, STEP, RELU, STORE); \
TILE(r3, ROWS3, START, LOAD_B, STEP, RELU, STORE); \
TILE(r4, ROWS4, START, LOAD_B, STEP, RELU, STORE); \
TILE(r5, ROWS5, START, LOAD_B, STEP, RELU, STORE); \
TILE(r6, ROWS6, START, LOAD_B, STEP, RELU, STORE); \
TEXT name(SB), NOSPLIT|NOFRAME, $0; \
	JUMP_IF(R11, 6, r6); \
	JUMP_IF(R11, 5, r5); \
	JUMP_IF(R11, 4, r4); \
	JUMP_IF(R11, 3, r3); \
	JUMP_IF(R11, 2, r2); \
	JMP r1(SB)

// A band of 4 columns.
#define START4(w, x, y, z)  VLD1.P (R4)(R9), [w.S4]
#define LOAD4               VLD1.P (R3)(R8), [V24.S4]
#define STEP4(w, x, y, z)   VLD1R.P (R10)(R6), [V28.S4]; VFMLA V28.S4, V24.S4, w.S4
#define RECTIFY(w, x, y, z) RELU4(w)
#define STORE4(w, x, y, z)  VST1.P [w.S4], (R1)(R8)
BAND(band4<>, t1x4<>, t2x4<>, t3x4<>, t4x4<>, t5x4<>, t6x4<>, START4, LOAD4, STEP4, RECTIFY, STORE4)

// A band of 1 column, which fills every lane.
#define START1(w, x, y, z) VLD1R.P (R4)(R9), [w.S4]
#define LOAD1              VLD1R.P (R3)(R8), [V24.S4]
#define STORE1(w, x, y, z) VST1.P w.S[0], (R1)(R8)
BAND(band1<>, t1x1<>, t2x1<>, t3x1<>, t4x1<>, t5x1<>, t6x1<>, START1, LOAD1, STEP4, RECTIFY, STORE1)

// A band of 16 columns.
#define START16(w, x, y, z) VLD1.P (R4)(R9), [w.S4, x.S4, y.S4, z.S4]
#define LOAD16              VLD1.P (R3)(R8), [V24.S4, V25.S4, V26.S4, V27.S4]
#define STEP16(w, x, y, z)  STEP4(w, x, y, z); VFMLA V28.S4, V25.S4, x.S4; VFMLA V28.S4, V26.S4, y.S4; VFMLA V28.S4, V27.S4, z.S4
#define RELU16(w, x, y, z)  RELU4(w); RELU4(x); RELU4(y); RELU4(z)
#define STORE16(w, x, y, z) VST1.P [w.S4, x.S4, y.S4, z.S4], (R1)(R8)
BAND(band16<>, t1x16<>, t2x16<>, t3x16<>, t4x16<>, t5x16<>, t6x16<>, START16, LOAD16, STEP16, RELU16, STORE16)

// func tileNEON(t *tile)
TEXT ·tileNEON(SB), NOSPLIT|NOFRAME, $0-8
	MOVD  t+0(FP), R0
	MOVD  tile_c(R0), R1
	MOVD  tile_a(R0), R2
	MOVD  tile_b(R0), R3
	MOVD  tile_add(R0), R4
	MOVD  tile_k(R0), R5
	MOVD  tile_aRow(R0), R6
	MOVD  tile_aCol(R0), R7
	MOVD  tile_stride(R0), R8
	MOVD  tile_addRow(R0), R9
	MOVD  tile_rows(R0), R11
	MOVBU tile_relu(R0), R12
	MOVD  tile_columns(R0), R0
	JUMP_IF(R0, 16, band16<>)
	JUMP_IF(R0, 4, band4<>)
	JMP   band1<>(SB)
