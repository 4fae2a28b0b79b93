package spatial

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// A neighbourhood search fixes most choices and searches the rest (large neighbourhood search).

const (
	// agreementShare and surroundingShare are the shares of the search's effort for the two kinds.
	agreementShare   = 0.05
	surroundingShare = 0.08
	// neighbourhoodNodes and surroundingNodes are the sizes of their searches, which are small enough to try many.
	neighbourhoodNodes = 200
	surroundingNodes   = 100
	// leastFixed is the share of the choices that a neighbourhood must fix, to be much easier than the block.
	leastFixed = 0.4
	// firstFree is the share of the choices that the first surrounding leaves free, and freeGrowth the factor
	// by which that adapts: up after a search that found nothing to its end, and down after one that was cut short.
	firstFree  = 0.2
	freeGrowth = 1.2
	// mostInARow is the number of searches at one node.
	mostInARow = 8
)

// neighbourhood is the account of one kind of neighbourhood.
type neighbourhood struct {
	account
	steps float64 // by which its size has grown
}

// neighbourhoods searches where the LP's point and the best design agree, and around random places of the best design.
type neighbourhoods struct{}

func (neighbourhoods) propose(t *search, n *node) {
	if n.Open != nil || len(n.choices) < fewValues/2 || t.effort < hardlyEasyEffort {
		return
	}
	if t.affords(&t.agreements.account, t.urgency()*agreementShare) && !t.integral(n) {
		if part := t.agreement(n); part != nil {
			t.attempt(&t.agreements.account, func() { t.searchBriefly(part, &neighbourhoodStrategy, neighbourhoodNodes) })
		}
	}
	s := &t.surroundings
	for k := 0; k < mostInARow && t.best.X != nil && n.bound < t.cutoff && !t.halted() && t.affords(&s.account, surroundingShare); k++ {
		exhausted := true
		won := t.attempt(&s.account, func() { exhausted = t.searchBriefly(t.surrounding(n), &neighbourhoodStrategy, surroundingNodes) })
		if !exhausted {
			s.steps--
		} else if !won && s.free() < 1-leastFixed {
			s.steps++
		}
	}
}

func (s *neighbourhood) free() float64 { return firstFree * math.Pow(freeGrowth, s.steps) }

// agreement fixes the choices on which the LP's point agrees with the best design (relaxation induced neighbourhood search,
// by Danna, Rothberg and Le Pape, 2005). Without a design, it keeps each choice to the values next to the LP's point
// (relaxation enforced neighbourhood search, by Berthold, 2014). It returns nil if that fixes too few.
func (t *search) agreement(n *node) *node {
	part, guide, open, fixed := n.whole().child(), t.hint(n), 0, 0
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
	if float64(fixed) < leastFixed*float64(open) {
		return nil
	}
	return part
}

// surrounding fixes the choices at the best design's values, but for those that are nearest to a random one.
func (t *search) surrounding(n *node) *node {
	part, guide := n.whole().child(), t.hint(n)
	open := slices.DeleteFunc(slices.Clone(n.choices), func(c choice) bool { return part.box[c.quantity].IsPoint() })
	if len(open) == 0 {
		return part
	}
	random := rand.New(rand.NewPCG(uint64(t.surroundings.calls), uint64(t.lane)))
	ranks := t.nearness(part, open[random.IntN(len(open))].quantity, random)
	slices.SortStableFunc(open, func(a, b choice) int { return ranks[a.quantity] - ranks[b.quantity] })
	for _, c := range open[min(len(open), 2+int(t.surroundings.free()*float64(len(open)))):] {
		if value := guide[c.quantity]; part.box[c.quantity].Clamp(value) == value {
			part.restrict(c.quantity, interval.Point(value))
		}
	}
	return part
}
