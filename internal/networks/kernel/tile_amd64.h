// The skeleton of a matrix-product tile, shared by AVX2 and AVX-512.
//
// The including file defines ROWS1 to ROWS6, which apply a macro to that many
// rows, giving it the row's element of a and the row's accumulators.
//
//	DI  c      R8   the row stride of a       R11  the row stride of add
//	SI  a      R9   the column stride of a    R12  a, three rows down
//	BX  b      R10  the stride of b and c     R13  rows
//	DX  add    CX   k, counting down          AX   the tile

#define LOAD_TILE \
	MOVQ tile_c(AX), DI; \
	MOVQ tile_a(AX), SI; \
	MOVQ tile_b(AX), BX; \
	MOVQ tile_add(AX), DX; \
	MOVQ tile_k(AX), CX; \
	MOVQ tile_aRow(AX), R8; \
	MOVQ tile_aCol(AX), R9; \
	MOVQ tile_stride(AX), R10; \
	MOVQ tile_addRow(AX), R11; \
	MOVQ tile_rows(AX), R13; \
	LEAQ (SI)(R8*2), R12; \
	ADDQ R8, R12

// TILE starts the accumulators from add, takes one step for each row of b, and
// stores them. It is a whole function, since labels are local to one.
#define TILE(name, ROWS, START, LOAD_B, STEP, RELU, STORE) \
TEXT name(SB), NOSPLIT|NOFRAME, $0; \
	ROWS(START); \
	PCALIGN $32; \
loop: \
	LOAD_B; \
	ROWS(STEP); \
	ADDQ R9, SI; \
	ADDQ R9, R12; \
	ADDQ R10, BX; \
	DECQ CX; \
	JNZ  loop; \
	CMPB tile_relu(AX), $0; \
	JEQ  store; \
	VXORPS X12, X12, X12; \
	ROWS(RELU); \
store: \
	ROWS(STORE); \
	VZEROUPPER; \
	RET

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
	JUMP_IF(R13, 6, r6); \
	JUMP_IF(R13, 5, r5); \
	JUMP_IF(R13, 4, r4); \
	JUMP_IF(R13, 3, r3); \
	JUMP_IF(R13, 2, r2); \
	JMP r1(SB)

#define JUMP_IF(x, value, name) \
	CMPQ x, $value; \
	JNE  2(PC); \
	JMP  name(SB)
