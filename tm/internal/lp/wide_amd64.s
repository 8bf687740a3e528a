//go:build !purego

#include "textflag.h"

// func avxAdvance(values, gain []float64, entered []bool, enter float64) (top float64, topEdge int)
// It takes four edges at a time, and then searches for the first that has the highest value.
TEXT ·avxAdvance(SB), NOSPLIT, $0-96
	MOVQ         values_base+0(FP), DI
	MOVQ         values_len+8(FP), CX
	MOVQ         gain_base+24(FP), SI
	MOVQ         entered_base+48(FP), R8
	VBROADCASTSD enter+72(FP), Y0
	VMOVAPD      Y0, Y1
	XORQ         AX, AX

edges:
	VMOVUPD   (DI)(AX*8), Y2
	VCMPPD    $0x11, Y0, Y2, Y3   // less
	VMAXPD    Y2, Y0, Y2
	VADDPD    (SI)(AX*8), Y2, Y2
	VMOVUPD   Y2, (DI)(AX*8)
	VMAXPD    Y2, Y1, Y1
	VMOVMSKPD Y3, DX
	IMULL     $0x00204081, DX     // This spreads four bits over four bytes.
	ANDL      $0x01010101, DX
	MOVL      DX, (R8)(AX*1)
	ADDQ      $4, AX
	CMPQ      AX, CX
	JLT       edges

	VPERMPD $0x4e, Y1, Y2
	VMAXPD  Y2, Y1, Y1
	VPERMPD $0xb1, Y1, Y2
	VMAXPD  Y2, Y1, Y1
	XORQ    AX, AX

search:
	VCMPPD    $0, (DI)(AX*8), Y1, Y3 // equal
	VMOVMSKPD Y3, DX
	BSFL      DX, DX
	JNZ       found
	ADDQ      $4, AX
	CMPQ      AX, CX
	JLT       search
	XORQ      DX, DX

found:
	ADDQ   DX, AX
	VMOVSD X1, top+80(FP)
	MOVQ   AX, topEdge+88(FP)
	VZEROUPPER
	RET
