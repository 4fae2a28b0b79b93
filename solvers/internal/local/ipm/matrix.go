package ipm

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/local/autodiff"
	"github.com/quasisep/quasisep/solvers/internal/lp/ldl"
)

// A block's Newton matrix is a sum of terms factor·g·gᵀ, one for each of its own rows and each curved operation.
// A long gradient g would fill a sparse matrix. Such a term is a spoke instead: a slot of its own with the column
// √|factor|·g and -sign(factor) on the diagonal, whose elimination gives the term back.

const (
	// largestDense is the order up to which a full matrix is the faster one.
	largestDense = 32
	// shortestSpoke is the length of a gradient from which a spoke makes fewer entries than it adds work.
	shortestSpoke = 12
	// rowEffort and unknownEffort are the costs of one iteration apart from the tape and the matrix.
	rowEffort     = 70
	unknownEffort = 50
)

// newtonMatrix is a block's part of the Newton system.
type newtonMatrix struct {
	matrix  ldl.Matrix
	pattern ldl.Pattern
	spokes  []spoke
	spokeOf []int32 // tape node -> its spoke plus 1, or 0; empty for a dense matrix
	indices []int32 // 0, 1, 2 and so on, to make vectors of one entry from

	shift    float64 // last added to the diagonal
	expected int     // the number of negative pivots that the spokes give
	excess   int     // of negative pivots over that, in the last factorisation
}

type spoke struct {
	node   autodiff.ID
	factor float64
}

// bordered is the number of slots before the spokes.
func (b *block) bordered() int { return len(b.own) + len(b.borders) }

// shapeMatrix reports false if the matrix is too large to factor.
func (b *block) shapeMatrix(p *program) bool {
	b.spokes, b.spokeOf, b.matrix.Stop = b.spokes[:0], b.spokeOf[:0], p.run.Stopped
	if b.bordered() <= largestDense {
		b.side = scratch.Resize(b.side, b.bordered())
		b.matrix.Dense(b.bordered(), len(b.own))
		return true
	}
	eachOuter := func(visit func(x, y autodiff.ID)) {
		b.tape.HessianPattern(visit)
		for _, term := range b.terms[:len(b.ownRows)] {
			visit(term.node, term.node)
		}
	}
	b.spokeOf = scratch.Resize(b.spokeOf, b.tape.Len())
	clear(b.spokeOf)
	eachOuter(func(x, y autodiff.ID) {
		if x == y && b.spokeOf[x] == 0 && len(b.vector(x).Indices) >= shortestSpoke {
			b.spokes = append(b.spokes, spoke{node: x})
			b.spokeOf[x] = int32(len(b.spokes))
		}
	})
	order := b.bordered() + len(b.spokes)
	b.side, b.indices = scratch.Resize(b.side, order), countTo(b.indices, order)
	b.pattern.Reset(order)
	eachOuter(func(x, y autodiff.ID) {
		if x != y || b.spokeOf[x] == 0 {
			b.pattern.AddOuter(b.vector(x).Indices, b.vector(y).Indices)
		}
	})
	for k, s := range b.spokes {
		b.pattern.AddOuter(b.vector(s.node).Indices, b.indices[b.bordered()+k:][:1])
	}
	for _, term := range b.terms[len(b.ownRows):] {
		b.pattern.AddOuter(b.vector(term.node).Indices, b.indices[term.slot:][:1])
	}
	return b.matrix.Sparse(&b.pattern, len(b.own), b.bordered())
}

// countTo extends 0, 1, 2 and so on to that length at least.
func countTo(indices []int32, length int) []int32 {
	for indices = slices.Grow(indices, max(0, length-len(indices))); len(indices) < length; {
		indices = append(indices, int32(len(indices)))
	}
	return indices
}

// shapeBorder reports false if the border is too large to factor.
func (p *program) shapeBorder() bool {
	order := p.shared + p.couplings
	p.borderSide, p.border.Stop = make([]float64, order), p.run.Stopped
	if order <= largestDense {
		p.border.Dense(order, order)
		return true
	}
	var pattern ldl.Pattern
	pattern.Reset(order)
	indices := countTo(nil, order)
	for _, b := range p.blocks {
		b.matrix.Schur(func(i, j int, _ float64) {
			i, j = b.borders[i], b.borders[j]
			pattern.AddOuter(indices[min(i, j):][:1], indices[max(i, j):][:1])
		})
		b.eachUpdate(func(v ldl.Vector, _ float64) { pattern.AddOuter(v.Indices, v.Indices) })
		if p.run.Stopped() {
			return false
		}
	}
	return p.border.Sparse(&pattern, 0, 0)
}

// eachUpdate is ldl.Matrix.Updates with the indices of the border.
func (b *block) eachUpdate(visit func(v ldl.Vector, factor float64)) {
	b.matrix.Updates(func(v ldl.Vector, factor float64) {
		order := countTo(nil, len(v.Indices))
		slices.SortFunc(order, func(i, j int32) int { return b.borders[v.Indices[i]] - b.borders[v.Indices[j]] })
		placed := ldl.Vector{Indices: order, Values: make([]float64, len(order))}
		for k, i := range order {
			placed.Indices[k], placed.Values[k] = int32(b.borders[v.Indices[i]]), v.Values[i]
		}
		visit(placed, factor)
	})
}

func (b *block) vector(id autodiff.ID) ldl.Vector {
	slots, slopes := b.tape.Gradient(id)
	return ldl.Vector{Indices: slots, Values: slopes}
}

func (b *block) addOuter(x, y autodiff.ID, factor float64) {
	if x == y && len(b.spokes) > 0 && b.spokeOf[x] > 0 {
		b.spokes[b.spokeOf[x]-1].factor += factor
	} else {
		b.matrix.AddOuter(b.vector(x), b.vector(y), factor)
	}
}

// addColumn adds a multiple of a node's gradient to the column of a coupling or a spoke.
func (b *block) addColumn(node autodiff.ID, column int, factor float64) {
	slots, slopes := b.tape.Gradient(node)
	for i, slot := range slots {
		b.matrix.Add(int(slot), column, factor*slopes[i])
	}
	b.effort += 8 * int64(len(slots))
}

// assemble fills the block's matrix and its gradient of the merit function, bounds of shared unknowns aside.
func (b *block) assemble(p *program) {
	b.effort += b.tape.Effort() + int64(rowEffort*len(b.terms)+unknownEffort*len(b.unknowns))
	b.matrix.Clear()
	clear(b.gradient)
	if p.softness == 0 {
		b.tape.Weigh(b.objective, p.weight)
		b.addGradient(b.gradient, b.objective, p.weight)
	}
	for k, term := range b.terms {
		row := &p.rows[term.row]
		if k < len(b.ownRows) {
			row.linearize(p.mu, p.softness, p.regularization)
			b.addOuter(term.node, term.node, row.stiffness*row.scale*row.scale)
		} else {
			b.addColumn(term.node, term.slot, row.scale)
		}
		b.tape.Weigh(term.node, row.multiplier*row.scale)
		b.addGradient(b.gradient, term.node, row.slope*row.scale)
	}
	b.tape.Hessian(b.addOuter)
	b.expected = 0
	for k := range b.spokes {
		s, slot, diagonal := &b.spokes[k], b.bordered()+k, 1.0
		if s.factor > 0 {
			b.expected, diagonal = b.expected+1, -1
		}
		b.addColumn(s.node, slot, math.Sqrt(math.Abs(s.factor)))
		b.matrix.Add(slot, slot, diagonal)
		s.factor = 0
	}
	for slot := range b.own {
		u := &b.own[slot]
		slope, curvature := u.barrier(p.mu)
		u.gradient = b.gradient[slot] + slope
		b.matrix.Add(slot, slot, curvature+u.anchor()+p.leastShift)
	}
}

func (b *block) addGradient(target []float64, node autodiff.ID, factor float64) {
	slots, slopes := b.tape.Gradient(node)
	for i, slot := range slots {
		target[slot] += factor * slopes[i]
	}
}
