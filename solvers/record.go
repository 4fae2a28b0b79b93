package solvers

import (
	"cmp"
	"context"
	"errors"
	"math"
	"strings"

	"github.com/quasisep/quasisep/solvers/internal/base/memory"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/driver"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// judged is a design in the user's terms, with its objective or the reason why it is not feasible.
type judged struct {
	blocks    []Block
	platform  Platform
	objective float64
	err       error
}

// judge evaluates a design once more, as a whole and by code that does not search. The design may be nil.
func (p *Problem) judge(design model.Design) judged {
	if design == nil {
		return judged{}
	}
	described := make(chan []Block, 1) // meanwhile, since a large family takes as long to describe as to judge
	go func() { described <- p.blocksOf(design) }()
	objective, err := p.model.Evaluate(design)
	return judged{<-described, p.platformOf(design), objective, err}
}

// record states an answer in the user's terms.
func (p *Problem) record(config driver.Config, answer driver.Answer) Result {
	return p.recordJudged(config, answer, p.judge(answer.Design))
}

func (p *Problem) recordJudged(config driver.Config, answer driver.Answer, design judged) Result {
	result := Result{Format: recordFormat, Blocks: []Block{}, Nodes: int64(answer.Nodes), BlockSolves: answer.BlockSolves, LPSolves: answer.LPSolves}
	sense := p.model.Sense()
	if answer.Design != nil {
		if answer.Cost = sense * design.objective; design.err == nil {
			result.Objective, result.Blocks, result.Platform = finite(design.objective), design.blocks, design.platform
		} else {
			answer.Design, answer.Cost, answer.Ending, answer.Cause = nil, math.Inf(1), bnb.Unresolved, "the best design fails its final check: "+design.err.Error()
		}
	}
	// A design may use the feasibility tolerance, and so lie a hair below the bound.
	answer.Bound, answer.RootBound = min(answer.Bound, answer.Cost), min(answer.RootBound, answer.Cost)
	result.Bound, result.RootBound, result.Gap = finite(sense*answer.Bound), finite(sense*answer.RootBound), relativeGap(answer.Cost, answer.Bound)
	gap := config.GapAt(p.model, answer.Design, answer.Cost)
	if gap != config.Tolerance {
		result.AbsoluteGap = &gap.Absolute
	}
	result.Status, result.Message = p.status(config.Method, gap, answer)
	if answer.Remark != "" && result.Objective != nil {
		result.Message = strings.TrimSuffix(answer.Remark+"; "+result.Message, "; ")
	}
	if !result.Status.Proved() && len(answer.Obstacles) > 0 {
		result.Obstacles, result.Closing = obstaclesOf(answer.Obstacles), closing(answer, gap.Relative)
	}
	if result.Status == Unbounded {
		result.Direction = p.directionOf(answer.Direction)
	}
	if answer.Audit != nil {
		result.Audit = &Audit{Checks: answer.Audit.Checks, Alarm: answer.Audit.Alarm}
	}
	result.addHistory(answer.Finding, sense)
	return result
}

// status goes by the cost and the bound before it goes by why the search ended.
func (p *Problem) status(method driver.Method, gap bnb.Tolerance, answer driver.Answer) (_ Status, message string) {
	exhausted, outOfMemory := errors.AsType[*memory.Exhausted](answer.Stop)
	switch {
	case answer.Direction != nil && answer.Design != nil:
		return Unbounded, ""
	case driver.Closes(gap, answer.Cost, answer.Bound):
		return Optimal, ""
	case math.IsInf(answer.Bound, 1):
		return Infeasible, cmp.Or(driver.EmptyDomain(p.model), answer.Cause)
	case answer.Ending == bnb.Stopped && errors.Is(answer.Stop, context.DeadlineExceeded):
		return TimeLimit, answer.Cause
	case answer.Ending == bnb.Stopped && outOfMemory:
		return Unresolved, exhausted.Error()
	case answer.Ending == bnb.Stopped:
		return Interrupted, answer.Cause
	case answer.Ending == bnb.OutOfNodes:
		return NodeLimit, answer.Cause
	case method == driver.Local && !math.IsInf(answer.Cost, 1):
		return Feasible, answer.Cause
	}
	return Unresolved, cmp.Or(answer.Cause, "the gap cannot be closed within the precision of the numbers; allow a larger one")
}

// directionOf puts names to a direction, and leaves out the variables that do not move.
func (p *Problem) directionOf(direction model.Design) []map[string]float64 {
	named := make([]map[string]float64, len(direction))
	for b, steps := range direction {
		named[b] = map[string]float64{}
		for v, step := range steps {
			if step != 0 {
				named[b][p.model.Blocks[b].Variables[v].Name] = step
			}
		}
	}
	return named
}

// addHistory adds what the methods Paper and Local tell of their way.
func (r *Result) addHistory(found driver.Finding, sense float64) {
	for _, checkpoint := range found.Ascent {
		if bound := finite(sense * checkpoint.Bound); bound != nil {
			r.Ascent = append(r.Ascent, Ascent{checkpoint.Iteration, *bound})
		}
	}
	for _, visit := range found.Visits {
		r.Tree = append(r.Tree, TreeNode{
			ID: visit.ID, Parent: visit.Parent, Depth: visit.Depth, Above: visit.Above,
			Bound: finite(sense * visit.Bound), Objective: finite(sense * visit.Cost),
			Outcome: visit.Fate, Variable: visit.Variable, Split: visit.Split,
		})
	}
	for _, cost := range found.LocalCosts {
		r.LocalOptima = append(r.LocalOptima, finite(sense*cost))
	}
}

func relativeGap(cost, bound float64) *float64 {
	if cost == bound && !math.IsInf(cost, 0) {
		return finite(0)
	}
	return finite((cost - bound) / math.Abs(cost))
}

// finite returns nil for a number that JSON cannot hold.
func finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	if x == 0 {
		x = 0 // no minus sign on zero
	}
	return &x
}
