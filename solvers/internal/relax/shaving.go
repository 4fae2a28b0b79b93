package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Users bound a flow or a fraction by 0, though it cannot be 0, and a variable that may be 0 has no logarithm. FBBT does not see
// that x*a + x*b = 1 keeps x from zero, since either term alone may vanish. Shaving does (Lhomme, 1993): it assumes that x lies
// in a sliver next to zero, and cuts the sliver off if FBBT then leaves nothing. One variable's new bound often gives the next its own.

const (
	// The slivers tried end at 2^-thickestSliver to 2^-thinnestSliver of the range, or of 1 if the range has no end.
	thickestSliver, thinnestSliver = 1, 56
	// shavingEffort is what the trials may take for each step of FBBT. A success pays for refundedTrials of its size.
	shavingEffort  = 1000
	refundedTrials = 16
)

// ShaveZeros raises the lower ends of these columns from zero, where FBBT proves that they cannot be that small.
// It returns those that are proved not to be zero, whether their ends have moved or not.
func (b *Builder) ShaveZeros(columns []int32) (nonzero []int32) {
	p, allowed := prober{builder: b}, shavingEffort*int64(len(b.steps))
	var box Box
	refuted := func(q int32, end float64) bool {
		var feasible bool
		box, feasible = p.assume(box, q, interval.New(0, end))
		return !feasible
	}
	for open := math.MaxInt; len(columns) < open && !b.infeasible; {
		open, columns = len(columns), slices.DeleteFunc(columns, func(q int32) bool {
			before := p.Effort
			if b.Box[q].Lo > 0 || b.infeasible {
				return true
			}
			if p.Effort > allowed || b.stopped() || !refuted(q, 0) {
				return false
			}
			trial, refuting := p.Effort-before, p.Effort
			if end := widestSliver(b.Box[q], func(end float64) bool { return refuted(q, end) }); end > 0 {
				b.infeasible = !b.Narrow(b.Box, q, interval.AtLeast(end)) || !p.RunFrom(b.System, b.Box, []int32{q}, nil, math.Inf(1), probingSweeps)
			}
			nonzero, allowed = append(nonzero, q), allowed+refundedTrials*trial+p.Effort-refuting
			return true
		})
	}
	b.Effort += p.Effort
	return nonzero
}

// widestSliver bisects for the largest end, of those tried, up to which a range is refuted. It returns 0 if there is none.
func widestSliver(within interval.Interval, refuted func(end float64) bool) (widest float64) {
	size := within.Hi
	if math.IsInf(size, 1) {
		size = 1
	}
	for thick, thin := thickestSliver, thinnestSliver; thick <= thin; {
		middle := (thick + thin) / 2
		if end := math.Ldexp(size, -middle); refuted(end) {
			widest, thin = end, middle-1
		} else {
			thick = middle + 1
		}
	}
	return widest
}
