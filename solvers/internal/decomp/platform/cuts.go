package platform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Benders cuts. A global search of a block at prices λ proves cost + λ·w >= floor at all its feasible points. The cut names no
// other block, so it holds on every platform. The prices come from local optima, where they are the slopes of the block's least cost.

const (
	// firstEffort limits a block's first proof, so that one hard block cannot hold up all else.
	firstEffort = 300 * work.Millisecond
	// effortGrowth is how much more a proof may take than the last one of the block's own optimum, or of the same subfamily.
	effortGrowth = 4
	// aloneShare is the share of the allowed gap that the blocks' own optima may use up together.
	aloneShare = 0.25
	// negligibleShare is the share of the allowed gap that the blocks' unseen violations of cuts may add up to.
	negligibleShare = 0.01
)

// negligible is a change in one block's cost that does not count at a level.
func (s *search) negligible(level int) float64 {
	return negligibleShare * s.allowance(level) / float64(len(s.blocks))
}

// prove bounds a block's cost plus its priced linking variables, to within the tolerance if the effort allows.
func (s *search) prove(b int, priced model.Priced, known model.Point, tolerance float64) spatial.Outcome {
	block := s.blocks[b]
	if s.run.Stopped() {
		return spatial.NotRun()
	}
	request := spatial.Request{
		Priced: priced, Enough: inf, Tolerance: bnb.Tolerance{Absolute: tolerance, Relative: bnb.FinestGap},
		EffortLimit: max(firstEffort, effortGrowth*block.effort), Memory: s.Memory, Recorder: block.recorder,
	}
	if known.X != nil {
		request.Known = []model.Point{known}
	}
	outcome := block.solver.Solve(s.run, request)
	block.remember(outcome.Best)
	return outcome
}

// proveCut bounds a subproblem of a block, and keeps the result as a cut if it is finite.
func (s *search) proveCut(b int, priced model.Priced, tolerance float64) (floor float64) {
	block, prices := s.blocks[b], priced.Prices[1:]
	known, _ := block.cheapest(prices)
	if floor = s.prove(b, priced, known.Point, tolerance).Bound; !math.IsInf(floor, 0) {
		block.proved.add(floor, prices)
	}
	return floor
}

// aloneTolerance is what one block's proof may lose where all blocks' bounds are added up.
func (s *search) aloneTolerance() float64 {
	return aloneShare * s.allowance(len(s.levels)-1) / float64(len(s.blocks))
}

// proveAlone bounds each block's own optimum, with more effort each time that it is called.
func (s *search) proveAlone() {
	tolerance := s.aloneTolerance()
	s.run.Each(len(s.blocks), func(b int) {
		block := s.blocks[b]
		if block.aloneDone || block.least == inf {
			return
		}
		outcome := s.prove(b, block.unconfined(nil), block.best.Point, tolerance)
		block.least, block.effort, block.aloneDone = max(block.least, outcome.Bound), outcome.Effort, outcome.Ending != bnb.OutOfNodes
	})
	s.addUpAlone()
}

func (s *search) aloneUnfinished() bool {
	return slices.ContainsFunc(s.blocks, func(b *block) bool { return !b.aloneDone })
}

// confine gives ends to the linking variables that have none, without which no linear program proves anything. This is OBBT.
// The ends are proved for the designs that cost less than the dearest incumbent, and that cost becomes the ceiling.
func (s *search) confine() {
	unbounded := func(within interval.Interval) bool { return !within.Bounded() }
	dearest := slices.IndexFunc(s.levels, func(l level) bool { return l.cost < inf })
	if dearest < 0 || s.ceiling < inf || s.alone == -inf || !slices.ContainsFunc(s.ranges, unbounded) {
		return
	}
	s.ceiling = interval.AddUp(s.levels[dearest].cost, -s.leastPartsCost())
	room := max(0, interval.AddUp(s.ceiling, -s.alone))
	s.run.Each(len(s.blocks), func(b int) {
		block := s.blocks[b]
		block.objective = interval.AtMost(interval.AddUp(block.least, room)).Scale(block.sense)
		for k := range block.Count() {
			within := &s.ranges[block.First+k]
			if within.Lo == -inf {
				within.Lo = s.proveEnd(b, k, 1)
			}
			if within.Hi == inf {
				within.Hi = -s.proveEnd(b, k, -1)
			}
		}
	})
	if s.rangeRecorder != nil {
		s.rangeRecorder.Assume(s.ceiling)
		s.recordRanges(proof.Reason{Rule: proof.Probing, Step: "the ranges below the ceiling"})
	}
}

// proveEnd bounds the least value of a linking variable times the sign. A rough end serves as well as a fine one.
func (s *search) proveEnd(b, k int, sign float64) float64 {
	block := s.blocks[b]
	priced := block.priced(nil)
	priced.Prices[0], priced.Prices[k+1] = 0, sign
	rough := 1.0
	if block.best.X != nil {
		rough += math.Abs(block.best.at[k])
	}
	return s.prove(b, priced, block.best.Point, rough).Bound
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
// cost, so a pass over all blocks would close any node whose local optimum is above the cutoff and has no
// duality gap. A few blocks usually do, and so they are proved a few at a time.
type pass struct {
	prices []float64       // by linking variable
	floors map[int]float64 // of the blocks that have been proved
}

// addCuts proves the cuts of the pass that the master's point violates most, and reports whether it proved any.
// The master must hold the node's program, whose bound lacks that much of the level's cutoff.
func (s *search) addCuts(p pass, lack float64, level int) bool {
	violations := make([]float64, len(s.blocks))
	promise, candidates := 0.0, 0 // the whole pass would raise the bound by about the promise
	var at []float64
	for _, b := range s.master.linked {
		block := s.blocks[b]
		floor, proved := p.floors[b]
		if !proved {
			_, floor = block.cheapest(block.Own(p.prices))
		}
		if math.IsInf(floor, 0) {
			continue
		}
		at = s.master.position(b, at)
		violation := floor - dot(block.Own(p.prices), at) - s.master.costOf(b)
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
		b, block := chosen[i], s.blocks[chosen[i]]
		floors[i] = s.proveCut(b, block.priced(block.Own(p.prices)), min(tolerance, sharpness*violations[b]))
	})
	for i, b := range chosen {
		p.floors[b] = floors[i]
	}
	return len(chosen) > 0
}
