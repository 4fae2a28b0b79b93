package driver

import (
	"math"
	"math/rand/v2"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

const (
	// startsPerBatch is how many results are held at once.
	startsPerBatch = 64
	// mostDraws is how often a block's random start is drawn again because something is undefined there.
	mostDraws = 100
	// A range wider than widestDrawn counts as unbounded, and is entered by reachFactor units, or that many times its finite bound.
	widestDrawn, reachFactor = 1e15, 10
)

// multistart is the method Local. Each start has its own random numbers, so the threads change nothing.
func (j *job) multistart() Finding {
	starts := j.Starts
	if j.Start == SeparateStart {
		starts = 1 // there is only one such start
	}
	found := nothingFound(bnb.Closed)
	for first := 0; first < starts && !j.run.Stopped(); first += startsPerBatch {
		results := make([]Finding, min(startsPerBatch, starts-first))
		j.run.Each(len(results), func(k int) { results[k] = j.solveFromStart(uint64(first + k)) })
		for _, result := range results {
			found.keep(result.Design, result.Cost)
			if result.Ending != bnb.Stopped {
				found.LocalCosts = append(found.LocalCosts, result.Cost)
			}
		}
	}
	if len(found.LocalCosts) < starts {
		found.Ending = bnb.Stopped
	} else if found.Design == nil {
		found.Cause = "no local solve found a feasible design; a global method can tell whether there is one"
	}
	return found
}

func (j *job) solveFromStart(stream uint64) Finding {
	found := nothingFound(bnb.Closed)
	if !j.run.Stopped() {
		if result, ok := ipm.Solve(j.run, localTask(j.problem, j.startingPoint(stream))); ok {
			if cost := j.problem.Judge(result.Design); cost < found.Cost {
				found.Design, found.Cost = result.Design, cost
				j.monitor.updateWhole(found, 1)
			}
		}
	}
	if j.run.Stopped() {
		found.Ending = bnb.Stopped
	}
	return found
}

func (j *job) startingPoint(stream uint64) model.Design {
	if j.Start == RandomStart {
		design := randomDesign(j.problem, rand.New(rand.NewPCG(j.Seed, stream)))
		for b, block := range j.problem.Blocks {
			if stream == 0 && ipm.HasStart(block) { // the user's own start is the first
				design[b] = ipm.Start(block)
			}
		}
		return design
	}
	design := make(model.Design, len(j.problem.Blocks))
	for c, component := range j.problem.Components() {
		f, published := family.New(j.run, component, family.Options{}), j.published(stream<<32|uint64(c))
		if f.Prepare() > 0 || j.Start == SeparateStart || len(component.Blocks) == 1 {
			published.Iterations = 0
		}
		for i, x := range published.DualPoint(j.run, f, j.Tolerance) {
			design[component.Places[i]] = x
		}
	}
	return design
}

// randomDesign is uniform within the bounds, with equal copies. It draws a block again where its objective is undefined.
func randomDesign(problem *model.Problem, random *rand.Rand) model.Design {
	design := make(model.Design, len(problem.Blocks))
	for b, own := range problem.Blocks {
		design[b] = make([]float64, len(own.Variables))
		for range mostDraws {
			for v, variable := range own.Variables {
				design[b][v] = RandomValue(variable, random)
			}
			if !math.IsInf(own.Miss(design[b], own.Graph.Eval(design[b], nil)), 1) {
				break
			}
		}
	}
	for _, group := range problem.Shared {
		for _, c := range group.Copies {
			design[c.Block][c.Variable] = design[group.Copies[0].Block][group.Copies[0].Variable]
		}
	}
	return design
}

// RandomValue is uniform over the variable's range, or over the near part of an unbounded one.
func RandomValue(variable model.Variable, random *rand.Rand) float64 {
	within := variable.Range()
	if near := within.Clamp(0); !(within.Width() < widestDrawn) {
		reach := reachFactor * max(1, math.Abs(near))
		within.Lo, within.Hi = max(within.Lo, near-reach), min(within.Hi, near+reach)
	}
	if variable.Integer {
		return within.Clamp(math.Floor(within.Lo + random.Float64()*(within.Width()+1)))
	}
	return within.Clamp(within.Lo + random.Float64()*within.Width())
}
