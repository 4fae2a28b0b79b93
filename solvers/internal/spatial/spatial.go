// Package spatial finds the proven global minimum of one priced block, by spatial branch and bound.
//
// A part of the box is dropped only once it is proved to hold no feasible point that costs
// less than the cutoff. The bound is the least of the cutoff and the bounds of what is left.
//
// This package has the tree, its workers and the node loop. The packages below it have the rest:
//
//   - node: boxes and bounds, which change only with a reason
//   - nodelp: the LP of a node
//   - propagate, cuts, heuristic and branching: the plug-ins, which plugins.go lists
//   - effort: the shares of the work
package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// Solver holds what is the same for every price. Solves of one Solver may not overlap.
type Solver struct {
	Tally *Tally // counts the splits, if set

	block     *model.Block
	outputs   []model.Output
	style     reform.Style
	plugins   *plugins
	cases     []compiledCase
	compiled  bool
	restarted bool // a search had to restart, so later ones are not hasty
}

// New returns the solver of a block with these outputs.
func New(block *model.Block, outputs []model.Output, style reform.Style) *Solver {
	return &Solver{block: block, outputs: outputs, style: style, plugins: &defaultPlugins}
}

// Request is one solve.
type Request struct {
	model.Priced
	Known     []model.Point // feasible for the block, though maybe not for the ranges
	Tolerance bnb.Tolerance
	Enough    float64 // a bound that ends the search; +Inf for none
	NodeLimit int     // 0 for none
	// EffortLimit ends the search like NodeLimit, once it has spent that much (see work.Run.Spend); 0 for none.
	EffortLimit int64
	Memory      int // bytes of open nodes, past which the search goes depth first; 0 for no limit
	// Untightened advises a search that only confirms a known point to go without OBBT at first.
	Untightened bool

	// LocalSolve, if set, replaces the block's own local solver. It works on the run that it is given, and calls may overlap.
	LocalSolve func(run *work.Run, start []float64, round bool) ([]float64, bool)
	// Report, if set, hears of the state after each node, after each round of bounding
	// at the root, and when the best point improves. The bound that it hears always holds.
	Report func(Outcome)
	// Elsewhere, if set, is asked between nodes and between rounds at the root for a design that
	// another search has found. It returns nil when it has nothing new.
	Elsewhere func() []float64
	// Recorder, if set, hears of every step. Its problem is this one block.
	Recorder proof.Recorder
}

// Outcome is what a search found and proved.
type Outcome struct {
	bnb.Outcome
	Best   model.Point // X is nil if no point is known
	Effort int64       // that this search spent
	// TightenedInVain says that the search confirmed a known point, and gained little by OBBT. See Request.Untightened.
	TightenedInVain bool
}

// NotRun is the outcome of a search that was stopped before it began.
func NotRun() Outcome {
	return Outcome{Outcome: bnb.Outcome{Cost: math.Inf(1), Bound: math.Inf(-1), Ending: bnb.Stopped}}
}

// Solve searches until the gap is closed or a limit is met.
func (s *Solver) Solve(r *work.Run, request Request) Outcome {
	r.BlockSolves.Add(1)
	search := s.newSearch(r, request, s.plugins)
	defer search.release()
	return search.solve()
}

// Guess returns a good point for little work, if it finds one. It proves nothing.
func (s *Solver) Guess(r *work.Run, priced model.Priced) (model.Point, bool) {
	search := s.newSearch(r, Request{Priced: priced, Enough: math.Inf(1)}, s.plugins)
	defer search.release()
	search.findFirstDesign(search.roots())
	return search.best, search.best.X != nil
}

// Ranges encloses the expression of each output over the feasible points; empty ones if there is provably none.
func (s *Solver) Ranges(r *work.Run) []interval.Interval {
	ranges := make([]interval.Interval, len(s.outputs))
	for k, output := range s.outputs {
		ranges[k] = interval.Empty
		for _, system := range s.compile(r) {
			within := system.Outputs[k].Range(system.Box)
			if output.Log {
				within = within.Exp()
			}
			ranges[k] = ranges[k].Hull(within)
		}
	}
	return ranges
}

// compile returns the block's cases, told apart as far as they stay few.
func (s *Solver) compile(r *work.Run) []compiledCase {
	const mostCases = 4
	if !s.compiled {
		s.cases, s.compiled = s.detect(reform.Cases(s.block, s.outputs, s.style, mostCases, r.Stopped)), true
	}
	return s.cases
}

// Compile builds the relaxation ahead of its first use. It spends no effort, and so never pauses the run.
func (s *Solver) Compile(r *work.Run) { s.compile(r) }

// Compiled reports whether the relaxation is built, which the first use of a Solver does.
func (s *Solver) Compiled() bool { return s.compiled }

// Forget frees the relaxation. The next use builds it again.
func (s *Solver) Forget() { s.cases, s.compiled = nil, false }
