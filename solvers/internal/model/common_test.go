package model

import "testing"

func TestCommonDomainAdmitsJustWhatBothDo(t *testing.T) {
	kinds := []Variable{
		{}, {Integer: true}, {Step: 0.1}, {Step: 0.25}, {Step: 0.3}, {Step: 1.5}, {Step: 4},
		{Values: []float64{-3, 0.3, 1, 1.5, 6}}, {Values: []float64{0.7, 1.5, 12}}, {Values: []float64{0.05}},
	}
	for _, a := range kinds {
		for _, b := range kinds {
			a.Lower, a.Upper, b.Lower, b.Upper = -20, 10, -7, 20
			common := a.Common(b)
			for n := -500; n <= 500; n++ {
				if x := float64(n) / 20; common.Admits(x) != (a.Admits(x) && b.Admits(x)) {
					t.Fatalf("%+v and %+v give %+v, which is wrong at %g", a, b, common, x)
				}
			}
		}
	}
}
