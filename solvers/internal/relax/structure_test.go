package relax_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

func TestLocksFollowTheSignsOfTheSlopes(t *testing.T) {
	s := newSketch()
	x, y, z := s.real(1, 2, 0), s.real(-1, 1, 0), s.real(1, 2, 0)
	var total relax.Affine
	total.Add(s.Apply(curve.Log{}, x, 0), interval.Point(-1))
	total.Add(s.Apply(curve.Power(2), y, 0), interval.One)
	total.Add(s.Apply(curve.Power(0.5), z, 0), interval.One)
	s.Lock(s.Form(total, 0), relax.UpLock)
	locks := s.PropagateLocks()
	if got := []relax.Locks{locks[x.Aux], locks[y.Aux], locks[z.Aux]}; !slices.Equal(got, []relax.Locks{relax.DownLock, relax.BothLocks, relax.BothLocks}) {
		t.Errorf("-log(x) + y² + sqrt(z) gives the locks %v", got)
	}
	for k, convex := range []bool{true, true, false} {
		secants, tangents := s.SecantAndMcCormickCuts(nil, int32(k), s.Box), s.InitialTangents(nil, int32(k), s.Box, nil)
		if s.Relations[k].IsConvex(s.Box) != convex || (len(secants) == 0) != convex || (len(tangents) > 0) != convex {
			t.Errorf("relation %d gets the cuts %v and %v", k, secants, tangents)
		}
	}
}

func TestEqualFormsAndRelationsAreShared(t *testing.T) {
	s := newSketch()
	x, y := s.real(0, 1, 0), s.real(0, 1, 0)
	if s.Difference(x, y, 0).Aux != s.Difference(y, x, 0).Aux || s.Product(x, y, 0) != s.Product(y, x, 0) {
		t.Error("an expression has two auxiliary variables")
	}
	rounded := x.Times(interval.New(0.3, 0.4))
	if first := s.Apply(curve.Exp{}, rounded, 0); first == s.Apply(curve.Exp{}, rounded, 0) {
		t.Error("two inexact terms are taken for one, though they may differ")
	}
}

func TestKnownProductsHaveTheirValues(t *testing.T) {
	for seed := range uint64(200) {
		s, random := newSketch(), rand.New(rand.NewPCG(seed, 1))
		x, z := s.around(random.NormFloat64(), random), s.around(random.NormFloat64(), random)
		s.Product(x, z, 0)
		s.Apply(curve.Power(2), z, 0)
		s.FindProducts()
		values := relaxtest.Lift(s.Finish(), s.nodes)
		if len(s.Products[x.Aux]) != 1 || len(s.Products[z.Aux]) != 2 {
			t.Fatalf("seed %d: the products are %+v", seed, s.Products)
		}
		for q, products := range s.Products {
			for _, p := range products {
				if !near(p.Value.At(values), values[q]*values[p.Other]) {
					t.Fatalf("seed %d: %+v is not the product with %d", seed, p, q)
				}
			}
		}
	}
}

func TestScoresMoveToTheVariablesOfAFit(t *testing.T) {
	for data, moved := range map[int]bool{1: false, 6: true} {
		s := newSketch()
		a, b := s.real(1, 2, 0), s.real(0, 1, 0)
		var last relax.Term
		for k := range data {
			last = s.Product(a, s.Apply(curve.Exp{}, b.Times(interval.Point(float64(k+1))), 0), 0)
		}
		scores := make([]float64, len(s.Box))
		scores[last.Aux] = 1
		s.Finish().AttributeScores(scores, s.Box, func(interval.Interval) bool { return true })
		if onVariables := scores[a.Aux] + scores[b.Aux]; near(onVariables, 1) != moved || !near(onVariables+scores[last.Aux], 1) {
			t.Errorf("with %d data the scores are %v", data, scores)
		}
	}
}
