package driver

import (
	"math"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial/boxes"
)

// A piece with few variables, such as a fit, is also searched by package boxes, in turns with the searches that use LPs.
// Those close most such pieces soon, so the box search has a small share until it has the better bound or they have taken long.

const (
	// boxHeadStart is what the other searches spend alone.
	boxHeadStart = 20 * work.Millisecond
	// trialShare is the part of a turn for the search that is behind.
	trialShare = 0.04
	// boxPatience is the effort of the other searches from which the box search gets lateShare, however far it is behind.
	boxPatience = 500 * work.Millisecond
	lateShare   = 0.5
	// From manyCurves nonlinear operations on, one LP takes longer than hundreds of boxes. The head start then goes to the box search, for that many.
	manyCurves, headStartBoxes = 250, 2000
	// compileEffort is that of preparing one expression for the box search.
	compileEffort = 1000
	// lastChance is what the box search may spend once the others have given up. It goes on for as long as it is ahead and gains.
	lastChance = 200 * work.Millisecond
)

// hasFewVariables reports whether few enough may be left if each equation defines one, and each inequality a term of the objective.
func hasFewVariables(problem *model.Problem) bool {
	count, inequalities := 0, 0
	tally := func(isEquation bool) {
		if isEquation {
			count--
		} else {
			inequalities++
		}
	}
	for _, block := range problem.Blocks {
		for _, variable := range block.Variables {
			if variable.Lower != variable.Upper {
				count++
			}
		}
		for _, constraint := range block.Constraints {
			tally(constraint.Equal)
		}
	}
	for _, group := range problem.Shared {
		count -= len(group.Copies) - 1
	}
	for _, coupling := range problem.Couplings {
		tally(coupling.Equal)
	}
	if count -= boxes.MostVariables; count <= 0 || count > inequalities {
		return count <= 0
	}
	for _, block := range problem.Blocks {
		count -= boxes.LinearTerms(block)
	}
	return count <= 0
}

// entrant is a search that takes turns with another, and trades designs with it.
type entrant struct {
	racer
	suggested model.Design
}

func (e *entrant) start(run *work.Run, search func(*work.Run, *rival) Finding) {
	e.state = nothingFound(bnb.Stopped)
	e.task = run.Start(func(own *work.Run) {
		e.state = search(own, &rival{
			hears:    func(state Finding) { e.state = state },
			suggests: func() (design model.Design) { design, e.suggested = e.suggested, nil; return design },
		})
	})
}

// gains reports whether the search's gap has shrunk since it had spent a half to a quarter of its effort, or is too new to tell.
func (e *entrant) gains(gap float64) bool {
	const shrunk = 0.99
	if effort := e.task.Effort(); effort >= 2*e.marks[1].effort {
		e.marks = [2]mark{e.marks[1], {effort, gap}}
	}
	return e.marks[0].effort == 0 || gap < shrunk*e.marks[0].gap
}

// besideBoxes runs a search of a piece, in turns with the box search if the piece suits that.
func (j *job) besideBoxes(part piece, limits lagrange.Limits, search func(*job, *rival) Finding) Finding {
	if j.Method != Decomposed || !j.Race || !hasFewVariables(part.Problem) {
		return search(j, nil)
	}
	nodes, curves := countNodes(part.Problem)
	var usual, box entrant
	usual.start(j.run, func(run *work.Run, other *rival) Finding {
		own := *j
		own.run = run
		return search(&own, other)
	})
	compiled := sync.OnceValue(func() *boxProblem { return compileForBoxes(j.run, part) })
	box.start(j.run, func(run *work.Run, other *rival) Finding {
		if run.Spend(compileEffort * nodes); run.Stopped() { // beforehand, so that compiling waits for its share
			return nothingFound(bnb.Stopped)
		}
		return j.searchBoxes(run, part, compiled(), limits, other)
	})
	box.suggested = part.known
	defer usual.task.Abandon()
	defer box.task.Abandon()

	first, clock := usual.task, int64(boxHeadStart)
	if curves >= manyCurves && compiled() != nil && compiled().Promising() {
		first, clock = box.task, headStartBoxes*compiled().Effort()
	}
	first.Advance(clock)
	for told := math.Inf(1); ; {
		both := join(limits, usual.state, box.state)
		if both.Ending == bnb.Closed {
			return both
		}
		ahead := box.state.Bound > usual.state.Bound && (usual.task.Done() || usual.task.Effort() > 0)
		if usual.task.Done() {
			gains := box.gains(both.Cost-box.state.Bound) && ahead && usual.state.Ending == bnb.Unresolved
			if gains && box.task.Done() && box.state.Ending != bnb.Unresolved {
				return both // at a limit
			}
			if usual.state.Ending != bnb.Unresolved || box.task.Done() || !gains && box.task.Effort() > lastChance {
				both.Ending, both.Cause = usual.state.Ending, usual.state.Cause
				return both
			}
		}
		if both.Cost < told {
			told, usual.suggested, box.suggested = both.Cost, both.Design, both.Design
		}
		turn := max(shortestTurn, clock/turnsPerDoubling)
		clock += turn
		shares := [...]float64{1, trialShare}
		switch {
		case box.task.Done():
		case usual.task.Done() || ahead:
			shares = [...]float64{trialShare, 1}
		case usual.task.Effort() > boxPatience || first == box.task:
			shares[1] = lateShare
		}
		tasks := [...]*work.Task{usual.task, box.task}
		j.run.Each(len(tasks), func(i int) { tasks[i].Advance(int64(shares[i] * float64(turn))) })
	}
}

// boxProblem is a piece as the box search takes it.
type boxProblem struct {
	*boxes.Solver
	merged model.Merged
}

// compileForBoxes returns nil if the piece does not suit the search, or the run is stopped.
func compileForBoxes(run *work.Run, part piece) *boxProblem {
	if merged, finished := part.MergeUnless(run.Stopped); finished {
		if solver, suits := boxes.New(merged.Block, part.Sense()); suits {
			return &boxProblem{solver, merged}
		}
	}
	return nil
}

// solveLocally uses the blocks only if they have variables of their own. Else each would cost far more than its few operations.
func (p *boxProblem) solveLocally(run *work.Run, part piece, start []float64) ([]float64, bool) {
	if len(start) <= boxes.MostVariables {
		result, ok := ipm.Solve(run, ipm.Task{Blocks: []model.Priced{model.Alone(p.merged.Block, part.Sense())}, Start: model.Design{start}, Round: true})
		return slices.Concat(result.Design...), ok
	}
	task := localTask(part.Problem, p.merged.Split(start))
	task.Round = true
	result, ok := ipm.Solve(run, task)
	if !ok {
		return nil, false
	}
	return p.merged.Join(result.Design), true
}

// searchBoxes is the box search of a piece. Without a problem it ends at once, as Unresolved.
func (j *job) searchBoxes(run *work.Run, part piece, problem *boxProblem, limits lagrange.Limits, other *rival) Finding {
	if problem == nil {
		return nothingFound(bnb.Unresolved)
	}
	merged := problem.merged
	found := nothingFound(bnb.Stopped)
	update := func(outcome boxes.Outcome) {
		if outcome.Cost < found.Cost {
			found.Design = merged.Split(outcome.Best)
		}
		found.Outcome = outcome.Outcome
	}
	request := boxes.Request{
		Cutoff: limits.Cutoff, NodeLimit: limits.Nodes, Memory: limits.Memory / nodeShare,
		LocalSolve: func(start []float64) ([]float64, bool) { return problem.solveLocally(run, part, start) },
		Elsewhere: func() []float64 {
			if design := other.suggests(); design != nil {
				return merged.Join(design)
			}
			return nil
		},
		Report: func(outcome boxes.Outcome) {
			j.monitor.update(part.index, outcome.Cost, outcome.Bound, outcome.Nodes)
			update(outcome)
			found.Ending = bnb.Stopped
			other.hears(found)
		},
	}
	if part.recorder != nil {
		join := proof.Projection(func(design proof.Design) proof.Design { return proof.Design{merged.Join(design)} })
		request.Recorder = proof.Enter(part.recorder, join, "the undivided problem")
	}
	update(problem.Solve(run, request))
	return found
}
