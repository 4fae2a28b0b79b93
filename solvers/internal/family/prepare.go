package family

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/spatial"
	"github.com/quasisep/quasisep/solvers/internal/work"
)

// firstPointEffort limits the search for a first point of a block. One that needs more is left to the passes.
const firstPointEffort = 200 * work.Millisecond

// Prepare compiles the blocks and finds a point of each, unless it has before. It returns the number,
// in the whole problem, of the first block that is proved infeasible alone, or 0.
func (f *Family) Prepare() int {
	if f.prepared {
		return 0
	}
	f.prepared = true
	infeasible := make([]bool, len(f.Members))
	distinct, leaders := f.distinct(f.Zero(), nil)
	f.search(distinct, math.MaxInt64, func(b int, run *work.Run) {
		m := f.Members[b]
		if run.Stopped() {
			return
		}
		for k, within := range m.solver.Ranges(run)[1:] {
			f.Slots[m.First+k].Natural = within
		}
		alone := f.priced(b, Prices{Objective: 1}, nil)
		point, found := m.solver.Guess(run, alone)
		if !found {
			anyPoint := spatial.Tolerance{Absolute: math.MaxFloat64}
			outcome := m.solver.Solve(run, spatial.Request{
				Priced: alone, Tolerance: anyPoint, Enough: math.Inf(1), EffortLimit: firstPointEffort, Witness: f.witness.block(b),
			})
			point, infeasible[b] = outcome.Best, math.IsInf(outcome.Bound, 1)
		}
		m.remember(point)
	})
	for b, leader := range leaders {
		if infeasible[b] {
			return f.problem.Places[b] + 1
		}
		if m, twin := f.Members[b], f.Members[leader]; leader != b {
			f.Recall(b, twin.Points...)
			for k := range m.Count() {
				f.Slots[m.First+k].Natural = f.Slots[twin.First+k].Natural
			}
		}
	}
	return 0
}
