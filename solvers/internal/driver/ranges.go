package driver

import (
	"context"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// The range of a variable x over the designs that cost at most a threshold is found by shaving (Lhomme, 1993). A local solve pushes x as far
// as the threshold lets it, to a. Then the problem is solved with x held a little beyond a. If its bound passes the threshold, that
// is an end of the range; if it has a design below the threshold, the pushing goes on from there. These are plain solves, so they
// keep the problem's blocks, which a constraint on the total cost would tie together. Only a bound moves an end.

// Range holds a variable, or a group of shared ones, over all designs near the optimum.
type Range struct {
	Copies  []model.Copy
	Proved  interval.Interval // no such design lies outside
	Reached interval.Interval // by designs that cost at most the threshold
}

const (
	// overshoot is the share of its reached width by which each end of a range may lie further out.
	overshoot = 0.03
	// leastOvershoot, relative to the value, is for a variable that can hardly move.
	leastOvershoot = 1e-5
	// mostTrials limits the solves for one end, and trialEffort what each may spend.
	mostTrials  = 24
	trialEffort = 4000 * work.Millisecond
	// mostStalls is the number of trials at one end that may use up their effort.
	mostStalls = 3
	// gapShare is the share of the allowance over the optimum that the solves' own gaps may add to it.
	gapShare = 0.01
)

// Ranges returns the range of each variable over the designs that cost at most the optimum plus a share of its size.
// It starts from the best design known. A limit leaves the ranges wider, and still true.
func Ranges(ctx context.Context, problem *model.Problem, config Config, best model.Design, share float64) []Range {
	j, cancel := newJob(ctx, problem, config)
	defer cancel()
	j.Method, j.NodeLimit = Decomposed, 0
	components := problem.Components()
	if len(problem.Parts) > 0 {
		components = []model.Component{{Problem: problem, Places: make([]int, len(problem.Blocks))}}
		for b := range problem.Blocks {
			components[0].Places[b] = b
		}
	}
	objective, _ := problem.Evaluate(best)
	j.Tolerance = bnb.Tolerance{Absolute: max(gapShare*share*math.Abs(objective), j.GapAt(problem, best, 0).Absolute) / float64(len(components))}
	optima, cost := make([]Finding, len(components)), 0.0
	j.run.Each(len(components), func(c int) {
		optima[c] = j.trial(components[c].Problem, partOf(best, components[c]), math.Inf(1))
	})
	for _, optimum := range optima {
		cost = interval.AddUp(cost, optimum.Cost)
	}
	// The optimum is at most that cost, and the threshold rises with it, since the share is at most 1.
	threshold := interval.AddUp(cost, interval.Point(math.Abs(cost)).Scale(share).Hi)

	var shavers []*shaver
	for c, component := range components {
		// What the component may cost, at the others' bounds and at their designs. The first also covers what the tolerance has saved the designs.
		allowed, sure := interval.AddUp(threshold, j.Tolerance.Absolute/10), threshold
		for other, optimum := range optima {
			if other != c {
				allowed, sure = interval.AddUp(allowed, -optimum.Bound), sure-optimum.Cost
			}
		}
		for _, copies := range distinctVariables(component.Problem) {
			shavers = append(shavers, &shaver{job: j, component: component, copies: copies, best: optima[c].Design, allowed: allowed, sure: sure})
		}
	}
	ranges := make([]Range, len(shavers))
	j.run.Each(len(shavers), func(i int) { ranges[i] = shavers[i].find() })
	slices.SortStableFunc(ranges, func(a, b Range) int { return a.Copies[0].Block - b.Copies[0].Block })
	return ranges
}

// trial solves a problem from a design, which may be nil, up to a bound that is enough and within trialEffort.
func (j *job) trial(problem *model.Problem, known model.Design, enough float64) Finding {
	found := nothingFound(bnb.Stopped)
	j.spendAtMost(trialEffort, func(run *work.Run) {
		solve := j.another(problem)
		if solve.run, solve.known = run, known; !math.IsInf(enough, 1) {
			solve.enough = &enough
		}
		found = solve.search()
	})
	if objective, err := problem.Evaluate(known); err == nil {
		found.keep(known, problem.Sense()*objective)
	}
	return found
}

// distinctVariables lists each group of shared variables once, and each other variable alone.
func distinctVariables(problem *model.Problem) (distinct [][]model.Copy) {
	groups := map[model.Copy][]model.Copy{}
	for _, group := range problem.Shared {
		for _, c := range group.Copies {
			groups[c] = group.Copies
		}
	}
	for b, block := range problem.Blocks {
		for v := range block.Variables {
			if own := (model.Copy{Block: b, Variable: v}); groups[own] == nil {
				distinct = append(distinct, []model.Copy{own})
			} else if groups[own][0] == own {
				distinct = append(distinct, groups[own])
			}
		}
	}
	return distinct
}

// shaver finds the range of one variable of a component.
type shaver struct {
	*job
	component     model.Component
	copies        []model.Copy
	best          model.Design
	allowed, sure float64

	domain  model.Variable
	reached interval.Interval
}

func (s *shaver) valueIn(design model.Design) float64 {
	return design[s.copies[0].Block][s.copies[0].Variable]
}

func (s *shaver) find() Range {
	s.domain, s.reached = s.component.Domain(model.Shared{Copies: s.copies}), interval.Point(s.valueIn(s.best))
	lowest, highest := s.push(s.best, -1), s.push(s.best, 1)
	found := Range{Proved: interval.New(-s.shave(-lowest, -1), s.shave(highest, 1))}
	found.Reached = s.reached
	for _, c := range s.copies {
		found.Copies = append(found.Copies, model.Copy{Block: s.component.Places[c.Block], Variable: c.Variable})
	}
	return found
}

// shave returns the end of the range on one side. Here and in its argument, values are multiplied by the side, 1 or -1.
func (s *shaver) shave(inner, side float64) (outer float64) {
	outer = s.domain.Range().Scale(side).Hi
	growth, stalls := 1.0, 0
	for range mostTrials {
		step := max(overshoot*s.reached.Width(), leastOvershoot*math.Abs(inner))
		if step == 0 {
			step = leastOvershoot * min(1, outer)
		}
		if outer-inner <= step*(1+overshoot) || stalls == mostStalls || s.run.Stopped() {
			break
		}
		cut := inner + min(growth*step, max(step, (outer-inner)/2))
		beyond, enough := interval.AtLeast(math.Nextafter(cut, math.Inf(1))).Scale(side), math.Nextafter(s.allowed, math.Inf(1))
		found := s.trial(s.component.Narrowed(s.copies, beyond), nil, enough)
		switch {
		case found.Bound >= enough:
			outer, growth = s.domain.Narrow(interval.AtMost(cut).Scale(side)).Scale(side).Hi, 1
		case found.Design != nil && found.Cost <= s.allowed:
			inner, growth = max(side*s.valueIn(found.Design), side*s.push(found.Design, side)), 2*growth
		default: // the edge lies within the gap of the cut, or the proof takes too long
			if inner, growth = s.domain.Narrow(beyond).Scale(side).Lo, 2*growth; found.Ending != bnb.Closed {
				stalls++
			}
		}
	}
	return outer
}

// push moves the variable to one side by a local solve, for as long as the cost allows. It returns the furthest value, from the start's on.
func (s *shaver) push(start model.Design, side float64) float64 {
	furthest := s.note(start)
	problem := s.component.Fix(s.component.PlatformOf(start))
	before, _ := s.component.Evaluate(start)
	plain, _ := problem.Evaluate(start)
	sense := problem.Sense()
	aimed := problem.Minimizing(model.Side{})
	moved := aimed.Blocks[s.copies[0].Block]
	moved.Objective = moved.Graph.Apply(expr.Mul, moved.Graph.Const(-side), moved.Graph.Var(s.copies[0].Variable))
	var cost model.Side
	for b, block := range problem.Blocks {
		graph := aimed.Blocks[b].Graph
		cost.Terms = append(cost.Terms, model.Term{Block: b, Expr: graph.Apply(expr.Mul, graph.Const(sense), block.Objective)})
	}
	// The room that is left out keeps the design below the threshold although the solve has a tolerance.
	limit := s.sure - sense*(before-plain) - s.Tolerance.Absolute/10
	task := localTask(aimed.Limited("cost", cost, limit), start)
	task.Round = true
	if result, ok := ipm.Solve(s.run, task); ok {
		if value := s.note(result.Design); side*value > side*furthest {
			return value
		}
	}
	return furthest
}

// note widens what is reached if the design is feasible and cheap enough. It returns the variable's value then, and else the best design's.
func (s *shaver) note(design model.Design) float64 {
	if s.component.Judge(design) > s.sure {
		design = s.best
	}
	s.reached = s.reached.Hull(interval.Point(s.valueIn(design)))
	return s.valueIn(design)
}
