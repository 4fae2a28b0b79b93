package lagrange

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange/heuristic"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange/tree"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Rule is a subgradient rule. Equations here and in subgradient.go are those of Khajavirad and Michalek (2008).
type Rule uint8

// The rules. An iteration solves one block under Randomized, and every block under the others.
const (
	Randomized  Rule = iota // Eq. 9
	Incremental             // Eq. 8
	Full                    // Eq. 6
)

// Published is the strategy of the method paper, which is Section 3 of Khajavirad and Michalek (2008): subgradient steps
// a/(b+k) on linear prices, a local solve from the dual point, depth first, and a split at the mean of the largest variance.
type Published struct {
	Rule       Rule
	A, B       float64
	Iterations int
	Random     *rand.Rand

	// Step, if set, replaces a/(b+k). It must return a finite number. It only chooses prices, and any prices give a bound.
	Step       func(StepState) float64
	Cap        float64 // of one move, as DefaultCap, which 0 selects
	Deflection float64 // the weight of the previous direction, from 0 to below 1

	// Ascent receives the root's bound after some numbers of iterations.
	Ascent []Checkpoint

	scales []float64 // the typical size of each linking constraint's values, at the root
	cost   float64   // the typical cost of one block, at the root

	directions map[int]float64 // of each linking variable's last move at the node

	nextFixing int // the node count at which to look for a design without the local solver
}

// Calls of FixAndSolve grow rarer, between these counts of nodes.
const (
	firstFixing             = 4
	mostNodesBetweenFixings = 64
)

const (
	contenders        = 32 // the last steps, of which the best is kept
	stepsBetweenTries = 10 // to close a node below the root early
	// closingMargin is by how many allowances the estimate must clear the cutoff for such a try.
	closingMargin = 0.3
	// A pass may lose passShare of the allowance. Below the root it may lose spareShare of what the estimate
	// has to spare over the cutoff, or lackShare of what it lacks.
	passShare, spareShare, lackShare = 0.25, 0.9, 0.1
)

// Checkpoint is a proven bound after a number of iterations.
type Checkpoint struct {
	Iteration int
	Bound     float64
}

func (*Published) depthFirst() bool { return true }

func (p *Published) bound(s *search, n *node) split {
	if n.Depth() == 0 {
		n.prices, p.nextFixing = s.Zero(), firstFixing
	}
	// The steps need a point of every block. Below the root, local solves mostly give them.
	first := s.Refine(n.prices, n.Ranges())
	if n.points = first.Points; n.Depth() == 0 || first.Estimate > s.cutoff() {
		p.pass(s, n, 0)
	}
	if s.over(n) {
		return split{}
	}
	if n.Depth() == 0 {
		s.Improve(s.Start(n.points), linking.Ranges{}) // so that a run cut short has a design
		p.measure(s, n)
	}
	recent := bundle.Single(n.points)
	p.ascend(s, n)
	if !s.over(n) {
		s.Improve(s.Start(n.points), linking.Ranges{})
	}
	if math.IsInf(s.Cost, 1) && !s.over(n) {
		s.refute(n, n.prices)
	}
	if !s.over(n) && s.nodes >= p.nextFixing {
		p.nextFixing = s.nodes + min(s.nodes, mostNodesBetweenFixings)
		heuristic.FixAndSolve(s.Family, heuristic.Fixing{Points: s.Estimate(n.prices, n.Ranges()).Points}, n.Ranges(), s.allowance(n.Bound())/4)
	}
	// A coupled term has one value at a time, so its variance is taken between the node's first and last pass.
	combinations := bundle.Single(n.points)
	if s.HasCouplings() {
		for b := range combinations {
			combinations[b].Points = append(slices.Clip(combinations[b].Points), recent[b].Points...)
			combinations[b].Weights = append(combinations[b].Weights, recent[b].Weights...)
		}
	}
	return s.splitMostScattered(n, s.candidates(combinations, nil), p.scales)
}

// ascend takes the node's subgradient steps, and proves the bound that they lead to.
func (p *Published) ascend(s *search, n *node) {
	var last []family.Prices
	for k := 1; k <= p.Iterations && !s.over(n); k++ {
		if p.iterate(s, n, k); k > p.Iterations-contenders {
			last = append(last, n.prices)
		}
		if k == p.Iterations { // a subgradient step need not ascend, so the best of the last few is kept
			estimate := func(prices family.Prices) float64 { return s.Estimate(prices, n.Ranges()).Estimate }
			n.prices = slices.MaxFunc(last, func(a, b family.Prices) int { return cmp.Compare(estimate(a), estimate(b)) })
		}
		if k == p.Iterations || n.Depth() == 0 && isCheckpoint(k) || n.Depth() > 0 && k%stepsBetweenTries == 0 && p.closes(s, n) {
			p.pass(s, n, k)
		}
	}
}

// closes reports whether a pass is likely to close the node.
func (p *Published) closes(s *search, n *node) bool {
	enough := s.cutoff() + closingMargin*s.allowance(n.Bound())
	return s.Estimate(n.prices, n.Ranges()).Estimate > enough && s.Refine(n.prices, n.Ranges()).Estimate > enough
}

// isCheckpoint picks 5, 10, 20, 50, 100 and so on.
func isCheckpoint(k int) bool {
	for k >= 50 && k%10 == 0 {
		k /= 10
	}
	return k == 5 || k == 10 || k == 20
}

// pass is Eq. 10 at the node's prices.
func (p *Published) pass(s *search, n *node, iteration int) {
	estimate := s.Refine(n.prices, n.Ranges()).Estimate
	tolerance := passShare * s.allowance(estimate)
	if off := estimate - s.cutoff(); n.Depth() > 0 && !math.IsInf(off, 0) && !math.IsNaN(off) {
		tolerance = max(tolerance, spareShare*off, -lackShare*off) // below the root, only closing the node matters
	}
	pass := s.prove(n, n.prices, tolerance)
	if s.run.Stopped() {
		return
	}
	if n.points = pass.Points; n.Depth() == 0 {
		p.Ascent = append(p.Ascent, Checkpoint{iteration, pass.Bound})
	}
}

// DualPoint returns the blocks' optima after the root's iterations. Their copies need not agree.
func (p *Published) DualPoint(run *work.Run, f *family.Family, tolerance bnb.Tolerance) model.Design {
	s := &search{Family: f, limits: Limits{Tolerance: tolerance}, run: run}
	n := &node{Node: tree.New(f.Structure, nil).Root(f.Natural()), prices: f.Zero()}
	solveAll := func() {
		n.points = f.Prove(n.prices, n.Ranges(), s.allowance(f.Refine(n.prices, n.Ranges()).Estimate)).Points
	}
	solveAll()
	p.measure(s, n)
	for k := 1; k <= p.Iterations && !run.Stopped(); k++ {
		if p.iterate(s, n, k); k == p.Iterations {
			solveAll()
		}
	}
	return f.Start(n.points)
}
