package ipm

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/local/autodiff"
	"github.com/quasisep/quasisep/solvers/internal/lp/ldl"
)

// The Newton system has each own row folded into its block's matrix. A coupling row keeps an
// unknown of its own, with -1/stiffness on the diagonal, since folding it would join all blocks.
// Where the system is not that of a minimum, a shift on the diagonal makes it so (inertia correction).

const (
	firstShift    = 1e-4
	smallestShift = 1e-12
	largestShift  = 1e14
	// shiftGrowth trades factorisations that fail against steps that a shift too large makes short.
	shiftGrowth = 8
)

// nextShift follows a shift that was too small. After none, it tries a little less than the last iteration needed,
// or far less if that was huge, since a shift that is too large makes a step of nothing.
func nextShift(shift, last float64) float64 {
	switch {
	case shift > 0:
		return shiftGrowth * shift
	case last > 0:
		return max(min(last/shiftGrowth, math.Sqrt(last)), smallestShift)
	}
	return firstShift
}

// findStep finds the Newton step, and reports whether there is one.
func (p *program) findStep() bool {
	p.iterations++
	p.report()
	if p.regularization = leastRegularization; p.softness == 0 {
		p.regularization = max(leastRegularization, min(1, regularizationShare*p.quality.worst))
	}
	for k := range p.couplings {
		p.rows[k].linearize(p.mu, p.softness, p.regularization)
	}
	p.each(func(b *block) {
		b.assemble(p)
		b.factor(p, 0)
	})
	if !p.factor() {
		return false
	}
	clear(p.borderSide)
	for i := range p.shared {
		p.unknowns[i].gradient, _ = p.unknowns[i].barrier(p.mu)
	}
	for _, b := range p.blocks {
		for slot := len(b.own); slot < len(b.unknowns); slot++ {
			p.unknowns[b.unknowns[slot]].gradient += b.gradient[slot]
		}
	}
	for i := range p.shared {
		p.borderSide[i] = -p.unknowns[i].gradient
	}
	p.solve(func(b *block) {
		for slot := range b.own {
			b.side[slot] = -b.own[slot].gradient
		}
	}, func(b *block) {
		for slot := range b.own {
			b.own[slot].step = b.side[slot]
		}
		for k := range b.ownRows {
			b.ownRows[k].setChange(b.ownRows[k].scale*b.change(b.terms[k].node), p.mu)
		}
	})
	for i := range p.shared {
		p.unknowns[i].step = p.borderSide[i]
	}
	for k, change := range p.couplingChanges() {
		p.rows[k].setChange(change, p.mu)
	}
	total := 0.0
	for i := range p.unknowns {
		total += p.unknowns[i].step
	}
	return !math.IsNaN(total - total)
}

// correct sets the correction that takes the given miss out of the stiff rows.
func (p *program) correct(miss func(*row) float64) {
	clear(p.borderSide)
	for k := range p.couplings {
		p.rows[k].miss = miss(&p.rows[k])
		p.borderSide[p.shared+k] = -p.rows[k].miss
	}
	p.solve(func(b *block) {
		for k := range b.ownRows {
			row := &b.ownRows[k]
			row.miss = miss(row)
			b.addGradient(b.side, b.terms[k].node, -row.stiffness*row.scale*row.miss)
		}
	}, func(b *block) {
		for slot := range b.own {
			b.own[slot].correction = b.side[slot]
		}
		for k := range b.ownRows {
			b.ownRows[k].correctionChange = b.ownRows[k].scale * b.change(b.terms[k].node)
		}
	})
	for i := range p.shared {
		p.unknowns[i].correction = p.borderSide[i]
	}
	for k, change := range p.couplingChanges() {
		p.rows[k].correctionChange = change
	}
}

// change is that of a node along the block's last solution, to first order.
func (b *block) change(node autodiff.ID) (change float64) {
	slots, slopes := b.tape.Gradient(node)
	for i, slot := range slots {
		change += slopes[i] * b.side[slot]
	}
	return change
}

// couplingChanges are those of the coupling rows along the last solution.
func (p *program) couplingChanges() []float64 {
	changes := make([]float64, p.couplings)
	for _, b := range p.blocks {
		for _, term := range b.terms[len(b.ownRows):] {
			changes[term.row] += p.rows[term.row].scale * b.change(term.node)
		}
	}
	return changes
}

// factor eliminates the block's own unknowns. A block that no coupling holds must be convex in them, and
// shifts its diagonal until it is. Any other takes the shift of the border, whose inertia counts for all.
func (b *block) factor(p *program, borderShift float64) {
	if b.isCoupled() {
		b.excess = b.matrix.Factor(borderShift, len(b.own)) - b.expected
		return
	}
	for shift, last := 0.0, b.shift; ; shift = nextShift(shift, last) {
		b.shift, b.excess = shift, b.matrix.Factor(shift, len(b.own))-b.expected
		if b.excess == 0 || shift > largestShift || p.run.Stopped() {
			return
		}
	}
}

func (b *block) isCoupled() bool { return len(b.terms) > len(b.ownRows) }

// factor reports whether it could make the Newton system that of a minimum.
func (p *program) factor() bool {
	for shift := 0.0; shift <= largestShift && !p.run.Stopped(); shift = nextShift(shift, p.shift) {
		if shift > 0 && p.couplings > 0 {
			p.each(func(b *block) {
				if b.isCoupled() {
					b.factor(p, shift)
				}
			})
		}
		if p.factorBorder(shift) == p.couplings {
			p.shift = shift
			return true
		}
	}
	return false
}

// factorBorder returns the number of negative pivots in the whole system, those of spokes aside.
func (p *program) factorBorder(shift float64) (negative int) {
	p.border.Clear()
	for _, b := range p.blocks {
		negative += b.excess
		b.matrix.Schur(func(i, j int, value float64) { p.border.Add(b.borders[i], b.borders[j], value) })
		b.effort += 5 * int64(len(b.borders)*len(b.borders))
		b.eachUpdate(func(v ldl.Vector, factor float64) {
			if !p.run.Stopped() { // the border's factorisation then fails
				p.border.AddOuter(v, v, factor)
			}
		})
	}
	for i := range p.shared {
		_, curvature := p.unknowns[i].barrier(p.mu)
		p.border.Add(i, i, curvature+p.unknowns[i].anchor()+p.leastShift)
	}
	for k := range p.couplings {
		p.border.Add(p.shared+k, p.shared+k, -1/p.rows[k].stiffness)
	}
	return negative + p.border.Factor(shift, p.shared)
}

// solve solves the factored system for borderSide plus what fill puts in each block's side.
// The solution replaces both, and each block is handed to read.
func (p *program) solve(fill, read func(b *block)) {
	p.each(func(b *block) {
		clear(b.side)
		fill(b)
		b.matrix.Forward(b.side)
	})
	for _, b := range p.blocks {
		for i, place := range b.borders {
			p.borderSide[place] += b.side[len(b.own)+i]
		}
	}
	p.border.Forward(p.borderSide)
	p.border.Backward(p.borderSide)
	p.each(func(b *block) {
		for i, place := range b.borders {
			b.side[len(b.own)+i] = p.borderSide[place]
		}
		b.matrix.Backward(b.side)
		read(b)
	})
}
