package derive

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// In logarithms, products, quotients and powers are linear by their identities. Sums are left to logsums.go.

// expansion is a LogAbs term as a sum of auxiliary variables, by a row. That is None if the term is a column.
type expansion struct {
	row   script.Row
	total relax.Affine
}

// smallestLogged keeps out values whose sign holds only by rounding: their logarithm would have a useless range.
const smallestLogged = 1e-20

func signOf(within interval.Interval) float64 {
	if within.IsEmpty() || within.Abs().Lo < smallestLogged {
		return 0
	}
	return float64(relax.WeakSign(within))
}

// sign is +1 or -1 for a term that the style may take the logarithm of, and else 0.
func (c *compiler) sign(t *script.Term) float64 {
	if c.style < logarithmic {
		return 0
	}
	return c.facts.sign(t)
}

func (c *compiler) logOf(t *script.Term) *script.Term { return c.terms.Apply(script.LogAbs, t) }

// factors returns the operands of a product, a quotient or a constant power with their exponents, if all have signs.
func (c *compiler) factors(t *script.Term) (factors []summand) {
	switch {
	case t.Op == script.Mul:
		factors = []summand{{t.Args[0], interval.One}, {t.Args[1], interval.One}}
	case t.Op == script.Div:
		factors = []summand{{t.Args[0], interval.One}, {t.Args[1], minusOne}}
	case t.Op == script.Sqrt:
		factors = []summand{{t.Args[0], interval.Point(0.5)}}
	case t.Op == script.Pow && t.Args[1].Constant && t.Args[1].Value.Bounded():
		factors = []summand{{t.Args[0], t.Args[1].Value}}
	}
	for _, factor := range factors {
		if c.sign(factor.term) == 0 {
			return nil
		}
	}
	return factors
}

func (c *compiler) isMonomial(t *script.Term) bool { return c.sign(t) != 0 && c.factors(t) != nil }

func (c *compiler) isVariablePower(t *script.Term) bool {
	return t.Op == script.Pow && !t.Args[1].Constant && c.sign(t.Args[0]) > 0
}

// suitsLogarithm reports whether a term has a logarithm that need not go through its value.
func (c *compiler) suitsLogarithm(t *script.Term) bool {
	return c.sign(t) != 0 && (t.Op == script.Variable || t.Op == script.Exp || c.isMonomial(t) || c.isVariablePower(t) || c.linearOperands(t) != nil)
}

// monomial returns the value of a product as the exponential of its logarithm.
func (c *compiler) monomial(t *script.Term) Linked {
	size := c.value(c.terms.Apply(script.Exp, c.logOf(t)))
	var link script.Sum
	link.Add(-c.sign(t), script.Identity(size.Of))
	link.Cancel(size.Of, size.Link)
	return Linked{Term: size.Times(interval.Point(c.sign(t))), Of: t, Link: c.steps.Sum(link)}
}

// logarithmValue returns the value of a LogAbs term.
func (c *compiler) logarithmValue(logarithm *script.Term) Linked {
	expanded := c.expand(logarithm)
	if expanded.row.None() {
		return c.values[logarithm]
	}
	e := equation{total: relax.Affine{}.Plus(expanded.total, interval.One)}
	e.rows.Add(1, expanded.row)
	value := c.form(logarithm, e)
	if t := logarithm.Args[0]; c.facts.sign(t) != 0 {
		c.steps.Narrow(script.Identity(logarithm))
		c.require(value, c.facts.Range(t).Abs().Log())
	}
	return value
}

// replaceLogarithm is replace for a LogAbs term, which needs no form of its own.
func (c *compiler) replaceLogarithm(e *equation, logarithm *script.Term, weight interval.Interval) {
	switch t := logarithm.Args[0]; {
	case t.Op == script.Linear && len(t.Args) == 1:
		e.rows.Cancel(logarithm, script.Identity(logarithm))
		e.total.Offset = e.total.Offset.Add(interval.Point(t.Weights[0]).Abs().Log().Mul(weight))
		c.replace(e, c.logOf(t.Args[0]), weight)
	default:
		expanded := c.expand(logarithm)
		e.rows.Cancel(logarithm, expanded.row)
		e.total.AddSum(expanded.total, weight)
	}
}

// expand writes a LogAbs term as a sum of auxiliary variables.
func (c *compiler) expand(logarithm *script.Term) expansion {
	t := logarithm.Args[0]
	if c.isFixed(t) {
		c.number(t)
		c.steps.Narrow(script.Identity(logarithm))
		return expansion{c.steps.Range(logarithm), relax.Affine{Offset: c.fixedValue(t).Abs().Log()}}
	}
	if known, ok := c.logarithms[logarithm]; ok {
		return known
	}
	var e equation
	e.rows.Add(1, script.Identity(logarithm))
	switch {
	case c.sumsOfLogs[t]:
		c.replace(&e, c.logOf(t.Args[0]), interval.One)
		c.replace(&e, c.gain(t), interval.One)
	case t.Op == script.Linear && len(t.Args) == 1:
		e.total.Offset = interval.Point(t.Weights[0]).Abs().Log()
		c.replace(&e, c.logOf(t.Args[0]), interval.One)
	case c.sign(t) == 0: // the base of a power, in a style without logarithms
		c.ownLogarithm(logarithm, c.apply(curve.Log{}, logarithm))
		return c.logarithms[logarithm]
	case t.Op == script.Exp:
		c.replace(&e, t.Args[0], interval.One)
	case c.isVariablePower(t):
		c.replace(&e, c.terms.Apply(script.Mul, t.Args[1], c.logOf(t.Args[0])), interval.One)
	case c.linearOperands(t) != nil:
		return c.logarithmOfSum(logarithm)
	case c.isMonomial(t):
		for _, factor := range c.factors(t) {
			c.replace(&e, c.logOf(factor.term), factor.weight)
		}
	default:
		return c.logarithmOfValue(logarithm)
	}
	return c.keepExpansion(logarithm, e)
}

func (c *compiler) keepExpansion(logarithm *script.Term, e equation) expansion {
	e.total.Parts = relax.Gather(e.total.Parts)
	c.logarithms[logarithm] = expansion{c.steps.Sum(e.rows), e.total}
	return c.logarithms[logarithm]
}

// ownLogarithm notes the auxiliary variable of a LogAbs term.
func (c *compiler) ownLogarithm(logarithm *script.Term, value Linked) {
	c.values[logarithm], c.logarithms[logarithm] = value, expansion{value.Link, value.Affine()}
}

// logarithmColumn gives a LogAbs term a column.
func (c *compiler) logarithmColumn(logarithm *script.Term) {
	c.steps.Narrow(script.Identity(logarithm))
	c.ownLogarithm(logarithm, c.column(logarithm, relax.NodeValue, c.facts.Range(logarithm.Args[0]).Abs().Log()))
}

// logarithmOfValue gives a LogAbs term a column, and ties that to its operand's value. A continuous variable needs no value for that.
func (c *compiler) logarithmOfValue(logarithm *script.Term) expansion {
	t := logarithm.Args[0]
	_, hasValue := c.values[t]
	c.logarithmColumn(logarithm)
	switch {
	case t.Op != script.Variable:
		c.tieToValue(logarithm, relax.Implicit)
	case hasValue:
		c.joinVariable(t)
	case t.Domain.Discrete():
		c.value(t)
	}
	return c.logarithms[logarithm]
}

// joinVariable ties a variable's two columns once it has both.
func (c *compiler) joinVariable(t *script.Term) {
	if c.sign(t) == 0 {
		return
	}
	switch logarithm, has := c.values[c.logOf(t)]; {
	case !has:
	case t.Domain.Discrete() && c.sign(t) > 0: // as the argument, its separate values give cuts and splits
		c.relate(relax.Relation{Kind: relax.Curved, Curve: curve.Log{}}, Operation{X: c.values[t], Y: logarithm})
	default:
		c.tieToValue(logarithm.Of, relax.Implied)
	}
}

// tieToValue says that the exponential of a logarithm's column is the size of its operand.
func (c *compiler) tieToValue(logarithm *script.Term, role relax.Role) {
	value, size := c.value(logarithm.Args[0]), c.terms.Apply(script.Exp, logarithm)
	var link script.Sum
	link.Add(1, script.Identity(size))
	link.Cancel(value.Of, value.Link)
	y := Linked{Term: value.Times(interval.Point(c.sign(value.Of))), Of: size, Link: c.steps.Sum(link)}
	c.relate(relax.Relation{Kind: relax.Curved, Curve: curve.Exp{}, Role: role}, Operation{X: c.values[logarithm], Y: y})
}
