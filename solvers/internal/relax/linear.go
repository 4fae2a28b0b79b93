package relax

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// linear returns a term that equals the node.
func (c *compiler) linear(id expr.ID) Term {
	if value, constant := c.constant(id); constant {
		return constantTerm(value)
	}
	if c.linears[id] == nil {
		term := c.defineLinear(id)
		if !term.Scale.Bounded() || !term.Offset.Bounded() { // an overflow: say nothing rather than something false
			term = c.column(id, nodeValue, interval.Entire)
		}
		c.restrict(term, c.known(id))
		c.linears[id] = &term
	}
	return *c.linears[id]
}

func (c *compiler) defineLinear(id expr.ID) Term {
	if s, linear := c.opened(id); linear {
		return c.linearSum(s, c.pullOn(id), id)
	}
	if c.isMonomial(id) {
		return c.apply(curve.Exp{}, c.term(c.logarithm(id), id), id).Times(interval.Point(c.sign(id)))
	}
	if term, ok := c.convexShape(id); ok {
		return term
	}
	node := &c.graph.Nodes[id]
	a, b := node.Args[0], node.Args[1]
	switch node.Op {
	case expr.Var:
		return c.linearVariable(id)
	case expr.Log:
		return c.logOf(a)
	case expr.Sqrt:
		return c.apply(curve.Of(node.Op), c.base(a, 0.5), id)
	case expr.Mul:
		return c.product(c.linear(a), c.linear(b), id)
	case expr.Div:
		return c.quotient(c.linear(a), c.linear(b), id)
	case expr.Pow:
		return c.power(id)
	case expr.Max, expr.Min:
		return c.extreme(c.linear(a), c.linear(b), nodeValue, id)
	case expr.If:
		return c.undecided(id)
	}
	return c.apply(curve.Of(node.Op), c.linear(a), id)
}

func (c *compiler) linearVariable(id expr.ID) Term {
	index := c.graph.Nodes[id].Variable
	v := &c.variables[index]
	if c.facts != nil && c.substitute(c.facts.ofVariable[id]) != nil {
		term := c.linearSum(c.facts.ofVariable[id].value, c.pullOn(id), id)
		c.pull(term, c.facts.boundsPulls[id])
		v.linear = &term
		return term
	}
	term := c.column(id, nodeValue, v.domain)
	if declared := &c.block.Variables[index]; declared.Discrete() {
		c.Quantities[term.Quantity].Integer, c.Quantities[term.Quantity].discrete = declared.Integer, declared
	}
	v.linear = &term
	c.joinVariable(v, id)
	return term
}

// joinVariable ties a variable's two columns once it has both.
func (c *compiler) joinVariable(v *variable, id expr.ID) {
	if v.linear == nil || v.logarithm == nil {
		return
	}
	size := v.linear.Times(interval.Point(v.sign))
	if c.Quantities[size.Quantity].discrete != nil { // as the argument, its steps give cuts and splits
		c.relate(Relation{Kind: Curved, Curve: curve.Log{}, X: size, Y: *v.logarithm, Node: id})
	} else {
		c.relate(Relation{Kind: Curved, Curve: curve.Exp{}, X: *v.logarithm, Y: size, Node: id, role: implied})
	}
}

// linearSum returns the term of a sum that is pulled that way.
func (c *compiler) linearSum(s summands, way pull, id expr.ID) Term {
	total := c.addUp(s, way, id)
	total.allowCancellation()
	total.Parts = c.groupPolynomials(gather(total.Parts), id)
	return c.term(total, id)
}

// addUp returns the terms of a sum, not yet gathered.
func (c *compiler) addUp(s summands, way pull, id expr.ID) Affine {
	var squares []square
	if c.seesShapes() {
		squares, s = c.convexParts(s, way)
	}
	total := Affine{Offset: s.constant}
	for _, w := range s.nodes {
		total.Add(c.linear(w.node), w.weight)
	}
	for _, square := range squares {
		base := c.linearSum(square.base, bothWays, id)
		total.Add(c.square(base, id), square.weight)
	}
	return total
}

// extreme returns the value of a Max or Min node from those of its operands, or its logarithm from theirs.
func (c *compiler) extreme(a, b Term, kind sourceKind, id expr.ID) Term {
	sign, way := interval.One, c.pullOn(id)
	if c.graph.Nodes[id].Op == expr.Min {
		sign, way = minusOne, way.reversed()
	}
	a, b = a.Times(sign), b.Times(sign)
	if a.IsConstant() {
		a, b = b, a
	}
	y := c.column(id, kind, a.Range(c.Box).Max(b.Range(c.Box)).Mul(sign))
	larger := y.Times(sign)
	relation := Relation{Kind: Curved, Curve: curve.Ramp{}, X: c.difference(a, b, id), Y: c.difference(larger, b, id), Node: id}
	if way == downward {
		relation.role, relation.spare = preset, upward
		c.pull(a, way)
		c.pull(b, way)
	}
	c.relate(relation)
	c.restrict(c.difference(larger, a, id), interval.NonNegative)
	return y
}
