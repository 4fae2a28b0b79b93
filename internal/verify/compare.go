package verify

import (
	"github.com/quasisep/quasisep/internal/verify/interval"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// compare adds the row that takes logarithms of both sides of a row.
//
// The row's terms are shared out between two sums of positive addends, P and N. A sum of positive
// addends, each times a number in an interval, is the sum times a number in that interval.
// So the row says ρ·P − σ·N ≤ 0, or = 0, for some ρ and σ in the hulls of the ratios.
func (c *checker) compare() {
	r, p, n := c.readRow(), c.readTerm(), c.readTerm()
	c.spend(functionWork * len(r.addends))
	isEquation := isFinite(r.within.Lo)

	unused := make(map[*term]span, len(r.addends)+1)
	for _, a := range r.addends {
		unused[a.term] = a.coefficient
	}
	constant := r.within.Neg()
	if !isEquation {
		if !isFinite(r.within.Hi) {
			reject("the row has no finite end")
		}
		constant = interval.Point(-r.within.Hi)
	}
	if constant != interval.Zero {
		unused[c.number(1)] = constant
	}

	rho, sigma := c.ratios(p, unused), c.ratios(n, unused).Neg()
	switch {
	case len(unused) > 0:
		reject("the row has a term or a constant that is in neither sum")
	case rho.Lo <= 0 || sigma.Lo <= 0 || !rho.IsBounded() || !sigma.IsBounded():
		reject("the row's coefficients are not finite, with the signs of the first sum's weights and against those of the second")
	}
	within := sigma.Div(rho).Log()
	if !isEquation {
		within = interval.AtMost(within.Hi)
	}
	c.addRow(c.newRow(within, plus(c.logAbs(p)), minus(c.logAbs(n))))
}

// ratios returns the hull of coefficient/weight over the addends of a sum, and uses up their terms.
func (c *checker) ratios(sum *term, unused map[*term]span) span {
	hull := interval.Empty
	for stack := []*term{sum}; len(stack) > 0; {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch t.Op {
		case problem.Add:
			stack = append(stack, t.Operands...)
			continue
		case problem.Linear:
		default:
			reject("%s is neither a `linear` nor an `add`", c.describe(t))
		}
		for i, operand := range t.Operands {
			weight := t.Weights[i]
			coefficient, ok := unused[operand]
			isPositive := weight > 0 && c.isPositive(operand) || weight < 0 && c.isNegative(operand)
			switch {
			case !ok:
				reject("%s is not in the row, or is in two addends", c.describe(operand))
			case !isPositive:
				reject("nothing shows that the addend of %s is positive", c.describe(operand))
			}
			delete(unused, operand)
			hull = hull.Hull(coefficient.Div(interval.Point(weight)))
		}
	}
	return hull
}
