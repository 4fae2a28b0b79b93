package relax_test

import (
	"math"
	"math/rand/v2"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// sketch builds a system by hand. Each column that stands for a node gets the next one, with its value at a feasible point.
type sketch struct {
	*relax.Builder
	nodes []float64
}

func newSketch() *sketch { return &sketch{Builder: relax.NewBuilder(1, relaxtest.Never)} }

func (s *sketch) node(value float64) expr.ID {
	s.nodes = append(s.nodes, value)
	return expr.ID(len(s.nodes) - 1)
}

func (s *sketch) variable(v model.Variable, value float64) relax.Term {
	return s.VariableColumn(s.node(value), &v, v.Range())
}

func (s *sketch) real(lo, hi, value float64) relax.Term {
	return s.variable(model.Variable{Lower: lo, Upper: hi}, value)
}

func (s *sketch) whole(lo, hi, value float64) relax.Term {
	return s.variable(model.Variable{Lower: lo, Upper: hi, Integer: true}, value)
}

// around returns a scaled and shifted variable that has the value, at times at an end of its range, which may be endless.
func (s *sketch) around(value float64, random *rand.Rand) relax.Term {
	reach := func() float64 {
		return []float64{0, 0.01, 1, 1, 3, math.Inf(1)}[random.IntN(6)] * (0.5 + random.Float64())
	}
	scale, offset := []float64{1, -2, 0.5}[random.IntN(3)], float64(random.IntN(3)-1)
	x := (value - offset) / scale
	term := s.real(x-reach()-1e-12, x+reach()+1e-12, x)
	term.Scale, term.Offset = interval.Point(scale), interval.Point(offset)
	return term
}

// switched returns a variable from 0 to 4 that a binary switches off.
func (s *sketch) switched(x, on float64) relax.Term {
	term := s.real(0, 4, x)
	s.Require(s.Difference(term, s.whole(0, 1, on).Times(interval.Point(4)), 0), interval.NonPositive)
	return term
}

// finish makes the term the system's output, and runs every detection.
func (s *sketch) finish(output relax.Term) *relax.System {
	s.Outputs = []relax.Term{output}
	s.Propagate()
	s.FindImpliedIntegers()
	s.FindOnOff()
	s.FindDiscreteArguments()
	return s.Finish()
}

func near(got, want float64) bool { return got == want || math.Abs(got-want) < 1e-9 }
