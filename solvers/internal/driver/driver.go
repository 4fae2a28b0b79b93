// Package driver runs one solve: it picks the searches that a method consists of, lets them race,
// adds up independent components, and takes a second look after a proof of infeasibility.
//
// Inside it every problem minimises: a cost is the objective times the problem's sense.
package driver

import (
	"context"
	"math"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// Method is a way to solve a problem.
type Method uint8

// The methods.
const (
	Decomposed Method = iota // Lagrangian branch and bound, tuned
	Published                // Lagrangian branch and bound as Khajavirad and Michalek (2008) state it
	AllInOne                 // branch and reduce on the undivided problem
	Local                    // local solves, which give no bound
)

// Start is where the method Local begins.
type Start uint8

// The starts.
const (
	RandomStart   Start = iota
	SeparateStart       // each block's own optimum
	DualStart           // the blocks' optima at the prices of the method Published
)

// Config is the settings of a solve, checked and with their defaults filled in.
type Config struct {
	Method      Method
	Tolerance   bnb.Tolerance
	OwnScale    bool          // the absolute gap shrinks with an objective whose numbers are all small
	TimeLimit   time.Duration // 0 for none
	NodeLimit   int           // 0 for none
	Memory      int           // bytes of open nodes, past which a search goes depth first
	WholeMemory bool          // Memory is for the whole solve, which stops rather than pass it
	Threads     int
	Seed        uint64

	Style     reform.Style
	Race      bool // Decomposed runs the undivided search beside the divided one
	LogPrices bool // Decomposed prices the logarithm of a positive shared variable
	FromZero  bool // Decomposed starts from zero multipliers, not from a local optimum's

	Subgradient lagrange.Published // of the method Published; each component gets a copy with its own random numbers

	Start  Start
	Starts int

	From        model.Design   // to begin with, feasible or not; or nil
	Witness     model.Design   // a feasible design against which every step is audited, or nil
	Recorder    proof.Recorder // hears of the search, or nil; a witness takes its place
	Progress    func(Progress) // or nil
	TellDesigns bool           // Progress hears of the best design so far too
}

// Finding is what a method found and proved, of a whole problem or of one component.
type Finding struct {
	bnb.Outcome
	Design model.Design // nil for none
	// Direction, unless nil, leads from the design through feasible ones to any cost, however low. A block that stays as it is has nil.
	Direction model.Design
	Remark    string // on the design, for the user

	Obstacles []Obstacle // of a search that did not close

	Ascent     []lagrange.Checkpoint // Published: the root's bound after some numbers of multiplier updates
	Visits     []lagrange.Visit      // Published: the top of the tree
	LocalCosts []float64             // Local: the cost reached from each start, +Inf for none
}

// Answer is a finding with the work that it took.
type Answer struct {
	Finding
	Elapsed               time.Duration
	Halfway               Progress // the state after about half of that time
	BlockSolves, LPSolves int64
	Effort                int64  // see work.Run.Spend
	Stop                  error  // why the run was stopped, if it was: context.DeadlineExceeded, a *memory.Exhausted, or the caller's cause
	Audit                 *Audit // nil without a witness
}

// Solve runs the method until the gap is closed, a limit is met or ctx ends. A problem with parts needs the method Decomposed.
func Solve(ctx context.Context, problem *model.Problem, config Config) (Answer, error) {
	audit, err := newAudit(problem, config.Witness)
	if err != nil {
		return Answer{}, err
	}
	j, cancel := newJob(ctx, problem, config)
	defer cancel()
	if j.monitor, j.recorder = newMonitor(config.Progress, j.run), config.Recorder; audit != nil {
		j.recorder = audit.Follow(config.Witness)
	}
	j.known = j.startFrom(config.From)
	if config.TellDesigns {
		j.monitor.collectDesigns(len(problem.Blocks))
		j.monitor.offer(nil, j.known)
	}
	found := j.searchOnOwnScale()
	audited := j.auditOf(audit, found)
	if len(problem.Parts) == 0 && needsSecondLook(problem, found) {
		found = j.secondLook(found)
	}
	found = j.proveUnbounded(found)
	j.monitor.finish(found)
	if found.Ending != bnb.Closed && j.Method != Local {
		found.Obstacles = j.obstaclesOf(found)
	}
	answer := j.answer(found)
	answer.Elapsed, answer.Halfway = j.monitor.halfway()
	answer.Audit, answer.Effort = audited, j.run.Effort()
	return answer, nil
}

func nothingFound(ending bnb.Ending) Finding {
	return Finding{Outcome: bnb.Outcome{Cost: math.Inf(1), Bound: math.Inf(-1), RootBound: math.Inf(-1), Ending: ending}}
}

func provedInfeasible(cause string) Finding {
	return Finding{Outcome: bnb.Outcome{Cost: math.Inf(1), Bound: math.Inf(1), RootBound: math.Inf(1), Nodes: 1, Cause: cause}}
}

// keep takes a design if it is better than the finding's.
func (f *Finding) keep(design model.Design, cost float64) {
	if cost < f.Cost {
		f.Design, f.Cost = design, cost
	}
}
