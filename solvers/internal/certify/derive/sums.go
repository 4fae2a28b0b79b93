package derive

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A term that is linear in others is opened by its identity, and so are those of its operands that nothing else reads.
// What is left is replaced by auxiliary variables, through their links. One step of the rule sum adds up all these rows.

// summand is a weight times a term.
type summand struct {
	term   *script.Term
	weight interval.Interval
}

// summands is a weighted sum of terms and a constant. The rows cancel the terms that were opened to get it.
type summands struct {
	parts    []summand
	constant interval.Interval
	rows     script.Sum
}

// gather adds up the weights of equal terms, and drops exact zeros.
func (s *summands) gather() {
	if len(s.parts) > 1 {
		places, kept := make(map[*script.Term]int, len(s.parts)), s.parts[:0]
		for _, part := range s.parts {
			if i, seen := places[part.term]; seen {
				kept[i].weight = kept[i].weight.Add(part.weight)
			} else {
				places[part.term], kept = len(kept), append(kept, part)
			}
		}
		s.parts = kept
	}
	kept := s.parts[:0]
	for _, part := range s.parts {
		if !part.weight.IsZero() {
			kept = append(kept, part)
		}
	}
	s.parts = kept
}

// linearOperands returns the operands of a term that is linear in them, and else nil.
func (c *compiler) linearOperands(t *script.Term) []summand {
	switch t.Op {
	case script.Neg:
		return []summand{{t.Args[0], minusOne}}
	case script.Add:
		return []summand{{t.Args[0], interval.One}, {t.Args[1], interval.One}}
	case script.Sub:
		return []summand{{t.Args[0], interval.One}, {t.Args[1], minusOne}}
	case script.Linear:
		operands := make([]summand, len(t.Args))
		for i, arg := range t.Args {
			operands[i] = summand{arg, interval.Point(t.Weights[i])}
		}
		return operands
	case script.Mul:
		if factor, other := c.fixedFactor(t); factor != nil && c.fixedValue(factor).Bounded() {
			return []summand{{other, c.fixedValue(factor)}}
		}
	case script.Div:
		if divisor := t.Args[1]; c.isFixed(divisor) && c.fixedValue(divisor).Abs().Lo > 1e-300 {
			return []summand{{t.Args[0], interval.One.Div(c.fixedValue(divisor))}}
		}
	case script.If:
		if side := c.sideTaken(t); side != nil {
			return []summand{{side, interval.One}}
		}
	}
	return nil
}

// fixedFactor returns the factor of a product that is fixed, a constant first, and the other; or nil.
func (c *compiler) fixedFactor(t *script.Term) (factor, other *script.Term) {
	switch a, b := t.Args[0], t.Args[1]; {
	case a.Constant || !b.Constant && c.isFixed(a):
		return a, b
	case c.isFixed(b):
		return b, a
	}
	return nil, nil
}

// linearRow returns the row by which a term is linear in its linearOperands.
func (c *compiler) linearRow(t *script.Term) script.Row {
	switch t.Op {
	case script.Mul:
		if factor, other := c.fixedFactor(t); !factor.Constant {
			return c.steps.Expand(factor, c.number(factor).Link, other, script.Row{})
		}
	case script.Div:
		if numerator, divisor := t.Args[0], t.Args[1]; !divisor.Constant {
			c.number(divisor)
			inverse := c.inverse(divisor)
			c.steps.Narrow(script.Identity(inverse))
			var sum script.Sum
			sum.Add(1, script.Identity(t))
			sum.Add(1, c.steps.Expand(inverse, c.steps.Range(inverse), numerator, script.Row{}))
			return c.steps.Sum(sum)
		}
	}
	return script.Identity(t)
}

func (c *compiler) inverse(t *script.Term) *script.Term {
	return c.terms.Apply(script.Pow, t, c.terms.Number(-1))
}

// collect adds weight*t to a sum. It opens a term that has other readers only if that is asked for, so that it keeps a range of its own.
func (c *compiler) collect(s *summands, t *script.Term, weight interval.Interval, openShared bool) {
	if c.isFixed(t) {
		number := c.number(t)
		s.rows.Cancel(t, number.Link)
		s.constant = s.constant.Add(number.Offset.Mul(weight))
		return
	}
	var operands []summand
	if openShared || c.uses[t] <= 1 || t == c.stating {
		operands = c.linearOperands(t)
	}
	if operands == nil {
		s.parts = append(s.parts, summand{t, weight})
		return
	}
	s.rows.Cancel(t, c.linearRow(t))
	for _, operand := range operands {
		c.collect(s, operand.term, operand.weight.Mul(weight), openShared)
	}
}

// open reads a linear term as a sum. The rows add up to sign times the term less that sum.
func (c *compiler) open(t *script.Term, sign float64, openShared bool) summands {
	var s summands
	s.rows.Add(sign, c.linearRow(t))
	for _, operand := range c.linearOperands(t) {
		c.collect(&s, operand.term, operand.weight, openShared)
	}
	s.gather()
	return s
}

// equation is a sum of rows which says that one term equals total, once each of its other terms has been replaced.
type equation struct {
	rows  script.Sum
	total relax.Affine
}

// replace puts auxiliary variables in the place of a term, which has that weight on the equation's right side.
func (c *compiler) replace(e *equation, t *script.Term, weight interval.Interval) {
	if t.Op == script.LogAbs && !t.Constant {
		c.replaceLogarithm(e, t, weight)
		return
	}
	value := c.value(t)
	e.rows.Cancel(t, value.Link)
	e.total.Add(value.Term, weight)
}

// equals returns the value of a term that a row sets equal to a sum.
func (c *compiler) equals(t *script.Term, row script.Row, operands ...summand) Linked {
	var s summands
	s.rows.Add(1, row)
	for _, operand := range operands {
		c.collect(&s, operand.term, operand.weight, false)
	}
	s.gather()
	return c.addUp(t, s)
}

// addUp returns the value of a term that has been opened.
func (c *compiler) addUp(t *script.Term, s summands) Linked {
	e := equation{rows: s.rows, total: relax.Affine{Offset: s.constant}}
	for _, part := range s.parts {
		c.replace(&e, part.term, part.weight)
	}
	return c.form(t, e)
}

// form returns the value of a term from its equation. A sum of several auxiliary variables gets a form.
//
// A form with exact coefficients means just that sum, and is shared. Any other means the term itself, less a number.
func (c *compiler) form(t *script.Term, e equation) Linked {
	if !e.total.Offset.IsPoint() {
		e.total.Offset = loosened(e.total.Offset)
	}
	known := len(c.Auxiliaries)
	e.total.Parts = relax.Gather(e.total.Parts)
	value := Linked{Term: c.Form(e.total, 0), Of: t}
	q := value.Aux
	if parts := e.total.Parts; len(parts) == 0 || len(parts) == 1 && parts[0].Aux == q {
		value.Link = c.steps.Sum(e.rows)
		return value
	}
	sign := value.Scale.Lo
	if int(q) >= known {
		if meaning := c.exactSum(c.Auxiliaries[q].Parts); meaning != nil {
			c.mean(meaning, c.steps.Stated(script.Identity(meaning)))
			c.steps.Narrow(c.result.Definitions[q])
		} else {
			return c.inexactForm(value, c.steps.Sum(e.rows))
		}
	}
	if c.result.Meanings[q] != t {
		e.rows.Add(-sign, c.result.Definitions[q])
		value.Link = c.steps.Sum(e.rows)
	}
	return value
}

// exactSum returns the term of a form's parts, or nil unless their factors are exact.
func (c *compiler) exactSum(parts []relax.Part) *script.Term {
	weights, args := make([]float64, len(parts)), make([]*script.Term, len(parts))
	for i, part := range parts {
		if !part.Factor.IsPoint() {
			return nil
		}
		weights[i], args[i] = part.Factor.Lo, c.result.Meanings[part.Aux]
	}
	return c.terms.Linear(weights, args)
}

// inexactForm gives a new form its meaning. The row says that the value's term is the sum of the form's parts, but for sign and offset.
func (c *compiler) inexactForm(value Linked, row script.Row) Linked {
	sign, meaning := value.Scale.Lo, value.Of
	if sign != 1 || !value.Offset.IsZero() {
		meaning = c.terms.Linear([]float64{sign, -sign * value.Offset.Mid()}, []*script.Term{value.Of, c.terms.Number(1)})
		var link, definition script.Sum
		link.Add(-sign, script.Identity(meaning))
		definition.Add(1, script.Identity(meaning))
		definition.Cancel(value.Of, row)
		value.Link, row = c.steps.Sum(link), c.steps.Sum(definition)
	}
	c.mean(meaning, row)
	c.steps.Narrow(row)
	return value
}

// LinearOperands returns the operands that a term's identity makes it a weighted sum of, whatever is known; or nil.
func LinearOperands(t *script.Term) (operands []*script.Term, weights []interval.Interval) {
	if t.Op == script.If {
		return nil, nil
	}
	for _, operand := range new(compiler).linearOperands(t) {
		operands, weights = append(operands, operand.term), append(weights, operand.weight)
	}
	return operands, weights
}
