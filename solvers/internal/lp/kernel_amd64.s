//go:build !purego

#include "textflag.h"

// func eliminateAVX2(matrix, source, factors []float64)
TEXT ·eliminateAVX2(SB), NOSPLIT, $0-72
	MOVQ matrix_base+0(FP), DI
	MOVQ source_base+24(FP), SI
	MOVQ source_len+32(FP), CX
	MOVQ factors_base+48(FP), DX
	MOVQ factors_len+56(FP), BX

row:
	MOVQ         (DX), AX
	SHLQ         $1, AX     // drops the sign, so both zeros skip the row
	JZ           next
	VBROADCASTSD (DX), Y0
	XORQ         AX, AX

group:
	VMOVUPD      (DI)(AX*8), Y1
	VFNMADD231PD (SI)(AX*8), Y0, Y1
	VMOVUPD      Y1, (DI)(AX*8)
	ADDQ         $4, AX
	CMPQ         AX, CX
	JLT          group

next:
	LEAQ (DI)(CX*8), DI
	ADDQ $8, DX
	DECQ BX
	JNZ  row
	VZEROUPPER
	RET

// func combineAVX2(target, matrix []float64, stride int, weights []float64)
TEXT ·combineAVX2(SB), NOSPLIT, $0-80
	MOVQ target_base+0(FP), DI
	MOVQ target_len+8(FP), CX
	MOVQ matrix_base+24(FP), SI
	MOVQ stride+48(FP), R8
	MOVQ weights_base+56(FP), DX
	MOVQ weights_len+64(FP), BX

group:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	MOVQ   SI, R9
	XORQ   AX, AX

row:
	VBROADCASTSD (DX)(AX*8), Y4
	VFMADD231PD  (R9), Y4, Y0
	VFMADD231PD  32(R9), Y4, Y1
	VFMADD231PD  64(R9), Y4, Y2
	VFMADD231PD  96(R9), Y4, Y3
	LEAQ         (R9)(R8*8), R9
	INCQ         AX
	CMPQ         AX, BX
	JLT          row
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, 32(DI)
	VMOVUPD      Y2, 64(DI)
	VMOVUPD      Y3, 96(DI)
	ADDQ         $128, DI
	ADDQ         $128, SI
	SUBQ         $16, CX
	JGT          group
	VZEROUPPER
	RET
