package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
	"github.com/quasisep/quasisep/solvers/internal/spatial/propagate"
)

// The node loop of branch and reduce (Ryoo and Sahinidis, "A branch-and-reduce approach to global optimization", 1996):
// propagate, solve the LP with rounds of cuts, look for designs, and tighten by the LP, for as long as that gains more than a split would.

const (
	mostPasses = 20 // of tightening a node and bounding it again
	mostRounds = 30 // of cuts in one pass
	// paidPass is the share of the gap that a pass with OBBT must close to be followed by another.
	paidPass = 0.25
)

// stage is a place in the node loop at which propagators run. See plugins.
type stage uint8

const (
	beforeLP stage = iota
	afterLP
	thorough
	lookahead
	stages
)

// reduce raises the current node's bound and tightens its box. It reports whether the node is still to be split.
func (t *search) reduce() bool {
	n := t.current
	for pass, tightening := 0, true; ; pass++ {
		before, wasBlind := n.Bound(), pass > 0 && t.lp.View().Blind()
		if !t.propagateBeforeLP() || !t.relax(mostRounds) {
			return false
		}
		if n.Depth() == 0 {
			t.report()
			t.listen()
		}
		if pass == 0 || len(n.Discrete) > 0 {
			for _, h := range t.heuristics {
				h.Run(heuristicHost{t})
			}
		}
		if n.SingleDesign() {
			return t.settle()
		}
		if t.cutoff.Prunes(n.Node) || !t.propagate(afterLP, t.plugins.afterLP...) {
			return false
		}
		if tightening = tightening && t.worthTightening(pass, before, wasBlind); tightening {
			if !t.propagate(thorough, t.plugins.thorough...) {
				return false
			}
			continue
		}
		changes := n.Changes()
		if pass < mostPasses && !t.propagate(lookahead, t.plugins.lookahead...) {
			return false
		}
		if n.Changes() == changes {
			return true
		}
	}
}

// propagate runs propagators on the current node. It prunes the node, and reports false, if one leaves it empty.
func (t *search) propagate(at stage, propagators ...propagate.Propagator) bool {
	t.stage = at
	for _, propagator := range propagators {
		if propagator(propagatorHost{t}, t.current.Node); t.current.Empty() {
			return !t.cutoff.Prunes(t.current.Node)
		}
	}
	return true
}

// propagateBeforeLP reports whether the current node is still below the cutoff, and so worth an LP.
func (t *search) propagateBeforeLP() bool {
	for _, propagator := range t.plugins.beforeLP {
		if t.reaches(t.current.Bound()) || !t.propagate(beforeLP, propagator) {
			return false
		}
	}
	return !t.reaches(t.current.Bound())
}

// relax solves the current node's LP, with at most so many rounds of cuts. It reports whether the node is still below the cutoff.
func (t *search) relax(rounds int) bool {
	n := t.current
	t.lp.Load(n.Node, n.basis)
	t.history.NewLP()
	for number, last := 1, math.Inf(-1); ; number++ {
		bound := t.lp.Solve(t.cutoff.Value())
		if t.reaches(n.Bound()) {
			return false
		}
		t.lp.Measure()
		t.lp.Shift(n.subtree.shiftables, &t.shifting)
		if number == rounds || t.meter.Halted() || !t.separate(number, bound-last) {
			break
		}
		if last = bound; number > nodelp.MostIdle {
			t.lp.Age()
		}
	}
	n.basis = t.lp.Leave()
	return true
}

// separate runs the separators after a solve that gained so much, and reports whether they added any cut.
func (t *search) separate(number int, gained float64) bool {
	separators := t.current.subtree.compiled.separators
	if t.isSubSearch() {
		separators = t.current.subtree.compiled.subSearchSeparators
	}
	round, before := cuts.Round{View: t.lp.View(), Search: separatorHost{t}, Number: number, Gained: gained}, t.lp.Rows()
	for _, separator := range separators {
		separator.Separate(round, t.lp.Sink())
	}
	return t.lp.Rows() > before
}

// worthTightening reports whether to run the thorough propagators, after a pass that started from that bound.
// They run at a root and where the LP is blind, and again for as long as a pass closes enough of the gap.
func (t *search) worthTightening(pass int, before float64, wasBlind bool) bool {
	n, blind := t.current, t.lp.View().Blind()
	switch {
	case len(t.plugins.thorough) == 0 || n.Open != nil && n.Depth() > 0 || t.meter.Halted() || pass >= mostPasses:
		return false
	case pass == 0:
		return n.Depth() == 0 && (blind || !t.hasty || !t.Untightened) || blind && propagate.OBBTBudget(&t.meter, &t.accounts[thorough]) > 0
	case wasBlind && !blind:
		return true
	}
	gained := n.Bound() - before
	if !t.hasty {
		return gained > paidPass*(t.gap()+gained)
	}
	paid := gained > hastyPaidPass*(t.gap()+gained)
	t.tightenedInVain = t.tightenedInVain || pass == 1 && !paid
	return paid
}
