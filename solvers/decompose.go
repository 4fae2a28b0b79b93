package solvers

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// piece is a component of the problem, with what its searches start from.
type piece struct {
	model.Component
	index   int
	family  *family.Family  // nil for a block that is tied to no other
	known   model.Design    // nil for none
	witness *family.Witness // nil when the audit is off
}

// mostSharings is how often the allowed gap is shared out among the components before the run gives up.
const mostSharings = 4

// decompose is Decomposed and Paper: each component of the problem gets a tree of its own.
func (j *job) decompose() finding {
	pieces := j.pieces()
	j.monitor.expect(len(pieces))
	if len(pieces) > 1 { // so that no component is searched in vain
		if infeasible := j.prepare(pieces); infeasible != "" {
			return provedInfeasible(infeasible)
		}
	}
	count := float64(len(pieces))
	limits := j.limits()
	limits.Memory, limits.Tolerance.Absolute = limits.Memory/len(pieces), limits.Tolerance.Absolute/count
	if len(pieces) > 1 {
		limits.Enough = nil
	}
	parts := make([]finding, len(pieces))
	var found finding
	for round := range mostSharings {
		if j.NodeLimit > 0 { // the components' roots count as one node
			limits.Nodes = 1 + (j.NodeLimit-max(1, found.nodes))/len(pieces)
		}
		j.run.Each(len(pieces), func(c int) {
			parts[c] = parts[c].continuedBy(j.solvePiece(pieces[c], limits))
			pieces[c].known = parts[c].design
		})
		found = j.combine(pieces, parts)
		if found.ending != spatial.Closed || found.bound >= j.limits().Cutoff(math.Inf(1)) || j.closes(found.cost, found.bound) {
			break
		}
		// Costs of both signs cancel, or a small one had the absolute gap: share out what the total allows.
		allowed := found.cost - j.tolerance.Cutoff(found.cost)
		limits.Tolerance = spatial.Tolerance{Absolute: allowed / count / float64(1+round)}
	}
	return found
}

// pieces splits the problem into its components, and relaxes the ties of each.
func (j *job) pieces() []piece {
	components := j.problem.Components()
	pieces := make([]piece, len(components))
	j.run.Each(len(components), func(c int) {
		part := piece{Component: components[c], index: c, known: partOf(j.known, components[c]), witness: j.witnessOf(components[c])}
		if len(part.Blocks) > 1 || j.Method == AllInOne { // which asks only for the block to blame
			part.family = family.New(j.run, part.Component, family.Options{
				Style: j.style(), LogPrices: j.Method == Decomposed && j.Prices == "logarithmic",
				Memory: j.MemoryLimit << 20 / 4, Witness: part.witness,
			})
		}
		pieces[c] = part
	})
	return pieces
}

// prepare compiles the blocks of every family. It says so if a block is infeasible alone.
func (j *job) prepare(pieces []piece) (infeasible string) {
	culprits := make([]int, len(pieces))
	j.run.Each(len(pieces), func(c int) {
		if f := pieces[c].family; f != nil {
			culprits[c] = f.Prepare()
		}
	})
	for _, culprit := range culprits {
		if culprit > 0 {
			return infeasibleAlone(culprit)
		}
	}
	return ""
}

func infeasibleAlone(number int) string { return fmt.Sprintf("block %d is infeasible alone", number) }

func provedInfeasible(cause string) finding {
	return finding{cost: math.Inf(1), bound: math.Inf(1), rootBound: math.Inf(1), nodes: 1, cause: cause}
}

func (j *job) solvePiece(part piece, limits lagrange.Limits) finding {
	switch {
	case j.run.Stopped():
		return nothingFound(spatial.Stopped)
	case part.family == nil:
		return j.solveLoneBlock(part, limits)
	case j.Method == Decomposed && j.Search == "both":
		return j.race(part, limits)
	}
	var strategy lagrange.Strategy = lagrange.Tuned{FromZero: j.Multipliers == "zero"}
	if j.Method == Paper {
		strategy = j.published(uint64(part.index))
	}
	var found finding
	j.run.Apart(func(run *work.Run) { found = j.divided(run, part, strategy, limits, func(lagrange.Progress) {}) })
	if j.Method == Paper || found.ending != spatial.Unresolved {
		return found
	}
	// A block can be unbounded alone and yet bounded by the others, which only the undivided problem sees.
	if part.known = found.design; limits.Nodes > 0 {
		limits.Nodes -= found.nodes - 1
	}
	return found.continuedBy(j.undivided(j.run, part, limits, nil))
}

// divided is Lagrangian branch and bound. It needs a run of its own, by whose effort it decides.
func (j *job) divided(run *work.Run, part piece, strategy lagrange.Strategy, limits lagrange.Limits, report func(lagrange.Progress)) finding {
	f := part.family
	f.RunOn(run)
	if culprit := f.Prepare(); culprit > 0 {
		return provedInfeasible(infeasibleAlone(culprit))
	}
	if part.known != nil {
		f.Offer(part.known)
	}
	outcome := lagrange.Search(run, f, strategy, limits, func(progress lagrange.Progress) {
		j.monitor.update(part.index, f.Cost, progress.Bound, progress.Nodes)
		report(progress)
	})
	found := finding{design: f.Design, cost: f.Cost, bound: outcome.Bound, rootBound: outcome.RootBound, nodes: outcome.Nodes, ending: outcome.Ending, cause: outcome.Cause}
	if published, ok := strategy.(*lagrange.Published); ok {
		found.checkpoints, found.visits = published.Ascent, outcome.Visits
	}
	return found
}

// solveLoneBlock solves a block that is tied to no other. Beside other blocks, it is one node whatever it takes.
func (j *job) solveLoneBlock(part piece, limits lagrange.Limits) finding {
	if len(j.problem.Blocks) == 1 {
		return j.undivided(j.run, part, limits, nil)
	}
	limits.Nodes = 0
	found := j.undivided(j.run, part, limits, nil)
	found.nodes, found.rootBound = 1, found.bound
	switch number := part.Places[0] + 1; {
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
func (j *job) combine(pieces []piece, parts []finding) finding {
	total := finding{design: make(model.Design, len(j.problem.Blocks)), nodes: 1}
	for c, part := range parts {
		total.cost, total.nodes = total.cost+part.cost, total.nodes+max(0, part.nodes-1)
		total.bound, total.rootBound = interval.AddDown(total.bound, part.bound), interval.AddDown(total.rootBound, part.rootBound)
		if part.ending > total.ending {
			total.ending, total.cause = part.ending, part.cause
		}
		for i, x := range part.design {
			total.design[pieces[c].Places[i]] = x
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
