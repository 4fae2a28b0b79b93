package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// firstPointEffort limits the search for a first point of a block. One that needs more is left to the passes.
const firstPointEffort = 200 * work.Millisecond

// Prepare compiles the blocks, and finds the natural ranges and a point of each, unless it has before.
// It returns the number, in the user's problem, of the first block that is proved infeasible alone, or 0.
func (f *Family) Prepare() int {
	if f.prepared {
		return 0
	}
	f.prepared = true
	f.recompiles = f.graphSize() > mostCompiledNodes
	f.findFirstDesign()
	infeasible := make([]bool, len(f.Blocks))
	distinct, representatives := f.distinct(f.Zero(), linking.Ranges{})
	sources := f.startSources(distinct)
	followers := slices.DeleteFunc(slices.Clone(distinct), func(b int) bool { return sources[b] == b })
	inFirstDesign := func(b int) bool { return len(f.known[b].points) > 0 && len(f.Blocks) >= largeFamily }
	f.search(distinct, math.MaxInt64, func(b int, run *work.Run) {
		if run.Stopped() {
			return
		}
		defer f.release(b)
		if f.findNatural(run, b, inFirstDesign(b) && (f.recompiles || len(f.Blocks) >= mostlyCovered)); !inFirstDesign(b) && sources[b] == b {
			infeasible[b] = f.findPoint(run, b)
		}
	})
	f.search(slices.DeleteFunc(followers, inFirstDesign), math.MaxInt64, func(b int, run *work.Run) {
		defer f.release(b)
		if !run.Stopped() && !f.descendFromNeighbour(run, b, sources[b]) {
			infeasible[b] = f.findPoint(run, b)
		}
	})
	for b, representative := range representatives {
		if infeasible[b] {
			return f.Number(b)
		}
		if block, same := &f.known[b], &f.known[representative]; representative != b {
			f.Remember(b, same.points...)
			copy(f.natural[block.First:][:block.Count()], f.natural[same.First:])
		}
	}
	return 0
}

// findPoint searches for a first point of a block. It reports whether that proves the block infeasible.
func (f *Family) findPoint(run *work.Run, b int) (infeasible bool) {
	block, alone := &f.known[b], f.alone(b)
	point, found := block.solver.Guess(run, alone)
	if !found {
		anyPoint := bnb.Tolerance{Absolute: math.MaxFloat64}
		outcome := block.solver.Solve(run, spatial.Request{
			Priced: alone, Tolerance: anyPoint, Enough: math.Inf(1), EffortLimit: firstPointEffort, Recorder: block.recorder,
		})
		point, infeasible = outcome.Best, math.IsInf(outcome.Bound, 1)
	}
	block.remember(point)
	return infeasible
}

// findNatural sets the natural ranges of a block's linking variables. If rough ones will do and
// all are copies, they take their variables' bounds, for which the block need not be compiled.
func (f *Family) findNatural(run *work.Run, b int, rough bool) {
	block, variables := &f.known[b], f.VariablesOf(b)
	natural := f.natural[block.First:][:block.Count()]
	if !rough || slices.ContainsFunc(variables, func(v linking.Variable) bool { return v.IsTerm() }) {
		copy(natural, block.solver.Ranges(run)[1:])
		return
	}
	for k, variable := range variables {
		natural[k] = block.Model.Variables[variable.CopyOf].Range()
	}
}

// mostlyCovered is the size of a family from which covers may spare most blocks their compiling.
const mostlyCovered = 1000

// mostCompiledNodes is the size of a family whose compiled blocks take some 300 MB. A larger one compiles a block for each use.
const mostCompiledNodes = 600_000

// release frees a block's relaxation, if the family is too large to keep them all.
func (f *Family) release(b int) {
	if f.recompiles {
		f.known[b].solver.Forget()
	}
}

// graphSize counts the expressions of all blocks.
func (f *Family) graphSize() (nodes int) {
	for b := range f.Blocks {
		nodes += len(f.Blocks[b].Model.Graph.Nodes)
	}
	return nodes
}
