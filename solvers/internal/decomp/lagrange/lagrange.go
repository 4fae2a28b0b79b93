// Package lagrange is Lagrangian branch and bound: it splits the ranges of a family's ties until the
// dual bound of every part meets the best design. A Strategy bounds one node and chooses its split.
package lagrange

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/queue"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

// Strategy is Tuned or Published.
type Strategy interface {
	// bound raises the node's bound, and returns how to split the node if that leaves it open.
	bound(s *search, n *node) split
	depthFirst() bool
}

// Limits end a search.
type Limits struct {
	Tolerance spatial.Tolerance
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
	Bound, RootBound float64
	Nodes            int
	Ending           spatial.Ending
	Cause            string
	Visits           []Visit // of the top levels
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

// recordedDepth is the last level of which visits are kept.
const recordedDepth = 6

type node struct {
	ranges family.Ranges
	prices family.Prices // the parent's last, or nil slots at the root
	points []model.Point // the blocks' best at those prices
	mixes  []bundle.Mix  // the parent's last, or nil
	step   float64       // the bundle method's last
	bound  float64
	cause  string // why the last pass left a block unresolved

	witness []model.Point // the audit's design if the node holds it, or nil

	depth, parent int
	above         bool
}

type search struct {
	*family.Family
	Limits
	Outcome
	run    *work.Run
	report func(Progress)
	open   queue.Queue[*node]
	closed float64 // the least bound of the closed nodes
	stuck  float64 // and of those that could not be closed or split
	whole  family.Ranges

	audit      *witness.Audit // nil when off
	heuristics heuristics
	oracle     oracle
}

// Search runs on a prepared family. It reports each gain.
func Search(run *work.Run, f *family.Family, strategy Strategy, limits Limits, report func(Progress)) Outcome {
	inf := math.Inf(1)
	s := &search{Family: f, Limits: limits, run: run, report: report, closed: inf, stuck: inf, whole: f.Natural(), oracle: newOracle(f)}
	f.RunOn(run)
	s.RootBound = -inf
	s.open.Budget = limits.Memory
	root := &node{ranges: s.whole, bound: -inf, parent: -1}
	s.audit, root.witness = f.Witness()
	for s.visit(root, strategy); ; s.visit(s.open.Pop(strategy.depthFirst()), strategy) {
		s.Bound = s.least()
		report(Progress{Bound: s.Bound, RootBound: s.RootBound, Nodes: s.Outcome.Nodes})
		switch {
		case s.Bound >= s.cutoff():
			s.Ending = spatial.Closed
		case run.Stopped():
			s.Ending = spatial.Stopped
		case s.stuck < s.cutoff():
			s.Ending = spatial.Unresolved
		case s.Outcome.Nodes == limits.Nodes:
			s.Ending = spatial.OutOfNodes
		default:
			continue
		}
		return s.Outcome
	}
}

func (s *search) least() float64  { return min(s.closed, s.stuck, s.open.Least(), s.Cost) }
func (s *search) cutoff() float64 { return s.Cutoff(s.Cost) }

// over reports whether there is no more to do at the node.
func (s *search) over(n *node) bool {
	s.Adopt()
	return n.bound >= s.cutoff() || s.run.Stopped()
}

func (s *search) visit(n *node, strategy Strategy) {
	var chosen split
	if !s.Propagate(n.ranges) {
		n.bound = math.Inf(1)
	}
	s.auditNode(n, "propagation of the ties")
	if !s.over(n) {
		chosen = strategy.bound(s, n)
	}
	if !chosen.valid && n.cause == "" {
		s.exhaust(n)
	}
	s.auditNode(n, "the Lagrangian bound")
	if n.depth == 0 {
		s.RootBound = min(n.bound, s.Cost)
	}
	visit := Visit{ID: s.Outcome.Nodes, Parent: n.parent, Depth: n.depth, Above: n.above, Bound: n.bound, Cost: s.Cost, Fate: "open"}
	switch s.Outcome.Nodes++; {
	case n.bound >= s.cutoff():
		s.closed, visit.Fate = min(s.closed, n.bound), s.fate(n)
	case s.run.Stopped():
		s.open.Push(n, n.bound, 0)
	case n.cause != "" || !chosen.valid:
		s.stuck, s.Cause = min(s.stuck, n.bound), n.cause
		if n.cause == "" {
			s.Cause = "the ties between the blocks cannot be split further; give the shared variables and the coupled terms finite bounds, or allow a larger gap"
		}
	default:
		visit.Fate, visit.Variable, visit.Split = "branched", s.Name(chosen.slot), chosen.point
		s.branch(n, visit.ID, chosen)
	}
	if n.depth <= recordedDepth {
		s.Visits = append(s.Visits, visit)
	}
}

// exhaust is the last resort at a node that cannot be split. Its ties are as good as fixed, so the blocks need
// no prices, and their best points together are a design.
func (s *search) exhaust(n *node) {
	const (
		passes         = 3 // since one that finds far better points than the known ones proves only a coarse bound
		allowanceShare = 0.25
	)
	for pass := 0; pass < passes && !s.over(n); pass++ {
		s.Offer(s.Start(s.prove(n, s.Zero(), allowanceShare*s.allowance(n.bound)).Points))
	}
}

func (s *search) fate(n *node) string {
	switch {
	case math.IsInf(n.bound, 1):
		return "infeasible"
	case n.bound >= s.Cost:
		return "bound"
	}
	return "gap"
}

// branch makes the two children of a node. Of twins that the node does not tell apart, either all lie below the
// split or one lies above it, and that one may as well be the chosen one: orbital branching (Ostrowski and others, 2011).
func (s *search) branch(n *node, id int, chosen split) {
	halves, orbit := s.Slots[chosen.slot].Domain.Halves(chosen.point), []int{chosen.slot}
	if chosen.orbital {
		orbit = s.Orbit(chosen.slot, n.ranges)
	}
	var children []*node
	for side, slots := range [...][]int{orbit, orbit[:1]} {
		child := &node{
			ranges: slices.Clone(n.ranges), prices: n.prices, points: n.points, mixes: n.mixes, step: n.step,
			bound: n.bound, depth: n.depth + 1, parent: id, above: side == 1,
		}
		for _, slot := range slots {
			child.ranges[slot] = child.ranges[slot].Intersect(halves[side])
		}
		children = append(children, child)
	}
	s.auditSplit(n, orbit, children)
	for _, child := range slices.Backward(children) {
		s.open.Push(child, child.bound, bytesPerSlot*len(child.ranges)+bytesPerBlock*len(child.points))
	}
}

// What an open node takes of memory, with its share of what it has in common with its sibling.
const (
	bytesPerSlot  = 32
	bytesPerBlock = 200
)

// prove runs a pass at the prices and raises the node's bound by it.
func (s *search) prove(n *node, prices family.Prices, tolerance float64) family.Pass {
	pass := s.Prove(prices, n.ranges, tolerance)
	if pass.Bound >= n.bound || pass.Cause == "" {
		n.bound, n.cause = max(n.bound, pass.Bound), pass.Cause
	}
	s.tell(n, false)
	return pass
}

// tell reports the state while a node is being bounded.
func (s *search) tell(n *node, closing bool) {
	progress := Progress{Bound: min(s.least(), n.bound), RootBound: s.RootBound, Nodes: s.Outcome.Nodes + 1, Closing: closing}
	if n.depth == 0 {
		progress.RootBound = progress.Bound
	}
	s.report(progress)
}

// allowance is the gap that the user allows, at the estimate while there is no design.
func (s *search) allowance(estimate float64) float64 {
	cost := s.Cost
	if s.Enough != nil {
		cost = min(cost, *s.Enough)
	}
	if math.IsInf(cost, 1) {
		if cost = estimate; math.IsInf(cost, 0) {
			cost = 1
		}
	}
	const finestRelative, finestAbsolute = 1e-10, 1e-14 // below these, steps would chase rounding errors
	return max(cost-s.Tolerance.Cutoff(cost), finestRelative*math.Abs(cost), finestAbsolute)
}

// refute tries to prove that the node holds no design, by its prices without the objective.
func (s *search) refute(n *node, prices family.Prices) {
	prices.Objective = 0
	if estimate := s.Refine(prices, n.ranges).Estimate; estimate > 0 && s.Prove(prices, n.ranges, min(estimate, 1e300)/2).Bound > 0 {
		n.bound = math.Inf(1)
	}
}
