package branching

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Violation transfer (Tawarmalani and Sahinidis, "Global optimization of mixed-integer nonlinear programs", 2004). A relation's violation
// at the LP's point, times the multipliers of its cuts, estimates what the bound would gain if it held. That goes to its arguments,
// since only their ranges can be split to mend it. Fractional variables are ranked by the product of their children's pseudo-costs.

const (
	// FewValues is the number of values up to which a discrete variable is split before any continuous range. A longer one acts much like a continuous range.
	FewValues = 20
	// cuttableWeight is how little a violation counts towards a split if a tangent can mend it too.
	cuttableWeight = 1e-2
	// A range goes before a fractional variable with many values if its score is at least strongScore of the gap. A score of weakScore says nothing.
	strongScore, weakScore = 0.1, 1e-7
	// widestEvery is at every how many levels the widest range is split whatever the scores say, so that every range shrinks in the end.
	widestEvery = 16
	// largestScore keeps sums of scores finite.
	largestScore = 1e300
)

// LargestViolation splits a fractional variable, or else the argument of the relations that the LP's point violates most.
func LargestViolation(n Node) Split {
	if math.IsInf(n.Bound(), -1) && slices.ContainsFunc(n.Columns, func(aux int32) bool { return bnb.BeyondReach(n.Range(aux)) }) {
		return Split{}
	}
	scores := Scores(n.View, n.Gap, cuttableWeight)
	n.PassScoresOn(scores)
	best := int32(slices.Index(scores, slices.Max(scores)))
	if split := bestFractional(n); split.Aux != 0 && (n.Count(split.Aux) <= FewValues || scores[best] < strongScore*n.Gap) {
		return split
	}
	if scores[best] <= weakScore*n.Gap || n.Depth()%widestEvery == widestEvery-1 {
		if widest := widest(n); widest != 0 {
			best = widest
		}
	}
	return AtRange(n, best)
}

// Scores estimates, for each auxiliary variable, what the bound would gain if its range were a point.
// The violations that a tangent can mend count with the given weight.
func Scores(view nodelp.View, gap, cuttable float64) []float64 {
	scores := make([]float64, len(view.Auxiliaries))
	for k := range view.Relations {
		violation, relation := view.Violation(k), &view.Relations[k]
		// A relation whose cuts have no multiplier may get one as soon as another is mended, so its bare violation counts too.
		score := violation.Worth() + gap*view.ViolatedShare(k)
		if violation.Cuttable {
			score *= cuttable
		}
		x, z := view.Share(relation.X.Aux), view.Share(relation.Z.Aux)
		if wider := max(x, z); wider > 0 && score > 0 {
			scores[relation.X.Aux] += min(score, largestScore) * x / wider
			scores[relation.Z.Aux] += min(score, largestScore) * z / wider
		}
	}
	for shortfall := range view.Shortfalls() {
		if view.Share(shortfall.Argument) > 0 {
			scores[shortfall.Argument] += min(shortfall.Worth, largestScore)
		}
	}
	return scores
}

// bestFractional returns the split that strong branching chose, or else the one whose pseudo-costs promise most on both sides, if there is any.
func bestFractional(n Node) Split {
	if strongest := n.PseudoCosts.strongest; strongest.Aux != 0 {
		return AtFraction(strongest)
	}
	best, most := Split{}, -1.0
	for _, f := range n.Fractionals() {
		if below, above := n.PseudoCosts.Predict(f, n.Gap); below*above > most {
			best, most = AtFraction(f), below*above
		}
	}
	return best
}

// widest returns the argument of a violated relation, or else the column, with the most of its range left; or 0.
func widest(n Node) int32 {
	var best int32
	consider := func(aux int32) {
		if n.Share(aux) > n.Share(best) {
			best = aux
		}
	}
	for k := range n.Relations {
		if n.Violation(k).Size > 0 {
			consider(n.Relations[k].X.Aux)
			consider(n.Relations[k].Z.Aux)
		}
	}
	if best != 0 {
		return best
	}
	for _, aux := range n.Columns {
		consider(aux)
	}
	return best
}
