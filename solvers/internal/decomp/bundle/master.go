package bundle

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// master is the master problem in scaled moves of the prices: z for the copies of shared variables, u for the couplings.
//
//	maximise   Σ level[b] + excess·u - (|z|² + |u|²)/2
//	subject to level[b] <= cost[j] + slopes[j]·(z[b], u)   for each point j of each block b
//	           Σ z = 0 over the copies of each shared variable
//	           u >= floor for each inequality, which keeps its multiplier from turning negative
//
// Each link has a place in the border, the small system that is left when the blocks are eliminated.
type master struct {
	blocks []block
	places []int // by link

	// By place. Only couplings use all but the first.
	shared         []bool
	moves, excess  []float64
	floors         []float64 // -Inf for none
	floorWeights   []float64
	floorTargets   []float64
	floorChanges   []float64
	changes        []float64 // the Newton step of u, or the multiplier of Σ z = 0
	border         envelope
	inequalities   int
	effortPerRound int64
}

// block is one block's model. Its directions are its shared slots, and then the couplings that it has terms in.
type block struct {
	points []model.Point
	places []int // by direction
	copies int   // the number of directions that are shared slots

	slopes          []float64 // by point, then by direction
	slacks, weights []float64 // by point: its cost above the level, and its multiplier
	moves           []float64 // z

	newton
}

func (b *block) slope(point int) []float64 {
	return b.slopes[point*len(b.places) : (point+1)*len(b.places)]
}

func newMaster(f *family.Family, request Request, unit float64) *master {
	links := len(f.Links)
	m := &master{places: borderOrder(f), shared: make([]bool, links), blocks: make([]block, len(f.Members))}
	for _, vector := range []*[]float64{&m.moves, &m.excess, &m.floors, &m.floorWeights, &m.floorTargets, &m.floorChanges, &m.changes} {
		*vector = make([]float64, links)
	}
	scales, origins := make([]float64, links), make([]float64, links)
	for l, link := range f.Links {
		place := m.places[l]
		scales[l], origins[l] = math.Sqrt(request.Steps[l]/unit), math.NaN()
		m.shared[place], m.excess[place], m.floors[place] = link.Shared, scales[l]*link.Constant.Lo, math.Inf(-1)
		if !link.Shared && !link.Equal && len(link.Slots) > 0 && scales[l] > 0 {
			first := link.Slots[0]
			m.floors[place] = -f.Slots[first].Sign * request.Centre.Slots[first] / (scales[l] * unit)
			m.moves[place] = max(0, m.floors[place]+1)
		}
	}
	for b := range f.Members {
		m.addBlock(f, b, request, unit, scales, origins)
	}
	m.start()
	return m
}

// borderOrder places the links by their last block, which keeps the border of a chain of groups narrow.
func borderOrder(f *family.Family) []int {
	order, last := make([]int, len(f.Links)), make([]int, len(f.Links))
	for l := range order {
		order[l] = l
	}
	for _, slot := range f.Slots {
		last[slot.Link] = max(last[slot.Link], slot.Member)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(last[a], last[b]) })
	places := make([]int, len(order))
	for place, l := range order {
		places[l] = place
	}
	return places
}

// addBlock measures the block's points from an origin, which loses nothing to cancellation: a shared variable
// from one value for all its copies, and a coupled term from its value at the block's cheapest point.
func (m *master) addBlock(f *family.Family, b int, request Request, unit float64, scales, origins []float64) {
	member, block := f.Members[b], &m.blocks[b]
	slots := f.Slots[member.First : member.First+member.Count()]
	directions := make([]int, len(slots))
	for k, slot := range slots { // a block's slots of one link stand together
		if k == 0 || slots[k-1].Link != slot.Link {
			block.places = append(block.places, m.places[slot.Link])
		}
		if directions[k] = len(block.places) - 1; f.Links[slot.Link].Shared {
			block.copies++
		}
	}
	block.points = f.Admitted(b, request.Ranges)
	count := len(block.points)
	block.slopes, block.moves = make([]float64, count*len(block.places)), make([]float64, block.copies)
	block.slacks, block.weights = make([]float64, count), make([]float64, count)
	cheapest := 0
	for j, point := range block.points {
		cost, slope := f.Sense()*point.Values[0], block.slope(j)
		for k, slot := range slots {
			priced := slot.Of(point.Values[1+k])
			if k < block.copies {
				if math.IsNaN(origins[slot.Link]) {
					origins[slot.Link] = priced
				}
				priced -= origins[slot.Link]
			}
			cost += request.Centre.Slots[member.First+k] * priced
			slope[directions[k]] += slot.Sign * priced * scales[slot.Link]
		}
		if block.slacks[j] = cost / unit; block.slacks[j] < block.slacks[cheapest] {
			cheapest = j
		}
	}
	for d := block.copies; d < len(block.places); d++ {
		origin := block.slope(cheapest)[d]
		m.excess[block.places[d]] += origin
		for j := range block.points {
			block.slope(j)[d] -= origin
			block.slacks[j] += block.slope(j)[d] * m.moves[block.places[d]]
		}
	}
}

// start puts each level below the block's cheapest point, and the weights on the central path.
func (m *master) start() {
	reach := make([]int, len(m.moves))
	for place := range reach {
		reach[place] = place
	}
	depth := 1.0 // of the levels: about what the first step can change
	for b := range m.blocks {
		block := &m.blocks[b]
		cheapest := block.slope(floats.MinIdx(block.slacks)) // some point, even where an overflow has left only NaNs
		for d, place := range block.places {
			depth = max(depth, math.Abs(cheapest[d]), math.Abs(m.excess[place]))
		}
	}
	for b := range m.blocks {
		block := &m.blocks[b]
		level, total := slices.Min(block.slacks), 0.0
		for j := range block.slacks {
			block.slacks[j] = block.slacks[j] - level + depth
			total += 1 / block.slacks[j]
		}
		for j, slack := range block.slacks {
			block.weights[j] = 1 / (slack * total)
		}
		for _, place := range block.places {
			reach[place] = min(reach[place], slices.Min(block.places))
		}
		block.allocate()
		directions := len(block.places)
		m.inequalities += len(block.points)
		m.effortPerRound += int64(300 + len(block.points)*(40+directions*(12+directions)) + 2*directions*directions*directions)
	}
	for place, floor := range m.floors {
		if !math.IsInf(floor, -1) {
			m.floorWeights[place] = depth / (m.moves[place] - floor)
			m.inequalities++
		}
	}
	m.border = newEnvelope(reach)
	m.effortPerRound += m.border.effort()
}
