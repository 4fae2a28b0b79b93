// Package lagrange is Lagrangian branch and bound: it splits the ranges of a family's ties until the
// dual bound of every part meets the best design. A Strategy bounds one node and chooses its split.
package lagrange

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/queue"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
	"github.com/quasisep/quasisep/solvers/internal/work"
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
	bound  float64
	cause  string // why the last pass left a block unresolved

	depth, parent int
	above         bool
}

type search struct {
	*family.Family
	Limits
	Outcome
	run    *work.Run
	report func(bound float64, nodes int)
	open   queue.Queue[*node]
	closed float64 // the least bound of the closed nodes
	stuck  float64 // and of those that could not be closed or split
	whole  family.Ranges

	nextRepair int // the node count at which to look for a design without the local solver
}

// Search runs on a prepared family. It reports each gain.
func Search(run *work.Run, f *family.Family, strategy Strategy, limits Limits, report func(bound float64, nodes int)) Outcome {
	inf := math.Inf(1)
	s := &search{Family: f, Limits: limits, run: run, report: report, closed: inf, stuck: inf, whole: f.Natural(), nextRepair: 4}
	s.open.Budget = limits.Memory
	root := &node{ranges: s.whole, bound: -inf, parent: -1}
	for s.visit(root, strategy); ; s.visit(s.open.Pop(strategy.depthFirst()), strategy) {
		s.Bound = s.least()
		report(s.Bound, s.Outcome.Nodes)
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
func (s *search) cutoff() float64 { return s.Tolerance.Cutoff(s.Cost) }

// over reports whether there is no more to do at the node.
func (s *search) over(n *node) bool { return n.bound >= s.cutoff() || s.run.Stopped() }

func (s *search) visit(n *node, strategy Strategy) {
	var chosen split
	if !s.Propagate(n.ranges) {
		n.bound = math.Inf(1)
	}
	if !s.over(n) {
		chosen = strategy.bound(s, n)
	}
	if !s.over(n) && s.Outcome.Nodes >= s.nextRepair {
		s.nextRepair = s.Outcome.Nodes + min(s.Outcome.Nodes, 64)
		s.Repair(s.Estimate(n.prices, n.ranges).Points, n.ranges, s.allowance(n.bound)/4)
	}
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

func (s *search) fate(n *node) string {
	switch {
	case math.IsInf(n.bound, 1):
		return "infeasible"
	case n.bound >= s.Cost:
		return "bound"
	}
	return "gap"
}

func (s *search) branch(n *node, id int, chosen split) {
	halves := spatial.Halves(chosen.point, s.Slots[chosen.slot].Integer)
	for side, half := range slices.Backward(halves[:]) {
		child := &node{ranges: slices.Clone(n.ranges), prices: n.prices, points: n.points, bound: n.bound, depth: n.depth + 1, parent: id, above: side == 1}
		child.ranges[chosen.slot] = child.ranges[chosen.slot].Intersect(half)
		s.open.Push(child, child.bound, 32*len(child.ranges)+100*len(child.points))
	}
}

// prove runs a pass at the prices and raises the node's bound by it.
func (s *search) prove(n *node, prices family.Prices, tolerance float64) family.Pass {
	pass := s.Prove(prices, n.ranges, tolerance)
	if pass.Bound >= n.bound || pass.Cause == "" {
		n.bound, n.cause = max(n.bound, pass.Bound), pass.Cause
	}
	s.report(min(s.least(), n.bound), s.Outcome.Nodes+1)
	return pass
}

// allowance is the gap that the user allows, at the estimate while there is no design.
func (s *search) allowance(estimate float64) float64 {
	cost := s.Cost
	if math.IsInf(cost, 1) {
		if cost = estimate; math.IsInf(cost, 0) {
			cost = 1
		}
	}
	return max(cost-s.Tolerance.Cutoff(cost), 1e-10*math.Abs(cost), 1e-14)
}

// refute tries to prove that the node holds no design, by its prices without the objective.
func (s *search) refute(n *node, prices family.Prices) {
	prices.Objective = 0
	if estimate := s.Refine(prices, n.ranges).Estimate; estimate > 0 && s.Prove(prices, n.ranges, min(estimate, 1e300)/2).Bound > 0 {
		n.bound = math.Inf(1)
	}
}
