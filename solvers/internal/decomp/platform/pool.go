package platform

import "math"

// pool is one block's cuts, each of the form cost + prices·w >= floor, for its linking variables w.
// They lie in one slice, since the search spends much of its time scanning them.
type pool struct {
	width   int       // the number of prices of a cut
	numbers []float64 // for each cut its floor and its prices
	oldest  int       // the cut that replace overwrites next
}

func (p *pool) size() int { return len(p.numbers) / (p.width + 1) }

func (p *pool) cut(index int) (floor float64, prices []float64) {
	numbers := p.numbers[index*(p.width+1):][:p.width+1]
	return numbers[0], numbers[1:]
}

func (p *pool) add(floor float64, prices []float64) {
	p.numbers = append(append(p.numbers, floor), prices...)
}

// replace adds a cut, in place of the oldest once there are that many.
func (p *pool) replace(floor float64, prices []float64, most int) {
	if p.size() < most {
		p.add(floor, prices)
		return
	}
	numbers := p.numbers[p.oldest*(p.width+1):]
	numbers[0], p.oldest = floor, (p.oldest+1)%most
	copy(numbers[1:], prices)
}

// highest returns the cut that demands the highest cost at these values of w, and that cost; -Inf in an empty pool.
func (p *pool) highest(at []float64) (index int, cost float64) {
	cost, at = -inf, at[:p.width]
	for i, numbers := 0, p.numbers; len(numbers) > 0; i, numbers = i+1, numbers[p.width+1:] {
		demanded := numbers[0]
		for k, price := range numbers[1 : p.width+1] {
			demanded -= price * at[k]
		}
		if demanded > cost {
			index, cost = i, demanded
		}
	}
	return index, cost
}

// admit lowers each cut that the point would violate.
func (p *pool) admit(feasible point) {
	for i := range p.size() {
		floor, prices := p.cut(i)
		p.numbers[i*(p.width+1)] = min(floor, feasible.cost+dot(prices, feasible.at))
	}
}

// likeness is the relative difference within which two sets of prices give much the same cut.
const likeness = 0.01

// hasLike reports whether some cut has nearly these prices.
func (p *pool) hasLike(prices []float64) bool {
	for i := range p.size() {
		_, other := p.cut(i)
		difference, size := 0.0, 0.0
		for k, price := range prices {
			difference, size = difference+math.Abs(price-other[k]), size+math.Abs(price)
		}
		if difference <= likeness*size {
			return true
		}
	}
	return false
}
