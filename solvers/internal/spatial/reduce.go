package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

const (
	probeRounds = 4  // of cuts, for an LP that only gives a start to a local solve
	mostPasses  = 20 // of narrowing a node and bounding it again
	nodeRounds  = 30 // of cuts, at most, before a node is split

	// Propagation may creep towards its limit for ever, so it gets a fixed number of sweeps.
	rootSweeps = 12
	nodeSweeps = 4
)

// reduce raises a node's bound and narrows its box for as long as that pays.
// It reports whether the node may still hold a point below the cutoff.
func (t *search) reduce(n *node) bool {
	for pass, tightening := 0, true; ; pass++ {
		before, wasBlind := n.bound, t.relaxation.blind
		if !t.narrowBy(t.strategy.beforeLP, n) || !t.relax(n, nodeRounds) {
			return false
		}
		if n.depth == 0 {
			t.report()
			t.listen()
		}
		if pass == 0 || len(n.choices) > 0 {
			t.propose(n)
		}
		if n.Settled(n.box) {
			return t.settle(n)
		}
		if n.bound >= t.cutoff || !t.narrowBy(t.strategy.afterLP, n) {
			return t.discard(n)
		}
		if tightening = tightening && t.worthTightening(n, pass, before, wasBlind); tightening {
			if !t.narrowBy(t.strategy.thorough, n) {
				return t.discard(n)
			}
			continue
		}
		changed := len(n.changed)
		if pass < mostPasses && !t.narrowBy(t.strategy.lookahead, n) {
			return t.discard(n)
		}
		if len(n.changed) == changed {
			return true
		}
	}
}

// narrowingCutoff returns the cutoff to a step that cuts off what costs more, and records that
// nothing better is known of that part.
func (t *search) narrowingCutoff() float64 {
	t.dropped = min(t.dropped, t.cutoff)
	return t.cutoff
}

// ceiling is narrowingCutoff, lowered to a value that the node's cost can take.
func (t *search) ceiling(n *node) float64 { return n.goal.Ceiling(t.narrowingCutoff()) }

// enough is a bound on the cost of the node's LP with which the node is discarded.
func (t *search) enough(n *node) float64 {
	const margin = 1e-3 // of the way from the last value that the cost can take up to the cutoff
	if ceiling := n.goal.Ceiling(t.cutoff); ceiling < t.cutoff {
		return n.goal.ToCost(ceiling + margin*(t.cutoff-ceiling))
	}
	return n.goal.ToCost(t.cutoff)
}

// discard records that the node holds no point at or below the cutoff, and returns false.
func (t *search) discard(n *node) bool {
	n.raise(t.cutoff)
	return false
}

// propagation narrows the box by interval arithmetic, with the cost held to the cutoff.
type propagation struct{}

func (propagation) narrow(t *search, n *node) bool {
	if n.bound >= t.cutoff {
		return false
	}
	before := t.propagator.Effort
	var alive bool
	switch cutoff := t.ceiling(n); {
	case n.depth == 0:
		alive = t.propagator.Run(n.System, n.box, n.goal, cutoff, rootSweeps)
	case n.widths != nil:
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
	r.load(n)
	t.strongest = candidate{}
	for number, last := 1, math.Inf(-1); ; number++ {
		bound := n.goal.FromCost(r.minimize(n.goal.Cost, t.enough(n)))
		n.raise(bound)
		r.blind = !(bound > math.Inf(-1))
		if t.audit(n, "LP bound", true); n.bound >= t.cutoff {
			return false
		}
		r.measure()
		t.roundHarmless(n)
		if number == rounds || t.halted() || !t.separate(n, round{number, bound - last}) {
			break
		}
		if last = bound; number > mostIdle {
			r.age()
			r.dropIdleRows()
		}
	}
	n.start = r.leave()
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
	if gap := t.cutoff - n.unrounded; gap < math.Inf(1) {
		return gap
	}
	if math.IsInf(n.bound, 0) {
		return 1
	}
	return 1e-2 * (1 + math.Abs(n.bound))
}

// reducedCosts cuts off what the LP's multipliers prove to cost more than the cutoff.
type reducedCosts struct{}

func (reducedCosts) narrow(t *search, n *node) bool {
	r, alive := &t.relaxation, true
	if t.cutoff == math.Inf(1) {
		return true
	}
	r.lp.Narrow(n.goal.ToCost(t.ceiling(n)), func(index int, within interval.Interval) {
		if q := r.quantityOf(index); q != 0 {
			alive = n.restrict(q, within) && alive
		}
	})
	return alive
}
