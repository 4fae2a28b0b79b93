package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A sum of squares that is at most z*y, with z and y not negative, is a second-order cone. Divided by z it is
// a sum of perspectives, each in two arguments, and few tangents bound those well (Vielma and others, 2017).

// positiveSquares writes quadratics and a constant as a sum of squares with positive weights, if they are one.
func (r quadratics) positiveSquares(groups []*quadratic, constant interval.Interval) ([]square, bool) {
	var squares []square
	for _, q := range groups {
		if q.squareSign() > 0 {
			for _, b := range q.terms {
				squares = append(squares, square{b.weight, b.left})
			}
			continue
		}
		found, remainder, ok := r.asSquares(q, relax.UpLock, true)
		if !ok || len(remainder.nodes) > 0 {
			return nil, false
		}
		squares, constant = append(squares, found...), constant.Add(remainder.constant)
	}
	if !constant.IsZero() {
		squares = append(squares, square{constant, summands{constant: interval.One}})
	}
	return squares, !slices.ContainsFunc(squares, func(s square) bool { return s.weight.Lo <= 0 })
}

// nodeAsSquares writes a node that is not constant as a sum of squares with positive weights, if it is one.
func (r quadratics) nodeAsSquares(id expr.ID) ([]square, bool) {
	var s summands
	r.collect(&s, id, interval.One, true)
	terms, rest := r.bilinears(s, false)
	if len(terms) == 0 || len(rest.nodes) > 0 {
		return nil, false
	}
	return r.positiveSquares(groupBilinears(terms), rest.constant)
}

// squaresOver returns the sum of the squares divided by z, where that sum is known to be at most most*z^2.
func squaresOver(c *compiler, squares []square, z relax.Term, most interval.Interval, id expr.ID) relax.Affine {
	var total relax.Affine
	for _, s := range squares {
		ratio := widen(most.Div(s.weight), most.Div(s.weight).Hi).Sqrt().Hi
		base := c.sum(s.base, relax.BothLocks, id)
		total.Add(c.Perspective(curve.Power(2), base, z, interval.New(-ratio, ratio), id), s.weight)
	}
	return total
}

// cone returns a sum that is at most zero exactly where the given one is, if that says "squares <= z*y".
func cone(c *compiler, s summands, locks relax.Locks, id expr.ID) (relax.Affine, bool) {
	if locks != relax.UpLock || s.constant.Lo < 0 {
		return relax.Affine{}, false
	}
	terms, rest := c.quadratics().bilinears(s, false)
	if len(rest.nodes) > 0 {
		return relax.Affine{}, false
	}
	groups := groupBilinears(terms)
	k := slices.IndexFunc(groups, func(q *quadratic) bool { return len(q.terms) == 1 && c.isNegativeProduct(&q.terms[0]) })
	if k < 0 {
		return relax.Affine{}, false
	}
	limit := groups[k].terms[0]
	squares, ok := c.quadratics().positiveSquares(slices.Delete(groups, k, k+1), rest.constant)
	if !ok || len(squares) == 0 {
		return relax.Affine{}, false
	}
	z, y := magnitude(c, limit.factors[0]), magnitude(c, limit.factors[1])
	if z.IsConstant() {
		return relax.Affine{}, false
	}
	weight, most := limit.weight.Abs(), interval.NonNegative
	if limit.isSquare() {
		most = weight
	}
	total := squaresOver(c, squares, z, most, id)
	total.Add(y, weight.Neg())
	return total, true
}

// isNegativeProduct reports whether a term's factors each keep their sign, and make it negative or zero.
func (r *reader) isNegativeProduct(b *bilinear) bool {
	return relax.WeakSign(b.weight)*relax.WeakSign(r.known(b.factors[0]))*relax.WeakSign(r.known(b.factors[1])) < 0
}

// magnitude returns the absolute value of a node that keeps its sign.
func magnitude(c *compiler, id expr.ID) relax.Term {
	return c.value(id).Times(interval.Point(float64(relax.WeakSign(c.known(id)))))
}

// suitsCone reports whether a node needs only a lower side.
// Under a minimum it needs a range too, and a cone's value has no upper end that narrows with the box.
func (r *reader) suitsCone(id expr.ID) bool {
	return r.locks(id) == relax.UpLock && !r.facts.inMinimum[id]
}

// squaresOverDivisor accepts a sum of squares over a divisor that is not negative.
func squaresOverDivisor(c *compiler, id expr.ID) (relax.Term, bool) {
	a, b := c.graph.Nodes[id].Args[0], c.graph.Nodes[id].Args[1]
	if !c.suitsCone(id) || !(c.known(b).Lo >= 0) {
		return relax.Term{}, false
	}
	squares, ok := c.quadratics().nodeAsSquares(a)
	if !ok || c.value(b).IsConstant() {
		return relax.Term{}, false
	}
	return c.Form(squaresOver(c, squares, c.value(b), interval.NonNegative, id), id), true
}

// norm accepts the square root r of a sum of squares, and says that "the squares over r add up to r".
func norm(c *compiler, id expr.ID) (relax.Term, bool) {
	node := &c.graph.Nodes[id]
	if exponent, _ := c.graph.Constant(node.Args[1]); node.Op == expr.Pow && exponent != 0.5 || !c.suitsCone(id) {
		return relax.Term{}, false
	}
	squares, ok := c.quadratics().nodeAsSquares(node.Args[0])
	if !ok {
		return relax.Term{}, false
	}
	r := c.Column(id, relax.NodeValue, c.known(id).Intersect(interval.NonNegative))
	total := squaresOver(c, squares, r, interval.One, id)
	total.Add(r, minusOne)
	excess := c.Form(total, id)
	c.Require(excess, interval.Point(0))
	c.Lock(excess, relax.UpLock)
	return r, true
}
