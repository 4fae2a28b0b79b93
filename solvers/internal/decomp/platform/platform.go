// Package platform chooses which blocks share each part, and proves a bound over all platforms.
//
// The search is a branch and bound (visit.go, and package tree). It assigns one block after another to the designs of
// each part, and a block that is not assigned yet counts at its own optimum. Three things bound a node:
//
//   - Cuts. A block's proof at prices λ on its linking variables w says cost + λ·w >= floor at every feasible point of
//     the block. That holds on every platform, so all cuts are kept (cuts.go), and a node's bound is a small
//     linear program over them (master.go), as in generalised Benders decomposition (Geoffrion, 1972).
//   - Subfamilies. Cuts see only the convex envelope of a block. Where that is not enough, the blocks that
//     a node links are solved as a plain problem, and the bound is kept (subfamily.go). Couplings and
//     shared variables would join all blocks in one such problem, so they are priced first (pricing.go).
//   - Samples. In a family too large for the tree, disjoint samples of the blocks are searched
//     as problems of their own, and their bounds add up (samples.go).
//
// Designs come from local solves (local.go), on platforms that package heuristic picks.
//
// Everything here minimises: a cost is the objective times the problem's sense. The kinds of work take turns
// by the effort that they have spent, never by the clock, so a search is the same on any number of threads.
package platform

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// Request is one search.
type Request struct {
	Problem *model.Problem // with parts

	// Front asks for the best design for each number of part designs, from one for each part.
	// The parts' costs must then be zero. MostDesigns, if positive, is the last number asked for.
	Front       bool
	MostDesigns int

	Tolerance bnb.Tolerance
	NodeLimit int // 0 for none
	Memory    int // bytes of open nodes; 0 for no limit
	Style     reform.Style
	LogPrices bool // price the logarithm of a linking variable that is positive

	Known    model.Design   // to start from, or nil
	Recorder proof.Recorder // of the problem; nil for none

	// SolvePlain solves a problem without parts, on the run that it is given. Calls never overlap.
	SolvePlain func(*work.Run, Plain) Result
	// Report, if set, hears of the state between steps. Every bound that it hears holds.
	Report func([]Result)
}

// Plain is a problem without parts, to be solved until its gap is closed or its bound is enough.
type Plain struct {
	Problem   *model.Problem
	Start     model.Design // nil, or a guess that need not be feasible
	Enough    float64      // +Inf for none
	Tolerance bnb.Tolerance
	NodeLimit int            // 0 for none
	Recorder  proof.Recorder // of this problem; nil for none
}

// Result is what was found and proved of a problem: a plain one, one with all its platforms,
// or one point of a front. Its cost and bounds include the parts' costs.
type Result struct {
	bnb.Outcome
	Design model.Design // nil for none
}

var inf = math.Inf(1)

// Search runs until every gap is closed or a limit is met. It returns the result of the best platform alone,
// or one for each point of the front. These all have the nodes and the ending of the whole search.
func Search(run *work.Run, request Request) []Result { return newSearch(run, request).finish() }

func (s *search) finish() []Result {
	for s.start(); ; s.step() {
		if results, over := s.state(); over {
			return results
		}
	}
}

// subproblem is the proof.Space of a problem that is made of some of the search's blocks, at these places.
// A design lies in it if its points there are feasible for that problem, whose linking constraints may be stricter.
type subproblem struct {
	problem *model.Problem
	places  []int
}

func (p subproblem) Locate(design proof.Design) (proof.Point, bool) {
	var own proof.Design
	for _, b := range p.places {
		own = append(own, design[b])
	}
	_, err := p.problem.Evaluate(own)
	return proof.Point{Design: own}, err == nil
}

func (subproblem) Name(int) string { return "" }

// enter returns the recorder of a subproblem; nil if the search has none.
func (s *search) enter(problem *model.Problem, places []int, step string) proof.Recorder {
	if s.Recorder == nil {
		return nil
	}
	return proof.Enter(s.Recorder, subproblem{problem, places}, step)
}
