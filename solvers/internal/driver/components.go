package driver

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// piece is a component of the problem, with what its searches start from.
type piece struct {
	model.Component
	index    int
	family   *family.Family // nil for a block that is tied to no other
	known    model.Design   // nil for none
	recorder proof.Recorder // of the component; nil for none
}

// mostSharings is how often the allowed gap is shared out among the components before the run gives up.
const mostSharings = 4

// decompose is Decomposed and Published: each component of the problem gets a tree of its own.
func (j *job) decompose() Finding {
	pieces := j.pieces()
	j.monitor.expect(len(pieces))
	if len(pieces) > 1 { // so that no component is searched in vain
		if infeasible := j.prepare(pieces); infeasible != "" {
			return provedInfeasible(infeasible)
		}
	}
	search := func(own *job, c int, limits lagrange.Limits, known model.Design) Finding {
		part := pieces[c]
		if known != nil {
			part.known = known
		}
		return own.solvePiece(part, limits)
	}
	place := func(c int, own, whole model.Design) {
		for i, x := range own {
			whole[pieces[c].Places[i]] = x
		}
	}
	return j.addUp(independent{count: len(pieces), firstTurn: componentTurn, search: search, place: place})
}

// independent is problems that do not affect each other, and together are the job's.
type independent struct {
	count     int
	firstTurn int64
	// search solves one of them. Known is the design of its last search, or nil.
	search func(own *job, c int, limits lagrange.Limits, known model.Design) Finding
	// place writes the design of one into that of the whole.
	place func(c int, own, whole model.Design)
	// paused, if set, is called after each turn of one.
	paused func(c int)
}

// addUp searches independent problems until their sum is within the gap.
func (j *job) addUp(all independent) Finding {
	count := float64(all.count)
	limits := j.limits()
	limits.Memory, limits.Tolerance.Absolute = limits.Memory/all.count, limits.Tolerance.Absolute/count
	if all.count > 1 {
		limits.Enough = nil
	}
	parts := make([]Finding, all.count)
	var found Finding
	for round := range mostSharings {
		if j.NodeLimit > 0 { // the components' roots count as one node
			limits.Nodes = 1 + (j.NodeLimit-max(1, found.Nodes))/all.count
		}
		j.inTurns(all, func(own *job, c int) { parts[c] = parts[c].continuedBy(all.search(own, c, limits, parts[c].Design)) })
		found = j.combine(all, parts)
		if found.Ending != bnb.Closed || found.Bound >= j.limits().Cutoff(math.Inf(1)) || Closes(j.Tolerance, found.Cost, found.Bound) {
			break
		}
		// Costs of both signs cancel, or a small one had the absolute gap: share out what the total allows.
		allowed := found.Cost - j.Tolerance.Cutoff(found.Cost)
		limits.Tolerance = bnb.Tolerance{Absolute: allowed / count / float64(1+round)}
	}
	return found
}

// componentTurn is the effort after which a component's search pauses, so that the others get theirs. Shorter turns double up to it.
const componentTurn = 200 * work.Millisecond

// inTurns runs the searches, each as a job with a run of its own. They take turns, since the whole problem has
// no design and no bound until each component has them, and one hard component must not use up a time limit.
func (j *job) inTurns(all independent, search func(own *job, i int)) {
	if all.count == 1 {
		search(j, 0)
		return
	}
	tasks, open := make([]*work.Task, all.count), make([]int, all.count)
	for i := range open {
		open[i] = i
	}
	for turn := all.firstTurn; len(open) > 0; turn = min(2*turn, componentTurn) {
		j.run.Each(len(open), func(k int) {
			i := open[k]
			if tasks[i] == nil {
				tasks[i] = j.run.Start(func(run *work.Run) {
					own := *j
					own.run = run
					search(&own, i)
				})
			}
			if tasks[i].Advance(turn); all.paused != nil {
				all.paused(i)
			}
		})
		open = slices.DeleteFunc(open, func(i int) bool { return tasks[i].Done() })
	}
}

// pieces splits the problem into its components, and relaxes the linking constraints of each.
func (j *job) pieces() []piece {
	components := j.problem.Components()
	pieces := make([]piece, len(components))
	j.run.Each(len(components), func(c int) {
		part := piece{Component: components[c], index: c, known: partOf(j.known, components[c]), recorder: j.recorderOf(components[c])}
		if len(part.Blocks) > 1 || j.Method == AllInOne { // which asks only for the block to blame
			part.family = family.New(j.run, part.Component, family.Options{
				Style: j.Style, LogPrices: j.Method == Decomposed && j.LogPrices,
				Memory: j.Memory / 4, Recorder: part.recorder,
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

// EmptyDomain names a variable that can take no value, if there is one.
func EmptyDomain(problem *model.Problem) string {
	for b, block := range problem.Blocks {
		for _, v := range block.Variables {
			if v.Range().IsEmpty() {
				return fmt.Sprintf("%s: %q can take no value from %g to %g", infeasibleAlone(b+1), v.Name, v.Lower, v.Upper)
			}
		}
	}
	return ""
}

func (j *job) solvePiece(part piece, limits lagrange.Limits) Finding {
	switch {
	case j.run.Stopped():
		return nothingFound(bnb.Stopped)
	case part.family == nil:
		return j.solveLoneBlock(part, limits)
	case j.Method == Decomposed && j.Race:
		return j.besideBoxes(part, limits, func(own *job, other *rival) Finding { return own.race(part, limits, other) })
	}
	var strategy lagrange.Strategy = lagrange.Tuned{FromZero: j.FromZero}
	if j.Method == Published {
		strategy = j.published(uint64(part.index))
	}
	var found Finding
	j.run.Apart(func(run *work.Run) { found = j.divided(run, part, strategy, limits, func(lagrange.Progress) {}) })
	if j.Method == Published || found.Ending != bnb.Unresolved {
		return found
	}
	// A block can be unbounded alone and yet bounded by the others, which only the undivided problem sees.
	if part.known = found.Design; limits.Nodes > 0 {
		limits.Nodes -= found.Nodes - 1
	}
	return found.continuedBy(j.undivided(j.run, part, limits, nil))
}

// divided is Lagrangian branch and bound. It needs a run of its own, by whose effort it decides.
func (j *job) divided(run *work.Run, part piece, strategy lagrange.Strategy, limits lagrange.Limits, report func(lagrange.Progress)) Finding {
	f := part.family
	f.RunOn(run)
	if culprit := f.Prepare(); culprit > 0 {
		return provedInfeasible(infeasibleAlone(culprit))
	}
	if part.known != nil {
		f.Offer(part.known)
	}
	outcome := lagrange.Search(run, f, strategy, limits, func(progress lagrange.Progress) {
		if j.monitor.wants(part.index, f.Cost) {
			j.monitor.offer(part.Places, f.Design)
		}
		j.monitor.update(part.index, f.Cost, progress.Bound, progress.Nodes)
		report(progress)
	})
	found := Finding{Design: f.Design, Outcome: outcome.Outcome}
	if outcome.Ending != bnb.Closed {
		found.Obstacles = linkObstacles(part, outcome.Visits)
	}
	if published, ok := strategy.(*lagrange.Published); ok {
		found.Ascent, found.Visits = published.Ascent, outcome.Visits
	}
	return found
}

// solveLoneBlock solves a block that is tied to no other. Beside other blocks, it is one node whatever it takes.
func (j *job) solveLoneBlock(part piece, limits lagrange.Limits) Finding {
	search := func(own *job, other *rival) Finding { return own.undivided(own.run, part, limits, other) }
	if len(j.problem.Blocks) == 1 {
		return j.besideBoxes(part, limits, search)
	}
	limits.Nodes = 0
	found := j.besideBoxes(part, limits, search)
	found.Nodes, found.RootBound = 1, found.Bound
	switch number := part.Places[0] + 1; {
	case math.IsInf(found.Bound, 1):
		found.Cause = infeasibleAlone(number)
	case found.Cause != "":
		found.Cause = fmt.Sprintf("block %d: %s", number, found.Cause)
	}
	return found
}

// published returns the strategy of the method Published, with random numbers of its own for each stream.
func (j *job) published(stream uint64) *lagrange.Published {
	strategy := j.Subgradient
	strategy.Random = rand.New(rand.NewPCG(j.Seed, stream))
	return &strategy
}

// continuedBy joins two searches of one problem, of which the second knew the first's design.
func (f Finding) continuedBy(next Finding) Finding {
	if f.Nodes == 0 {
		return next
	}
	if f.keep(next.Design, next.Cost); next.Obstacles != nil {
		f.Obstacles = next.Obstacles
	}
	if f.Nodes == 1 {
		f.RootBound = max(f.RootBound, next.RootBound)
	}
	f.Bound, f.Nodes, f.Ending, f.Cause = max(f.Bound, next.Bound), f.Nodes+max(0, next.Nodes-1), next.Ending, next.Cause
	return f
}

// combine adds up the components' findings.
func (j *job) combine(all independent, parts []Finding) Finding {
	total := Finding{Design: make(model.Design, len(j.problem.Blocks)), Outcome: bnb.Outcome{Nodes: 1}}
	for c, part := range parts {
		total.Cost, total.Nodes = total.Cost+part.Cost, total.Nodes+max(0, part.Nodes-1)
		total.Bound, total.RootBound = bnb.SumOfBounds(total.Bound, part.Bound), bnb.SumOfBounds(total.RootBound, part.RootBound)
		total.Obstacles = append(total.Obstacles, part.Obstacles...)
		if part.Ending > total.Ending {
			total.Ending, total.Cause = part.Ending, part.Cause
		}
		total.Remark = cmp.Or(total.Remark, part.Remark)
		all.place(c, part.Design, total.Design)
	}
	if math.IsInf(total.Cost, 1) {
		total.Design = nil
	}
	for _, part := range parts {
		if math.IsInf(part.Bound, 1) {
			proof := provedInfeasible(part.Cause)
			proof.Nodes = total.Nodes
			return proof
		}
	}
	if j.Method == Published {
		total.Ascent, total.Visits = joinAscents(parts), joinTrees(parts)
	}
	return total
}
