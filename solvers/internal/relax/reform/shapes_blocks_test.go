package reform

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// shaper builds random blocks, with a planted point, out of the shapes that the compiler treats as a whole.
type shaper struct {
	*rand.Rand
	block *model.Block
	x     []float64
}

func (s *shaper) number(value float64) expr.ID { return s.block.Graph.Const(value) }

func (s *shaper) apply(op expr.Op, args ...expr.ID) expr.ID { return s.block.Graph.Apply(op, args...) }

// decimal returns a number of one or two digits between 0.1 and 3.
func (s *shaper) decimal() float64 { return float64(1+s.IntN(30)) / 10 }

func (s *shaper) times(factor float64, id expr.ID) expr.ID {
	return s.apply(expr.Mul, s.number(factor), id)
}

func (s *shaper) sum(count int, term func() expr.ID) expr.ID {
	total := term()
	for range count - 1 {
		total = s.apply(expr.Add, total, term())
	}
	return total
}

// The variables are in groups of three: free, not negative, whole, and switched off by the binary that follows them.
const (
	freeGroup = 3 * iota
	positiveGroup
	wholeGroup
	switchedGroup
	binaryIndex
)

func (s *shaper) variable(group int) expr.ID { return s.block.Graph.Var(group + s.IntN(3)) }

func (s *shaper) any() expr.ID { return s.variable(3 * s.IntN(4)) }

func (s *shaper) unsigned() expr.ID {
	return s.variable([]int{positiveGroup, positiveGroup, switchedGroup}[s.IntN(3)])
}

func (s *shaper) affine() expr.ID {
	sum := s.sum(1+s.IntN(2), func() expr.ID { return s.times(s.decimal()-1.55, s.any()) })
	if s.IntN(2) == 0 {
		return s.apply(expr.Add, sum, s.number(s.decimal()))
	}
	return sum
}

func (s *shaper) squares() expr.ID {
	return s.sum(1+s.IntN(8), func() expr.ID { return s.times(s.decimal(), s.apply(expr.Pow, s.affine(), s.number(2))) })
}

// quadratic is multiplied out, and is convex, of low rank, nearly convex or indefinite.
func (s *shaper) quadratic() expr.ID {
	n, rank := 2+s.IntN(3), 1+s.IntN(5)
	variables, factors := make([]expr.ID, n), make([][]float64, n)
	for i := range variables {
		variables[i] = s.any()
		for range rank {
			factors[i] = append(factors[i], s.decimal()-1.55)
		}
	}
	total, noise := s.number(0), []float64{0, 0, 1e-3, 1}[s.IntN(4)]
	for i := range variables {
		for j := range variables {
			weight := noise * s.NormFloat64()
			for k := range rank {
				weight += factors[i][k] * factors[j][k]
			}
			total = s.apply(expr.Add, total, s.apply(expr.Mul, s.times(weight, variables[i]), variables[j]))
		}
	}
	return total
}

func (s *shaper) monomial() expr.ID {
	exponents := []float64{0.5, 0.3, 0.2, 1.0 / 3, -0.5, -1, 1, 2, 3}
	product := s.number(s.decimal())
	for range 2 + s.IntN(2) {
		product = s.apply(expr.Mul, product, s.apply(expr.Pow, s.unsigned(), s.number(exponents[s.IntN(1+s.IntN(len(exponents)))])))
	}
	return product
}

func (s *shaper) shape() expr.ID {
	on := s.apply(expr.Add, s.block.Graph.Var(binaryIndex), s.number(1e-3))
	ratio := func() expr.ID { return s.apply(expr.Div, s.variable(switchedGroup), on) }
	switch z := s.unsigned(); s.IntN(17) {
	case 0:
		return s.quadratic()
	case 1:
		return s.squares()
	case 2:
		return s.apply(expr.Sqrt, s.apply(expr.Add, s.squares(), s.number(float64(s.IntN(2)))))
	case 3:
		return s.apply(expr.Sqrt, s.quadratic())
	case 4:
		return s.apply(expr.Div, s.squares(), z)
	case 5:
		return s.apply(expr.Sub, s.squares(), s.apply(expr.Mul, s.times(50, z), s.unsigned()))
	case 6:
		return s.apply(expr.Sub, s.quadratic(), s.times(50, s.apply(expr.Mul, z, z)))
	case 7:
		return s.monomial()
	case 8:
		return s.apply(expr.Neg, s.monomial())
	case 9:
		return s.apply(expr.Div, s.sum(1+s.IntN(20), s.monomial), z)
	case 10:
		return s.apply(expr.Log, s.sum(2+s.IntN(3), func() expr.ID { return s.apply(expr.Exp, s.affine()) }))
	case 11:
		return s.apply(expr.Mul, s.times(s.decimal(), z), s.apply(expr.Log, s.apply(expr.Div, z, s.unsigned())))
	case 12:
		return s.apply(expr.Mul, s.apply(expr.Sub, ratio(), s.apply(expr.Log, s.apply(expr.Add, ratio(), s.number(1)))), on)
	case 13:
		return s.apply(expr.Mul, on, s.apply(expr.Add, s.apply(expr.Pow, ratio(), s.number(1+s.decimal())), s.affine()))
	case 14:
		return s.apply(expr.Div, z, s.apply(expr.Add, z, s.number(s.decimal())))
	case 15:
		return s.apply(expr.Div, s.apply(expr.Max, s.monomial(), s.monomial()), z)
	}
	return s.apply([]expr.Op{expr.Exp, expr.Abs, expr.Cosh}[s.IntN(3)], s.times(s.decimal()-1.55, s.any()))
}

func (s *shaper) declare() {
	on, bounded := float64(s.IntN(2)), s.IntN(2) == 0
	for i := range binaryIndex + 1 {
		v, x := model.Variable{Name: fmt.Sprint("x", i), Lower: 0, Upper: 4}, s.decimal()
		switch {
		case i == binaryIndex:
			v, x = model.Variable{Upper: 1, Integer: true}, on
		case i >= switchedGroup:
			x *= on
			s.block.Constraints = append(s.block.Constraints, model.Constraint{Left: s.block.Graph.Var(i), Right: s.times(3.1, s.block.Graph.Var(binaryIndex))})
		case i == wholeGroup:
			v.Values, x = []float64{0.1, 0.7, 2.5}, 0.7
		case i > wholeGroup:
			v, x = model.Variable{Lower: -2, Upper: 4, Integer: true}, float64(s.IntN(7)-2)
		case i >= positiveGroup && s.IntN(8) == 0:
			x = 0
		case i < positiveGroup:
			v.Lower, x = -4, x-1.5
		}
		if !bounded && i < wholeGroup {
			if v.Upper = math.Inf(1); i < positiveGroup {
				v.Lower = math.Inf(-1)
			}
		}
		s.block.Variables, s.x = append(s.block.Variables, v), append(s.x, x)
	}
}

// define adds a variable that an equation defines, and reads it in the objective.
func (s *shaper) define() {
	value := []func() expr.ID{s.shape, s.affine, s.any}[s.IntN(3)]()
	weight := []float64{1, -2, 0.3}[s.IntN(3)]
	x, v := s.block.Graph.Eval(s.x, nil)[value]/weight, model.Variable{Lower: math.Inf(-1), Upper: math.Inf(1)}
	if s.IntN(2) == 0 {
		v.Lower, v.Upper = x-float64(s.IntN(2)), x+1
	}
	defined := s.block.Graph.Var(len(s.x))
	s.block.Variables, s.x = append(s.block.Variables, v), append(s.x, x)
	s.block.Constraints = append(s.block.Constraints, model.Constraint{Left: s.times(weight, defined), Right: value, Equal: true})
	if s.IntN(2) == 0 {
		defined = s.apply(expr.Add, s.apply(expr.Mul, defined, s.any()), s.squares())
	}
	s.block.Objective = s.apply(expr.Add, s.block.Objective, defined)
}

// multiplyRow adds a linear constraint, at times with a big M, and reads the products of its terms with one factor in the objective.
func (s *shaper) multiplyRow() {
	row, factor := s.number(0), s.affine()
	terms := []expr.ID{s.any(), s.any(), s.block.Graph.Var(binaryIndex)}
	for i, term := range terms[:2+s.IntN(2)] {
		row = s.apply(expr.Add, row, s.times((s.decimal()-1.55)*[]float64{1, 1, 100}[i], term))
		s.block.Objective = s.apply(expr.Add, s.block.Objective, s.times(s.decimal()-1.55, s.apply(expr.Mul, term, factor)))
	}
	limit := s.block.Graph.Eval(s.x, nil)[row]
	s.block.Constraints = append(s.block.Constraints, model.Constraint{Left: row, Right: s.number(limit), Equal: s.IntN(3) == 0})
}

// plantShapes returns a block and the values of its nodes at a feasible point, or nil if they are wild.
func plantShapes(random *rand.Rand) (*model.Block, []float64) {
	s := &shaper{Rand: random, block: &model.Block{Graph: &expr.Graph{}}}
	s.declare()
	s.block.Objective = s.sum(1+s.IntN(2), s.shape)
	for range s.IntN(3) {
		s.define()
	}
	if s.IntN(2) == 0 {
		s.multiplyRow()
	}
	for range s.IntN(3) {
		left := s.shape()
		switch value := s.block.Graph.Eval(s.x, nil)[left]; {
		case value < -1e-6 || value == 0:
			s.block.Constraints = append(s.block.Constraints, model.Constraint{Left: left, Right: s.number(0)})
		case value > 0:
			s.block.Constraints = append(s.block.Constraints, model.Constraint{Left: left, Right: s.number(value + 1e-6 + s.Float64())})
		}
	}
	nodes := s.block.Graph.Eval(s.x, nil)
	if slices.ContainsFunc(nodes, func(v float64) bool { return !(math.Abs(v) < 1e4) || v != 0 && math.Abs(v) < 1e-9 }) {
		return nil, nil
	}
	return s.block, nodes
}
