package solvers

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/quasisep/quasisep/solvers/internal/family"
	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// decompose is Decomposed and Paper: each component of the problem gets a tree of its own.
func (j *job) decompose() finding {
	components := j.problem.Components()
	j.monitor.expect(len(components))
	families, infeasible := j.prepare(components)
	if infeasible != "" {
		return finding{cost: math.Inf(1), bound: math.Inf(1), rootBound: math.Inf(1), nodes: 1, cause: infeasible}
	}
	count := float64(len(components))
	limits := lagrange.Limits{Tolerance: j.tolerance, Memory: j.MemoryLimit << 20 / len(components)}
	limits.Tolerance.Absolute /= count
	parts := make([]finding, len(components))
	var found finding
	for round := range 4 {
		if j.NodeLimit > 0 { // the components' roots count as one node
			limits.Nodes = 1 + (j.NodeLimit-max(1, found.nodes))/len(components)
		}
		j.run.Each(len(components), func(c int) {
			parts[c] = parts[c].continuedBy(j.solveComponent(c, components[c], families[c], parts[c].design, limits))
		})
		if found = j.combine(components, parts); found.ending != spatial.Closed || math.IsInf(found.bound, 1) || j.closes(found.cost, found.bound) {
			break
		}
		// Costs of both signs cancel, or a small one had the absolute gap: share out what the total allows.
		allowed := found.cost - j.tolerance.Cutoff(found.cost)
		limits.Tolerance = spatial.Tolerance{Absolute: allowed / count / float64(1+round)}
	}
	return found
}

// prepare relaxes each component that has ties. It says so if a block is infeasible alone.
func (j *job) prepare(components []model.Component) (families []*family.Family, infeasible string) {
	families, culprits := make([]*family.Family, len(components)), make([]int, len(components))
	options := family.Options{Style: j.style(), LogPrices: j.Method == Decomposed && j.Prices == "logarithmic", Memory: j.MemoryLimit << 20 / 4}
	j.run.Each(len(components), func(c int) {
		if len(components[c].Blocks) > 1 || j.Method == AllInOne { // which asks only for the block to blame
			families[c] = family.New(j.run, components[c], options)
			culprits[c] = families[c].Prepare()
		}
	})
	for _, culprit := range culprits {
		if culprit > 0 {
			return nil, infeasibleAlone(culprit)
		}
	}
	return families, ""
}

func infeasibleAlone(number int) string { return fmt.Sprintf("block %d is infeasible alone", number) }

func (j *job) solveComponent(c int, component model.Component, f *family.Family, known model.Design, limits lagrange.Limits) finding {
	switch {
	case j.run.Stopped():
		return nothingFound(spatial.Stopped)
	case f == nil:
		return j.solveLoneBlock(c, component, known, limits)
	}
	var strategy lagrange.Strategy = lagrange.Tuned{FromZero: j.Multipliers == "zero"}
	published := j.published(uint64(c))
	if j.Method == Paper {
		strategy = published
	}
	outcome := lagrange.Search(j.run, f, strategy, limits, func(bound float64, nodes int) { j.monitor.update(c, f.Cost, bound, nodes) })
	found := finding{design: f.Design, cost: f.Cost, bound: outcome.Bound, rootBound: outcome.RootBound, nodes: outcome.Nodes, ending: outcome.Ending, cause: outcome.Cause}
	switch {
	case j.Method == Paper:
		found.checkpoints, found.visits = published.Ascent, outcome.Visits
	case outcome.Ending == spatial.Unresolved:
		// A block can be unbounded alone and yet bounded by the others, which only the undivided problem sees.
		if limits.Nodes > 0 {
			limits.Nodes -= outcome.Nodes - 1
		}
		return found.continuedBy(j.undivided(c, component.Problem, f.Design, limits))
	}
	return found
}

// solveLoneBlock solves a block that is tied to no other. Beside other blocks, it is one node whatever it takes.
func (j *job) solveLoneBlock(c int, component model.Component, known model.Design, limits lagrange.Limits) finding {
	if len(j.problem.Blocks) == 1 {
		return j.undivided(c, component.Problem, known, limits)
	}
	limits.Nodes = 0
	found := j.undivided(c, component.Problem, known, limits)
	found.nodes, found.rootBound = 1, found.bound
	switch number := component.Places[0] + 1; {
	case math.IsInf(found.bound, 1):
		found.cause = infeasibleAlone(number)
	case found.cause != "":
		found.cause = fmt.Sprintf("block %d: %s", number, found.cause)
	}
	return found
}

// published returns the paper's strategy, with random numbers of its own for each stream.
func (j *job) published(stream uint64) *lagrange.Published {
	rules := map[string]lagrange.Rule{"randomized": lagrange.Randomized, "incremental": lagrange.Incremental, "full": lagrange.Full}
	return &lagrange.Published{
		Rule: rules[j.Subgradient], A: j.StepA, B: max(0, j.StepB), Iterations: max(0, j.Iterations),
		Random: rand.New(rand.NewPCG(uint64(j.Seed), stream)),
	}
}

// continuedBy joins two searches of one problem, of which the second knew the first's design.
func (f finding) continuedBy(next finding) finding {
	if f.nodes == 0 {
		return next
	}
	if next.cost < f.cost {
		f.design, f.cost = next.design, next.cost
	}
	if f.nodes == 1 {
		f.rootBound = max(f.rootBound, next.rootBound)
	}
	f.bound, f.nodes, f.ending, f.cause = max(f.bound, next.bound), f.nodes+max(0, next.nodes-1), next.ending, next.cause
	return f
}

// combine adds up the components' findings.
func (j *job) combine(components []model.Component, parts []finding) finding {
	total := finding{design: make(model.Design, len(j.problem.Blocks)), nodes: 1}
	for c, part := range parts {
		total.cost, total.nodes = total.cost+part.cost, total.nodes+max(0, part.nodes-1)
		total.bound, total.rootBound = interval.AddDown(total.bound, part.bound), interval.AddDown(total.rootBound, part.rootBound)
		if part.ending > total.ending {
			total.ending, total.cause = part.ending, part.cause
		}
		for i, x := range part.design {
			total.design[components[c].Places[i]] = x
		}
	}
	if math.IsInf(total.cost, 1) {
		total.design = nil
	}
	for _, part := range parts {
		if math.IsInf(part.bound, 1) {
			return finding{cost: part.bound, bound: part.bound, rootBound: part.bound, nodes: total.nodes, cause: part.cause}
		}
	}
	if j.Method == Paper {
		total.ascent, total.tree = joinAscents(parts, j.problem.Sense()), joinTrees(parts, j.problem.Sense())
	}
	return total
}
