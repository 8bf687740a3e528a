//go:build !purego

#include "textflag.h"

// func avxWithin(masks []uint64, circles []Circle, xs, ys []float64)
// It takes eight points at a time, from the last.
TEXT ·avxWithin(SB), NOSPLIT, $0-96
	MOVQ masks_base+0(FP), DI
	MOVQ circles_base+24(FP), SI
	MOVQ circles_len+32(FP), CX
	MOVQ xs_base+48(FP), R8
	MOVQ xs_len+56(FP), R10
	MOVQ ys_base+72(FP), R9

circle:
	VBROADCASTSD (SI), Y0
	VBROADCASTSD 8(SI), Y1
	VBROADCASTSD 16(SI), Y2
	XORQ         AX, AX
	MOVQ         R10, BX

points:
	VSUBPD    -64(R8)(BX*8), Y0, Y3
	VSUBPD    -64(R9)(BX*8), Y1, Y4
	VSUBPD    -32(R8)(BX*8), Y0, Y5
	VSUBPD    -32(R9)(BX*8), Y1, Y6
	VMULPD    Y3, Y3, Y3
	VMULPD    Y4, Y4, Y4
	VMULPD    Y5, Y5, Y5
	VMULPD    Y6, Y6, Y6
	VADDPD    Y4, Y3, Y3
	VADDPD    Y6, Y5, Y5
	VCMPPD    $0x12, Y2, Y3, Y3 // less or equal, and false for NaN
	VCMPPD    $0x12, Y2, Y5, Y5
	VMOVMSKPD Y3, DX
	VMOVMSKPD Y5, R11
	SHLQ      $4, R11
	ORQ       R11, DX
	SHLQ      $8, AX
	ORQ       DX, AX
	SUBQ      $8, BX
	JNZ       points

	MOVQ AX, (DI)
	ADDQ $8, DI
	ADDQ $24, SI
	DECQ CX
	JNZ  circle
	VZEROUPPER
	RET
