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
// Each linking constraint has a place in the border, the Schur complement that is left when the blocks are eliminated.
type master struct {
	blocks []block
	places []int // by linking constraint

	// By place.
	shared  []bool
	changes []float64 // the Newton step of u, or the multiplier of Σ z = 0

	// By place, for couplings only.
	moves        []float64 // u
	excess       []float64 // of the coupling at the blocks' origins
	floors       []float64 // -Inf for none
	floorWeights []float64 // the multiplier of u >= floor
	floorTargets []float64 // what that times u - floor should become
	floorChanges []float64 // the Newton step of that multiplier

	border         envelope
	scatter        [][]float64 // a triangle by direction, which the blocks use one after another
	inequalities   int
	effortPerRound int64
}

// block is one block's model. Its directions are its copies, and then the couplings that it has terms in.
type block struct {
	points []model.Point
	places []int // by direction
	copies int   // the number of directions that are copies

	slopes          []float64 // by point, then by direction
	slacks, weights []float64 // by point: its cost above the level, and its multiplier
	moves           []float64 // z

	newton
}

func (b *block) slope(point int) []float64 {
	return b.slopes[point*len(b.places) : (point+1)*len(b.places)]
}

func newMaster(f *family.Family, request Request, unit float64) *master {
	count := len(f.Constraints)
	m := &master{places: borderOrder(f), shared: make([]bool, count), blocks: make([]block, len(f.Blocks))}
	for _, vector := range []*[]float64{&m.moves, &m.excess, &m.floors, &m.floorWeights, &m.floorTargets, &m.floorChanges, &m.changes} {
		*vector = make([]float64, count)
	}
	scales, origins := make([]float64, count), make([]float64, count)
	for c, constraint := range f.Constraints {
		place := m.places[c]
		scales[c], origins[c] = math.Sqrt(request.Steps[c]/unit), math.NaN()
		m.shared[place], m.excess[place], m.floors[place] = constraint.Shared, scales[c]*constraint.Constant.Lo, math.Inf(-1)
		if !constraint.Shared && !constraint.Equal && len(constraint.Variables) > 0 && scales[c] > 0 {
			m.floors[place] = -f.Multiplier(&f.Constraints[c], request.Centre.Variables) / (scales[c] * unit)
			m.moves[place] = max(0, m.floors[place]+1)
		}
	}
	for b := range f.Blocks {
		m.addBlock(f, b, request, unit, scales, origins)
	}
	m.start()
	return m
}

// borderOrder places the linking constraints by their last block, which keeps the border of a chain of groups narrow.
func borderOrder(f *family.Family) []int {
	order, last := make([]int, len(f.Constraints)), make([]int, len(f.Constraints))
	for c := range order {
		order[c] = c
	}
	for c, constraint := range f.Constraints {
		for _, v := range constraint.Variables {
			last[c] = max(last[c], f.Variables[v].Block)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(last[a], last[b]) })
	places := make([]int, len(order))
	for place, c := range order {
		places[c] = place
	}
	return places
}

// addBlock measures the block's points from an origin, which loses nothing to cancellation: a shared variable
// from one value for all its copies, and a coupled term from its value at the block's cheapest point.
func (m *master) addBlock(f *family.Family, b int, request Request, unit float64, scales, origins []float64) {
	block, variables, centre := &m.blocks[b], f.VariablesOf(b), f.Blocks[b].Own(request.Centre.Variables)
	directions := make([]int, len(variables))
	for k, variable := range variables { // a block's variables of one constraint stand together
		if k == 0 || variables[k-1].Constraint != variable.Constraint {
			block.places = append(block.places, m.places[variable.Constraint])
		}
		if directions[k] = len(block.places) - 1; !variable.IsTerm() {
			block.copies++
		}
	}
	block.points = f.PointsIn(b, request.Ranges)
	count := len(block.points)
	block.slopes, block.moves = make([]float64, count*len(block.places)), make([]float64, block.copies)
	block.slacks, block.weights = make([]float64, count), make([]float64, count)
	cheapest := 0
	for j, point := range block.points {
		cost, slope := f.Sense*point.Values[0], block.slope(j)
		for k, variable := range variables {
			priced := variable.Of(point.Values[1+k])
			if k < block.copies {
				if math.IsNaN(origins[variable.Constraint]) {
					origins[variable.Constraint] = priced
				}
				priced -= origins[variable.Constraint]
			}
			cost += centre[k] * priced
			slope[directions[k]] += variable.Sign * priced * scales[variable.Constraint]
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
		for len(m.scatter) < directions {
			m.scatter = append(m.scatter, make([]float64, len(m.scatter)+1))
		}
		m.inequalities += len(block.points)
		m.effortPerRound += int64(300 + len(block.points)*(40+directions*(12+directions)) + 2*directions*directions*(1+block.copies))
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
