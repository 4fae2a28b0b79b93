package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/work"
)

// Dives and neighbourhood searches are short searches of a part of the box, on an LP of their own.
// Only their designs are kept.

const (
	// The shares of the search's effort that each may take.
	diveShare          = 0.08
	neighbourhoodShare = 0.08

	// diveBacktracks is how many more nodes than one for each choice a dive may visit.
	diveBacktracks = 10
	// neighbourhoodNodes is the size of a neighbourhood's search; it is small enough to try many.
	neighbourhoodNodes = 200
	// leastFixed is the share of the choices that a neighbourhood must fix, to be much easier than the block.
	leastFixed = 0.4
	// briefEffort is what a short search may spend even when the search itself has only begun.
	briefEffort = 100 * work.Millisecond
	// easyEffort is what a search spends before it looks around: most blocks are closed by then.
	easyEffort = 3 * work.Millisecond
)

// searchBriefly searches a node that is no part of the tree, and keeps the best design.
func (t *search) searchBriefly(n *node, strategy *strategy, nodes int) {
	brief := t.helper(strategy)
	defer brief.release()
	brief.payer, brief.limit = &t.meter, max(briefEffort, t.effort/4)
	brief.open.Push(n, n.bound, 0)
	for brief.nodes < nodes && brief.open.Least() < brief.cutoff && !brief.halted() && !(strategy.depthFirst && brief.cost < t.cost) {
		brief.step()
	}
	t.lessons = append(t.lessons, brief.lessons...)
	if brief.cost < t.cost {
		t.keep(brief.best)
	}
}

// diving rounds one choice after another, by a rule that changes from dive to dive.
type diving struct{}

func (diving) propose(t *search, n *node) {
	if n.Open != nil || t.effort < easyEffort || !t.affords(&t.dives, t.urgency()*diveShare) || t.integral(n) {
		return
	}
	t.attempt(&t.dives, func() {
		strategy := diveStrategy
		strategy.choosers = []chooser{rounding(t.dives.calls % int(roundings))}
		t.searchBriefly(n.child(), &strategy, len(n.choices)+diveBacktracks)
	})
}

// urgency multiplies the share of a heuristic while no design is known.
func (t *search) urgency() float64 {
	if t.best.X == nil {
		return 4
	}
	return 1
}

// rounding is a dive's rule for the choice to round next.
type rounding int

const (
	roundUp      rounding = iota // the one that is nearest to its next value up, which suits "choose one of these"
	roundGuided                  // the one that is nearest to the best design's value, towards that
	roundNearest                 // the one that is nearest to a value
	roundCheaply                 // the one whose pseudo-costs differ most, towards the cheaper side
	roundings
)

func (rule rounding) choose(t *search, n *node) split {
	best, least, guide := split{}, math.Inf(1), t.hint(n)
	for _, c := range t.candidates(n) {
		up, score := c.up < c.down, min(c.down, c.up)/(c.down+c.up)
		switch {
		case rule == roundUp:
			up, score = true, c.up/(c.down+c.up)
		case rule == roundGuided && guide != nil:
			up, score = guide[c.quantity] > c.value, math.Abs(guide[c.quantity]-c.value)
		case rule == roundCheaply:
			below, above := t.predict(n, c)
			up, score = above < below, min(below, above)/max(below, above)
		}
		if score < least {
			best, least = c.split(), score
			best.upFirst = up
		}
	}
	return best
}

// neighbourhoods fixes the choices on which the LP's point agrees with the best design, and searches the rest
// (relaxation induced neighbourhood search, by Danna, Rothberg and Le Pape, 2005). Without a design, it keeps each
// choice to the values next to the LP's point (relaxation enforced neighbourhood search, by Berthold, 2014).
type neighbourhoods struct{}

func (neighbourhoods) propose(t *search, n *node) {
	if n.Open != nil || n.top == nil || len(n.choices) < fewValues/2 || t.effort < 10*easyEffort ||
		!t.affords(&t.neighbourhoods, t.urgency()*neighbourhoodShare) || t.integral(n) {
		return
	}
	part, guide, open, fixed := n.top.child(), t.hint(n), 0, 0
	for i := range n.choices {
		c := &n.choices[i]
		if part.box[c.quantity].IsPoint() {
			continue
		}
		value := n.box[c.quantity].Clamp(t.relaxation.values[c.quantity])
		within := interval.New(c.Floor(value), c.Ceil(value))
		if nearest := c.Nearest(value); math.Abs(nearest-value) <= admitted*within.Width() {
			within = interval.Point(nearest)
		}
		if open++; guide != nil && within != interval.Point(guide[c.quantity]) {
			continue
		}
		if part.restrict(c.quantity, within) && within.IsPoint() {
			fixed++
		}
	}
	if float64(fixed) >= leastFixed*float64(open) {
		t.attempt(&t.neighbourhoods, func() { t.searchBriefly(part, &neighbourhoodStrategy, neighbourhoodNodes) })
	}
}
