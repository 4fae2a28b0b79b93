package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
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
	f.lean = f.nodes() > mostKeptNodes
	f.sketch()
	infeasible := make([]bool, len(f.Members))
	distinct, leaders := f.distinct(f.Zero(), nil)
	lenders := f.lenders(distinct)
	var borrowers []int
	for _, b := range distinct {
		if lenders[b] != b {
			borrowers = append(borrowers, b)
		}
	}
	sketched := func(b int) bool { return len(f.Members[b].Points) > 0 && len(f.Members) >= fewestSketched }
	f.search(distinct, math.MaxInt64, func(b int, run *work.Run) {
		if run.Stopped() {
			return
		}
		defer f.economize(b)
		if f.findNatural(run, b, sketched(b) && f.lean); !sketched(b) && lenders[b] == b {
			infeasible[b] = f.findPoint(run, b)
		}
	})
	f.search(slices.DeleteFunc(borrowers, sketched), math.MaxInt64, func(b int, run *work.Run) {
		defer f.economize(b)
		if !run.Stopped() && !f.borrowPoint(run, b, lenders[b]) {
			infeasible[b] = f.findPoint(run, b)
		}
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

// findPoint searches for a first point of a member. It reports whether that proves the member infeasible.
func (f *Family) findPoint(run *work.Run, b int) (infeasible bool) {
	m, alone := f.Members[b], f.priced(b, Prices{Objective: 1}, nil)
	point, found := m.solver.Guess(run, alone)
	if !found {
		anyPoint := spatial.Tolerance{Absolute: math.MaxFloat64}
		outcome := m.solver.Solve(run, spatial.Request{
			Priced: alone, Tolerance: anyPoint, Enough: math.Inf(1), EffortLimit: firstPointEffort, Witness: f.witness.block(b),
		})
		point, infeasible = outcome.Best, math.IsInf(outcome.Bound, 1)
	}
	m.remember(point)
	return infeasible
}

// findNatural sets the natural ranges of a member's slots. Roughly, a copy takes its variable's, which needs no compiling.
func (f *Family) findNatural(run *work.Run, b int, roughly bool) {
	m, slots := f.Members[b], f.slotsOf(b)
	if roughly && !slices.ContainsFunc(slots, func(s Slot) bool { return !f.Links[s.Link].Shared }) {
		for k := range slots {
			slots[k].Natural = m.block.Variables[slots[k].variable].Range()
		}
		return
	}
	for k, within := range m.solver.Ranges(run)[1:] {
		slots[k].Natural = within
	}
}

// mostKeptNodes is the size of a family whose compiled blocks take some 300 MB. A larger one compiles a block for each use.
const mostKeptNodes = 600_000

// economize lets go of a member's relaxation, if the family is too large to keep them all.
func (f *Family) economize(b int) {
	if f.lean {
		f.Members[b].solver.Forget()
	}
}

// nodes counts the expressions of all members.
func (f *Family) nodes() (count int) {
	for _, m := range f.Members {
		count += len(m.block.Graph.Nodes)
	}
	return count
}
