package derive

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// The rule compare sets the logarithm of a row's positive terms against that of its negative ones.
// Each is a chain of log(a + b) = log a + softplus(log b - log a).

// longestChain is the most terms that are summed in logarithms one after another.
const longestChain = 16

// comparison is a row in logarithms: log(above) - log(below) lies within the doubt, or below it.
type comparison struct {
	row          script.Row
	above, below *script.Term
	doubt        interval.Interval
}

// hasTwoSides reports whether each term of a sum suits a logarithm, and it has both positive and negative ones.
func (c *compiler) hasTwoSides(s summands) bool {
	if len(s.parts) == 0 || len(s.parts) > longestChain && c.style != geometric || !s.constant.IsZero() && signOf(s.constant) == 0 || !s.constant.Bounded() {
		return false
	}
	above, below := s.constant.Lo > 0, s.constant.Hi < 0
	for _, part := range s.parts {
		if signOf(part.weight) == 0 || !part.weight.Bounded() || !c.suitsLogarithm(part.term) {
			return false
		}
		positive := part.weight.Lo*c.sign(part.term) > 0
		above, below = above || positive, below || !positive
	}
	return above && below
}

// compare takes logarithms of a sum that has two sides, and whose rows say that it is zero, or at most zero.
func (c *compiler) compare(s summands) comparison {
	var addends [2][]*script.Term
	ratios := [2]interval.Interval{interval.Empty, interval.Empty}
	add := func(t *script.Term, weight interval.Interval, sign float64) {
		side, size := 0, weight.Abs().Mid()
		if weight.Lo*sign < 0 {
			side = 1
		}
		addend := c.terms.Scaled(sign*size, t)
		if addends[side] = append(addends[side], addend); c.facts.nonzero[t] { // the addend may be older than that mark
			c.steps.Narrow(script.Identity(addend))
		}
		ratios[side] = ratios[side].Hull(weight.Abs().Div(interval.Point(size)))
	}
	if !s.constant.IsZero() {
		add(c.terms.Number(1), s.constant, 1)
	}
	for _, part := range s.parts {
		add(part.term, part.weight, c.sign(part.term))
	}
	above, below := c.chain(addends[0]), c.chain(addends[1])
	return comparison{c.steps.Compare(c.steps.Sum(s.rows), above, below), above, below, ratios[1].Div(ratios[0]).Log().Widen(slack)}
}

// chain adds up positive terms, one after another. A long list becomes a tree, which keeps the forms short.
func (c *compiler) chain(addends []*script.Term) *script.Term {
	if half := len(addends) / 2; len(addends) > longestChain {
		addends = []*script.Term{c.chain(addends[:half]), c.chain(addends[half:])}
	}
	total := addends[0]
	for _, next := range addends[1:] {
		total = c.terms.Apply(script.Add, total, next)
		c.sumsOfLogs[total] = true
	}
	return total
}

// gain is what the second operand of a sum adds to the logarithm of the first.
func (c *compiler) gain(sum *script.Term) *script.Term {
	return c.terms.Apply(script.Softplus, c.terms.Apply(script.Sub, c.logOf(sum.Args[1]), c.logOf(sum.Args[0])))
}

// logarithmOfSum expands the logarithm of a linear term. It reads a difference backwards: r = p - n becomes n + r = p.
func (c *compiler) logarithmOfSum(logarithm *script.Term) expansion {
	t := logarithm.Args[0]
	s := c.open(t, -1, false)
	if s.parts = append(s.parts, summand{t, minusOne}); !c.hasTwoSides(s) {
		return c.logarithmOfValue(logarithm)
	}
	compared := c.compare(s)
	c.signomial = c.signomial || c.sumsOfLogs[compared.above] || c.sumsOfLogs[compared.below]
	own, other, sign := compared.below, compared.above, -1.0
	if c.sign(t) < 0 {
		own, other, sign = other, own, 1
	}
	if c.sumsOfLogs[own] {
		c.logarithmColumn(logarithm)
		c.equate(compared, own, other)
		return c.logarithms[logarithm]
	}
	e := equation{total: relax.Affine{Offset: compared.doubt.Scale(sign)}}
	e.rows.Add(sign, compared.row)
	e.rows.Cancel(c.logOf(own), script.Identity(c.logOf(own)))
	c.replace(&e, c.logOf(other), interval.One)
	return c.keepExpansion(logarithm, e)
}

// equate states an equation of logarithms as the relation of one side's last gain, which then needs no column.
func (c *compiler) equate(compared comparison, sum, other *script.Term) {
	gain := c.gain(sum)
	x := c.value(gain.Args[0])
	e := equation{total: relax.Affine{Offset: compared.doubt.Hull(compared.doubt.Neg())}}
	e.rows.Add(-1, script.Identity(c.logOf(sum)))
	e.rows.Cancel(c.logOf(sum), compared.row)
	c.replace(&e, c.logOf(other), interval.One)
	c.replace(&e, c.logOf(sum.Args[0]), minusOne)
	c.relate(relax.Relation{Kind: relax.Curved, Curve: curve.Softplus{}}, Operation{X: x, Y: c.form(gain, e)})
}

// compareInLogarithms compiles a constraint in logarithms, if the style has it so.
func (c *compiler) compareInLogarithms(constraint Constraint, given script.Row, locks relax.Locks) bool {
	var s summands
	s.rows.Add(1, given)
	c.collect(&s, constraint.Left, interval.One, false)
	c.collect(&s, constraint.Right, minusOne, false)
	if s.gather(); !c.hasTwoSides(s) || !c.worthComparing(s) {
		return false
	}
	compared := c.compare(s)
	c.signomial = c.signomial || c.sumsOfLogs[compared.below] || constraint.Equal && c.sumsOfLogs[compared.above]
	switch {
	case locks == relax.BothLocks && c.sumsOfLogs[compared.below]:
		c.equate(compared, compared.below, compared.above)
	case locks == relax.BothLocks && c.sumsOfLogs[compared.above]:
		c.equate(compared, compared.above, compared.below)
	default:
		c.limit(c.terms.Apply(script.Sub, c.logOf(compared.above), c.logOf(compared.below)), compared.row, compared.doubt, constraint.Equal, locks)
	}
	return true
}

// worthComparing leaves out a sum of discrete variables. But for a geometric program, it also leaves out
// a sum whose terms have values already, and a linear one of several variables.
func (c *compiler) worthComparing(s summands) bool {
	discrete := func(t *script.Term) bool { return t.Op == script.Variable && t.Domain.Discrete() }
	all := func(holds func(*script.Term) bool) bool {
		return !slices.ContainsFunc(s.parts, func(part summand) bool { return !holds(part.term) })
	}
	present := func(t *script.Term) bool {
		_, has := c.values[t]
		return has || discrete(t)
	}
	if c.style == geometric {
		return !all(discrete)
	}
	return !all(present) && (len(s.parts) == 1 || !all(func(t *script.Term) bool { return present(t) || t.Op == script.Variable }))
}

// softplus returns the column of a gain. Where its argument has no upper end, the LP would lack a cut for far out, so it gets
// a line that is all but the asymptote.
func (c *compiler) softplus(t *script.Term) Linked {
	const slope, touch = 1 - 0x1p-20, 20 * math.Ln2 // softplus has that slope there
	gain, ratio := c.apply(curve.Softplus{}, t), c.value(t.Args[0])
	if c.values[t] = gain; math.IsInf(ratio.Range(c.Box).Hi, 1) {
		excess := c.terms.Linear([]float64{1, -slope}, []*script.Term{t, ratio.Of})
		value := c.value(excess)
		var sum script.Sum
		sum.Add(1, script.Identity(excess))
		sum.Add(1, c.steps.Curve(ratio.Of, slope, []script.Summand{{Weight: 1, Term: t}}, []float64{touch - 1, touch - 1, touch, touch + 1, touch + 1}))
		c.steps.Narrow(c.steps.Sum(sum))
		c.require(value, interval.NonNegative)
	}
	return gain
}
