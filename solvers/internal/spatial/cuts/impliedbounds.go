package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Implied-bound cuts (Hoffman and Padberg, 1991; Savelsbergh, 1994). If probing has shown x ≥ l0 where a binary b is 0, and x ≥ l1
// where it is 1, then x ≥ l0 + (l1 - l0)·b. The node's own range raises the weaker of the two ends.
// Where x is the form of a big-M row, the cut is that row with the least M that the implications allow.
// They are sought only at a root, and the nodes below keep those that bind. More of them slow the LPs by as much as they gain.

const (
	// leastImpliedViolation is the share of the distance between the two ends by which a point must violate a cut.
	leastImpliedViolation = 0.02
	// mostImpliedCuts is how many cuts one round adds.
	mostImpliedCuts = 100
	// implicationEffort is the effort of trying one implication.
	implicationEffort = 10
)

// implications is the separator of a case.
type implications []relax.Implication

// ImpliedBounds is the family of those cuts.
func ImpliedBounds(system *relax.System) (Separator, int64) {
	if len(system.Implications) == 0 {
		return nil, 0
	}
	return implications(system.Implications), 0
}

// impliedBound is "sign·x ≥ off + (on - off)·b".
type impliedBound struct {
	aux, binary              int32
	sign, off, on, violation float64
}

func (all implications) Separate(round Round, sink nodelp.Sink) {
	if round.Depth() > 0 || !round.StillGains() || round.Integral() {
		return
	}
	sink.Spend(implicationEffort * int64(len(all)))
	var violated []impliedBound
	for i := range all {
		implication := &all[i]
		b := round.Value(implication.Binary)
		if min(b, 1-b) < nodelp.IntegralityTolerance {
			continue
		}
		for _, sign := range [...]float64{1, -1} {
			end := round.Range(implication.Aux).Scale(sign).Lo
			off, on := max(end, implication.Within[0].Scale(sign).Lo), max(end, implication.Within[1].Scale(sign).Lo)
			step, size := math.Abs(on-off), max(math.Abs(on), math.Abs(off))
			if violation := (off + (on-off)*b - sign*round.Value(implication.Aux)) / step; violation > leastImpliedViolation && step > leastRelativeWidth*(1+size) {
				violated = append(violated, impliedBound{implication.Aux, implication.Binary, sign, off, on, violation})
			}
		}
	}
	slices.SortStableFunc(violated, func(a, b impliedBound) int { return cmp.Compare(b.violation, a.violation) })
	taken := map[int32]bool{} // one cut for each variable, since the others are much like it
	for _, cut := range violated {
		if taken[cut.aux] || len(taken) == mostImpliedCuts {
			continue
		}
		taken[cut.aux] = true
		total := relax.Affine{Parts: []relax.Part{
			{Aux: cut.aux, Factor: interval.Point(cut.sign)}, {Aux: cut.binary, Factor: interval.Point(cut.off).Sub(interval.Point(cut.on))},
		}}
		if row, ok := round.AtLeast(total, cut.off); ok {
			sink.Add(row, proof.Reason{Rule: proof.Probing, Step: "implied-bound cut"})
		}
	}
}
