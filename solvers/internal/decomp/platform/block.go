package platform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// block is a block in one search.
type block struct {
	*linking.Block
	findings
	sense     float64
	objective interval.Interval // its range in the designs below the store's ceiling
	recorder  proof.Recorder    // of its searches
}

// findings is all that is known of a block, on any platform.
type findings struct {
	solver *spatial.Solver

	least     float64 // proved of its cost
	aloneDone bool    // more effort would not raise least by anything that counts
	effort    int64   // of the last proof of least

	proved  pool // cuts that hold
	guessed pool // cuts that hold at the known points, which is all that the heuristic needs

	points []point // feasible, the oldest overwritten first
	oldest int
	best   point // the cheapest ever; X is nil if there is none
}

// point is a feasible point of a block.
type point struct {
	model.Point
	cost float64
	at   []float64 // its linking variables, as they are priced
}

// What a block remembers of its local solves. Each guess is checked against each point.
const (
	mostPoints  = 128
	mostGuesses = 128
)

// priced is the block's subproblem at prices on its linking variables, below the ceiling. Nil prices are zero.
func (b *block) priced(prices []float64) model.Priced {
	priced := b.unconfined(prices)
	priced.Ranges[0] = b.objective
	return priced
}

// unconfined is priced without the ceiling, so that its bound holds for every feasible point.
func (b *block) unconfined(prices []float64) model.Priced { return b.Subproblem(b.sense, prices) }

// offer remembers x, and reports whether it is feasible.
func (b *block) offer(x []float64) bool {
	priced := b.priced(nil)
	found, feasible := priced.PointAt(x, b.Model.Graph.Eval(x, nil), model.Tolerance)
	if feasible {
		b.remember(found)
	}
	return feasible
}

// remember keeps a feasible point, and lowers the guessed cuts that it refutes.
func (b *block) remember(found model.Point) {
	if found.X == nil || slices.ContainsFunc(b.points, func(p point) bool { return slices.Equal(p.X, found.X) }) {
		return
	}
	p := point{Point: found, cost: b.sense * found.Values[0]}
	size := math.Abs(p.cost)
	for k, value := range found.Values[1:] {
		p.at = append(p.at, b.Outputs[k+1].Of(value))
		size += math.Abs(p.at[k])
	}
	if !(size < inf) {
		return
	}
	if b.best.X == nil || p.cost < b.best.cost {
		b.best = p
	}
	b.guessed.admit(p)
	if len(b.points) < mostPoints {
		b.points = append(b.points, p)
		return
	}
	b.points[b.oldest], b.oldest = p, (b.oldest+1)%mostPoints
}

// cheapest returns the known point that costs least at the prices, and that cost; +Inf if none is known.
func (b *block) cheapest(prices []float64) (point, float64) {
	if b.best.X == nil {
		return point{}, inf
	}
	best, least := b.best, b.best.cost+dot(prices, b.best.at)
	for _, p := range b.points {
		if cost := p.cost + dot(prices, p.at); cost < least {
			best, least = p, cost
		}
	}
	return best, least
}

// start is where a local solve at the prices begins.
func (b *block) start(prices []float64) []float64 {
	if p, _ := b.cheapest(prices); p.X != nil {
		return p.X
	}
	return ipm.Start(b.Model)
}

// guess adds the cut at the prices that touches the known points, unless the guesses say as much already.
func (b *block) guess(prices []float64, negligible float64) {
	p, floor := b.cheapest(prices)
	if p.X == nil {
		return
	}
	if _, known := b.guessed.highest(p.at); p.cost > max(known, b.best.cost)+negligible || !b.guessed.hasLike(prices) {
		b.guessed.replace(floor, prices, mostGuesses)
	}
}

// estimate is about the least that the block costs with its linking variables at these values.
func (b *block) estimate(at []float64) float64 {
	_, cost := b.guessed.highest(at)
	return max(cost, b.guessedLeast())
}

// guessedLeast is the block's own optimum as far as it is known.
func (b *block) guessedLeast() float64 {
	if b.best.X == nil {
		return b.least
	}
	return b.best.cost
}

// dot is the sum of the products, rounded anyhow. Nil prices are zero.
func dot(prices, values []float64) float64 {
	sum := 0.0
	for k, price := range prices {
		sum += price * values[k]
	}
	return sum
}
