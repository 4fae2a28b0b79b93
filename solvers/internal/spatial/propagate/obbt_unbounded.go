package propagate

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// OBBT for columns without a range. Rounding leaves every LP bound short by a tiny multiple of those columns, its leak:
//
//	|x[j]| ≤ b + Σ leak[k]·|x[k]|.
//
// Take a set of columns that have such a bound and leak only within the set, at most ε in all.
// The largest of them, M, then obeys M ≤ b + ε·M, and so is at most b/(1 - ε).

const (
	// mostLeaking is the size of that set, and mostLeak the leak into one column. So ε is at most 0.1, and M below 2b + 1.
	mostLeaking = 200
	mostLeak    = 0.1 / mostLeaking
	// largestReach is a b past which a range is of no use.
	largestReach = 1e15
)

// boundColumns gives finite ranges to the unbounded columns that the LP bounds. It reports false if the node has become empty.
func boundColumns(probe nodelp.Probe, meter *effort.Meter) bool {
	view := probe.View()
	leaks, size := map[int32][]float64{}, 0.0
	for _, aux := range view.Columns {
		if view.Range(aux).Bounded() || len(leaks) == mostLeaking || meter.Interrupted() {
			continue
		}
		reach, leak := leakyBound(probe, aux)
		if view.Empty() {
			return false
		}
		if !view.Range(aux).Bounded() && reach < largestReach && slices.Max(leak) < mostLeak {
			leaks[aux], size = leak, max(size, reach)
		}
	}
	dropOpenLeaks(view.Columns, leaks)
	for _, aux := range view.Columns {
		if leaks[aux] != nil && !probe.Tighten(aux, interval.New(-2*size-1, 2*size+1), proof.Reason{Rule: proof.Leaks, Step: "OBBT of unbounded columns"}) {
			return false
		}
	}
	for _, aux := range view.Columns {
		if leaks[aux] != nil && (!probe.TightenEnd(aux, 1, OBBTStep) || !probe.TightenEnd(aux, -1, OBBTStep)) {
			return false
		}
	}
	return true
}

// leakyBound solves for each missing end of a column, and returns b and the leaks, by column. They mean nothing if the node has become empty.
func leakyBound(probe nodelp.Probe, aux int32) (reach float64, total []float64) {
	view := probe.View()
	total = make([]float64, len(view.Columns))
	for _, sign := range [...]float64{1, -1} {
		end := view.Range(aux).Scale(sign).Lo
		if math.IsInf(end, -1) {
			if !probe.TightenEnd(aux, sign, OBBTStep) {
				break
			}
			var leak []float64
			end, leak = probe.Leak()
			probe.RecordLeak(aux, sign, OBBTStep)
			for j := range leak {
				total[j] = interval.AddUp(total[j], leak[j])
			}
		}
		reach = max(reach, -end)
	}
	return reach, total
}

// dropOpenLeaks removes the columns that leak into one outside the set, until none does.
func dropOpenLeaks(columns []int32, leaks map[int32][]float64) {
	for before := -1; before != len(leaks); {
		before = len(leaks)
		for aux, leak := range leaks {
			for j, amount := range leak {
				if amount > 0 && leaks[columns[j]] == nil {
					delete(leaks, aux)
				}
			}
		}
	}
}
