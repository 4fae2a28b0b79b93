package ipm

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	mostIterations = 200
	firstPenalty   = 10
	lastPenalty    = 1e7
)

// minimize runs the interior-point method. It reports false if the start is undefined.
func (p *program) minimize(warm bool) bool {
	if p.mu = 1e-2; warm {
		p.mu = 1e-4
	}
	if !p.begin() {
		return false
	}
	size := float64(len(p.blocks))
	for iteration, spent := 0, 0; iteration < mostIterations && p.direct(); iteration++ {
		decrease := p.decrease()
		moved := p.search(decrease)
		p.differentiate()
		if spent++; moved && decrease > p.mu*size && spent < 25 {
			continue
		}
		spent = 0
		// A gap of mu for each inequality is left: make that small beside the objective.
		lastMu := max(1e-13, 1e-9*min(1, max(math.Abs(p.cost)/size, 1e-2*p.weight)))
		if raised, hopeless := p.raisePenalties(); hopeless {
			return true
		} else if raised {
			continue
		}
		if p.mu <= lastMu {
			break
		}
		p.mu = max(0.99*lastMu, min(0.1*p.mu, math.Pow(p.mu, 1.4)))
	}
	p.polish()
	return true
}

// begin scales the objective and the rows by their gradients at the start, and sets the multipliers.
func (p *program) begin() bool {
	if p.moveTo(0, false); math.IsNaN(p.cost) {
		return false
	}
	p.differentiate()
	steepest, norms := 0.0, make([]float64, len(p.rows))
	for _, b := range p.blocks {
		_, slopes := b.tape.Gradient(b.objective)
		steepest += floats.Norm(slopes, math.Inf(1)) / float64(len(p.blocks))
		for _, term := range b.terms {
			_, slopes = b.tape.Gradient(term.node)
			norms[term.row] = max(norms[term.row], floats.Norm(slopes, math.Inf(1)))
		}
	}
	p.weight = scaleFor(steepest, p.cost/float64(len(p.blocks)))
	for k := range p.rows {
		row := &p.rows[k]
		row.scale, row.penalty = scaleFor(norms[k], row.value), firstPenalty
		row.value *= row.scale
		if slack, _ := row.split(p.mu); !row.equal {
			row.multiplier = min(p.mu/slack, 1)
		}
	}
	for i := range p.unknowns {
		if u := &p.unknowns[i]; !u.fixed {
			u.lower, u.upper = min(p.mu/(u.z-u.lo), 1), min(p.mu/(u.hi-u.z), 1)
		}
	}
	return !math.IsNaN(p.moveTo(0, false))
}

// scaleFor returns the factor that makes a function's slope one, or its value modest where it is flat.
func scaleFor(slope, value float64) float64 {
	size := max(slope, 1e-2*math.Abs(value))
	if !(size > 1e-12 && size < 1e100) {
		return 1
	}
	return 1 / size
}

func (p *program) differentiate() { p.each(func(b int) { p.blocks[b].tape.Differentiate() }) }

// raisePenalties makes it dearer to miss the rows that are missed for their price.
func (p *program) raisePenalties() (raised, hopeless bool) {
	for k := range p.rows {
		row := &p.rows[k]
		if row.linearize(p.mu); math.Abs(row.slope) > 0.7*row.penalty && math.Abs(row.multiplier) > 0.4*row.penalty {
			row.penalty *= 10
			raised, hopeless = true, hopeless || row.penalty > lastPenalty
		}
	}
	return raised, hopeless
}

// direct finds the Newton step, and reports whether there is one.
func (p *program) direct() bool {
	for k := range p.couplings {
		p.rows[k].linearize(p.mu)
	}
	p.each(func(b int) { p.blocks[b].assemble(p) })
	if !p.factor() {
		return false
	}
	for i := range p.shared {
		p.unknowns[i].gradient, _ = p.unknowns[i].barrier(p.mu)
	}
	for _, b := range p.blocks {
		clear(b.side)
		for slot, index := range b.unknowns {
			if slot < len(b.own) {
				b.side[slot] = -p.unknowns[index].gradient
			} else {
				p.unknowns[index].gradient += b.gradient[slot]
			}
		}
	}
	clear(p.borderSide)
	for i := range p.shared {
		p.borderSide[i] = -p.unknowns[i].gradient
	}
	p.solve()
	for k := range p.couplings {
		p.rows[k].change = 0
	}
	for _, b := range p.blocks {
		for slot, index := range b.unknowns {
			p.unknowns[index].step = b.side[slot]
		}
		for k, term := range b.terms {
			row, change := &p.rows[term.row], 0.0
			slots, slopes := b.tape.Gradient(term.node)
			for i, slot := range slots {
				change += slopes[i] * b.side[slot]
			}
			if k < len(b.ownRows) {
				row.change = 0
			}
			row.change += row.scale * change
		}
	}
	return !math.IsNaN(p.decrease())
}

// decrease is how fast the merit falls along the step.
func (p *program) decrease() float64 {
	total := 0.0
	for i := range p.unknowns {
		total -= p.unknowns[i].gradient * p.unknowns[i].step
	}
	return total
}
