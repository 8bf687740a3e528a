//go:build !purego

#include "textflag.h"

// func avxBlend(dst, x []float64, a, b float64)
TEXT ·avxBlend(SB), NOSPLIT, $0-64
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	VBROADCASTSD a+48(FP), Y0
	VBROADCASTSD b+56(FP), Y1

four:
	VMULPD  (SI), Y0, Y2
	VMULPD  8(SI), Y1, Y3
	VADDPD  Y2, Y3, Y2
	VMOVUPD Y2, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JG      four
	VZEROUPPER
	RET
