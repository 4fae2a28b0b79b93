package relax_test

import (
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// sum is the terms' sum with these factors.
func (s *sketch) sum(terms []relax.Term, factors ...float64) relax.Term {
	var total relax.Affine
	for i, term := range terms {
		total.Add(term, interval.Point(factors[i]))
	}
	return s.Form(total, 0)
}

func TestProbingKeepsTheHullOfBothSidesAndFixesABinary(t *testing.T) {
	// x is at least 3 where on is 1, and at least 2 where it is 0. The other binary would put x above its range.
	s := newSketch()
	x, on, other := s.real(0, 10, 2), s.whole(0, 1, 0), s.whole(0, 1, 0)
	s.Require(s.sum([]relax.Term{x, on}, 1, -100), interval.AtLeast(-97))
	s.Require(s.sum([]relax.Term{x, on}, 1, 100), interval.AtLeast(2))
	s.Require(s.sum([]relax.Term{x, other}, 1, -100), interval.AtLeast(-80))
	s.Propagate()
	s.Probe()
	if lo := s.Box[x.Aux].Lo; lo > 2 || !near(lo, 2) || !s.Box[other.Aux].IsZero() {
		t.Errorf("x is in %v, and the other binary in %v", s.Box[x.Aux], s.Box[other.Aux])
	}
	if !slices.ContainsFunc(s.Implications, func(i relax.Implication) bool {
		return i.Binary == on.Aux && i.Aux == x.Aux && i.Within[1].Lo <= 3 && near(i.Within[1].Lo, 3)
	}) {
		t.Errorf("the implications are %+v", s.Implications)
	}
}

func TestShavingMovesABoundOffZeroAndKeepsTheLeastValue(t *testing.T) {
	// x*a + x*b = 1 with a and b at most 2, so x is at least a quarter. Either of a and b may be 0.
	s := newSketch()
	x, a, b := s.real(0, 8, 0.25), s.real(0, 2, 2), s.real(0, 2, 2)
	s.Require(s.sum([]relax.Term{s.Product(x, a, 0), s.Product(x, b, 0)}, 1, 1), interval.One)
	s.Propagate()
	nonzero := s.ShaveZeros([]int32{x.Aux, a.Aux})
	if lo := s.Box[x.Aux].Lo; !slices.Equal(nonzero, []int32{x.Aux}) || lo < 0.1 || lo > 0.25 || s.Box[a.Aux].Lo != 0 {
		t.Errorf("%v are not zero, x is in %v and a in %v", nonzero, s.Box[x.Aux], s.Box[a.Aux])
	}
}

func TestSquaresAreToldFromOtherSummands(t *testing.T) {
	block := relaxtest.Parse("x 0 1, y 0 1", "2*pow(x - 1, 2) + (y*y + x)/4 - -(pow(x + y, 2)*3) - x*x")
	weights := func(summands []relax.Summand) (all []float64) {
		for _, summand := range summands {
			all = append(all, summand.Weight.Mid())
		}
		return slices.Sorted(slices.Values(all))
	}
	squares, others := relax.SplitSquares(block.Graph, block.Objective, 1)
	if !slices.EqualFunc(weights(squares), []float64{0.25, 2, 3}, near) || !slices.EqualFunc(weights(others), []float64{-1, 0.25}, near) {
		t.Errorf("the squares are %v, and the others %v", squares, others)
	}
}
