package spatial

import "math"

const (
	// diveShare is the share of the search's effort that dives may take.
	diveShare = 0.08
	// diveBacktracks is how many more nodes than one for each choice a dive may visit.
	diveBacktracks = 10
)

// diving rounds one choice after another, by a rule that changes from dive to dive.
type diving struct{}

func (diving) propose(t *search, n *node) {
	if n.Open != nil || t.effort < easyEffort || !t.affords(&t.dives, t.urgency()*diveShare) || t.integral(n) {
		return
	}
	t.attempt(&t.dives, func() { t.dive(n, rounding(t.dives.calls%int(roundings))) })
}

func (t *search) dive(n *node, rule rounding) {
	strategy := diveStrategy
	strategy.choosers = []chooser{rule}
	t.searchBriefly(n.child(), &strategy, len(n.choices)+diveBacktracks)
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
