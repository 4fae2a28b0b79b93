package verify

import "github.com/quasisep/quasisep/internal/verify/interval"

// sum adds the weighted sum of some rows.
//
// A row holds for some coefficients within its intervals. So at each point there is a real weight
// that cancels a term exactly, and that weight lies in the quotient of the intervals.
func (c *checker) sum() {
	within := interval.Zero
	for c.file.more() && !c.contradictory {
		weight, r, cancelled := c.readWeightedRow()
		c.spend(len(r.addends))
		within = within.Add(weight.Mul(r.within))
		for _, a := range r.addends {
			c.summed.add(addend{weight.Mul(a.coefficient), a.term})
		}
		if cancelled != nil {
			*c.summed.coefficient(cancelled) = interval.Zero
		}
	}
	c.addRow(row{addends: c.summed.take(), within: within})
}

// readWeightedRow reads a WEIGHT and a ROW. If the weight is given as a term, it returns that too.
func (c *checker) readWeightedRow() (weight span, r row, cancelled *term) {
	if !c.file.atTerm() {
		return interval.Point(c.file.number()), c.readRow(), nil
	}
	cancelled = c.readName()
	soFar := *c.summed.coefficient(cancelled)
	if soFar == interval.Zero {
		c.file.field() // the pair is passed over
		return interval.Zero, row{}, nil
	}
	r = c.readRow()
	return soFar.Div(c.divisor(r, cancelled)).Neg(), r, cancelled
}
