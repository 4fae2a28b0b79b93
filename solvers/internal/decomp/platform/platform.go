// Package platform chooses which blocks share each part, and proves a bound over all platforms.
//
// The search is a branch and bound over platforms (tree.go). It seats one block after another in the
// designs of each part, and a block that has no seat yet counts at its own optimum. Three things bound a node:
//
//   - Cuts. A block's proof at prices λ on its tied quantities w says cost + λ·w >= floor at every feasible
//     point of the block. That holds on every platform, so all cuts are kept (cuts.go), and a node's bound
//     is a small linear program over them (master.go), as in generalised Benders decomposition.
//   - Subfamilies. Cuts see only the convex envelope of a block. Where that is not enough, the blocks that
//     a node ties together are solved as a plain problem, and the bound is kept (subfamily.go). Couplings
//     and shared variables would join all blocks in one such problem, so they are priced first (pricing.go).
//   - Samples. In a family too large for the tree, disjoint samples of the blocks are searched
//     as problems of their own, and their bounds add up (samples.go).
//
// Designs come from local solves (local.go), on platforms that a local search picks (explore.go, descent.go).
// Nothing in those three files can raise a bound.
//
// Everything here minimises: a cost is the objective times the problem's sense. The kinds of work take turns
// by the effort that they have spent, never by the clock, so a search is the same on any number of threads.
package platform

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Request is one search.
type Request struct {
	Problem *model.Problem // with parts

	// Front asks for the best design for each number of part designs, from one for each part.
	// The parts' costs must then be zero. MostDesigns, if positive, is the last number asked for.
	Front       bool
	MostDesigns int

	Tolerance spatial.Tolerance
	NodeLimit int // 0 for none
	Memory    int // bytes of open nodes; 0 for no limit
	Style     reform.Style
	LogPrices bool // price the logarithm of a tied variable that is positive

	Witness *Witness // nil unless the search is audited

	// SolvePlain solves a problem without parts, on the run that it is given. Calls never overlap.
	SolvePlain func(*work.Run, Plain) Solved
	// Report, if set, hears of the state between steps. Every bound that it hears holds.
	Report func(Outcome)
}

// Plain is a problem without parts, to be solved until its gap is closed or its bound is enough.
type Plain struct {
	Problem   *model.Problem
	Start     model.Design // nil, or a guess that need not be feasible
	Enough    float64      // +Inf for none
	Tolerance spatial.Tolerance
	NodeLimit int // 0 for none
}

// Solved is the answer to a Plain.
type Solved struct {
	Design      model.Design // nil for none
	Cost, Bound float64
	Nodes       int
	Ending      spatial.Ending
	Cause       string // of Unresolved
}

// Outcome is what a search found and proved.
type Outcome struct {
	Points []Point // the best platform alone, or the front
	Nodes  int
	Ending spatial.Ending
	Cause  string // of Unresolved, or why no design exists
}

// Point is the best design found among all platforms, or among those with at most some number of part designs.
type Point struct {
	Design           model.Design // nil for none
	Cost             float64      // with the parts' costs; +Inf without a design
	Bound, RootBound float64      // +Inf if there is provably no design
}

var inf = math.Inf(1)

// Search runs until every point's gap is closed or a limit is met.
func Search(run *work.Run, request Request) Outcome { return newSearch(run, request).finish() }

func (s *search) finish() Outcome {
	s.start()
	for {
		outcome, over := s.state()
		if over {
			return outcome
		}
		s.step()
	}
}
