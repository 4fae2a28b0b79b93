package solvers

import (
	"math"
	"slices"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/driver"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Start is the design that a solve began with, from Settings.From.
type Start struct {
	Objective *float64 `json:"objective"`        // nil if it is not feasible
	Reason    string   `json:"reason,omitempty"` // why not
}

// keepStart puts the design from Settings.From in the result, unless that has a better one. So no method returns a worse one.
func (p *Problem) keepStart(result *Result, design model.Design) {
	if design == nil {
		return
	}
	objective, err := p.model.Evaluate(design)
	if err != nil {
		result.Start = &Start{Reason: err.Error()}
		return
	}
	sense := p.model.Sense()
	if result.Start = (&Start{Objective: finite(objective)}); result.Status == Unbounded || result.Objective != nil && sense**result.Objective <= sense*objective {
		return
	}
	result.Objective, result.Blocks, result.Platform = finite(objective), p.blocksOf(design), p.platformOf(design)
	if result.Status == Infeasible {
		result.Status, result.Message = Unresolved, driver.NeedsTolerance
	}
	if result.Bound != nil { // the design may use the feasibility tolerance
		result.Bound = finite(sense * min(sense**result.Bound, sense*objective))
		result.Gap = relativeGap(sense*objective, sense**result.Bound)
	}
}

// mostStale is how long Settings.Interim may go without hearing of a better bound.
const mostStale = time.Second

// interim returns the listener that tells Settings.Interim of each better design, and now and then of the bound.
func (p *Problem) interim(listener func(Result), config driver.Config) func(driver.Progress) {
	var best driver.Answer
	var told time.Duration
	best.Cost, best.Ending, best.Cause = math.Inf(1), bnb.Stopped, "the solve was still running"
	return func(now driver.Progress) {
		better := false
		if objective, err := p.model.Evaluate(now.Design); err == nil && p.model.Sense()*objective < best.Cost {
			best.Design, best.Cost, better = slices.Clone(now.Design), p.model.Sense()*objective, true
		}
		if best.Design == nil || !better && now.Elapsed-told < mostStale {
			return
		}
		best.Bound, best.RootBound, best.Nodes, best.LPSolves, told = now.Bound, math.Inf(-1), now.Nodes, now.LPSolves, now.Elapsed
		result := p.record(config, best)
		result.Seconds = now.Elapsed.Seconds()
		listener(result)
	}
}
