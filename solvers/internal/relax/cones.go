package relax

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A sum of squares that is at most z*y, with z and y not negative, is a second-order cone. Divided by z it is
// a sum of perspectives, each in two arguments, and few tangents bound those well (Vielma and others, 2017).

// positiveSquares writes quadratics and a constant as a sum of squares with positive weights, if they are one.
func (c *compiler) positiveSquares(groups []*quadratic, constant interval.Interval) ([]square, bool) {
	var squares []square
	for _, q := range groups {
		if q.squareSign() > 0 {
			for _, b := range q.terms {
				squares = append(squares, square{b.weight, b.left})
			}
			continue
		}
		found, remainder, ok := c.asSquares(q, downward, true)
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
func (c *compiler) nodeAsSquares(id expr.ID) ([]square, bool) {
	var s summands
	c.collect(&s, id, interval.One, true)
	terms, rest := c.bilinears(s, false)
	if len(terms) == 0 || len(rest.nodes) > 0 {
		return nil, false
	}
	return c.positiveSquares(groupBilinears(terms), rest.constant)
}

// squaresOver returns the sum of the squares divided by z, where that sum is known to be at most most*z^2.
func (c *compiler) squaresOver(squares []square, z Term, most interval.Interval, id expr.ID) Affine {
	var total Affine
	for _, s := range squares {
		ratio := widen(most.Div(s.weight), most.Div(s.weight).Hi).Sqrt().Hi
		base := c.linearSum(s.base, bothWays, id)
		total.Add(c.perspective(curve.Power(2), base, z, interval.New(-ratio, ratio), id), s.weight)
	}
	return total
}

// cone returns a sum that is at most zero exactly where the given one is, if that says "squares <= z*y".
func (c *compiler) cone(s summands, way pull, id expr.ID) (Affine, bool) {
	if !c.seesShapes() || way != downward || s.constant.Lo < 0 {
		return Affine{}, false
	}
	terms, rest := c.bilinears(s, false)
	if len(rest.nodes) > 0 {
		return Affine{}, false
	}
	groups := groupBilinears(terms)
	k := slices.IndexFunc(groups, func(q *quadratic) bool { return len(q.terms) == 1 && c.isNegativeProduct(&q.terms[0]) })
	if k < 0 {
		return Affine{}, false
	}
	limit := groups[k].terms[0]
	squares, ok := c.positiveSquares(slices.Delete(groups, k, k+1), rest.constant)
	if !ok || len(squares) == 0 {
		return Affine{}, false
	}
	z, y := c.magnitude(limit.factors[0]), c.magnitude(limit.factors[1])
	if z.IsConstant() {
		return Affine{}, false
	}
	weight, most := limit.weight.Abs(), interval.NonNegative
	if limit.isSquare() {
		most = weight
	}
	total := c.squaresOver(squares, z, most, id)
	total.Add(y, weight.Neg())
	return total, true
}

// isNegativeProduct reports whether a term's factors each keep their sign, and make it negative or zero.
func (c *compiler) isNegativeProduct(b *bilinear) bool {
	return weakSign(b.weight)*weakSign(c.known(b.factors[0]))*weakSign(c.known(b.factors[1])) < 0
}

// magnitude returns the absolute value of a node that keeps its sign.
func (c *compiler) magnitude(id expr.ID) Term {
	return c.linear(id).Times(interval.Point(float64(weakSign(c.known(id)))))
}

// norm returns the square root r of a sum of squares, by "the squares over r add up to r".
func (c *compiler) norm(squares []square, id expr.ID) Term {
	r := c.column(id, nodeValue, c.known(id).Intersect(interval.NonNegative))
	total := c.squaresOver(squares, r, interval.One, id)
	total.Add(r, minusOne)
	excess := c.term(total, id)
	c.restrict(excess, interval.Point(0))
	c.pull(excess, downward)
	return r
}
