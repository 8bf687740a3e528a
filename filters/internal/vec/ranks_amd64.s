//go:build !purego

#include "textflag.h"

// func avxRanks(ranks, keys []int32)
// It ranks 32 keys at a time. A true comparison is −1, and is subtracted.
TEXT ·avxRanks(SB), NOSPLIT, $0-48
	MOVQ ranks_base+0(FP), DI
	MOVQ keys_base+24(FP), SI
	MOVQ keys_len+32(FP), CX
	XORQ AX, AX

block:
	VMOVDQU (SI)(AX*4), Y0
	VMOVDQU 32(SI)(AX*4), Y1
	VMOVDQU 64(SI)(AX*4), Y2
	VMOVDQU 96(SI)(AX*4), Y3
	VPXOR   Y4, Y4, Y4
	VPXOR   Y5, Y5, Y5
	VPXOR   Y6, Y6, Y6
	VPXOR   Y7, Y7, Y7
	MOVQ    CX, BX

other:
	VPBROADCASTD -4(SI)(BX*4), Y8
	VPCMPGTD     Y0, Y8, Y9
	VPCMPGTD     Y1, Y8, Y10
	VPCMPGTD     Y2, Y8, Y11
	VPCMPGTD     Y3, Y8, Y12
	VPSUBD       Y9, Y4, Y4
	VPSUBD       Y10, Y5, Y5
	VPSUBD       Y11, Y6, Y6
	VPSUBD       Y12, Y7, Y7
	DECQ         BX
	JNZ          other

	VMOVDQU Y4, (DI)(AX*4)
	VMOVDQU Y5, 32(DI)(AX*4)
	VMOVDQU Y6, 64(DI)(AX*4)
	VMOVDQU Y7, 96(DI)(AX*4)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JLT     block
	VZEROUPPER
	RET
