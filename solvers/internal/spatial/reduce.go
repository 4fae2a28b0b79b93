package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/scratch"
)

const (
	probeRounds = 4  // of cuts, for an LP that only gives a start to a local solve
	nodeRounds  = 30 // of cuts, at most, before a node is split

	// Propagation may creep towards its limit for ever, so it gets a fixed number of sweeps.
	rootSweeps = 12
	nodeSweeps = 4
)

// reduce raises a node's bound and narrows its box for as long as that pays.
// It reports whether the node may still hold a point below the cutoff.
func (t *search) reduce(n *node) bool {
	for pass := 0; ; pass++ {
		before := n.bound
		if !t.narrowBy(t.strategy.beforeLP, n) || !t.relax(n, nodeRounds) {
			return false
		}
		if n.depth == 0 {
			t.report()
			t.listen()
		}
		if pass == 0 {
			t.propose(n)
		}
		if n.Settled(n.box) {
			return t.settle(n)
		}
		if n.bound >= t.cutoff || !t.narrowBy(t.strategy.afterLP, n) {
			return t.discard(n)
		}
		if !t.worthTightening(n, pass, before) {
			return true
		}
		if !t.narrowBy(t.strategy.thorough, n) {
			return t.discard(n)
		}
	}
}

// narrowingCutoff returns the cutoff to a step that cuts off what costs more, and records that
// nothing better is known of that part.
func (t *search) narrowingCutoff() float64 {
	t.dropped = min(t.dropped, t.cutoff)
	return t.cutoff
}

// discard records that the node holds no point at or below the cutoff, and returns false.
func (t *search) discard(n *node) bool {
	n.bound = max(n.bound, t.cutoff)
	return false
}

// propagation narrows the box by interval arithmetic, with the cost held to the cutoff.
type propagation struct{}

func (propagation) narrow(t *search, n *node) bool {
	if n.bound >= t.cutoff {
		return false
	}
	before, alive := t.propagator.Effort, false
	switch cutoff := t.narrowingCutoff(); {
	case n.depth == 0:
		alive = t.propagator.Run(n.System, n.box, n.goal, cutoff, rootSweeps)
	case n.large() && n.widths != nil:
		alive = t.propagator.RunFrom(n.System, n.box, n.changed, n.goal, cutoff, rootSweeps)
	default:
		alive = t.propagator.Run(n.System, n.box, n.goal, cutoff, nodeSweeps)
	}
	n.changed = n.changed[:0]
	if t.spend(t.propagator.Effort - before); !alive {
		return t.discard(n)
	}
	if n.widths == nil {
		for _, within := range n.box {
			n.widths = append(n.widths, Span(within))
		}
	}
	n.raise(n.goal.Least(n.box))
	return n.bound < t.cutoff
}

// Span is a finite, positive stand-in for a range's width.
func Span(x interval.Interval) float64 {
	return max(min(x.Width(), 1e4*max(1, math.Abs(x.Clamp(0)))), 1e-300)
}

// relax solves the node's LP, adding cuts while they gain more than a split would.
func (t *search) relax(n *node, rounds int) bool {
	r := &t.relaxation
	if len(n.Columns) > mostColumns {
		r.node, r.misses, r.values = nil, nil, scratch.Resize(r.values, len(n.box))
		for q := range n.box {
			r.values[q] = n.box[q].Mid()
		}
		return true
	}
	r.load(n, t.hint(n))
	for round, last := 1, math.Inf(-1); ; round++ {
		bound := n.goal.FromCost(r.minimize(n.goal.Cost, n.goal.ToCost(t.cutoff)))
		n.raise(bound)
		if t.audit(n, "LP bound", true); n.bound >= t.cutoff {
			return false
		}
		r.measure()
		if round == rounds || t.halted() || !t.worthCutting(n, round, bound-last) || !t.separate(n) {
			break
		}
		last = bound
	}
	n.start = r.basis()
	return true
}

// hint returns the quantities at the best point.
func (t *search) hint(n *node) []float64 {
	if t.best.X == nil {
		return nil
	}
	r := &t.relaxation
	r.hint = scratch.Resize(r.hint, len(n.box))
	t.values = t.Block.Graph.Eval(t.best.X, t.values)
	n.Lift(t.values, r.hint)
	return r.hint
}

// gap is what the node's bound still has to gain, or a stand-in while there is no cutoff.
func (t *search) gap(n *node) float64 {
	if gap := t.cutoff - n.bound; gap < math.Inf(1) {
		return gap
	}
	if math.IsInf(n.bound, 0) {
		return 1
	}
	return 1e-2 * (1 + math.Abs(n.bound))
}

func (t *search) worthCutting(n *node, round int, gained float64) bool {
	var byCuts, bySplits float64
	for k := range t.relaxation.misses {
		if m := &t.relaxation.misses[k]; m.cuttable {
			byCuts += m.worth()
		} else {
			bySplits += m.worth()
		}
	}
	gap := t.gap(n)
	if round > 1 && gained > 0.3*gap || round == 1 && n.depth == 0 {
		return true
	}
	return byCuts > 0.3*gap || byCuts > bySplits && byCuts > 1e-3*gap || bySplits == 0 && round < 4
}

// reducedCosts cuts off what the LP's multipliers prove to cost more than the cutoff.
type reducedCosts struct{}

func (reducedCosts) narrow(t *search, n *node) bool {
	r, alive := &t.relaxation, true
	if r.node != n || t.cutoff == math.Inf(1) {
		return true
	}
	r.lp.Narrow(n.goal.ToCost(t.narrowingCutoff()), func(index int, within interval.Interval) {
		if q := r.quantityOf(index); q != 0 {
			alive = n.restrict(q, within) && alive
		}
	})
	return alive
}

func (t *search) worthTightening(n *node, pass int, before float64) bool {
	switch {
	case t.relaxation.node != n || n.Open != nil && n.depth > 0 || t.halted():
		return false
	case pass == 0:
		return n.depth == 0 || math.IsInf(n.bound, -1)
	}
	return pass < 20 && n.bound-before > 0.25*(t.gap(n)+n.bound-before) || math.IsInf(before, -1) && n.bound > before
}
