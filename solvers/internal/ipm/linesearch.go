package ipm

import (
	"math"
)

// search backtracks along the step, bent by a second-order correction where curved rows spoil it.
// It reports whether it moved.
func (p *program) search(decrease float64) bool {
	keep := min(0.01, math.Sqrt(p.mu))
	length, before := 1.0, p.merit()
	for i := range p.unknowns {
		length = min(length, p.unknowns[i].longest(keep))
	}
	for k := range p.rows {
		row := &p.rows[k]
		if row.start = row.value; !row.equal && row.value < 0 && row.change > 0 {
			length = min(length, (1-keep)*row.slack/row.change)
		}
	}
	moved, bent := false, false
	for try := 0; try < 30 && !moved; try++ {
		after := p.moveTo(length, bent)
		switch moved = after <= before-1e-4*length*decrease+1e-14*math.Abs(before); {
		case moved:
		case try < 4 && !bent && !math.IsNaN(after):
			p.correct(func(r *row) float64 { return (r.value - r.start - length*r.change) / (length * length) })
			bent = true
		default:
			length, bent = length/2, bent && try < 8
		}
	}
	for k := range p.rows {
		p.rows[k].updateMultiplier(keep)
	}
	for i := range p.unknowns {
		p.unknowns[i].updateMultipliers(p.mu, keep)
	}
	if !moved {
		p.moveTo(0, false)
	}
	p.accept()
	return moved
}

// correct sets the correction that takes the given error out of the stiff rows.
func (p *program) correct(miss func(*row) float64) {
	clear(p.borderSide)
	for k := range p.couplings {
		p.borderSide[p.shared+k] = -miss(&p.rows[k])
	}
	for _, b := range p.blocks {
		clear(b.side)
		for _, term := range b.terms[:len(b.ownRows)] {
			row := &p.rows[term.row]
			b.addGradient(b.side, term, -row.stiffness*row.scale*miss(row))
		}
		for slot, index := range b.unknowns {
			if p.unknowns[index].fixed {
				b.side[slot] = 0
			}
		}
	}
	p.solve()
	for _, b := range p.blocks {
		for slot, index := range b.unknowns {
			p.unknowns[index].correction = b.side[slot]
		}
	}
}

// polish removes what the finite stiffness leaves of the rows' violation. The multipliers stay as they were.
func (p *program) polish() {
	worst := func() (worst float64) {
		for k := range p.rows {
			worst = max(worst, p.rows[k].violation()/p.rows[k].scale)
		}
		return worst
	}
	if !p.direct() {
		return
	}
	for i := range p.unknowns {
		p.unknowns[i].step = 0
	}
	for before := worst(); before > 1e-9; before = worst() {
		p.correct(func(r *row) float64 { return math.Copysign(max(0, r.violation()), r.value) })
		if math.IsNaN(p.moveTo(1, true)) || !(worst() < before/2) {
			p.moveTo(0, false)
			return
		}
		p.accept()
	}
}

// moveTo evaluates the program that far along the step, and returns the merit there: NaN where it is undefined.
func (p *program) moveTo(length float64, bent bool) float64 {
	for i := range p.unknowns {
		u := &p.unknowns[i]
		if p.trial[i] = u.z; length > 0 {
			p.trial[i] += length * u.step
		}
		if bent {
			p.trial[i] += length * length * u.correction
		}
	}
	p.each(func(b int) { p.blocks[b].evaluate(p) })
	p.cost = 0
	for k := range p.couplings {
		p.rows[k].value = p.rows[k].scale * p.rows[k].constant
	}
	for _, b := range p.blocks {
		p.cost += p.weight * b.tape.Value(b.objective)
		for _, term := range b.terms[len(b.ownRows):] {
			p.rows[term.row].value += p.rows[term.row].scale * b.tape.Value(term.node)
		}
	}
	return p.merit()
}

func (b *block) evaluate(p *program) {
	for slot, index := range b.unknowns {
		b.x[slot] = p.trial[index]
	}
	b.tape.Eval(b.x)
	p.run.Spend(b.tape.Effort())
	for _, term := range b.terms[:len(b.ownRows)] {
		p.rows[term.row].value = p.rows[term.row].scale * b.tape.Value(term.node)
	}
}

// merit is the penalty and barrier function at the last evaluation.
func (p *program) merit() float64 {
	total := p.cost
	for i := range p.unknowns {
		total -= p.mu * math.Log(p.unknowns[i].room(p.trial[i]))
	}
	for k := range p.rows {
		total += p.rows[k].merit(p.mu)
	}
	if math.IsInf(total, 0) {
		return math.NaN()
	}
	return total
}

func (p *program) accept() {
	for i := range p.unknowns {
		p.unknowns[i].z = p.trial[i]
	}
}
