package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// The natural interval extension (Moore, 1966) encloses an expression by replacing each operation with its image on intervals.

// encloser evaluates the sides of an `if` in intervals, each under its own condition.
// A result is empty where the expression is nowhere defined.
type encloser struct {
	c      *compiler
	budget int // nodes to evaluate before it settles for what is known
}

// either encloses both sides. It takes the tested value in slices, which curbs cancellation in a side.
func (e *encloser) either(node *expr.Node, given map[expr.ID]interval.Interval) interval.Interval {
	const slices = 8
	hull := interval.Empty
	for _, p := range e.patches(node, given, slices) {
		hull = hull.Hull(p.value)
	}
	return hull
}

func (e *encloser) enclose(id expr.ID, given map[expr.ID]interval.Interval) interval.Interval {
	if value, ok := given[id]; ok {
		return value
	}
	node := &e.c.graph.Nodes[id]
	value := interval.Entire
	if term := e.c.values[id]; term != nil {
		value = term.Range(e.c.Box)
	}
	switch e.budget--; {
	case node.Op == expr.Const:
		return interval.Point(node.Value)
	case node.Op == expr.Var:
		return value.Intersect(e.c.domains[node.Variable])
	case e.budget < 0 || value.Bounded():
	case node.Op == expr.If:
		value = value.Intersect(e.either(node, given))
	default:
		a, b := e.enclose(node.Args[0], given), interval.One
		if node.Op.Arity() == 2 {
			b = e.enclose(node.Args[1], given)
		}
		value = value.Intersect(image(node, a, b))
	}
	given[id] = value
	return value
}

// image encloses an operation of one or two operands where it is defined.
func image(node *expr.Node, a, b interval.Interval) interval.Interval {
	if a.IsEmpty() || b.IsEmpty() {
		return interval.Empty
	}
	switch node.Op {
	case expr.Neg:
		return a.Neg()
	case expr.Add:
		return a.Add(b)
	case expr.Sub:
		return a.Sub(b)
	case expr.Mul:
		return a.Mul(b)
	case expr.Div:
		return a.Div(b)
	case expr.Pow:
		return relax.PowerImage(a, b)
	case expr.Atan2:
		return a.Atan2(b)
	case expr.Mod:
		return a.Mod(b)
	case expr.Round, expr.Trunc, expr.Precision:
		if !b.IsPoint() {
			return interval.Entire
		}
		return curve.Rounding{Op: node.Op, Digits: b.Lo}.Image(a)
	case expr.Max:
		return a.Max(b)
	case expr.Min:
		return a.Neg().Max(b.Neg()).Neg()
	}
	return curve.OfNode(node).Image(a)
}
