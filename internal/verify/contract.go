package verify

import "github.com/quasisep/quasisep/internal/verify/interval"

// A reach says that a term, or its negative, is at most base + share·M,
// where M is the largest absolute value among the terms of a `contract` step.
type reach struct{ base, share float64 }

func (r reach) isKnown() bool { return isFinite(r.base) && isFinite(r.share) }

// contract bounds terms that only bound each other: if M ≤ β + ε·M and ε < 1, then M ≤ β/(1 − ε).
func (c *checker) contract() {
	var terms []*term
	solutions := map[*term][]affine{}
	for held := 0; c.file.more(); {
		t := c.readTerm()
		if solutions[t] == nil {
			terms = append(terms, t)
		}
		solution := c.solve(c.readRow(), t)
		solutions[t] = append(solutions[t], solution)
		held += len(solution.addends)
		c.reserve(held * addendSize / termSize)
	}

	var worst reach
	for _, t := range terms {
		for _, sign := range []span{interval.One, interval.One.Neg()} {
			r := c.reachOf(t, sign, solutions)
			worst = reach{max(worst.base, r.base), max(worst.share, r.share)}
		}
	}
	if worst.share >= 1 {
		reject("the rows do not contract: their factor is %g", worst.share)
	}
	size := interval.Point(worst.base).Div(interval.One.Sub(interval.Point(worst.share))).Hi
	for _, t := range terms {
		c.narrowTo(t, interval.Between(-size, size))
	}
}

// reachOf bounds sign·t from above, by t's own range or else by the first of its rows that can.
func (c *checker) reachOf(t *term, sign span, solutions map[*term][]affine) reach {
	if own := c.valueOf(addend{sign, t}).Hi; isFinite(own) {
		return reach{base: own}
	}
	for _, solution := range solutions[t] {
		base, share := sign.Mul(solution.offset), interval.Zero
		for _, a := range solution.addends {
			if value := sign.Mul(c.valueOf(a)); isFinite(value.Hi) || solutions[a.term] == nil {
				base = base.Add(value)
			} else {
				share = share.Add(a.coefficient.Abs())
			}
		}
		if r := (reach{base.Hi, share.Hi}); r.isKnown() {
			return r
		}
	}
	reject("no row bounds an end of %s", c.describe(t))
	return reach{}
}
