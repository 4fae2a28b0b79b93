package ipm

import "math"

// Where Newton steps make no headway, restoration forgets the cost and lowers the sum of the squared residuals,
// by the same method with soft rows. If that sum has a minimum above zero, the rows cannot be met from here.

const (
	// restored is the share of the residual at which restoration hands back.
	restored = 0.1
	// restorationMu is its first mu, beside the largest residual. It is large enough to leave the bounds at which it stalled.
	restorationMu = 1e-2
	// mostRestorations is how often one that has only helped may hand back.
	mostRestorations = 3
	// helpful is the share of the residual below which a restoration that can do no more has still helped.
	helpful = 0.9
	// polished is the miss, for the row's own size, at which polishing ends: far inside any tolerance.
	polished = 1e-11
	// smallestSize is that of a scaled row whose terms all vanish.
	smallestSize = 1e-4
)

// costWeight is 0 during restoration, and else 1.
func (p *program) costWeight() float64 {
	if p.softness > 0 {
		return 0
	}
	return 1
}

// restore reports whether it lowered the residual.
func (p *program) restore() bool {
	mu, first := p.mu, p.quality.residual
	p.softness = p.quality.worst
	p.mu = restorationMu * p.softness
	p.centreSlacks()
	merit := func(s quality) float64 { return s.barrier + s.squares/(2*p.softness) }
	for p.iterations < mostIterations+finalIterations && !p.halted() {
		p.leastShift = p.mu
		if !p.findStep() {
			break
		}
		slope := p.barrierSlope()
		for k := range p.rows {
			row := &p.rows[k]
			slope += row.residual() * (row.change + row.slackStep) / p.softness
		}
		length := p.search(func(before quality, length float64) bool {
			return merit(p.quality) <= merit(before)+armijo*length*slope+noise*math.Abs(merit(before))
		})
		if p.quality.residual <= restored*first {
			break
		}
		if length > 0 && -slope > p.mu*p.size() {
			continue
		}
		// At this minimum, a smaller mu can gain at most mu for each bound.
		if p.mu*float64(len(p.unknowns)+len(p.rows)) < restored*p.quality.squares/p.softness {
			break
		}
		p.mu *= muFall
		p.moveTo(move{})
	}
	p.mu, p.softness, p.leastShift = mu, 0, 0
	p.startMultipliers()
	p.moveTo(move{})
	return p.quality.residual <= restored*first || p.quality.residual <= helpful*first && p.restorations < mostRestorations
}

// centreSlacks gives each soft row the slack and the multiplier that suit its value best.
func (p *program) centreSlacks() {
	p.startMultipliers()
	for k := range p.rows {
		row := &p.rows[k]
		if row.multiplier = row.value / p.softness; row.equal {
			continue
		}
		product, half := p.mu*p.softness, math.Abs(row.value)/2
		if row.slack = half + math.Sqrt(half*half+product); row.value > 0 {
			row.slack = product / row.slack
		}
		row.multiplier = p.mu / row.slack
	}
	p.moveTo(move{})
}

// polish removes what is left of the rows' violation, along the last Newton system.
func (p *program) polish() {
	for i := range p.unknowns {
		p.unknowns[i].step = 0
	}
	p.measureRows()
	for before := p.worstMiss(); before > polished && !p.run.Stopped(); before = p.worstMiss() {
		p.correct(func(r *row) float64 { return math.Copysign(max(0, r.violation()), r.value) })
		if p.moveTo(move{length: 1, corrected: true, keep: mostKept}); !p.quality.defined() || !(p.worstMiss() < before/2) {
			p.moveTo(move{})
			return
		}
		p.accept()
	}
}

// measureRows sets each row's size to that of its largest term.
func (p *program) measureRows() {
	for k := range p.rows {
		p.rows[k].size = max(smallestSize, math.Abs(p.rows[k].scale*p.rows[k].constant))
	}
	for _, b := range p.blocks {
		for _, term := range b.terms {
			row := &p.rows[term.row]
			row.size = max(row.size, row.scale*b.tape.Magnitude(term.node))
		}
	}
}

// worstMiss is the largest violation, for the row's size or for 1 in the model's units, whichever is less.
func (p *program) worstMiss() (worst float64) {
	for k := range p.rows {
		row := &p.rows[k]
		worst = max(worst, row.violation()/min(row.size, row.scale))
	}
	return worst
}
