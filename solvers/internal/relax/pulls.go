package relax

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A relation is an equation, but often only one of its sides matters: in x^2 + y^2 <= 1 nothing gains by
// overstating a square. The spare side gets no cuts and causes no splits. That only leaves things out,
// so a wrong pull can cost time but not truth. MIP solvers call these pulls locks.

// pull is the ways in which a value would move if it were free, to lower the cost or to meet a constraint.
type pull uint8

const (
	downward pull = 1 << iota
	upward
	bothWays = downward | upward
)

func (p pull) reversed() pull { return p&downward<<1 | p&upward>>1 }

// through is the pull on x, if this one is on a function of x with slopes in the range.
func (p pull) through(slope interval.Interval) pull {
	var passed pull
	if slope.Hi > 0 {
		passed |= p
	}
	if slope.Lo < 0 {
		passed |= p.reversed()
	}
	return passed
}

// heldBy is the pull that cuts on that side resist.
func heldBy(side curve.Side) pull {
	if side == curve.Below {
		return downward
	}
	return upward
}

func outputPull(output model.Output) pull {
	if output.Sense == 0 {
		return bothWays
	}
	return downward.through(interval.Point(output.Sense))
}

// findPulls passes the pulls from the outputs and the constraints down the graph.
func (c *compiler) findPulls(f *facts) {
	f.pulls, f.boundsPulls = make([]pull, len(c.uses)), map[expr.ID]pull{}
	natural := c.naturalRanges(f.ranges)
	var pullOn func(id expr.ID, way pull)
	pullOn = func(id expr.ID, way pull) {
		if way &^= f.pulls[id]; way == 0 {
			return
		}
		f.pulls[id] |= way
		node := &c.graph.Nodes[id]
		if _, count := c.linearOperands(id); f.pulls[id] == bothWays && count == 0 && node.Op.Arity() > 0 {
			f.equation = true
		}
		for i, operand := range node.Operands() {
			pullOn(operand, way.through(operandSlope(node, i, natural)))
		}
		if d := f.ofVariable[id]; d != nil {
			for _, term := range d.value.nodes {
				pullOn(term.node, way.through(term.weight))
			}
		}
	}
	for _, output := range c.outputs {
		pullOn(output.Expr, outputPull(output))
	}
	for _, id := range c.block.Required {
		pullOn(id, bothWays)
	}
	for i, constraint := range c.block.Constraints {
		if d := f.ofRow[i]; d != nil {
			f.boundsPulls[d.variable] = c.boundsPull(d, natural)
			pullOn(d.variable, f.boundsPulls[d.variable])
			continue
		}
		way := f.rowPull(i, constraint.Equal)
		pullOn(constraint.Left, way)
		pullOn(constraint.Right, way.reversed())
	}
	for _, decision := range c.decisions {
		if pullOn(decision.Left, bothWays); decision.Right != zero {
			pullOn(decision.Right, bothWays)
		}
	}
}

// rowPull is the pull on the left side less the right of the i-th constraint. The facts may be nil.
func (f *facts) rowPull(i int, equal bool) pull {
	switch {
	case !equal:
		return downward
	case f == nil || f.ofRow[i] == nil:
		return bothWays
	}
	d := f.ofRow[i]
	return f.pulls[d.variable].through(d.weight.Neg())
}

// naturalRanges encloses each node from its variables' ranges alone. A relaxed point keeps to these,
// whereas it may break a constraint from which a narrower range was derived.
func (c *compiler) naturalRanges(proved []interval.Interval) []interval.Interval {
	natural := make([]interval.Interval, len(proved))
	for id := range natural {
		switch node := &c.graph.Nodes[id]; {
		case node.Op == expr.Const || node.Op == expr.Var:
			natural[id] = proved[id]
		case node.Op == expr.If || c.uses[id] == 0:
			natural[id] = interval.Entire
		case node.Op == expr.Mul && node.Args[0] == node.Args[1]:
			natural[id] = natural[node.Args[0]].Pow(2)
		default:
			natural[id] = image(node.Op, natural[node.Args[0]], natural[node.Args[node.Op.Arity()-1]])
		}
		if natural[id].IsEmpty() {
			natural[id] = interval.Entire
		}
	}
	return natural
}

// operandSlope has the signs of a node's slopes in its i-th operand.
func operandSlope(node *expr.Node, i int, natural []interval.Interval) interval.Interval {
	a, b := natural[node.Args[0]], natural[node.Args[1]]
	switch op := node.Op; {
	case op == expr.Neg || op == expr.Sub && i == 1:
		return minusOne
	case op == expr.Add || op == expr.Sub || op == expr.Max || op == expr.Min || op == expr.If && i >= 2:
		return interval.One
	case op == expr.Mul:
		return natural[node.Args[1-i]]
	case op == expr.Div && i == 0:
		return b
	case op == expr.Div && weakSign(b) != 0:
		return a.Neg()
	case op == expr.Pow && i == 0 && b.IsPoint():
		return curve.SlopeSigns(curve.Power(b.Lo), a)
	case op == expr.Pow && i == 1 && a.Lo > 0:
		return a.Log()
	case op.Arity() == 1:
		return curve.SlopeSigns(curve.Of(op), a)
	}
	return interval.Entire
}

// pullOn is the pull on a node, as far as the pass knows it.
func (c *compiler) pullOn(id expr.ID) pull {
	if c.facts == nil || c.facts.pulls[id] == 0 {
		return bothWays
	}
	return c.facts.pulls[id]
}

type pulledTerm struct {
	Term
	way pull
}

// pull notes that an output or a constraint pulls on the term.
func (c *compiler) pull(t Term, way pull) {
	if c.facts != nil {
		c.pulled = append(c.pulled, pulledTerm{t, way})
	}
}

// findSpareSides passes the pulls down the quantities, and marks the sides of relations that none reaches.
func (c *compiler) findSpareSides() {
	pulls := make([]pull, len(c.Quantities))
	pullOn := func(t Term, way pull) { pulls[t.Quantity] |= way.through(t.Scale) }
	for _, p := range c.pulled {
		pullOn(p.Term, p.way)
	}
	for _, t := range c.nonzero {
		pullOn(t, bothWays)
	}
	for k := range c.Relations {
		if r := &c.Relations[k]; r.role == implicit {
			pulls[r.X.Quantity], pulls[r.Y.Quantity], pulls[r.Z.Quantity] = bothWays, bothWays, bothWays
		}
	}
	natural := c.naturalBox()
	for q := len(pulls) - 1; q > 0; q-- {
		quantity := &c.Quantities[q]
		for _, p := range quantity.Parts {
			pulls[p.Aux] |= pulls[q].through(p.Factor)
		}
		if kind := quantity.source.kind; kind != curveValue && kind != productValue {
			continue
		}
		r := &c.Relations[quantity.source.relation]
		if pulls[q] == 0 && r.Kind == Curved && !r.Curve.Defined(r.Argument(natural)) {
			pulls[q] = bothWays // it is there for its domain
		}
		r.spare = bothWays &^ pulls[q]
		if c.isConvexRelation(r) {
			pullOn(r.X, pulls[q].through(curve.SlopeSigns(r.Curve, r.Argument(natural))))
			pullOn(r.Z, pulls[q].through(r.divisorSlope()))
		} else if pulls[q] != 0 { // a split of an argument limits it from both sides
			pulls[r.X.Quantity], pulls[r.Z.Quantity] = bothWays, bothWays
		}
	}
	for k := range c.Relations {
		if r := &c.Relations[k]; r.role == implied {
			r.spare = bothWays &^ pulls[r.Y.Quantity].through(r.Y.Scale)
		}
	}
	for i := range c.variables {
		v := &c.variables[i]
		v.loose = v.linear != nil && v.logarithm != nil && pulls[v.linear.Quantity] != bothWays
	}
}

// naturalBox is naturalRanges for the quantities.
func (c *compiler) naturalBox() Box {
	box := make(Box, len(c.Box))
	for q := range box {
		switch quantity := &c.Quantities[q]; {
		case quantity.Column < 0:
			box[q] = sum(quantity.Parts, box)
		case quantity.source.kind == curveValue && !c.Relations[quantity.source.relation].IsPerspective():
			r := &c.Relations[quantity.source.relation]
			box[q] = r.Curve.Image(r.X.Range(box)).Hull(c.Box[q])
		case quantity.source.kind == productValue:
			r := &c.Relations[quantity.source.relation]
			box[q] = r.X.Range(box).Mul(r.Z.Range(box))
		default:
			box[q] = c.Box[q]
		}
	}
	return box
}

// isConvexRelation reports whether tangents alone hold the relation on the sides that it needs.
func (s *System) isConvexRelation(r *Relation) bool {
	if r.Kind != Curved {
		return false
	}
	side := curve.TangentSide(r.Curve, r.Argument(s.Box))
	return side != 0 && !r.needs(-side)
}

// isConvex reports whether tangents alone close the system, whole numbers aside.
func (s *System) isConvex() bool {
	for k := range s.Relations {
		if r := &s.Relations[k]; r.spare != bothWays && !s.isConvexRelation(r) {
			return false
		}
	}
	return true
}
