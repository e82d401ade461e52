//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// A line is four registers. Go's assembler knows no vector arithmetic but multiply-add, so a product
// starts from zero and a sum multiplies by one.

#define LINE(a, b, c, d) [a.S4, b.S4, c.S4, d.S4]
#define ZERO(a, b, c, d) VMOVI $0, a.B16; VMOVI $0, b.B16; VMOVI $0, c.B16; VMOVI $0, d.B16

// SUM is the line that most kernels make, and TERM the one that they have just read.
#define SUM      LINE(V0, V1, V2, V3)
#define ZERO_SUM ZERO(V0, V1, V2, V3)
#define TERM     LINE(V4, V5, V6, V7)

// ADD_TERM adds factor·TERM to the line (a, b, c, d).
#define ADD_TERM(factor, a, b, c, d) \
	VFMLA V4.S4, factor.S4, a.S4; \
	VFMLA V5.S4, factor.S4, b.S4; \
	VFMLA V6.S4, factor.S4, c.S4; \
	VFMLA V7.S4, factor.S4, d.S4

// ADD_PRODUCT adds the product of TERM and V8 to V11 to SUM, lane by lane.
#define ADD_PRODUCT \
	VFMLA V4.S4, V8.S4, V0.S4;  \
	VFMLA V5.S4, V9.S4, V1.S4;  \
	VFMLA V6.S4, V10.S4, V2.S4; \
	VFMLA V7.S4, V11.S4, V3.S4

// V16 to V31 are a tile of four lines. ADD_TO_TILE adds TERM to each, times one of V8 to V11.
#define ZERO_TILE ZERO(V16, V17, V18, V19); ZERO(V20, V21, V22, V23); ZERO(V24, V25, V26, V27); ZERO(V28, V29, V30, V31)
#define ADD_TO_TILE \
	ADD_TERM(V8, V16, V17, V18, V19);  \
	ADD_TERM(V9, V20, V21, V22, V23);  \
	ADD_TERM(V10, V24, V25, V26, V27); \
	ADD_TERM(V11, V28, V29, V30, V31)

#define SET_ONES(v) FMOVS $1.0, F12; VDUP V12.S[0], v.S4

// EACH_LINE sets each of the R1 lines at R0 to the line at R2, unless R3 is zero, plus what add makes
// of the line at R4.
#define EACH_LINE(add) \
	CBZ    R1, done;     \
next:                    \
	ZERO_SUM;            \
	CBZ    R3, noBase;   \
	VLD1.P 64(R2), SUM;  \
noBase:                  \
	add;                 \
	VST1.P SUM, 64(R0);  \
	SUBS   $1, R1;       \
	BNE    next;         \
done:                    \
	RET

#define ADD_SCALED VLD1.P 64(R4), TERM; VLD1R.P 4(R5), [V8.S4]; ADD_TERM(V8, V0, V1, V2, V3)

// func scaleNEON(dst, base, src []Line, factors []float32)
TEXT ·scaleNEON(SB), NOSPLIT, $0-96
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD base_base+24(FP), R2
	MOVD base_len+32(FP), R3
	MOVD src_base+48(FP), R4
	MOVD factors_base+72(FP), R5
	EACH_LINE(ADD_SCALED)

#define ADD_COMBINED VLD1.P 64(R4), TERM; ADD_PRODUCT

// func combineNEON(dst, base, src []Line, by *Line)
TEXT ·combineNEON(SB), NOSPLIT, $0-80
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD base_base+24(FP), R2
	MOVD base_len+32(FP), R3
	MOVD src_base+48(FP), R4
	MOVD by+72(FP), R5
	VLD1 (R5), LINE(V8, V9, V10, V11)
	EACH_LINE(ADD_COMBINED)

#define ADD_ROW(factor) VLD1.P 64(R6), TERM; ADD_TERM(factor, V0, V1, V2, V3)
#define ADD_FOUR_ROWS   VLD4R.P 16(R4), LINE(V8, V9, V10, V11); ADD_ROW(V8); ADD_ROW(V9); ADD_ROW(V10); ADD_ROW(V11)
#define ADD_MIXED       MOVD R5, R6; ADD_FOUR_ROWS; ADD_FOUR_ROWS; ADD_FOUR_ROWS; ADD_FOUR_ROWS

// func mixNEON(dst, base, src []Line, by *Square)
TEXT ·mixNEON(SB), NOSPLIT, $0-80
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD base_base+24(FP), R2
	MOVD base_len+32(FP), R3
	MOVD src_base+48(FP), R4
	MOVD by+72(FP), R5
	EACH_LINE(ADD_MIXED)

// func dotNEON(dst *Line, a, b []Line)
TEXT ·dotNEON(SB), NOSPLIT, $0-56
	MOVD dst+0(FP), R0
	MOVD a_base+8(FP), R2
	MOVD a_len+16(FP), R1
	MOVD b_base+32(FP), R3
	ZERO_SUM
	CBZ  R1, done

next:
	VLD1.P 64(R2), TERM
	VLD1.P 64(R3), LINE(V8, V9, V10, V11)
	ADD_PRODUCT
	SUBS   $1, R1
	BNE    next

done:
	VST1 SUM, (R0)
	RET

// func gramNEON(dst *Square, a, b []Line)
TEXT ·gramNEON(SB), NOSPLIT, $0-56
	MOVD dst+0(FP), R0
	MOVD $0, R4        // bytes into a line of a
	MOVD $64, R5

fourRows:
	MOVD a_base+8(FP), R2
	MOVD a_len+16(FP), R1
	MOVD b_base+32(FP), R3
	ADD  R4, R2
	ZERO_TILE
	CBZ  R1, store

next:
	VLD4R  (R2), LINE(V8, V9, V10, V11)
	ADD    R5, R2
	VLD1.P 64(R3), TERM
	ADD_TO_TILE
	SUBS   $1, R1
	BNE    next

store:
	VST1.P LINE(V16, V17, V18, V19), 64(R0)
	VST1.P LINE(V20, V21, V22, V23), 64(R0)
	VST1.P LINE(V24, V25, V26, V27), 64(R0)
	VST1.P LINE(V28, V29, V30, V31), 64(R0)
	ADD    $16, R4
	CMP    R5, R4
	BNE    fourRows
	RET

// func multiplySparseNEON(dst, src []Line, lengths []uint32, entries []Entry)
TEXT ·multiplySparseNEON(SB), NOSPLIT, $0-96
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD src_base+24(FP), R2
	MOVD lengths_base+48(FP), R3
	MOVD entries_base+72(FP), R4
	CBZ  R1, done

row:
	MOVWU.P 4(R3), R5
	ZERO_SUM
	CBZ     R5, store

entry:
	MOVWU.P 4(R4), R6
	VLD1R.P 4(R4), [V8.S4]
	ADD     R6<<6, R2, R6
	VLD1    (R6), TERM
	ADD_TERM(V8, V0, V1, V2, V3)
	SUBS    $1, R5
	BNE     entry

store:
	VST1.P SUM, 64(R0)
	SUBS   $1, R1
	BNE    row

done:
	RET

// func sumOutwardsNEON(values []Line, weights []float32, lengths []uint32)
TEXT ·sumOutwardsNEON(SB), NOSPLIT, $0-72
	MOVD values_base+0(FP), R0
	MOVD weights_base+24(FP), R2
	MOVD lengths_base+48(FP), R3
	MOVD lengths_len+56(FP), R1

run:
	CBZ     R1, done
	SUB     $1, R1
	MOVWU.P 4(R3), R5
	CBZ     R5, run
	ZERO_SUM

next:
	VLD1    (R0), TERM
	VLD1R.P 4(R2), [V8.S4]
	ADD_TERM(V8, V0, V1, V2, V3)
	VST1.P  SUM, 64(R0)
	SUBS    $1, R5
	BNE     next
	B       run

done:
	RET

// func sumInwardsNEON(values []Line, weights []float32, lengths []uint32)
TEXT ·sumInwardsNEON(SB), NOSPLIT, $0-72
	MOVD values_base+0(FP), R0
	MOVD weights_base+24(FP), R2
	MOVD lengths_base+48(FP), R3
	MOVD lengths_len+56(FP), R1
	SET_ONES(V9)

run:
	CBZ     R1, done
	SUB     $1, R1
	MOVWU.P 4(R3), R5
	CBZ     R5, run
	ADD     R5<<6, R0
	ADD     R5<<2, R2
	MOVD    R0, R6
	MOVD    R2, R7
	ZERO(V4, V5, V6, V7) // here TERM is the running sum

next:
	SUB   $64, R6
	SUB   $4, R7
	VLD1  (R6), SUM
	VFMLA V0.S4, V9.S4, V4.S4
	VFMLA V1.S4, V9.S4, V5.S4
	VFMLA V2.S4, V9.S4, V6.S4
	VFMLA V3.S4, V9.S4, V7.S4
	VLD1R (R7), [V8.S4]
	ZERO_SUM
	ADD_TERM(V8, V0, V1, V2, V3)
	VST1  SUM, (R6)
	SUBS  $1, R5
	BNE   next
	B     run

done:
	RET

// FINISH_ROW adds the base to a row of the tile and stores it, R13 bytes into both. After the last row
// that exists, it goes on to the next line.
#define FINISH_ROW(noBase, a, b, c, d) \
	CBZ  R2, noBase;              \
	ADD  R13, R2, R15;            \
	VLD1 (R15), TERM;             \
	ADD_TERM(V13, a, b, c, d);    \
noBase:                           \
	ADD  R13, R1, R15;            \
	VST1 LINE(a, b, c, d), (R15); \
	ADD  R5<<6, R13;              \
	SUBS $1, R14;                 \
	BEQ  nextLine

// func multiplyPanelNEON(p *product)
TEXT ·multiplyPanelNEON(SB), NOSPLIT, $0-8
	MOVD p+0(FP), R0
	MOVD product_dst(R0), R1
	MOVD product_base(R0), R2
	MOVD product_src(R0), R3
	MOVD product_count(R0), R4
	MOVD product_dstRow(R0), R5
	MOVD product_dstStep(R0), R6
	MOVD product_srcRow(R0), R7
	MOVD product_srcStep(R0), R8
	MOVD $0, R9                  // bytes into dst and base
	SET_ONES(V13)

line:
	ZERO_TILE
	MOVD R3, R10
	MOVD product_weights(R0), R11
	MOVD product_depth(R0), R12
	CBZ  R12, finish

column:
	VLD1    (R10), TERM
	VLD4R.P 16(R11), LINE(V8, V9, V10, V11)
	ADD_TO_TILE
	ADD     R7<<6, R10
	SUBS    $1, R12
	BNE     column

finish:
	MOVD R9, R13
	MOVD product_rows(R0), R14
	FINISH_ROW(first, V16, V17, V18, V19)
	FINISH_ROW(second, V20, V21, V22, V23)
	FINISH_ROW(third, V24, V25, V26, V27)
	FINISH_ROW(fourth, V28, V29, V30, V31)

nextLine:
	ADD  R6<<6, R9
	ADD  R8<<6, R3
	SUBS $1, R4
	BNE  line
	RET
