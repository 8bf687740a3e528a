//go:build !purego

#include "textflag.h"

// func avxRanks(ranks []int64, values []float64)
// It ranks sixteen values at a time. A true comparison is −1, and is subtracted.
TEXT ·avxRanks(SB), NOSPLIT, $0-48
	MOVQ ranks_base+0(FP), DI
	MOVQ values_base+24(FP), SI
	MOVQ values_len+32(FP), CX
	XORQ AX, AX

block:
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD 32(SI)(AX*8), Y1
	VMOVUPD 64(SI)(AX*8), Y2
	VMOVUPD 96(SI)(AX*8), Y3
	VPXOR   Y4, Y4, Y4
	VPXOR   Y5, Y5, Y5
	VPXOR   Y6, Y6, Y6
	VPXOR   Y7, Y7, Y7
	MOVQ    CX, BX

other:
	VBROADCASTSD -8(SI)(BX*8), Y8
	VCMPPD       $0x11, Y8, Y0, Y9 // less, and false for NaN
	VCMPPD       $0x11, Y8, Y1, Y10
	VCMPPD       $0x11, Y8, Y2, Y11
	VCMPPD       $0x11, Y8, Y3, Y12
	VPSUBQ       Y9, Y4, Y4
	VPSUBQ       Y10, Y5, Y5
	VPSUBQ       Y11, Y6, Y6
	VPSUBQ       Y12, Y7, Y7
	DECQ         BX
	JNZ          other

	VMOVDQU Y4, (DI)(AX*8)
	VMOVDQU Y5, 32(DI)(AX*8)
	VMOVDQU Y6, 64(DI)(AX*8)
	VMOVDQU Y7, 96(DI)(AX*8)
	ADDQ    $16, AX
	CMPQ    AX, CX
	JLT     block
	VZEROUPPER
	RET
