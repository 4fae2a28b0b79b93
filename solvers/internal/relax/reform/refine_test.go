package reform

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// law returns one of the curves that people fit, in the block's first three variables, as a function of its datum.
func (s *shaper) law() func(datum float64) expr.ID {
	a, b, c, one := s.block.Graph.Var(0), s.block.Graph.Var(1), s.block.Graph.Var(2), s.number(1)
	kind, sign := s.IntN(8), float64(1-2*s.IntN(2))
	return func(datum float64) expr.ID {
		t := s.times(sign*datum/10, b)
		switch kind {
		case 0:
			return s.apply(expr.Mul, a, s.apply(expr.Sub, one, s.apply(expr.Exp, t)))
		case 1:
			return s.apply(expr.Mul, a, s.apply(expr.Sub, one, s.apply(expr.Pow, s.apply(expr.Add, one, t), s.number(-2))))
		case 2:
			return s.apply(expr.Mul, a, s.apply(expr.Log, s.apply(expr.Add, one, t)))
		case 3:
			return s.apply(expr.Div, s.apply(expr.Exp, t), s.apply(expr.Add, a, s.times(datum, c)))
		case 4:
			power := s.apply(expr.Pow, s.number(datum), c)
			return s.apply(expr.Div, s.apply(expr.Mul, a, power), s.apply(expr.Add, s.apply(expr.Pow, b, c), power))
		case 5:
			return s.apply(expr.Mul, s.apply(expr.Mul, a, s.apply(expr.Exp, t)), s.apply(expr.Pow, s.number(datum), c))
		case 6:
			distance := s.apply(expr.Div, s.apply(expr.Sub, s.number(datum), b), c)
			return s.apply(expr.Mul, a, s.apply(expr.Exp, s.apply(expr.Neg, s.apply(expr.Pow, distance, s.number(2)))))
		}
		return s.apply(expr.Add, c, s.apply(expr.Mul, a, s.apply(expr.Exp, t)))
	}
}

// plantFit returns a fit or a signomial in unbounded variables, and the values of its nodes at a point, or nil if they are wild.
func plantFit(random *rand.Rand) (*model.Block, []float64) {
	s := &shaper{Rand: random, block: &model.Block{Graph: &expr.Graph{}}}
	for range 3 {
		v, x := model.Variable{Upper: math.Inf(1)}, s.decimal()
		if s.IntN(3) == 0 {
			v.Lower, x = math.Inf(-1), x*float64(1-2*s.IntN(2))
		}
		if s.IntN(8) == 0 {
			x = 0
		}
		s.block.Variables, s.x = append(s.block.Variables, v), append(s.x, x)
	}
	law := s.law()
	term := func() expr.ID {
		fitted := law(s.decimal())
		datum := s.block.Graph.Eval(s.x, nil)[fitted] * (1 + 0.01*s.NormFloat64())
		return s.apply(expr.Pow, s.apply(expr.Sub, s.number(datum), fitted), s.number(2))
	}
	if s.IntN(4) == 0 {
		term = func() expr.ID {
			return s.times(s.decimal()-1.05, s.apply(expr.Mul, s.variable(0), s.apply(expr.Pow, s.variable(0), s.number(s.decimal()))))
		}
	}
	s.block.Objective = s.sum(4, term)
	nodes := s.block.Graph.Eval(s.x, nil)
	if slices.ContainsFunc(nodes, func(v float64) bool { return !(math.Abs(v) < 1e4) }) {
		return nil, nil
	}
	return s.block, nodes
}

// The walk follows the point through a search's steps: a cutoff, splits at zero and at 1, and each new compilation.
func TestRefiningKeepsATruePoint(t *testing.T) {
	var refined, zeros int
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 3))
		block, nodes := plantFit(random)
		if block == nil {
			continue
		}
		cases := Cases(block, minimise(block), Auto, 2, relaxtest.Never)
		for again := true; again; {
			c := caseOf(cases, nodes)
			checkCase(t, seed, c, nodes, random)
			values, box := relaxtest.Lift(c.System, nodes), slices.Clone(c.Box)
			for i := range block.Variables {
				term, _, ok := c.Variable(i)
				if at, point := term.At(values), float64(random.IntN(3)-1); ok && at != point {
					c.Restrict(box, term, interval.Point(point).Hull(interval.NonNegative.Scale(at-point).Add(interval.Point(point))))
				}
			}
			if !new(relax.Propagator).Run(c.System, box, c.Goal([]float64{1}), nodes[block.Objective]+1e-6, 10) {
				t.Fatalf("seed %d: propagation leaves nothing", seed)
			}
			if cases, again = c.Refine(box, relaxtest.Never); again {
				refined++
			} else if slices.ContainsFunc(c.zeroTests, func(z zeroTest) bool { return z.isZero }) {
				zeros++
			}
		}
	}
	if refined < 300 || zeros < 10 {
		t.Errorf("only %d compilations and %d points at zero were checked", refined, zeros)
	}
}
