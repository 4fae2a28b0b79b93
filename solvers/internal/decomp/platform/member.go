package platform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// member is a block, and all that is known of it on any platform.
type member struct {
	block   *model.Block
	sense   float64
	outputs []model.Output      // its objective, and then its coordinates
	ranges  []interval.Interval // of the outputs, where the family's ceiling confines them
	first   int                 // of its coordinates in the family's
	solver  *spatial.Solver

	least     float64 // proved of its cost
	aloneDone bool    // more effort would not raise least by anything that counts
	effort    int64   // of the last proof of least

	proved  pool // cuts that hold
	guessed pool // cuts that hold at the known points, which is all that the local search needs

	points []point // feasible, the oldest overwritten first
	oldest int
	best   point // the cheapest ever; X is nil if there is none
}

// point is a feasible point of a member.
type point struct {
	model.Point
	cost float64
	at   []float64 // its coordinates
}

// What a member remembers of its local solves. Each guess is checked against each point.
const (
	mostPoints  = 128
	mostGuesses = 128
)

// width is the number of the member's coordinates.
func (m *member) width() int { return len(m.outputs) - 1 }

// priced is the member's subproblem at prices on its coordinates; nil prices are zero.
func (m *member) priced(prices []float64) model.Priced {
	all := make([]float64, len(m.outputs))
	all[0] = m.sense
	copy(all[1:], prices)
	return model.Priced{Block: m.block, Outputs: m.outputs, Prices: all, Ranges: m.ranges}
}

// unconfined is priced without the ceiling, so that its bound holds for every feasible point.
func (m *member) unconfined(prices []float64) model.Priced {
	priced := m.priced(prices)
	priced.Ranges = slices.Repeat([]interval.Interval{interval.Entire}, len(priced.Ranges))
	return priced
}

// offer remembers x, and reports whether it is feasible.
func (m *member) offer(x []float64) bool {
	priced := m.priced(nil)
	found, feasible := priced.PointAt(x, m.block.Graph.Eval(x, nil), model.Tolerance)
	if feasible {
		m.remember(found)
	}
	return feasible
}

// remember keeps a feasible point, and lowers the guessed cuts that it refutes.
func (m *member) remember(found model.Point) {
	if found.X == nil || slices.ContainsFunc(m.points, func(p point) bool { return slices.Equal(p.X, found.X) }) {
		return
	}
	p := point{Point: found, cost: m.sense * found.Values[0]}
	size := math.Abs(p.cost)
	for k, value := range found.Values[1:] {
		p.at = append(p.at, m.outputs[k+1].Of(value))
		size += math.Abs(p.at[k])
	}
	if !(size < inf) {
		return
	}
	if m.best.X == nil || p.cost < m.best.cost {
		m.best = p
	}
	m.guessed.admit(p)
	if len(m.points) < mostPoints {
		m.points = append(m.points, p)
		return
	}
	m.points[m.oldest], m.oldest = p, (m.oldest+1)%mostPoints
}

// cheapest returns the known point that costs least at the prices, and that cost; +Inf if none is known.
func (m *member) cheapest(prices []float64) (point, float64) {
	if m.best.X == nil {
		return point{}, inf
	}
	best, least := m.best, m.best.cost+dot(prices, m.best.at)
	for _, p := range m.points {
		if cost := p.cost + dot(prices, p.at); cost < least {
			best, least = p, cost
		}
	}
	return best, least
}

// start is where a local solve at the prices begins.
func (m *member) start(prices []float64) []float64 {
	if p, _ := m.cheapest(prices); p.X != nil {
		return p.X
	}
	return ipm.Start(m.block)
}

// guess adds the cut at the prices that touches the known points, unless the guesses say as much already.
func (m *member) guess(prices []float64, negligible float64) {
	p, floor := m.cheapest(prices)
	if p.X == nil {
		return
	}
	if _, known := m.guessed.highest(p.at); p.cost > max(known, m.best.cost)+negligible || !m.guessed.hasLike(prices) {
		m.guessed.replace(floor, prices, mostGuesses)
	}
}

// estimate is about the least that the member costs with its coordinates at these values.
func (m *member) estimate(at []float64) float64 {
	_, cost := m.guessed.highest(at)
	return max(cost, m.guessedLeast())
}

// guessedLeast is the member's own optimum as far as it is known.
func (m *member) guessedLeast() float64 {
	if m.best.X == nil {
		return m.least
	}
	return m.best.cost
}

// dot is the sum of the products, rounded anyhow. Nil prices are zero.
func dot(prices, values []float64) float64 {
	sum := 0.0
	for k, price := range prices {
		sum += price * values[k]
	}
	return sum
}
