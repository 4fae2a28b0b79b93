package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// Two S-shaped functions have no operation of their own, and are written as several: the logistic function of neural
// networks and choice models, and the signed power q*|q|^p of pipes. As one curve, each has its exact envelope.

// logistic accepts a/(b + c*exp(t)), with positive b and c, where a is a number or a multiple of exp(t).
func logistic(c *compiler, id expr.ID) (relax.Term, bool) {
	node := &c.graph.Nodes[id]
	divisor, linear := c.opened(node.Args[1])
	if !linear || len(divisor.nodes) != 1 {
		return relax.Term{}, false
	}
	growth := divisor.nodes[0]
	if c.graph.Nodes[growth.node].Op != expr.Exp || !(growth.weight.Lo > 0 && divisor.constant.Lo > 0) {
		return relax.Term{}, false
	}
	number, isNumber := c.constant(node.Args[0])
	numerator := c.stripped(weighted{node.Args[0], interval.One})
	if !isNumber && numerator.node != growth.node {
		return relax.Term{}, false
	}
	t := c.value(c.graph.Nodes[growth.node].Args[0])
	if growth.weight != interval.One || divisor.constant != interval.One {
		t.Offset = t.Offset.Add(growth.weight.Div(divisor.constant).Log())
	}
	if isNumber {
		return c.Apply(curve.Logistic{}, t.Times(minusOne), id).Times(number.Div(divisor.constant)), true
	}
	return c.Apply(curve.Logistic{}, t, id).Times(numerator.weight.Div(growth.weight)), true
}

// fraction is a number times some nodes, over some others.
type fraction struct {
	scale        interval.Interval
	above, below []expr.ID
}

// longestFraction is how many factors a product is taken apart into.
const longestFraction = 8

// factorise multiplies a fraction by a node, or divides it.
func (r *reader) factorise(f *fraction, id expr.ID, divides bool) {
	node := &r.graph.Nodes[id]
	switch value, constant := r.constant(id); {
	case constant && !divides:
		f.scale = f.scale.Mul(value)
	case constant && !value.Contains(0):
		f.scale = f.scale.Div(value)
	case !constant && len(f.above)+len(f.below) < longestFraction && (node.Op == expr.Mul || node.Op == expr.Div && !divides):
		r.factorise(f, node.Args[1], divides || node.Op == expr.Div)
		r.factorise(f, node.Args[0], divides)
	case divides:
		f.below = append(f.below, id)
	default:
		f.above = append(f.above, id)
	}
}

// powerOfSize reads a node as |x|^p, with a positive p.
func (r *reader) powerOfSize(id expr.ID) (x expr.ID, p float64, ok bool) {
	node, p := &r.graph.Nodes[id], 1.0
	if exponent, constant := r.graph.Constant(node.Args[1]); node.Op == expr.Pow && constant {
		node, p = &r.graph.Nodes[node.Args[0]], exponent
	} else if node.Op == expr.Sqrt {
		node, p = &r.graph.Nodes[node.Args[0]], 0.5
	}
	return node.Args[0], p, node.Op == expr.Abs && p > 0
}

// signedPower accepts a product with the factors x and |x|^p. Its divisors become reciprocals, so that
// a pipe's loss is its resistance times one curve of its flow, and is linear once either is known.
func signedPower(c *compiler, id expr.ID) (relax.Term, bool) {
	if !c.facts.readsAbs[id] {
		return relax.Term{}, false
	}
	f := fraction{scale: interval.One}
	c.factorise(&f, id, false)
	for i, factor := range f.above {
		x, p, ok := c.powerOfSize(factor)
		j := slices.Index(f.above, x)
		if !ok || j < 0 {
			continue
		}
		rest := relax.Constant(interval.One)
		for k, other := range f.above {
			if k != i && k != j {
				rest = c.product(rest, c.value(other), id)
			}
		}
		for _, divisor := range f.below {
			rest = c.product(rest, reciprocal(c, divisor), id)
		}
		return c.product(rest, c.Apply(curve.SignedPower{P: p}, c.value(x), id), id).Times(f.scale), true
	}
	return relax.Term{}, false
}

// reciprocal returns the term of 1/node. That of a power of a positive base is one curve.
func reciprocal(c *compiler, id expr.ID) relax.Term {
	node := &c.graph.Nodes[id]
	if p, constant := c.graph.Constant(node.Args[1]); node.Op == expr.Pow && constant && p > 0 && c.known(node.Args[0]).Lo > 0 {
		x := c.value(node.Args[0])
		if !x.IsConstant() && x.Offset.IsZero() && x.Scale.Lo > 0 { // the curve of a length in metres would be needlessly steep
			size := x.Range(c.Box).Lo
			return c.Apply(curve.Power(-p), x.Times(interval.One.Div(interval.Point(size))), id).Times(interval.Point(size).Pow(-p))
		}
		return c.Apply(curve.Power(-p), x, id)
	}
	return c.Apply(curve.Power(-1), c.value(id), id)
}
