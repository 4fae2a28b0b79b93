package driver

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// The objective's scale (see model.Problem.ObjectiveScale) depends on the design, so it is known only after a search.
// A search that closed by the absolute gap alone is therefore taken up again from its design, if that scale is small.

const (
	// mostRescalings limits how often a better design may show a still smaller scale.
	mostRescalings = 4
	// Once a small objective is closed on its own scale, a last search tries for the relative gap, so that a fit with
	// small residuals is told from an exact one. It goes down to finerGap of the absolute gap, for at most finerEffort.
	finerGap    = 1e-6
	finerEffort = 100 * work.Millisecond
	smallScale  = 1e-2
)

// GapAt returns the gap within which a design counts as optimal.
func (c Config) GapAt(problem *model.Problem, design model.Design, cost float64) bnb.Tolerance {
	gap := c.Tolerance
	if c.OwnScale && design != nil && gap.Absolute > gap.Relative*math.Abs(cost) {
		gap.Absolute *= problem.ObjectiveScale(design)
	}
	return gap
}

// Closes reports whether a bound proves a cost optimal.
func Closes(gap bnb.Tolerance, cost, bound float64) bool {
	return !math.IsInf(cost, 0) && cost-bound <= max(gap.Relative*math.Abs(cost), gap.Absolute)
}

// searchOnOwnScale is search, for as long as its gap is closed only on a scale that is too coarse for the objective.
func (j *job) searchOnOwnScale() Finding {
	found := j.search()
	for range mostRescalings {
		gap := j.GapAt(j.problem, found.Design, found.Cost)
		if found.Ending != bnb.Closed || gap == j.Tolerance || j.Method == Local {
			break
		}
		if !Closes(gap, found.Cost, found.Bound) {
			found = found.continuedBy(j.searchAgain(j.run, found, gap))
			continue
		}
		if gap.Absolute > smallScale*j.Tolerance.Absolute {
			break
		}
		if gap.Absolute *= finerGap; !Closes(gap, found.Cost, found.Bound) {
			j.spendAtMost(finerEffort, func(run *work.Run) { found = found.continuedBy(j.searchAgain(run, found, gap)) })
			found.Ending, found.Cause = bnb.Closed, ""
		}
		if Closes(j.GapAt(j.problem, found.Design, found.Cost), found.Cost, found.Bound) {
			break
		}
	}
	return found
}

// searchAgain searches to another gap from a finding's design, with the nodes that the limit has left.
func (j *job) searchAgain(run *work.Run, found Finding, gap bnb.Tolerance) Finding {
	again := *j
	again.run, again.Tolerance, again.known = run, gap, found.Design
	if j.NodeLimit > 0 {
		again.NodeLimit = max(1, j.NodeLimit-found.Nodes+1)
	}
	return again.search()
}
