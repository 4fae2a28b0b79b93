package heuristic

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Diving rounds one fractional variable after another, and solves the LP again after each
// (Berthold, "Primal heuristics for mixed integer programs", 2006).

// diveShare is its share of the search's effort.
const diveShare = 0.08

// Diving dives by a rule that changes from dive to dive.
type Diving struct{ account effort.Account }

// Fork implements Heuristic. Workers start at different rules.
func (d *Diving) Fork(variant int) Heuristic {
	fork := *d
	fork.account.Calls += variant
	return &fork
}

// Run implements Heuristic.
func (d *Diving) Run(host Host) {
	if n := host.Node(); n.Open != nil || host.Meter().Spent < easyEffort || !due(host, &d.account, diveShare) || n.Integral() {
		return
	}
	attempt(host, &d.account, func() { host.Dive(diveRules[d.account.Calls%len(diveRules)]) })
}

var diveRules = [...]branching.Rule{roundUp, roundGuided, RoundNearest, roundCheaply}

// roundUp takes the variable that is nearest to its next value up, which suits "choose one of these".
func roundUp(n branching.Node) branching.Split {
	return roundLeast(n, func(f nodelp.Fractional) (float64, bool) { return f.Up / (f.Down + f.Up), true })
}

// roundGuided takes the variable that is nearest to the incumbent's value, towards that (guided diving).
func roundGuided(n branching.Node) branching.Split {
	guide := n.AtIncumbent()
	if guide == nil {
		return RoundNearest(n)
	}
	return roundLeast(n, func(f nodelp.Fractional) (float64, bool) {
		return math.Abs(guide[f.Aux] - f.Value), guide[f.Aux] > f.Value
	})
}

// RoundNearest takes the variable that is nearest to a value (fractional diving).
func RoundNearest(n branching.Node) branching.Split {
	return roundLeast(n, func(f nodelp.Fractional) (float64, bool) {
		return min(f.Down, f.Up) / (f.Down + f.Up), f.Up < f.Down
	})
}

// roundCheaply takes the variable whose pseudo-costs differ most, towards the cheaper side (pseudo-cost diving).
func roundCheaply(n branching.Node) branching.Split {
	return roundLeast(n, func(f nodelp.Fractional) (float64, bool) {
		below, above := n.PseudoCosts.Predict(f, n.Gap)
		return min(below, above) / max(below, above), above < below
	})
}

// roundLeast splits the fractional variable with the least score, and goes first where its rating says.
func roundLeast(n branching.Node, rate func(nodelp.Fractional) (score float64, up bool)) branching.Split {
	best, least := branching.Split{}, math.Inf(1)
	for _, f := range n.Fractionals() {
		if score, up := rate(f); score < least {
			best, least = branching.AtFraction(f), score
			best.UpFirst = up
		}
	}
	return best
}
