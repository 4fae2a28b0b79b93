package bundle

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
)

// The master is solved by Mehrotra's predictor-corrector method (1992), whose number of iterations hardly depends on the
// length of the step. Each Newton system is reduced to the border, so an iteration is linear in the number of blocks.

const (
	masterTolerance = 1e-3  // on the complementarity gap, in the master's units
	residualLeft    = 1e-7  // the share of the starting point's infeasibility that may remain
	mostIterations  = 50    // about three times the usual number
	toBoundary      = 0.995 // the share of the way to the boundary that a step may go
)

// newton is a block's part of the Newton system.
type newton struct {
	stiffness float64     // the sum of weight/slack, which is the pivot of the level
	mean      []float64   // of the slopes, weighted by weight/slack
	curvature [][]float64 // their scatter about that mean, by direction and copy
	own       envelope    // the identity plus the curvature, among the copies
	responses [][]float64 // by direction: how z answers a unit of that place's unknown

	targets                     []float64 // by point: what slack times weight should become
	gradient, change            []float64 // by direction: the right side of the system, and its solution
	slackChanges, weightChanges []float64
}

func (b *block) allocate() {
	directions, points := len(b.places), len(b.points)
	memory := make([]float64, directions*(3+2*b.copies)+3*points)
	take := func(n int) []float64 {
		part := memory[:n:n]
		memory = memory[n:]
		return part
	}
	b.mean, b.gradient, b.change = take(directions), take(directions), take(directions)
	b.targets, b.slackChanges, b.weightChanges = take(points), take(points), take(points)
	for range directions {
		b.curvature, b.responses = append(b.curvature, take(b.copies)), append(b.responses, take(b.copies))
	}
	b.own = newEnvelope(make([]int, b.copies))
}

// solve leaves the last sound iterate if the numbers break down.
func (m *master) solve(f *family.Family) {
	residual := 1.0
	for range mostIterations {
		gap := m.gap(0)
		if gap < masterTolerance && residual < residualLeft || !m.factor(f.Stopped) {
			return
		}
		f.Spend(m.effortPerRound)
		m.direction(0, false)
		centring := math.Pow(m.gap(m.longestStep())/gap, 3)
		m.direction(max(centring*gap, masterTolerance/4)/float64(m.inequalities), true)
		length := min(1, toBoundary*m.longestStep())
		if next := m.gap(length); math.IsNaN(next) || math.IsInf(next, 0) {
			return
		}
		m.advance(length)
		residual *= 1 - length
	}
}

// gap is the sum of slack times weight after a step of that length.
func (m *master) gap(length float64) float64 {
	total := 0.0
	for i := range m.blocks {
		b := &m.blocks[i]
		for j, slack := range b.slacks {
			total += (slack + length*b.slackChanges[j]) * (b.weights[j] + length*b.weightChanges[j])
		}
	}
	for place, floor := range m.floors {
		if !math.IsInf(floor, -1) {
			total += (m.moves[place] + length*m.changes[place] - floor) * (m.floorWeights[place] + length*m.floorChanges[place])
		}
	}
	return total
}

// factor eliminates each block's level and z, and factors the border.
func (m *master) factor(stopped func() bool) bool {
	m.border.clear()
	for place, shared := range m.shared {
		if !shared {
			m.border.add(place, place, 1+m.floorWeights[place]/(m.moves[place]-m.floors[place]))
		}
	}
	for i := range m.blocks {
		b := &m.blocks[i]
		if b.measure(m.scatter); !b.own.factor(stopped) {
			return false
		}
		for d, response := range b.responses {
			if copy(response, b.curvature[d]); d < b.copies {
				clear(response)
				response[d] = 1
			}
			b.own.solve(response)
		}
		for d, place := range b.places {
			for e, other := range b.places[:d+1] {
				entry := -b.couple(e, b.responses[d])
				if e >= b.copies {
					entry += m.scatter[d][e]
				}
				m.border.add(place, other, entry)
			}
		}
	}
	return m.border.factor(stopped)
}

// couple is what a change of z adds to the border's row of a direction.
func (b *block) couple(direction int, z []float64) float64 {
	if direction < b.copies {
		return z[direction]
	}
	return floats.Dot(b.curvature[direction], z)
}

// measure finds the mean of the slopes, and fills the triangle with their scatter.
// Its loops are written out, since the vectors are too short to repay a call.
func (b *block) measure(scatter [][]float64) {
	mean, off := b.mean, b.change[:len(b.mean)]
	b.stiffness = 0
	clear(mean)
	for j, slack := range b.slacks {
		weight := b.weights[j] / slack
		b.stiffness += weight
		for d, slope := range b.slope(j)[:len(mean)] {
			mean[d] += weight * slope
		}
	}
	floats.Scale(1/b.stiffness, mean)
	for _, row := range scatter[:len(mean)] {
		clear(row)
	}
	for j, slack := range b.slacks {
		weight := b.weights[j] / slack
		for d, slope := range b.slope(j)[:len(mean)] {
			off[d] = slope - mean[d]
			row, factor := scatter[d], weight*off[d]
			for e, other := range off[:len(row)] {
				row[e] += factor * other
			}
		}
	}
	for d, row := range b.curvature {
		for e := range row {
			row[e] = scatter[max(d, e)][min(d, e)]
		}
	}
	b.own.clear()
	for d := range b.copies {
		for e := range d + 1 {
			b.own.add(d, e, b.curvature[d][e])
		}
		b.own.add(d, d, 1)
	}
}

// direction finds the Newton step towards slack times weight = target. A corrector allows for the last step's second order.
func (m *master) direction(target float64, corrector bool) {
	aim := func(slackChange, weightChange float64) float64 {
		if corrector {
			return target - slackChange*weightChange
		}
		return target
	}
	for place, floor := range m.floors {
		m.floorTargets[place] = aim(m.changes[place], m.floorChanges[place])
		m.changes[place] = m.excess[place] - m.moves[place] + m.floorTargets[place]/(m.moves[place]-floor)
	}
	for i := range m.blocks {
		b := &m.blocks[i]
		copy(b.gradient, b.mean)
		for j, slack := range b.slacks {
			b.targets[j] = aim(b.slackChanges[j], b.weightChanges[j])
			weight := b.targets[j] / slack
			for d, slope := range b.slope(j) {
				b.gradient[d] += weight * (slope - b.mean[d])
			}
		}
		free := b.gradient[:b.copies] // the change of z if the border's unknowns were zero
		floats.Sub(free, b.moves)
		b.own.solve(free)
		for d, place := range b.places {
			if m.changes[place] -= b.couple(d, free); d < b.copies {
				m.changes[place] -= b.moves[d]
			} else {
				m.changes[place] += b.gradient[d]
			}
		}
	}
	m.border.solve(m.changes)
	for i := range m.blocks {
		m.blocks[i].follow(m.changes)
	}
	for place, floor := range m.floors {
		weight := m.floorWeights[place]
		m.floorChanges[place] = (m.floorTargets[place]-weight*m.changes[place])/(m.moves[place]-floor) - weight
	}
}

// follow completes the block's step from the border's.
func (b *block) follow(border []float64) {
	copy(b.change, b.gradient[:b.copies])
	for d, place := range b.places {
		if floats.AddScaled(b.change[:b.copies], -border[place], b.responses[d]); d >= b.copies {
			b.change[d] = border[place]
		}
	}
	missing := 1.0 // of the weights' sum
	for j, slack := range b.slacks {
		missing -= b.targets[j] / slack
	}
	for j, slack := range b.slacks {
		change := -missing / b.stiffness
		for d, slope := range b.slope(j) {
			change += (slope - b.mean[d]) * b.change[d]
		}
		b.slackChanges[j], b.weightChanges[j] = change, (b.targets[j]-b.weights[j]*change)/slack-b.weights[j]
	}
}

// longestStep is the longest, up to a little over 1, that keeps every slack and weight positive.
func (m *master) longestStep() float64 {
	length := 1 / toBoundary
	keep := func(value, change float64) {
		if value+length*change < 0 {
			length = -value / change
		}
	}
	for i := range m.blocks {
		b := &m.blocks[i]
		for j, slack := range b.slacks {
			keep(slack, b.slackChanges[j])
			keep(b.weights[j], b.weightChanges[j])
		}
	}
	for place, floor := range m.floors {
		keep(m.moves[place]-floor, m.changes[place])
		keep(m.floorWeights[place], m.floorChanges[place])
	}
	return length
}

func (m *master) advance(length float64) {
	for i := range m.blocks {
		b := &m.blocks[i]
		floats.AddScaled(b.slacks, length, b.slackChanges)
		floats.AddScaled(b.weights, length, b.weightChanges)
		floats.AddScaled(b.moves, length, b.change[:b.copies])
	}
	for place, shared := range m.shared {
		if !shared {
			m.moves[place] += length * m.changes[place]
			m.floorWeights[place] += length * m.floorChanges[place]
		}
	}
}
