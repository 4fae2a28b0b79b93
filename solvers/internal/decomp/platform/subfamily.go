package platform

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// subfamily is some blocks, linked in one way, as a plain problem. Its bound on the sum of their priced costs holds
// on every platform on which they share those designs, whatever else they share there.
type subfamily struct {
	Result
	blocks []int
	pairs  []pair    // that it rests on, beside the linking constraints of every platform
	prices []float64 // by linking variable; nil for none

	// What the last solve was asked for.
	enough, tolerance float64
	effort            int64
}

// pair says that two users of a part have one design.
type pair struct{ part, first, other int }

// holdsOn reports whether the platform, complete or not, has all of the subfamily's pairs.
func (f *subfamily) holdsOn(platform model.Platform) bool {
	for _, p := range f.pairs {
		if designs := platform[p.part]; designs[p.first] == space.Unassigned || designs[p.first] != designs[p.other] {
			return false
		}
	}
	return true
}

// pairsAmong lists the platform's pairs among some blocks, which are in ascending order.
func (s *store) pairsAmong(blocks []int, platform model.Platform) []pair {
	var pairs []pair
	for k, part := range s.problem.Parts {
		firsts := map[int]int{}
		for i, design := range platform[k] {
			if _, inside := slices.BinarySearch(blocks, part.Users[i].Block); !inside || design == space.Unassigned {
				continue
			}
			if first, taken := firsts[design]; taken {
				pairs = append(pairs, pair{k, first, i})
			} else {
				firsts[design] = i
			}
		}
	}
	return pairs
}

// division is a platform as plain problems, whose bounds add up to one on it.
type division struct {
	platform   model.Platform
	level      int
	partsCost  float64
	components []model.Component
	pricing    *pricing // of the linking constraints that the components leave out; nil if they have all
}

// divideEffort is the effort, for each linking variable, of dividing a platform and naming its components.
const divideEffort = 400

// exactDivision divides a platform into its connected components.
func (s *search) exactDivision(platform model.Platform) division {
	s.run.Spend(int64(divideEffort * len(s.Variables)))
	return division{
		platform: platform, level: s.platforms.LevelOf(platform), partsCost: s.platforms.PartsCost(platform),
		components: s.Problem.Fix(platform).Components(),
	}
}

// A subfamily gets little effort at first, and more each time that a complete platform cannot close without it.
// So a hard platform holds up the others only while its bound is the least.
const (
	leastEffort = 100 * work.Millisecond
	ownProofs   = 10 // its first effort, in proofs of its blocks' own optima
)

// keyOf names a component by its blocks and the variables that they share.
func (d division) keyOf(component model.Component) string {
	key := binary.AppendUvarint(strconv.AppendBool(nil, d.pricing != nil), uint64(len(component.Places)))
	for _, b := range component.Places {
		key = binary.AppendUvarint(key, uint64(b))
	}
	for _, group := range component.Shared {
		key = binary.AppendUvarint(key, uint64(len(group.Copies)))
		for _, c := range group.Copies {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(c.Block)), uint64(c.Variable))
		}
	}
	return string(key)
}

// solveDivision solves a platform's components one by one, until their bounds close it, and offers the design. It returns
// their sum, with the parts' costs. Only a persistent call goes back, with more effort, to a component that ran out of it.
func (s *search) solveDivision(d division, start model.Design, persistent bool) (bound float64, result refinement) {
	level, components := d.level, d.components
	known := make([]*subfamily, len(components))
	from := make([]float64, len(components)+1) // the sum of the bounds from each component on
	for c, component := range slices.Backward(components) {
		known[c] = s.subfamilyOf(d, component)
		from[c] = bnb.SumOfBounds(known[c].Bound, from[c+1])
	}
	if bound = d.partsCost; d.pricing != nil {
		bound = bnb.SumOfBounds(bound, d.pricing.constant)
	}
	for c, component := range components {
		if all := bnb.SumOfBounds(bound, from[c]); all >= s.cutoff(level) || s.run.Stopped() {
			bound = all
			break
		}
		enough := interval.AddUp(s.cutoff(level), -bnb.SumOfBounds(bound, from[c+1]))
		tolerance := spareShare * s.allowance(level) / float64(len(components))
		if known[c].wants(enough, tolerance, persistent) && (persistent || !isAlone(component)) {
			s.solveSubfamily(known[c], component, start, enough, tolerance, persistent)
			s.keep(d, component, known[c])
			result.retry = true
		}
		if bound = bnb.SumOfBounds(bound, known[c].Bound); known[c].Ending == bnb.Unresolved {
			result.whyOpen = fmt.Sprintf("on a platform that links the blocks %v: %s", countedFromOne(component.Places), known[c].Cause)
		}
	}
	s.offerJoined(known)
	return bound, result
}

// subfamilyOf returns what is known of a component. One that is new is kept only once it is solved.
func (s *search) subfamilyOf(d division, component model.Component) *subfamily {
	known := s.named[d.keyOf(component)]
	if known == nil {
		known = &subfamily{Result: Result{Outcome: bnb.Outcome{Cost: inf, Bound: -inf, Ending: bnb.Stopped}}, blocks: component.Places}
		if d.pricing != nil {
			known.prices = d.pricing.prices
		}
	}
	var floors []float64
	for _, b := range component.Places {
		if d.pricing != nil {
			floors = append(floors, d.pricing.floors[b])
		} else {
			floors = append(floors, s.blocks[b].least)
		}
	}
	known.Bound = max(known.Bound, bnb.SumOfBounds(floors...))
	if block := s.blocks[component.Places[0]]; isAlone(component) {
		if best, cost := block.cheapest(block.Own(known.prices)); cost < known.Cost {
			known.Design, known.Cost = model.Design{best.X}, cost
		}
	}
	return known
}

// keep makes a solved subfamily known to every platform that has its pairs.
func (s *search) keep(d division, component model.Component, f *subfamily) {
	if key := d.keyOf(component); s.named[key] == nil {
		f.pairs = s.pairsAmong(f.blocks, d.platform)
		s.named[key], s.subfamilies = f, append(s.subfamilies, f)
	}
	if block := s.blocks[f.blocks[0]]; d.pricing == nil && isAlone(component) && f.Bound > block.least {
		block.least = f.Bound
		s.addUpAlone()
	}
}

// wants reports whether solving the subfamily again could tell anything new.
func (f *subfamily) wants(enough, tolerance float64, persistent bool) bool {
	switch {
	case f.Bound >= enough || f.Cost-f.Bound <= tolerance || f.Ending == bnb.Unresolved:
		return false
	case f.Ending == bnb.OutOfNodes:
		return persistent
	case f.Ending == bnb.Closed:
		rough := f.Cost < f.enough // a solve whose design undercuts what is enough proves only a rough bound
		return enough > f.enough || tolerance < f.tolerance || rough && enough < f.enough
	}
	return true
}

// solveSubfamily solves a component once more. The nodes of a persistent solve, which has no other
// limit in the long run, count as the search's own.
func (s *search) solveSubfamily(f *subfamily, component model.Component, start model.Design, enough, tolerance float64, persistent bool) {
	if f.Ending == bnb.OutOfNodes {
		f.effort *= effortGrowth
	}
	own := int64(0)
	for _, b := range f.blocks {
		own += s.blocks[b].effort
	}
	f.enough, f.tolerance, f.effort = enough, tolerance, max(f.effort, leastEffort, ownProofs*own)
	plain := Plain{Problem: component.Problem, Start: f.Design, Enough: enough, Tolerance: bnb.Tolerance{Absolute: tolerance}}
	plain.Recorder = s.enter(component.Problem, component.Places, "a subfamily")
	if f.Design == nil {
		// The tolerance rests on a guess of the cost, which a component that turns out far dearer need not keep.
		plain.Tolerance.Relative = bnb.FinestGap
		if enough == inf {
			plain.Tolerance.Relative, f.tolerance = s.Tolerance.Relative/2, inf
		}
		for _, b := range f.blocks {
			plain.Start = append(plain.Start, start[b])
		}
	}
	if persistent && s.NodeLimit > 0 {
		plain.NodeLimit = 1 + s.NodeLimit - s.nodes
	}
	solved := s.solveWithin(plain, f.effort)
	if persistent {
		if s.nodes += max(solved.Nodes, 1) - 1; s.NodeLimit > 0 {
			s.nodes = min(s.nodes, s.NodeLimit)
		}
	}
	if solved.Cost < f.Cost {
		f.Design, f.Cost = solved.Design, solved.Cost
		for i, b := range f.blocks {
			s.blocks[b].offer(f.Design[i])
		}
	}
	f.Bound, f.Ending, f.Cause = max(f.Bound, solved.Bound), solved.Ending, solved.Cause
}

// solveWithin stops a plain solve once it has spent the effort, and then says that it ran out of nodes.
func (s *search) solveWithin(plain Plain, effort int64) Result {
	var solved Result
	task := s.run.Start(func(run *work.Run) { solved = s.SolvePlain(run, plain) })
	task.Advance(effort)
	if task.Abandon(); solved.Ending == bnb.Stopped && !s.run.Stopped() {
		solved.Ending = bnb.OutOfNodes
	}
	return solved
}

// offerJoined offers the design that is made of the subfamilies' own, if each has one.
func (s *search) offerJoined(subfamilies []*subfamily) {
	if slices.ContainsFunc(subfamilies, func(f *subfamily) bool { return f.Design == nil }) {
		return
	}
	design := make(model.Design, len(s.blocks))
	for _, f := range subfamilies {
		for i, b := range f.blocks {
			design[b] = f.Design[i]
		}
	}
	s.offer(design)
}

func countedFromOne(blocks []int) []int {
	numbers := make([]int, len(blocks))
	for i, b := range blocks {
		numbers[i] = b + 1
	}
	return numbers
}
