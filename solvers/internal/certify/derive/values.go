package derive

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// curves are the functions of one operand that the rule curve knows.
var curves = map[script.Op]curve.Curve{
	script.Exp: curve.Exp{}, script.Log: curve.Log{}, script.Sqrt: curve.Power(0.5), script.Abs: curve.Abs{}, script.Ramp: curve.Ramp{},
	script.Sin: forwardOnly{curve.Sin{}}, script.Cos: forwardOnly{curve.Cos{}}, script.XLogX: forwardOnly{curve.XLogX{}},
}

// forwardOnly is a curve whose value says nothing of its argument, since the rule narrow has no backward part for it.
type forwardOnly struct{ curve.Curve }

func (forwardOnly) Preimage(_, x interval.Interval) interval.Interval { return x }

// value returns a term as an auxiliary variable.
func (c *compiler) value(t *script.Term) Linked {
	if c.isFixed(t) {
		return c.number(t)
	}
	value, known := c.values[t]
	if !known {
		value = c.compileValue(t)
		c.values[t] = value
		c.require(value, c.facts.Range(t))
	}
	return value
}

func (c *compiler) compileValue(t *script.Term) Linked {
	switch {
	case t.Op == script.Variable:
		return c.variable(t)
	case t.Op == script.LogAbs:
		return c.logarithmValue(t)
	case c.linearOperands(t) != nil:
		s := c.open(t, 1, false)
		c.rewriteQuadratics(&s, c.locks[t])
		return c.addUp(t, s)
	case c.isMonomial(t):
		return c.monomial(t)
	}
	switch t.Op {
	case script.Mul:
		return c.product(t)
	case script.Div:
		return c.quotient(t)
	case script.Pow:
		return c.power(t)
	case script.Max, script.Min:
		return c.extreme(t)
	case script.Floor:
		return c.floor(t)
	case script.If:
		if test := c.value(c.testOf(t)); c.result.Open == nil {
			c.result.Open = test.Of
		}
		return c.column(t, relax.NodeValue, interval.Entire)
	case script.Log:
		if operand := t.Args[0]; operand.Op == script.Exp {
			return c.same(t, operand.Args[0])
		} else if c.suitsLogarithm(operand) {
			return c.same(t, c.logOf(operand))
		}
	}
	if t.Op == script.Softplus {
		return c.softplus(t)
	}
	if f, known := curves[t.Op]; known {
		return c.apply(f, t)
	}
	return c.unrelaxed(t)
}

// same returns the value of a term whose identity makes it another.
func (c *compiler) same(t, other *script.Term) Linked {
	return c.equals(t, script.Identity(t), summand{other, interval.One})
}

// unrelaxed gives a term a column that nothing ties to its operands.
func (c *compiler) unrelaxed(t *script.Term) Linked {
	c.result.Unrelaxed = t
	return c.column(t, relax.NodeValue, interval.Entire)
}

func (c *compiler) variable(t *script.Term) Linked {
	value := Linked{Term: c.VariableColumn(expr.ID(len(c.Columns)), t.Domain, t.Domain.Range()), Of: t}
	c.mean(t, script.Row{})
	c.values[t] = value
	c.joinVariable(t)
	return value
}

// apply returns a column for a term that is a curve of its first operand.
func (c *compiler) apply(f curve.Curve, t *script.Term) Linked {
	x := c.value(t.Args[0])
	c.steps.Narrow(x.Link, script.Identity(t))
	image := f.Image(x.Range(c.Box))
	if x.IsConstant() && !image.IsEmpty() && image.Bounded() {
		return Linked{Term: relax.Constant(loosened(image)), Of: t, Link: c.steps.Range(t)}
	}
	y := c.column(t, relax.CurveValue, image)
	c.relate(relax.Relation{Kind: relax.Curved, Curve: f, Role: relax.Defining}, Operation{X: x, Y: y})
	return y
}

// power is a curve for a constant exponent, and an exponential for a positive base.
func (c *compiler) power(t *script.Term) Linked {
	base, exponent := t.Args[0], t.Args[1]
	if !exponent.Constant {
		value := c.value(base)
		if c.value(exponent); !(value.Range(c.Box).Lo > 0) {
			return c.unrelaxed(t)
		}
		c.steps.Narrow(value.Link)
		return c.same(t, c.terms.Apply(script.Exp, c.terms.Apply(script.Mul, exponent, c.logOf(base))))
	}
	switch p := exponent.Value; {
	case p.IsEmpty() || !p.IsPoint() && !p.Whole().IsEmpty():
		return c.unrelaxed(t)
	case p.IsZero():
		return c.same(t, c.terms.Number(1))
	case p == interval.One:
		return c.same(t, base)
	case p.Lo > 0 && base.Op == script.Variable && c.IsBinary(c.value(base).Aux):
		return c.same(t, base)
	}
	return c.apply(curve.Power(exponent.Value.Mid()), t)
}

// extreme writes a maximum or a minimum with a ramp.
func (c *compiler) extreme(t *script.Term) Linked {
	a, b := t.Args[0], t.Args[1]
	ramp := c.terms.Apply(script.Ramp, c.terms.Apply(script.Sub, a, b))
	x, z := c.value(a), c.value(b)
	var value Linked
	if t.Op == script.Max {
		value = c.equals(t, script.Identity(t), summand{b, interval.One}, summand{ramp, interval.One})
	} else {
		value = c.equals(t, script.Identity(t), summand{a, interval.One}, summand{ramp, minusOne})
	}
	c.steps.Narrow(x.Link, z.Link, script.Identity(t))
	c.require(value, t.Enclose(func(operand *script.Term) interval.Interval {
		value := c.value(operand)
		return value.Range(c.Box)
	}))
	return value
}

// floor is a whole number at most 1 below its operand.
func (c *compiler) floor(t *script.Term) Linked {
	x := c.value(t.Args[0])
	c.steps.Narrow(x.Link, script.Identity(t))
	within := x.Range(c.Box).Floor()
	value := Linked{Term: c.VariableColumn(expr.ID(len(c.Columns)), wholeNumbers(), within), Of: t}
	c.mean(t, script.Row{})
	c.values[t] = value
	fraction := c.value(c.terms.Apply(script.Sub, x.Of, t))
	var sum script.Sum
	sum.Add(1, script.Identity(fraction.Of))
	sum.Add(-1, script.Identity(t))
	c.steps.Narrow(c.steps.Sum(sum))
	c.require(fraction, interval.New(0, 1))
	c.Lock(fraction.Term, relax.BothLocks)
	return value
}
