package platform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

const (
	// firstEffort limits a block's first proof, so that one hard block cannot hold up all else.
	firstEffort = 300 * work.Millisecond
	// effortGrowth is how much more a proof may take than the last one of the block's own optimum, or of the same subfamily.
	effortGrowth = 4
	// aloneShare is the share of the allowed gap that the blocks' own optima may use up together.
	aloneShare = 0.25
	// negligibleShare is the share of the allowed gap that the members' unseen violations of cuts may add up to.
	negligibleShare = 0.01
)

// negligible is a change in one member's cost that does not count at a level.
func (s *search) negligible(level int) float64 {
	return negligibleShare * s.allowance(level) / float64(len(s.members))
}

// prove bounds a member's cost plus its priced coordinates, to within the tolerance if the effort allows.
func (s *search) prove(b int, priced model.Priced, known model.Point, tolerance float64) spatial.Outcome {
	m := s.members[b]
	if s.run.Stopped() {
		return spatial.Outcome{Cost: inf, Bound: -inf, Ending: spatial.Stopped}
	}
	request := spatial.Request{
		Priced: priced, Enough: inf, Tolerance: spatial.Tolerance{Absolute: tolerance, Relative: finestGap},
		EffortLimit: max(firstEffort, effortGrowth*m.effort), Memory: s.Memory,
	}
	if known.X != nil {
		request.Known = []model.Point{known}
	}
	outcome := m.solver.Solve(s.run, request)
	m.remember(outcome.Best)
	s.audit.checkProof(s.family, b, priced, outcome.Bound)
	return outcome
}

// proveAlone bounds each member's own optimum, with more effort each time that it is called.
func (s *search) proveAlone() {
	tolerance := aloneShare * s.allowance(len(s.levels)-1) / float64(len(s.members))
	s.run.Each(len(s.members), func(b int) {
		m := s.members[b]
		if m.aloneDone || m.least == inf {
			return
		}
		outcome := s.prove(b, m.unconfined(nil), m.best.Point, tolerance)
		m.least, m.effort, m.aloneDone = max(m.least, outcome.Bound), outcome.Effort, outcome.Ending != spatial.OutOfNodes
	})
	s.addUpAlone()
}

func (s *search) aloneUnfinished() bool {
	return slices.ContainsFunc(s.members, func(m *member) bool { return !m.aloneDone })
}

// confine gives ends to the coordinates that have none, without which no linear program proves anything.
// The ends are proved for the designs that cost less than the dearest incumbent, and that cost becomes the ceiling.
func (s *search) confine() {
	dearest := slices.IndexFunc(s.levels, func(l level) bool { return l.cost < inf })
	if dearest < 0 || s.ceiling < inf || s.alone == -inf || !slices.ContainsFunc(s.coordinates, func(c coordinate) bool { return !c.within.Bounded() }) {
		return
	}
	s.ceiling = interval.AddUp(s.levels[dearest].cost, -s.partsCost(s.emptyPlatform()))
	room := max(0, interval.AddUp(s.ceiling, -s.alone))
	s.run.Each(len(s.members), func(b int) {
		m := s.members[b]
		m.ranges[0] = interval.AtMost(interval.AddUp(m.least, room)).Scale(m.sense)
		for k := range m.width() {
			within := &s.coordinates[m.first+k].within
			if within.Lo == -inf {
				within.Lo = s.proveEnd(b, k, 1)
			}
			if within.Hi == inf {
				within.Hi = -s.proveEnd(b, k, -1)
			}
		}
	})
}

// proveEnd bounds the least value of a coordinate times the sign. A rough end serves as well as a fine one.
func (s *search) proveEnd(b, k int, sign float64) float64 {
	m := s.members[b]
	priced := m.priced(nil)
	priced.Prices[0], priced.Prices[k+1] = 0, sign
	rough := 1.0
	if m.best.X != nil {
		rough += math.Abs(m.best.at[k])
	}
	return s.prove(b, priced, m.best.Point, rough).Bound
}

// How proofs at a local optimum's prices are chosen.
const (
	// worthwhile is the share of what a node lacks of its cutoff that new cuts must promise.
	worthwhile = 0.25
	// leftOver is the share of their promise that the tolerances may take, where the cuts cannot close the node.
	leftOver = 0.25
	// sharpness limits a proof's tolerance to this share of its cut's violation, so that the cut serves other nodes too.
	sharpness = 0.25
	// nearLargest is the share of the largest violation that a cut needs to be proved in the same round. The others may not be needed.
	nearLargest = 0.3
	// spareShare is how much of what the cuts have to spare above the cutoff goes to their tolerances.
	spareShare = 0.9
)

// pass is the proofs at one set of prices. The blocks' floors at a local optimum's prices add up to about its
// cost, so a pass over all members would close any node whose local optimum is above the cutoff and has no
// duality gap. A few members usually do, and so they are proved a few at a time.
type pass struct {
	prices []float64       // by coordinate
	floors map[int]float64 // of the members that have been proved
}

// addCuts proves the cuts of the pass that the master's point violates most, and reports whether it proved any.
// The master must hold the node's program, whose bound lacks that much of the level's cutoff.
func (s *search) addCuts(p pass, lack float64, level int) bool {
	violations := make([]float64, len(s.members))
	promise, candidates := 0.0, 0 // the whole pass would raise the bound by about the promise
	var at []float64
	for _, b := range s.master.tied {
		m := s.members[b]
		floor, proved := p.floors[b]
		if !proved {
			_, floor = m.cheapest(m.own(p.prices))
		}
		if math.IsInf(floor, 0) {
			continue
		}
		at = s.master.position(b, at)
		violation := floor - dot(m.own(p.prices), at) - s.master.costOf(b)
		if promise += violation; !proved {
			violations[b], candidates = violation, candidates+1
		}
	}
	if !(promise > worthwhile*lack) || candidates == 0 {
		return false
	}
	tolerance := leftOver * promise / float64(candidates)
	if promise > lack {
		tolerance = spareShare * (promise - lack) / float64(candidates)
	}
	tolerance = max(tolerance, s.negligible(level))
	var chosen []int
	least := max(tolerance, nearLargest*slices.Max(violations))
	for b, violation := range violations {
		if violation > least {
			chosen = append(chosen, b)
		}
	}
	floors := make([]float64, len(chosen))
	s.run.Each(len(chosen), func(i int) {
		b, m := chosen[i], s.members[chosen[i]]
		prices := m.own(p.prices)
		known, _ := m.cheapest(prices)
		if floors[i] = s.prove(b, m.priced(prices), known.Point, min(tolerance, sharpness*violations[b])).Bound; !math.IsInf(floors[i], 0) {
			m.proved.add(floors[i], prices)
		}
	})
	for i, b := range chosen {
		p.floors[b] = floors[i]
	}
	return len(chosen) > 0
}
