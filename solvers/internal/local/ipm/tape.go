package ipm

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/local/autodiff"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

const (
	// sideMargin is how far a solve keeps inside the condition of an `if`, so that the design is on the side that was solved.
	sideMargin = 1e-11
	// tapeEffort is the cost of building the tape, for each node.
	tapeEffort = 120
)

// tapeBuilder copies a block's graph to its tape. It keeps each `if` to one side, and replaces each
// convex kink by an unknown with a row for either branch.
type tapeBuilder struct {
	graph       *expr.Graph
	constraints []constraint
	pinned      []pin

	// By node:
	values      []float64 // at the start
	shapes      []shape
	locks       []locks
	standsAlone []bool
	signs       []sign
	nonzero     []bool
	inLogs      []bool // all its unknowns are logarithms
	copies      []autodiff.ID

	sum     flatSum
	addends []autodiff.Addend
}

// heldSide is the row that keeps an `if` to one side.
type heldSide struct {
	node  expr.ID
	below bool
	row   int
}

// analyse finds out all that building the tape needs to know. It reports false if the block plainly has no feasible point.
func (b *block) analyse(p *program, index int, coupled []couplingTerm) bool {
	priced, r := &p.Blocks[index], &b.tapeBuilder
	for i := range b.variables {
		if v := &b.variables[i]; p.Round && v.choices != nil {
			v.fixNear(v.start)
		}
	}
	r.graph = priced.Block.Graph
	if r.collectConstraints(priced); !b.presolve() {
		return false
	}
	b.x = b.x[:0]
	for _, v := range b.variables {
		b.x = append(b.x, v.domain.Clamp(v.start))
	}
	r.values = r.graph.Eval(b.x, r.values)
	r.findLocks(priced, coupled)
	b.findSigns()
	return true
}

func (b *block) buildTape(p *program, index int, coupled []couplingTerm) {
	r := &b.tapeBuilder
	b.tape.Reset()
	b.terms, b.pins, b.own, b.ownRows, b.shift = b.terms[:0], b.pins[:0], b.own[:0], b.ownRows[:0], 0
	b.effort += tapeEffort * int64(len(r.locks))
	for id := range expr.ID(len(r.locks)) {
		if r.isConvexKink(id) {
			kink := variable{domain: interval.Entire, start: r.values[id]}
			b.own = append(b.own, kink.unknown(&attempt{}))
		}
	}
	b.assignSlots(p)
	b.copyNodes(p)
	b.copyObjective(&p.Blocks[index])
	for k := range r.constraints {
		b.copyConstraint(&r.constraints[k])
	}
	for len(coupled) > 0 {
		row := coupled[0].row
		for r.startSum(0); len(coupled) > 0 && coupled[0].row == row; coupled = coupled[1:] {
			r.flatten(coupled[0].node, coupled[0].sign)
		}
		b.terms = append(b.terms, term{b.copySum(), row, len(b.own) + len(b.borders)})
		b.borders = append(b.borders, p.shared+row)
	}
}

// assignSlots gives a slot to each variable that the block does not fix.
func (b *block) assignSlots(p *program) {
	b.slots, b.borders = scratch.Resize(b.slots, len(b.variables)), b.borders[:0]
	for i := range b.variables {
		v := &b.variables[i]
		if b.slots[i] = noSlot; v.shared < 0 && !v.domain.IsPoint() {
			b.slots[i], b.own = len(b.own), append(b.own, v.unknown(&p.attempt))
		}
	}
	for i, v := range b.variables {
		if v.shared >= 0 && !v.domain.IsPoint() {
			b.slots[i], b.borders = len(b.own)+len(b.borders), append(b.borders, v.shared)
		}
	}
	b.unknowns = append(scratch.Resize(b.unknowns, len(b.own)), b.borders...)
}

func (b *block) copyNodes(p *program) {
	r, t := &b.tapeBuilder, &b.tape
	r.copies, r.inLogs = scratch.Resize(r.copies, len(r.locks)), scratch.Resize(r.inLogs, len(r.locks))
	kinks := 0
	for id := range expr.ID(len(r.locks)) {
		node, s := &r.graph.Nodes[id], &r.shapes[id]
		if !r.standsAlone[id] {
			continue
		}
		first, second := node.Args[0], node.Args[min(max(node.Op.Arity(), 1), 2)-1]
		x, y := r.copies[first], r.copies[second]
		switch r.inLogs[id] = false; {
		case s.isConstant():
			r.copies[id], r.inLogs[id] = t.Const(s.offset), true
		case node.Op == expr.Var:
			r.copies[id], r.inLogs[id] = b.copyUnknown(p, b.slots[node.Variable])
		case s.isSum:
			r.startSum(s.constant)
			r.eachAddend(id, r.flatten)
			r.copies[id], r.inLogs[id] = b.copySum(), r.sumIsInLogs()
		case node.Op == expr.If:
			r.copies[id], r.inLogs[id] = r.copies[r.sideTaken(id)], r.inLogs[r.sideTaken(id)]
			b.holdSide(id, x, y)
		case r.isConvexKink(id):
			r.copies[id], _ = b.copyUnknown(p, kinks)
			kinks++
			b.addBranches(id, x, y)
		default:
			r.copies[id], r.inLogs[id] = t.ApplyLike(node, x, y), r.inLogs[first] && r.inLogs[second]
		}
	}
}

func (b *block) copyUnknown(p *program, slot int) (node autodiff.ID, logarithmic bool) {
	var u *unknown
	if slot < len(b.own) {
		u = &b.own[slot]
	} else {
		u = &p.unknowns[b.unknowns[slot]]
	}
	if !u.logarithmic {
		return b.tape.Var(slot, u.scale), false
	}
	z := b.tape.Var(slot, 1)
	return b.tape.Apply(expr.Exp, z, z), true
}

// addBranches keeps the unknown that stands for a kink beyond both of its branches.
func (b *block) addBranches(id expr.ID, x, y autodiff.ID) {
	r := &b.tapeBuilder
	if r.graph.Nodes[id].Op == expr.Abs {
		y = b.tape.Sum(0, autodiff.Addend{Node: x, Factor: -1})
	}
	for _, branch := range [...]autodiff.ID{x, y} {
		if r.locks[id] == upLock {
			b.addRow(b.difference(branch, r.copies[id], 0), false)
		} else {
			b.addRow(b.difference(r.copies[id], branch, 0), false)
		}
	}
}

func (b *block) holdSide(id expr.ID, left, right autodiff.ID) {
	r := &b.tapeBuilder
	if r.isDecided(id) {
		return
	}
	below := r.below(id)
	if !below {
		left, right = right, left
	}
	margin := 0.0
	if size := math.Abs(r.values[r.graph.Nodes[id].Args[1]]); !math.IsNaN(size) {
		margin = sideMargin * (1 + size)
	}
	b.pins = append(b.pins, heldSide{id, below, len(b.ownRows)})
	b.addRow(b.difference(left, right, margin), false)
}

func (b *block) copyObjective(priced *model.Priced) {
	r := &b.tapeBuilder
	r.startSum(0)
	for k, output := range priced.Outputs {
		if priced.Prices[k] != 0 && !output.Log {
			r.flatten(output.Expr, priced.Prices[k])
		}
	}
	addends := r.copyTerms(func(float64) bool { return true })
	for k, output := range priced.Outputs {
		if node := r.copies[output.Expr]; priced.Prices[k] != 0 && output.Log {
			addends = append(addends, autodiff.Addend{Node: b.tape.Apply(expr.Log, node, node), Factor: priced.Prices[k]})
		}
	}
	b.objective = b.tape.Sum(r.sum.constant, addends...)
}

// copyConstraint compares logarithms where both sides are positive and so are all their variables,
// and in "product == positive number", which is nearly linear there.
func (b *block) copyConstraint(l *constraint) {
	r := &b.tapeBuilder
	r.flattenConstraint(l)
	parts := r.sidesOfSum()
	if parts.signed && parts.sign == [2]sign{positive, positive} && r.sumIsInLogs() || l.equal && r.sumIsProductAndNumber() {
		b.addRow(b.difference(b.copyLogarithm(1), b.copyLogarithm(-1), 0), l.equal)
	} else {
		b.addRow(b.copySum(), l.equal)
	}
}

func (r *tapeBuilder) sumIsInLogs() bool {
	for _, term := range r.sum.terms {
		if !r.inLogs[term.node] {
			return false
		}
	}
	return true
}

func (r *tapeBuilder) sumIsProductAndNumber() bool {
	if len(r.sum.terms) != 1 {
		return false
	}
	term := r.sum.terms[0]
	op := r.graph.Nodes[term.node].Op
	return (op == expr.Mul || op == expr.Div) && term.factor*r.sum.constant < 0 && r.values[term.node] > 0
}

// copyLogarithm records the logarithm of what the sum adds, for a sign of 1, or subtracts.
func (b *block) copyLogarithm(sign float64) autodiff.ID {
	r := &b.tapeBuilder
	addends := r.copyTerms(func(factor float64) bool { return sign*factor > 0 })
	if len(addends) == 0 {
		return b.tape.Const(math.Log(sign * r.sum.constant))
	}
	for i := range addends {
		addends[i].Factor *= sign
	}
	side := b.tape.Sum(max(0, sign*r.sum.constant), addends...)
	return b.tape.Apply(expr.Log, side, side)
}

func (b *block) copySum() autodiff.ID {
	r := &b.tapeBuilder
	return b.tape.Sum(r.sum.constant, r.copyTerms(func(float64) bool { return true })...)
}

// copyTerms returns the sum's terms whose factors are wanted, in scratch memory.
func (r *tapeBuilder) copyTerms(wanted func(factor float64) bool) []autodiff.Addend {
	r.addends = r.addends[:0]
	for _, term := range r.sum.terms {
		if wanted(term.factor) {
			r.addends = append(r.addends, autodiff.Addend{Node: r.copies[term.node], Factor: term.factor})
		}
	}
	return r.addends
}

func (b *block) difference(left, right autodiff.ID, constant float64) autodiff.ID {
	return b.tape.Sum(constant, autodiff.Addend{Node: left, Factor: 1}, autodiff.Addend{Node: right, Factor: -1})
}

func (b *block) addRow(node autodiff.ID, equal bool) {
	b.terms = append(b.terms, term{node: node, row: len(b.ownRows)})
	b.ownRows = append(b.ownRows, row{equal: equal, scale: 1})
}
