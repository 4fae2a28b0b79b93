package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A product of powers of nodes that are not negative is concave if its exponents are positive and add up to at most 1.
// It is convex if they are negative, but for at most one that exceeds them all by 1 (Maranas and Floudas, 1995).
// Either is then a tree of perspectives of powers, which tangents bound without any box.

// monomial is scale times a product of powers of nodes that are not negative. The exponents are rounded.
type monomial struct {
	scale   interval.Interval
	factors []power
	visits  int
}

type power struct {
	base     expr.ID
	exponent float64
}

const (
	// mostFactors is how many nodes are visited to take a monomial apart.
	mostFactors = 200
	// exponentSlack is what the rounding of an exponent of size 1 can change of a power: a few
	// roundings, times the largest logarithm of a float64.
	exponentSlack = 1e-15 * 745
)

// takeApart adds the factors of a node to that power.
func (r *reader) takeApart(m *monomial, id expr.ID, exponent float64) {
	m.visits++
	if value, constant := r.constant(id); constant && value.Lo > 0 {
		m.scale = m.scale.Mul(value.Pow(exponent))
		return
	}
	factors, count := r.exponents(id)
	if node := &r.graph.Nodes[id]; node.Op == expr.Pow {
		if p, constant := r.graph.Constant(node.Args[1]); constant && p != 0 {
			factors, count = [2]weighted{{node.Args[0], interval.Point(p)}}, 1
		}
	}
	closed := func(w weighted) bool {
		return relax.WeakSign(r.known(w.node)) <= 0 || !w.weight.IsPoint() || w.weight.IsZero()
	}
	if count > 0 && m.visits < mostFactors && !slices.ContainsFunc(factors[:count], closed) {
		for _, w := range factors[:count] {
			r.takeApart(m, w.node, exponent*w.weight.Lo)
		}
		return
	}
	if k := slices.IndexFunc(m.factors, func(p power) bool { return p.base == id && p.exponent*exponent > 0 }); k >= 0 {
		m.factors[k].exponent += exponent
	} else {
		m.factors = append(m.factors, power{id, exponent})
	}
}

// convexMonomial accepts such a product if it has only the lock for which tangents suffice.
func convexMonomial(c *compiler, id expr.ID) (relax.Term, bool) {
	locks := c.locks(id)
	if locks == relax.BothLocks {
		return relax.Term{}, false
	}
	m := monomial{scale: interval.One}
	if c.takeApart(&m, id, 1); len(m.factors) < 2 || !m.scale.Bounded() {
		return relax.Term{}, false
	}
	var above, below []power
	for _, p := range m.factors {
		if p.exponent > 0 {
			above = append(above, p)
		} else {
			below = append(below, power{p.base, -p.exponent})
		}
	}
	up, down := degree(above), degree(below)
	concave, convex := locks == relax.DownLock && len(below) == 0 && snapToOne(up) <= 1, locks == relax.UpLock && (len(above) == 0 || len(above) == 1 && snapToOne(up/(1+down)) >= 1)
	if !concave && !convex || !(up+down < highestDegree) || slices.ContainsFunc(m.factors, func(p power) bool {
		return math.Abs(p.exponent) < smallestExponent || c.value(p.base).IsConstant()
	}) {
		return relax.Term{}, false
	}
	raised := func(x relax.Term, p float64) relax.Term {
		if snapToOne(p) == 1 {
			return x
		}
		return c.Apply(curve.Power(p), x, id)
	}
	var term relax.Term
	switch {
	case concave:
		term = raised(geometricMean(c, above, id), up)
	case len(above) == 0:
		var logarithm relax.Affine
		for _, p := range below {
			logarithm.Add(c.Apply(curve.Log{}, c.value(p.base), id), interval.Point(-p.exponent))
		}
		term = c.Apply(curve.Exp{}, c.Form(logarithm, id), id)
	default:
		term = c.Perspective(curve.Power(1+down), raised(c.value(above[0].base), up/(1+down)), geometricMean(c, below, id), interval.NonNegative, id)
	}
	slack := exponentSlack * float64(m.visits) * (1 + up + down)
	return term.Times(m.scale.Mul(interval.New(1-slack, 1+slack))), true
}

// smallestExponent keeps the weights of a geometric mean apart from 0 and 1.
const smallestExponent = 1e-6

// snapToOne returns 1 for an exponent that is 1 but for its rounding.
func snapToOne(exponent float64) float64 {
	if math.Abs(exponent-1) < 1e-15 {
		return 1
	}
	return exponent
}

func degree(powers []power) float64 {
	total := 0.0
	for _, p := range powers {
		total += p.exponent
	}
	return total
}

// geometricMean returns the product of the powers, with the exponents scaled to add up to 1, as a tree of perspectives.
func geometricMean(c *compiler, powers []power, id expr.ID) relax.Term {
	if len(powers) == 1 {
		return c.value(powers[0].base)
	}
	first, second := powers[:len(powers)/2], powers[len(powers)/2:]
	share := curve.Power(degree(first) / degree(powers))
	return c.Perspective(share, geometricMean(c, first, id), geometricMean(c, second, id), interval.NonNegative, id)
}
