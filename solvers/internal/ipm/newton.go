package ipm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/quasisep/quasisep/solvers/internal/scratch"
	"github.com/quasisep/quasisep/solvers/internal/work"
)

// The Newton system has each own row folded into its block's matrix. A coupling row keeps an
// unknown of its own, with -1/stiffness on the diagonal, since folding it would join all blocks.

func (b *block) order() int { return len(b.own) + len(b.borders) }

// assemble fills the block's matrix and its gradient of the merit function, bounds of shared unknowns aside.
func (b *block) assemble(p *program) {
	n, t := b.order(), &b.tape
	clear(b.assembled)
	clear(b.gradient)
	t.Weigh(b.objective, p.weight)
	b.addGradient(b.gradient, term{node: b.objective}, p.weight)
	for k, term := range b.terms {
		row := &p.rows[term.row]
		if k < len(b.ownRows) {
			row.linearize(p.mu)
			t.AddOuter(b.assembled, n, term.node, term.node, row.stiffness*row.scale*row.scale)
		} else {
			slots, slopes := t.Gradient(term.node)
			for i, slot := range slots {
				b.assembled[int(slot)*n+term.slot] = row.scale * slopes[i]
			}
		}
		t.Weigh(term.node, row.multiplier*row.scale)
		b.addGradient(b.gradient, term, row.slope*row.scale)
	}
	t.AddHessian(b.assembled, n)
	for slot, index := range b.unknowns {
		u := &p.unknowns[index]
		if u.fixed {
			for other := range n {
				b.assembled[slot*n+other], b.assembled[other*n+slot] = 0, 0
			}
			b.assembled[slot*n+slot], b.gradient[slot] = 1, 0
		}
		if slot < len(b.own) {
			slope, curvature := u.barrier(p.mu)
			u.gradient = b.gradient[slot] + slope
			b.assembled[slot*n+slot] += curvature
		}
	}
}

func (b *block) addGradient(target []float64, term term, factor float64) {
	slots, slopes := b.tape.Gradient(term.node)
	for i, slot := range slots {
		target[slot] += factor * slopes[i]
	}
}

func (b *block) lagrangianGradient(p *program) []float64 {
	clear(b.gradient)
	b.addGradient(b.gradient, term{node: b.objective}, p.weight)
	for _, term := range b.terms {
		b.addGradient(b.gradient, term, p.rows[term.row].slope*p.rows[term.row].scale)
	}
	return b.gradient
}

// factor eliminates the block's own unknowns. A block that no coupling holds must be convex in them, and
// shifts its diagonal until it is. Any other takes the shift of the border, whose inertia counts for all.
func (b *block) factor(p *program, borderShift float64) {
	n, coupled := b.order(), len(b.terms) > len(b.ownRows)
	for shift, last := 0.0, b.shift; ; shift = nextShift(shift, last) {
		if b.shift = shift; coupled {
			shift = borderShift
		}
		copy(b.matrix, b.assembled)
		for slot := range b.own {
			b.matrix[slot*n+slot] += shift
		}
		if b.negative = eliminate(p.run, b.matrix, n, len(b.own)); coupled || b.negative == 0 || shift > largestShift || p.run.Stopped() {
			return
		}
	}
}

const (
	largestShift = 1e14
	singular     = 1 << 30 // a count of negative pivots that no matrix has
)

func nextShift(shift, last float64) float64 {
	switch {
	case shift > 0:
		return 8 * shift
	case last > 0:
		return max(last/8, 1e-12)
	}
	return 1e-4
}

// factor reports whether it could make the Newton system that of a minimum.
func (p *program) factor() bool {
	p.each(func(b int) { p.blocks[b].factor(p, 0) })
	for shift := 0.0; shift <= largestShift && !p.run.Stopped(); shift = nextShift(shift, p.shift) {
		if shift > 0 && p.couplings > 0 {
			p.each(func(b int) { p.blocks[b].factor(p, shift) })
		}
		if p.factorBorder(shift) == p.couplings {
			p.shift = shift
			return true
		}
	}
	return false
}

// factorBorder returns the number of negative pivots in the whole system.
func (p *program) factorBorder(shift float64) (negative int) {
	n := p.shared + p.couplings
	p.border, p.borderSide = scratch.Resize(p.border, n*n), scratch.Resize(p.borderSide, n)
	clear(p.border)
	for _, b := range p.blocks {
		negative += b.negative
		for i, row := range b.borders {
			line := b.matrix[(len(b.own)+i)*b.order()+len(b.own):]
			for j := i; j < len(b.borders); j++ {
				p.border[min(row, b.borders[j])*n+max(row, b.borders[j])] += line[j]
			}
		}
	}
	for i := range p.shared {
		_, curvature := p.unknowns[i].barrier(p.mu)
		p.border[i*n+i] += curvature + shift
	}
	for k := range p.couplings {
		p.border[(p.shared+k)*(n+1)] -= 1 / p.rows[k].stiffness
	}
	return negative + eliminate(p.run, p.border, n, n)
}

// solve solves the factored system for the blocks' sides plus borderSide, in place.
func (p *program) solve() {
	for _, b := range p.blocks {
		forward(b.matrix, b.side, len(b.own))
		for i, place := range b.borders {
			p.borderSide[place] += b.side[len(b.own)+i]
		}
	}
	forward(p.border, p.borderSide, len(p.borderSide))
	backward(p.border, p.borderSide, len(p.borderSide))
	for _, b := range p.blocks {
		for i, place := range b.borders {
			b.side[len(b.own)+i] = p.borderSide[place]
		}
		backward(b.matrix, b.side, len(b.own))
	}
}

// eliminate takes the first pivots of a symmetric matrix, of which it uses the upper triangle, and
// leaves the Schur complement in the rest. It returns how many were negative. Zeros cost nothing.
func eliminate(run *work.Run, matrix []float64, n, pivots int) (negative int) {
	const longLine = 200 // a pivot's line past which the stop signal costs nothing beside the pivot
	effort := n * n
	defer func() { run.Spend(int64(effort)) }()
	for k := range pivots {
		if n-k > longLine && run.Stopped() {
			return singular
		}
		line := matrix[k*n : (k+1)*n]
		if size := math.Abs(line[k]); !(size > 1e-14 && size < math.MaxFloat64) {
			return singular
		}
		if line[k] < 0 {
			negative++
		}
		for i := k + 1; i < n; i++ {
			if line[i] != 0 {
				floats.AddScaled(matrix[i*n+i:(i+1)*n], -line[i]/line[k], line[i:])
				effort += (n - i) / 2
			}
		}
	}
	return negative
}

func forward(matrix, side []float64, pivots int) {
	n := len(side)
	for k := range pivots {
		floats.AddScaled(side[k+1:], -side[k]/matrix[k*n+k], matrix[k*n+k+1:(k+1)*n])
	}
}

func backward(matrix, side []float64, pivots int) {
	n := len(side)
	for k := pivots - 1; k >= 0; k-- {
		side[k] = (side[k] - floats.Dot(matrix[k*n+k+1:(k+1)*n], side[k+1:])) / matrix[k*n+k]
	}
}
