//go:build !purego

#include "textflag.h"

// An octet is eight points and a circle, in 64 bits. From the lowest, 8 bits say which points are
// within it, 24 hold the index of the first point, and 32 hold that of the circle.

// func avxOctets(octets []uint64, circles []Circle, from int, xs, ys []float64, firstBits, endBits int) int
// It writes the octets that have a match, and returns their number. A circle's points begin at its own
// index AND firstBits, and end at its own index OR endBits. No branch depends on a comparison.
TEXT ·avxOctets(SB), NOSPLIT, $0-128
	MOVQ octets_base+0(FP), DI
	MOVQ circles_base+24(FP), SI
	MOVQ from+48(FP), CX
	LEAQ (CX)(CX*2), AX
	LEAQ (SI)(AX*8), SI
	MOVQ xs_base+56(FP), R8
	MOVQ ys_base+80(FP), R9
	XORQ R12, R12

circle:
	VBROADCASTSD (SI), Y0
	VBROADCASTSD 8(SI), Y1
	VBROADCASTSD 16(SI), Y2
	MOVQ         CX, BX
	ANDQ         firstBits+104(FP), BX
	MOVQ         CX, R10
	ORQ          endBits+112(FP), R10
	CMPQ         R10, xs_len+64(FP)
	CMOVQGT      xs_len+64(FP), R10
	MOVQ         CX, AX
	SHLQ         $24, AX
	ORQ          BX, AX
	SHLQ         $8, AX
	CMPQ         BX, R10
	JGE          next

points:
	VSUBPD    (R8)(BX*8), Y0, Y3
	VSUBPD    (R9)(BX*8), Y1, Y4
	VSUBPD    32(R8)(BX*8), Y0, Y5
	VSUBPD    32(R9)(BX*8), Y1, Y6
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
	SHLL      $4, R11
	ORL       R11, DX
	LEAQ      (AX)(DX*1), R11
	MOVQ      R11, (DI)(R12*8)
	CMPL      DX, $1
	SBBQ      $-1, R12          // This counts the octet unless it is empty.
	ADDQ      $0x800, AX
	ADDQ      $8, BX
	CMPQ      BX, R10
	JLT       points

next:
	ADDQ $24, SI
	INCQ CX
	CMPQ CX, circles_len+32(FP)
	JLT  circle
	MOVQ R12, ret+120(FP)
	VZEROUPPER
	RET

// func avxMatches(dst []Match, octets []uint64, allowed *[10]uint8, places *[256][8]uint8) int
// It writes eight matches for each octet, keeps those that are there, and returns their number.
TEXT ·avxMatches(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ octets_base+24(FP), SI
	MOVQ octets_len+32(FP), CX
	MOVQ allowed+48(FP), R8
	MOVQ places+56(FP), R9
	XORQ R12, R12
	MOVQ $-1, R10
	MOVQ $8, R11

octet:
	MOVL    (SI), AX
	MOVL    4(SI), BX
	MOVBLZX AX, DX
	SHRL    $8, AX
	MOVQ    BX, R13
	SUBQ    AX, R13           // This is the circle's own place in the octet. It is then held between −1 and 8.
	CMPQ    R13, R10
	CMOVQLT R10, R13
	CMPQ    R13, R11
	CMOVQGT R11, R13
	MOVBLZX 1(R8)(R13*1), R13
	ANDL    R13, DX

	SHLQ         $32, BX
	ORQ          BX, AX
	VMOVQ        AX, X0
	VPBROADCASTQ X0, Y0
	VPMOVZXBQ    (R9)(DX*8), Y1
	VPMOVZXBQ    4(R9)(DX*8), Y2
	VPADDQ       Y0, Y1, Y1
	VPADDQ       Y0, Y2, Y2
	VMOVDQU      Y1, (DI)(R12*8)
	VMOVDQU      Y2, 32(DI)(R12*8)
	POPCNTL      DX, DX
	ADDQ         DX, R12
	ADDQ         $8, SI
	DECQ         CX
	JNZ          octet

	MOVQ R12, ret+64(FP)
	VZEROUPPER
	RET
