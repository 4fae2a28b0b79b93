// Package lagrange is Lagrangian branch and bound (Khajavirad and Michalek, 2008). A node restricts the linking variables
// to ranges, and its bound is the dual function L(λ) within them, at the best prices λ that were found. The duality gap
// shrinks with the ranges, so they are split until the bound of every node meets the incumbent's cost.
//
// This file is the tree's loop. A Strategy bounds one node and chooses its split: Tuned (tuned.go) or Published (published.go).
// Package tree guards the nodes' bounds and ranges, and package heuristic looks for designs.
package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange/heuristic"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange/tree"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Strategy is Tuned or Published.
type Strategy interface {
	// bound raises the node's bound, and returns how to split the node if that leaves it open.
	bound(s *search, n *node) split
	depthFirst() bool
}

// Limits end a search.
type Limits struct {
	Tolerance bnb.Tolerance
	Nodes     int // 0 for no limit
	Memory    int // bytes of open nodes
	// Enough, if set, is a bound that ends the search although no design is that cheap.
	Enough *float64
}

// Cutoff is the bound at which a search with a design of that cost may end.
func (l Limits) Cutoff(cost float64) float64 {
	if l.Enough != nil {
		return min(l.Tolerance.Cutoff(cost), *l.Enough)
	}
	return l.Tolerance.Cutoff(cost)
}

// Progress is the state of a search.
type Progress struct {
	Bound, RootBound float64
	Nodes            int
	// Closing says that the pass under way is expected to close the whole search.
	Closing bool
}

// Outcome is what a search proved. The design is the family's.
type Outcome struct {
	bnb.Outcome
	Visits []Visit // of the top levels
}

// Visit is what became of a node.
type Visit struct {
	ID, Parent, Depth int
	Above             bool
	Bound, Cost       float64
	Fate              string // "branched", "bound", "gap", "infeasible" or "open"
	Variable          string
	Split             float64
}

// deepestVisit is the last level of which visits are kept.
const deepestVisit = 6

// node is a node of the tree with the strategies' notes on it, on none of which its bound rests.
// A child starts with its parent's.
type node struct {
	tree.Node
	prices       family.Prices
	points       []model.Point        // the blocks' best at those prices
	combinations []bundle.Combination // the bundle method's last, or nil
	step         float64              // the bundle method's last

	cause  string // why the last pass left a block unresolved
	parent int    // its Visit.ID
	above  bool   // it is its parent's upper child
}

type search struct {
	*family.Family
	limits Limits
	run    *work.Run
	report func(Progress)

	leaves     bnb.Leaves[*node]
	rootRanges linking.Ranges // after propagation
	rootBound  float64
	nodes      int
	cause      string // why a node is stuck
	visits     []Visit

	heuristics *heuristic.Portfolio
	oracle     oracle
}

// Search runs on a prepared family. It reports each gain.
//
// It gives up as soon as a node is stuck, since its caller can then go on with the undivided problem.
func Search(run *work.Run, f *family.Family, strategy Strategy, limits Limits, report func(Progress)) Outcome {
	f.RunOn(run)
	t := tree.New(f.Structure, f.Recorder())
	root := &node{Node: t.Root(f.Natural()), parent: -1}
	s := &search{
		Family: f, limits: limits, run: run, report: report,
		leaves: bnb.NewLeaves[*node](limits.Memory), rootRanges: root.Ranges(), rootBound: math.Inf(-1), oracle: newOracle(f),
	}
	s.heuristics = heuristic.New(f, s.rootRanges, heuristic.Gap{Tolerance: limits.Tolerance, Cutoff: s.cutoff, Allowance: s.allowance})
	termination := bnb.Termination{Fallback: true}
	for n := root; ; n = s.leaves.Open.Pop(strategy.depthFirst()) {
		s.visit(n, strategy)
		outcome := bnb.Outcome{Cost: f.Cost, Bound: s.bound(), RootBound: s.rootBound, Nodes: s.nodes, Cause: s.cause}
		report(Progress{Bound: outcome.Bound, RootBound: outcome.RootBound, Nodes: outcome.Nodes})
		cutoff := s.cutoff()
		ending, over := termination.Check(bnb.State{
			Nodes: s.nodes, Closed: outcome.Bound >= cutoff, Stopped: run.Stopped(), OutOfNodes: s.nodes == limits.Nodes,
			Open: s.leaves.OpenBelow(cutoff), Stuck: s.leaves.StuckBelow(cutoff),
		})
		if outcome.Ending = ending; over {
			t.Conclude(outcome.Bound)
			return Outcome{outcome, s.visits}
		}
	}
}

// bound is that of the whole search, but for a node that is being visited.
func (s *search) bound() float64 { return min(s.leaves.Bound(), s.Cost) }

func (s *search) cutoff() float64 { return s.limits.Cutoff(s.Cost) }

// over reports whether there is no more to do at the node. First it takes any design that another search has suggested.
func (s *search) over(n *node) bool {
	s.Adopt()
	return n.Bound() >= s.cutoff() || s.run.Stopped()
}

const indivisible = "the shared variables and the coupled terms cannot be split further; give them finite bounds, or allow a larger gap"

// visit bounds a node, and then prunes it, puts it back, sets it aside or splits it.
func (s *search) visit(n *node, strategy Strategy) {
	var chosen split
	if n.Propagate(); !s.over(n) {
		chosen = strategy.bound(s, n)
	}
	if !chosen.valid && n.cause == "" {
		s.solveUnpriced(n)
	}
	if n.Depth() == 0 {
		s.rootBound = min(n.Bound(), s.Cost)
	}
	visit := Visit{ID: s.nodes, Parent: n.parent, Depth: n.Depth(), Above: n.above, Bound: n.Bound(), Cost: s.Cost, Fate: "open"}
	switch s.nodes++; {
	case n.Bound() >= s.cutoff():
		s.leaves.Prune(n.Bound())
		visit.Fate = s.whyPruned(n)
	case s.run.Stopped():
		s.leaves.Open.Push(n, n.Bound(), 0)
	case n.cause != "" || !chosen.valid:
		s.leaves.SetAside(n.Bound())
		s.cause = cmp.Or(n.cause, indivisible)
	default:
		visit.Fate, visit.Variable, visit.Split = "branched", s.Name(chosen.variable), chosen.point
		s.branch(n, visit.ID, chosen)
	}
	if n.Depth() <= deepestVisit {
		s.visits = append(s.visits, visit)
	}
}

// solveUnpriced is the last resort at a node that cannot be split. Its linking variables are as good as fixed,
// so the blocks need no prices, and their best points together are a design.
func (s *search) solveUnpriced(n *node) {
	const (
		passes         = 3 // since one that finds far better points than the known ones proves only a coarse bound
		allowanceShare = 0.25
	)
	for pass := 0; pass < passes && !s.over(n); pass++ {
		s.Offer(s.Start(s.prove(n, s.Zero(), allowanceShare*s.allowance(n.Bound())).Points))
	}
}

func (s *search) whyPruned(n *node) string {
	switch {
	case math.IsInf(n.Bound(), 1):
		return "infeasible"
	case n.Bound() >= s.Cost:
		return "bound"
	}
	return "gap"
}

// What an open node takes of memory, with its share of what it has in common with its sibling.
const (
	bytesPerVariable = 32
	bytesPerBlock    = 200
)

// branch opens the two children of a node. A dive takes the lower one first.
func (s *search) branch(n *node, id int, chosen split) {
	orbit := []int{chosen.variable}
	if chosen.orbital {
		orbit = s.Orbit(chosen.variable, n.Ranges())
	}
	parts := n.Split(orbit, chosen.point, "a split of a linking variable")
	for side, part := range slices.Backward(parts[:]) {
		child := &node{Node: part, prices: n.prices, points: n.points, combinations: n.combinations, step: n.step, parent: id, above: side == 1}
		s.leaves.Open.Push(child, child.Bound(), bytesPerVariable*len(s.Variables)+bytesPerBlock*len(child.points))
	}
}

// prove runs a pass at the prices and raises the node's bound by it.
func (s *search) prove(n *node, prices family.Prices, tolerance float64) family.Pass {
	pass := s.Prove(prices, n.Ranges(), tolerance)
	if pass.Bound >= n.Bound() || pass.Cause == "" {
		n.cause = pass.Cause
	}
	n.Raise(pass.Bound, n.byPass("the Lagrangian bound", pass))
	s.tell(n, false)
	return pass
}

// refute tries to prove that the node holds no design. Without the cost, the Lagrangian charges every
// design nothing or less, so a positive bound on it leaves none.
func (s *search) refute(n *node, prices family.Prices) {
	const largestTolerance = 1e300
	prices.Objective = 0
	estimate := s.Refine(prices, n.Ranges()).Estimate
	if !(estimate > 0) {
		return
	}
	if pass := s.Prove(prices, n.Ranges(), min(estimate, largestTolerance)/2); pass.Bound > 0 {
		n.Raise(math.Inf(1), n.byPass("the Lagrangian without the cost", pass))
	}
}

// byPass is the reason for a bound that a pass proved.
func (n *node) byPass(step string, pass family.Pass) proof.Reason {
	why := proof.Reason{Rule: proof.Lagrangian, Step: step}
	if n.Recorded() {
		why.Subject = pass
	}
	return why
}

// tell reports the state while a node is being bounded.
func (s *search) tell(n *node, closing bool) {
	progress := Progress{Bound: min(s.bound(), n.Bound()), RootBound: s.rootBound, Nodes: s.nodes + 1, Closing: closing}
	if n.Depth() == 0 {
		progress.RootBound = progress.Bound
	}
	s.report(progress)
}

// allowance is the gap that the user allows: at the incumbent's cost, or at the estimate while there is none.
func (s *search) allowance(estimate float64) float64 {
	const finestAbsolute = 1e-14 // below this, steps would chase rounding errors
	cost := s.Cost
	if s.limits.Enough != nil {
		cost = min(cost, *s.limits.Enough)
	}
	if math.IsInf(cost, 1) {
		if cost = estimate; math.IsInf(cost, 0) {
			cost = 1
		}
	}
	return max(s.limits.Tolerance.Allowance(cost), finestAbsolute)
}

// lookForDesigns gives the primal heuristics a turn. They see the node's ranges and notes, and a copy of its bound.
func (s *search) lookForDesigns(n *node) {
	s.heuristics.Run(heuristic.Node{Ranges: n.Ranges(), Bound: n.Bound(), Prices: n.prices, Combinations: n.combinations})
}
