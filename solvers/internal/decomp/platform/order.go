package platform

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/tree"
)

// severalParts is from how many parts with a choice the tree first decides which have a single design. With fewer, the nodes of those
// that have one, in which every block is linked, cost more than they gain.
const severalParts = 4

// decisions orders what the tree must decide.
func (s *search) decisions() []tree.Decision {
	var order []tree.Decision
	for k, part := range s.Problem.Parts {
		if s.platforms.LeavesChoice(k) && (s.Front || part.Cost > 0) {
			order = append(order, tree.Decision{Assignment: space.Assignment{Part: k}, Count: true})
		}
	}
	if len(order) < severalParts {
		order = nil
	}
	for _, assignment := range s.unlikeFirst() {
		order = append(order, tree.Decision{Assignment: assignment})
	}
	return order
}

// carefulPicks is how many blocks are ordered by their distance from all earlier ones. No tree gets much deeper.
const carefulPicks = 40

// unlikeFirst orders the assignments that the tree must make, block by block. Each block is the one that is
// least like any before it, so that a platform on which unlike blocks share a design is refuted near the root.
func (s *search) unlikeFirst() []space.Assignment {
	assignments := s.platforms.ByBlock()
	var waiting []int
	for b := range s.blocks {
		if len(assignments[b]) > 0 {
			waiting = append(waiting, b)
		}
	}
	if len(waiting) == 0 {
		return nil
	}
	distances := make([]float64, len(s.blocks))
	sortByDistance := func() {
		slices.SortStableFunc(waiting, func(a, b int) int { return cmp.Compare(distances[b], distances[a]) })
	}
	for _, b := range waiting {
		distances[b] = s.distance(assignments, waiting[0], b)
	}
	sortByDistance()
	var order []space.Assignment
	for picks := 0; len(waiting) > 0; picks++ {
		picked := waiting[0]
		order, waiting = append(order, assignments[picked]...), waiting[1:]
		if picks >= carefulPicks || s.run.Stopped() {
			continue
		}
		for _, b := range waiting {
			if distance := s.distance(assignments, picked, b); picks == 0 || distance < distances[b] {
				distances[b] = distance
			}
		}
		sortByDistance()
	}
	return order
}

// distance is about what two blocks lose if each takes the other's own best designs of the parts that both have.
func (s *search) distance(assignments [][]space.Assignment, a, b int) float64 {
	return s.lossTo(assignments, a, b) + s.lossTo(assignments, b, a)
}

func (s *search) lossTo(assignments [][]space.Assignment, taker, giver int) float64 {
	block, other := s.blocks[taker], s.blocks[giver]
	if block.best.X == nil || other.best.X == nil {
		return 0
	}
	at, apart := slices.Clone(block.best.at), 0.0
	for _, own := range assignments[taker] {
		if i, has := slices.BinarySearchFunc(assignments[giver], own.Part, func(a space.Assignment, part int) int { return a.Part - part }); has {
			given := assignments[giver][i]
			copy(s.partAt(own, at), s.bestOf(given))
			apart += s.apart(own, given)
		}
	}
	// Where the guessed cuts see no loss, the distance of the designs decides.
	return block.estimate(at) - block.best.cost + s.negligible(0)*apart
}

// bestOf is the part's variables at the best point of the assignment's block; nil if it has none.
func (s *store) bestOf(at space.Assignment) []float64 {
	block := s.blocks[s.Variables[s.firstOf(at)].Block]
	if block.best.X == nil {
		return nil
	}
	return s.partAt(at, block.best.at)
}

// apart is the squared distance of two assignments' own best designs of a part, each variable on a scale of its own.
func (s *store) apart(a, b space.Assignment) float64 {
	first, second := s.bestOf(a), s.bestOf(b)
	distance := 0.0
	for v := range min(len(first), len(second)) {
		variable := s.firstOf(a) + v
		scale := 1.0 // of a logarithm
		if !s.Variables[variable].Log {
			if scale = s.ranges[variable].Width(); !(scale > 0 && scale < inf) {
				scale = 1 + math.Abs(first[v]) + math.Abs(second[v])
			}
		}
		apart := (first[v] - second[v]) / scale
		distance += apart * apart
	}
	return distance
}
