package lp

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Small whole numbers make every product and sum exact, with or without a fused multiply-add.
func TestKernelsAgreeWithThePortableOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	numbers := func(n int) []float64 {
		s := make([]float64, n)
		for i := range s {
			s[i] = float64(random.IntN(7) - 3)
		}
		return s
	}
	for rows := range 9 {
		for groups := 1; groups < 4; groups++ {
			factors, source := numbers(rows), numbers(groups*eliminateGroup)
			got := numbers(rows*len(source) + 1) // one more, to show a write past the end
			want := slices.Clone(got)
			eliminate(got, source, factors)
			if eliminatePortably(want, source, factors); !slices.Equal(got, want) {
				t.Errorf("eliminate gives %v, not %v", got, want)
			}
			width := groups * combineGroup
			matrix, got := numbers(rows*(width+3)), numbers(width+1)
			want = slices.Clone(got)
			combine(got[:width], matrix, width+3, factors)
			if combinePortably(want[:width], matrix, width+3, factors); !slices.Equal(got, want) {
				t.Errorf("combine gives %v, not %v", got, want)
			}
		}
	}
}
