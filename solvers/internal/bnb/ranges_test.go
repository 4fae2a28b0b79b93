package bnb

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

func TestADivisibleRangeIsSplitInside(t *testing.T) {
	ends := []float64{math.Inf(-1), -1e20, -1e9, -3, 0, 1e-9, 2, 1e7, 1e20, math.Inf(1)}
	for i, lo := range ends {
		for _, hi := range ends[i+1:] {
			x := interval.New(lo, hi)
			if want := x.Bounded() || math.Abs(x.Clamp(0)) < farthest; Divisible(x) != want || !(Span(x) > 0 && Span(x) < math.Inf(1)) {
				t.Errorf("%v: divisible is %t, and the span %g", x, Divisible(x), Span(x))
			}
			for _, value := range []float64{math.NaN(), lo, 1, hi} {
				if point := Divide(x, value); Divisible(x) && !(lo < point && point < hi) {
					t.Errorf("%v is split at %g for the value %g", x, point, value)
				}
			}
		}
	}
}

func TestHalvesLeaveNothingOut(t *testing.T) {
	if whole := Halves(-2.5, true); whole[0].Hi != -3 || whole[1].Lo != -2 {
		t.Errorf("the whole numbers are divided into %v", whole)
	}
	if all := Halves(-2.5, false); all[0].Hi != -2.5 || all[1].Lo != -2.5 {
		t.Errorf("the numbers are divided into %v", all)
	}
}
