package reform

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// tightenBigM is coefficient tightening (Savelsbergh, 1994).
// It lowers the coefficients of binaries in "sum <= slack" that exceed what it takes to switch the row off.
// It changes the sum in place, so that it holds at the same whole points and at fewer fractional ones.
//
// Call the chosen binaries on where they make the sum large. With all of them on, the other terms are at most some
// limit, and they never exceed that by more than some excess. So the excess suffices as each binary's coefficient.
func tightenBigM(s *relax.System, total *relax.Affine, slack float64) {
	const leastGain = 1e-6 // of a coefficient: less is not worth the digits that it adds
	room := interval.AddUp(slack, -total.Offset.Lo)
	excess := interval.AddUp(relax.RangeOf(total.Parts, s.Box).Hi, -room)
	if !(excess > 0) || len(total.Parts) < 2 {
		return
	}
	isBig := func(p relax.Part) bool { return s.IsBinary(p.Aux) && p.Factor.Abs().Lo*(1-leastGain) > excess }
	var big []*relax.Part
	limit, others := room, 0.0
	for i, p := range total.Parts {
		if !isBig(p) {
			others = interval.AddUp(others, s.Box[p.Aux].Mul(p.Factor).Hi)
			continue
		}
		if big = append(big, &total.Parts[i]); p.Factor.Lo > 0 {
			limit = interval.AddUp(limit, -p.Factor.Lo)
		}
	}
	if excess = interval.AddUp(others, -limit); len(big) == 0 || !(excess > leastGain*math.Abs(others)) {
		return
	}
	for _, p := range big {
		if p.Factor = interval.Point(math.Copysign(excess, p.Factor.Lo)); p.Factor.Lo > 0 {
			limit = interval.AddUp(limit, excess)
		}
	}
	total.Offset = interval.Point(-limit)
}
