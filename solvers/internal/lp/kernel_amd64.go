//go:build !purego

package lp

import "golang.org/x/sys/cpu"

var vectorized = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func eliminate(matrix, source, factors []float64) {
	if !vectorized || len(factors) == 0 {
		eliminatePortably(matrix, source, factors)
		return
	}
	eliminateAVX2(matrix[:len(factors)*len(source)], source, factors)
}

func combine(target, matrix []float64, stride int, weights []float64) {
	if !vectorized || len(target) == 0 || len(weights) == 0 {
		combinePortably(target, matrix, stride, weights)
		return
	}
	combineAVX2(target, matrix[:(len(weights)-1)*stride+len(target)], stride, weights)
}

//go:noescape
func eliminateAVX2(matrix, source, factors []float64)

//go:noescape
func combineAVX2(target, matrix []float64, stride int, weights []float64)
