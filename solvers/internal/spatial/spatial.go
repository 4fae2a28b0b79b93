// Package spatial finds the proven global minimum of one priced block, by branch and reduce.
//
// A part of the box is dropped only once it is proved to hold no feasible point that costs
// less than the cutoff. The bound is the least of the cutoff and the bounds of what is left.
package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

// Solver holds what is the same for every price. Solves of one Solver may not overlap.
type Solver struct {
	block    *model.Block
	outputs  []model.Output
	style    reform.Style
	cases    []*reform.Case
	compiled bool
	stubborn bool // a search had to start over, so later ones tighten bounds at once
}

// New returns the solver of a block with these outputs.
func New(block *model.Block, outputs []model.Output, style reform.Style) *Solver {
	return &Solver{block: block, outputs: outputs, style: style}
}

// Request is one solve.
type Request struct {
	model.Priced
	Known     []model.Point // feasible for the block, though maybe not for the ranges
	Tolerance Tolerance
	Enough    float64 // a bound that ends the search; +Inf for none
	NodeLimit int     // 0 for none
	// EffortLimit ends the search like NodeLimit, once it has spent that much (see work.Run.Spend); 0 for none.
	EffortLimit int64
	Memory      int // bytes of open nodes, past which the search goes depth first; 0 for no limit
	// Untightened advises a search that only confirms a known point to go without bound tightening at first.
	Untightened bool

	// LocalSolve, if set, replaces the block's own local solver. It works on the run that it is given, and calls may overlap.
	LocalSolve func(run *work.Run, start []float64, round bool) ([]float64, bool)
	// Report, if set, hears of the state after each node, after each round of bounding
	// at the root, and when the best point improves. The bound that it hears always holds.
	Report func(Outcome)
	// Elsewhere, if set, is asked between nodes and between rounds at the root for a design that
	// another search has found. It returns nil when it has nothing new.
	Elsewhere func() []float64
	// Witness, if set, is a feasible point against which every step is audited.
	Witness *witness.Block
	// Recorder, if set, hears of every step. Its problem is this one block.
	Recorder proof.Recorder
}

// Outcome is what a search found and proved.
type Outcome struct {
	Best      model.Point // X is nil if no point is known
	Cost      float64     // of Best, or +Inf
	Bound     float64
	RootBound float64
	Nodes     int
	Effort    int64 // that this search spent
	Ending    Ending
	Cause     string // of Unresolved
	// TightenedInVain says that the search confirmed a known point, and gained little by bound tightening. See Request.Untightened.
	TightenedInVain bool
}

// NotRun is the outcome of a search that was stopped before it began.
func NotRun() Outcome { return Outcome{Cost: math.Inf(1), Bound: math.Inf(-1), Ending: Stopped} }

// Solve searches until the gap is closed or a limit is met.
func (s *Solver) Solve(r *work.Run, request Request) Outcome {
	r.BlockSolves.Add(1)
	search := s.newSearch(r, request)
	defer search.release()
	return search.solve()
}

// Guess returns a good point for little work, if it finds one. It proves nothing.
func (s *Solver) Guess(r *work.Run, priced model.Priced) (model.Point, bool) {
	search := s.newSearch(r, Request{Priced: priced, Enough: math.Inf(1)})
	defer search.release()
	search.probe(search.roots())
	return search.best, search.best.X != nil
}

// Ranges encloses the expression of each output over the feasible points; empty ones if there is provably none.
func (s *Solver) Ranges(r *work.Run) []interval.Interval {
	ranges := make([]interval.Interval, len(s.outputs))
	for k, output := range s.outputs {
		ranges[k] = interval.Empty
		for _, system := range s.systems(r) {
			within := system.Outputs[k].Range(system.Box)
			if output.Log {
				within = within.Exp()
			}
			ranges[k] = ranges[k].Hull(within)
		}
	}
	return ranges
}

// systems returns the block's cases, told apart as far as they stay few.
func (s *Solver) systems(r *work.Run) []*reform.Case {
	const mostCases = 4
	if !s.compiled {
		s.cases, s.compiled = reform.Cases(s.block, s.outputs, s.style, mostCases, r.Stopped), true
	}
	return s.cases
}

// Compile builds the relaxation ahead of its first use. It spends no effort, and so never pauses the run.
func (s *Solver) Compile(r *work.Run) { s.systems(r) }

// Compiled reports whether the relaxation is built, which the first use of a Solver does.
func (s *Solver) Compiled() bool { return s.compiled }

// Forget frees the relaxation. The next use builds it again.
func (s *Solver) Forget() { s.cases, s.compiled = nil, false }
