package nl

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

var angleOps = []expr.Op{expr.Asin, expr.Acos, expr.Atan, expr.Atan2}

// angle is a variable that stands for an inverse trigonometric function of expressions, or for a polyline of one.
type angle struct {
	op       expr.Op
	variable int
	operands [2]expr.ID
	points   *expr.Points // of a polyline
	mixture  *mixture
}

// angleRange is the function's range, to the nearest in float64. So it loses only what lies within 1e-15 of its ends.
func angleRange(op expr.Op) (lower, upper float64) {
	switch op {
	case expr.Acos:
		return 0, math.Pi
	case expr.Atan2:
		return -math.Pi, math.Pi
	}
	return -math.Pi / 2, math.Pi / 2
}

// angleEquations returns the sides of the equations that fix the angle. Those of atan2 leave it free at the origin,
// and allow either end of its range on the negative axis, so the written problem has every design of the block.
func (a algebra) angleEquations(op expr.Op, value, u, v expr.ID) [][2]expr.ID {
	switch op {
	case expr.Asin:
		return [][2]expr.ID{{a.Apply(expr.Sin, value), u}}
	case expr.Acos:
		return [][2]expr.ID{{a.Apply(expr.Cos, value), u}}
	case expr.Atan:
		return [][2]expr.ID{{a.Apply(expr.Sin, value), a.mul(u, a.Apply(expr.Cos, value))}}
	}
	radius := a.sqrt(a.add(a.square(u), a.square(v)))
	return [][2]expr.ID{{a.mul(radius, a.Apply(expr.Sin, value)), u}, {a.mul(radius, a.Apply(expr.Cos, value)), v}}
}

// state adds the angle's variable and its equations.
func (t angle) state(block *model.Block, name string) {
	a, variable := algebra{block.Graph}, &block.Variables[t.variable]
	variable.Name = name
	variable.Lower, variable.Upper = angleRange(t.op)
	for _, sides := range a.angleEquations(t.op, a.Var(t.variable), t.operands[0], t.operands[1]) {
		block.Constraints = append(block.Constraints, model.Constraint{Name: name, Left: sides[0], Right: sides[1], Equal: true})
	}
}

// statesAngle reports whether the constraints begin with the equations of an angle, and how many they are.
func statesAngle(block *model.Block, constraints []model.Constraint) (found angle, count int) {
	nodes, first := block.Graph.Nodes, constraints[0]
	found.operands = [2]expr.ID{first.Right, first.Right}
	wave := nodes[first.Left]
	switch {
	case wave.Op == expr.Mul && len(constraints) > 1:
		found.op, found.operands[1], wave = expr.Atan2, constraints[1].Right, nodes[wave.Args[1]]
	case wave.Op == expr.Cos:
		found.op = expr.Acos
	case nodes[first.Right].Op == expr.Mul && nodes[nodes[first.Right].Args[1]] == expr.Node{Op: expr.Cos, Args: wave.Args}:
		found.op, found.operands[0] = expr.Atan, nodes[first.Right].Args[0]
	default:
		found.op = expr.Asin
	}
	value := wave.Args[0]
	if found.variable = int(nodes[value].Variable); nodes[value].Op != expr.Var {
		return angle{}, 0
	}
	// That is only a guess, so the equations are stated again and compared.
	lower, upper := angleRange(found.op)
	v, equations := block.Variables[found.variable], algebra{block.Graph}.angleEquations(found.op, value, found.operands[0], found.operands[1])
	for i, sides := range equations {
		if c := constraints[i]; !c.Equal || sides != [2]expr.ID{c.Left, c.Right} || v.Lower != lower || v.Upper != upper || v.Integer {
			return angle{}, 0
		}
	}
	return found, len(equations)
}
