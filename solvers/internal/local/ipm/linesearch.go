package ipm

import "math"

// A backtracking line search. The first trial is the longest step that keeps a share of the distance to every bound. Where the rows'
// curvature makes a good step look bad (the Maratos effect), a second-order correction bends it back towards them.
// Source: Wächter and Biegler (2006), section 2.4.

const (
	// mostKept is the largest share of its distance from a bound that a step must keep (fraction to the boundary).
	mostKept = 0.01
	// A second-order correction is tried within the first correctionTries, and given up after correctedTries.
	correctionTries = 4
	correctedTries  = 8
	// barrierEffort is the cost of one logarithm in the barrier function.
	barrierEffort = 20
	// mostTries ends a line search at about 1e-6 of the step.
	mostTries = 20
)

// move is a trial step: length·step, plus length²·correction if it is corrected.
type move struct {
	length    float64
	corrected bool
	keep      float64
}

// search backtracks along the step, with a second-order correction where curved rows spoil it,
// until a point is accepted. It returns the length, or 0 if it did not move.
func (p *program) search(accepts func(before quality, length float64) bool) float64 {
	m, before := move{keep: min(mostKept, math.Sqrt(p.mu))}, p.quality
	m.length = p.longest(m.keep)
	for k := range p.rows {
		p.rows[k].start = p.rows[k].value
	}
	for try := 0; try < mostTries && !p.run.Stopped(); try++ {
		switch p.moveTo(m); {
		case accepts(before, m.length):
			p.updateMultipliers(m)
			p.accept()
			p.differentiate()
			return m.length
		case try < correctionTries && !m.corrected && p.quality.defined() && p.quality.residual > before.residual:
			p.correct(func(r *row) float64 { return (r.value - r.start - m.length*r.change) / (m.length * m.length) })
			m.corrected = true
		default:
			m.length, m.corrected = m.length/2, m.corrected && try < correctedTries
		}
	}
	p.moveTo(move{})
	return 0
}

// longest is the share of the step that keeps clear of all bounds.
func (p *program) longest(keep float64) float64 {
	length := 1.0
	for i := range p.unknowns {
		length = min(length, p.unknowns[i].longest(keep))
	}
	for k := range p.rows {
		length = min(length, p.rows[k].longest(keep))
	}
	return length
}

// moveTo evaluates the program at the trial point.
func (p *program) moveTo(m move) {
	for i := range p.shared {
		p.unknowns[i].move(m)
	}
	p.each(func(b *block) { b.moveTo(p, m) })
	p.cost, p.quality = 0, quality{}
	for k := range p.couplings {
		p.rows[k].value = p.rows[k].scale * p.rows[k].constant
	}
	for _, b := range p.blocks {
		p.cost += p.weight * b.tape.Value(b.objective)
		p.quality.add(b.quality)
		for _, term := range b.terms[len(b.ownRows):] {
			p.rows[term.row].value += p.rows[term.row].scale * b.tape.Value(term.node)
		}
	}
	for k := range p.couplings {
		p.rows[k].move(m)
	}
	p.quality.add(qualityOf(p.unknowns[:p.shared], p.rows[:p.couplings], p.mu))
	p.quality.barrier += p.costWeight() * p.cost
}

func (b *block) moveTo(p *program, m move) {
	for slot := range b.own {
		b.own[slot].move(m)
	}
	for slot, index := range b.unknowns {
		b.x[slot] = p.unknowns[index].trial
	}
	b.tape.Eval(b.x)
	for k := range b.ownRows {
		row := &b.ownRows[k]
		row.value = row.scale * b.tape.Value(b.terms[k].node)
		row.move(m)
	}
	b.quality = qualityOf(b.own, b.ownRows, p.mu)
	b.effort += b.tape.Effort() + barrierEffort*int64(len(b.own)+len(b.ownRows))
}

func qualityOf(unknowns []unknown, rows []row, mu float64) (s quality) {
	for i := range unknowns {
		s.barrier += mu * unknowns[i].merit()
	}
	for k := range rows {
		row := &rows[k]
		residual := math.Abs(row.residual())
		if s.add(quality{residual: residual, squares: residual * residual, worst: residual}); !row.equal {
			s.barrier -= mu * math.Log(row.trialSlack)
		}
	}
	return s
}

func (p *program) accept() {
	for i := range p.unknowns {
		p.unknowns[i].z = p.unknowns[i].trial
	}
	for k := range p.rows {
		p.rows[k].slack = p.rows[k].trialSlack
	}
}
