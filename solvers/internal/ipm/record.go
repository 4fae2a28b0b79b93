package ipm

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/autodiff"
	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/scratch"
)

// block is one block's smooth functions. Its matrix has a slot for each of its own unknowns,
// then for each shared one, then for each coupling that it enters.
type block struct {
	tape      autodiff.Tape
	objective autodiff.ID
	terms     []term // its own rows, then its parts of coupling rows
	pins      []heldSide

	own      []unknown // until enrol moves them to the program
	ownRows  []row
	unknowns []int // slot -> the program's unknown
	slots    []int // variable -> slot
	borders  []int // slot - len(own) -> place in the border

	x, gradient       []float64
	assembled, matrix []float64
	side              []float64
	shift             float64 // last added to the diagonal
	negative          int     // pivots

	recorder recorder
}

type term struct {
	node autodiff.ID
	row  int
	slot int // of a coupling
}

type heldSide struct {
	node  expr.ID
	below bool
	row   int
}

// pull says whether the problem wants a node small, large or both.
type pull uint8

const (
	down pull = 1 << iota
	up
	both = down | up
)

func (p pull) times(factor float64) pull {
	if factor < 0 {
		return p&down<<1 | p&up>>1
	}
	return p
}

// recorder copies a block's graph to its tape. It keeps each `if` to one side, and replaces each
// kink that the problem pushes against by an unknown with a row for either branch.
type recorder struct {
	graph  *expr.Graph
	values []float64 // at the start
	pulls  []pull
	copies []autodiff.ID
	pinned []pin
}

func (b *block) record(p *program, task *Task, index int, variables []variable, coupled []couplingTerm, pinned []pin) {
	priced, r := &task.Blocks[index], &b.recorder
	b.tape.Reset()
	b.terms, b.pins, b.own, b.ownRows, b.shift = b.terms[:0], b.pins[:0], b.own[:0], b.ownRows[:0], 0
	r.graph, r.pinned = priced.Block.Graph, pinned
	r.values = r.graph.Eval(task.Start[index], r.values)
	r.findPulls(priced, coupled)
	for id, pull := range r.pulls {
		if isPushed(r.graph.Nodes[id].Op, pull) {
			b.own = append(b.own, newUnknown(interval.Entire, r.values[id], 0))
		}
	}
	b.assignSlots(task, variables)
	b.copyNodes(p)
	b.copyObjective(priced)
	b.copyConstraints(priced)
	for _, c := range coupled {
		node := r.copies[c.node]
		if c.sign < 0 {
			node = b.tape.Apply(expr.Neg, node, node)
		}
		if last := len(b.terms) - 1; last >= len(b.ownRows) && b.terms[last].row == c.row {
			b.terms[last].node = b.tape.Apply(expr.Add, b.terms[last].node, node)
			continue
		}
		b.terms = append(b.terms, term{node, c.row, len(b.own) + len(b.borders)})
		b.borders = append(b.borders, p.shared+c.row)
	}
}

func (b *block) assignSlots(task *Task, variables []variable) {
	b.slots, b.borders = scratch.Resize(b.slots, len(variables)), b.borders[:0]
	for v, variable := range variables {
		if variable.shared < 0 {
			b.slots[v], b.own = len(b.own), append(b.own, variable.unknown(task))
		}
	}
	for v, variable := range variables {
		if variable.shared >= 0 {
			b.slots[v], b.borders = len(b.own)+len(b.borders), append(b.borders, variable.shared)
		}
	}
	b.unknowns = append(scratch.Resize(b.unknowns, len(b.own)), b.borders...)
}

// enrol gives the block's own unknowns and rows their places in the program.
func (b *block) enrol(p *program) {
	for slot := range b.own {
		b.unknowns[slot] = len(p.unknowns) + slot
	}
	for k := range b.ownRows {
		b.terms[k].row += len(p.rows)
	}
	for k := range b.pins {
		b.pins[k].row += len(p.rows)
	}
	p.unknowns, p.rows = append(p.unknowns, b.own...), append(p.rows, b.ownRows...)
	n := b.order()
	b.x, b.gradient, b.side = scratch.Resize(b.x, len(b.unknowns)), scratch.Resize(b.gradient, len(b.unknowns)), scratch.Resize(b.side, n)
	b.assembled, b.matrix = scratch.Resize(b.assembled, n*n), scratch.Resize(b.matrix, n*n)
}

func isPushed(op expr.Op, pull pull) bool {
	return (op == expr.Max || op == expr.Abs) && pull == down || op == expr.Min && pull == up
}

func (r *recorder) below(id expr.ID) bool {
	if k := slices.IndexFunc(r.pinned, func(p pin) bool { return p.node == id }); k >= 0 {
		return r.pinned[k].below
	}
	node := &r.graph.Nodes[id]
	return r.values[node.Args[0]] <= r.values[node.Args[1]]
}

func (r *recorder) sideTaken(id expr.ID) expr.ID {
	if r.below(id) {
		return r.graph.Nodes[id].Args[2]
	}
	return r.graph.Nodes[id].Args[3]
}

func (r *recorder) findPulls(priced *model.Priced, coupled []couplingTerm) {
	r.pulls = scratch.Resize(r.pulls, len(r.graph.Nodes))
	clear(r.pulls)
	compare := func(node expr.ID, sign float64, equal bool) {
		if r.pulls[node] |= down.times(sign); equal {
			r.pulls[node] = both
		}
	}
	for k, output := range priced.Outputs {
		compare(output.Expr, priced.Prices[k], priced.Ranges[k] != interval.Entire)
	}
	for _, c := range priced.Block.Constraints {
		compare(c.Left, 1, c.Equal)
		compare(c.Right, -1, c.Equal)
	}
	for _, c := range coupled {
		compare(c.node, c.sign, c.equal)
	}
	for _, id := range priced.Block.Required {
		r.pulls[id] = both
	}
	for id := len(r.pulls) - 1; id >= 0; id-- {
		if r.pulls[id] != 0 {
			r.passPull(expr.ID(id))
		}
	}
}

func (r *recorder) passPull(id expr.ID) {
	pulls := [2]pull{both, both}
	node, pull := &r.graph.Nodes[id], r.pulls[id]
	first, firstConstant := r.graph.Constant(node.Args[0])
	second, secondConstant := r.graph.Constant(node.Args[1])
	switch op := node.Op; {
	case op == expr.If:
		r.pulls[r.sideTaken(id)] |= pull
	case op == expr.Add || op == expr.Max || op == expr.Min || op == expr.Exp:
		pulls[0], pulls[1] = pull, pull
	case op == expr.Sub:
		pulls[0], pulls[1] = pull, pull.times(-1)
	case op == expr.Neg:
		pulls[0] = pull.times(-1)
	case (op == expr.Mul || op == expr.Div) && secondConstant:
		pulls[0] = pull.times(second)
	case op == expr.Mul && firstConstant:
		pulls[1] = pull.times(first)
	}
	for i := range min(2, node.Op.Arity()) {
		r.pulls[node.Args[i]] |= pulls[i]
	}
}

func (b *block) copyNodes(p *program) {
	r, t := &b.recorder, &b.tape
	r.copies = scratch.Resize(r.copies, len(r.pulls))
	kinks := 0
	for id, pull := range r.pulls {
		node := &r.graph.Nodes[id]
		x, y := r.copies[node.Args[0]], r.copies[node.Args[1]]
		if node.Op.Arity() == 1 {
			y = x
		}
		switch {
		case pull == 0:
		case node.Op == expr.Const:
			r.copies[id] = t.Const(node.Value)
		case node.Op == expr.Var:
			r.copies[id] = b.copyUnknown(p, b.slots[node.Variable])
		case node.Op == expr.If:
			r.copies[id] = r.copies[r.sideTaken(expr.ID(id))]
			b.holdSide(expr.ID(id), x, y)
		case isPushed(node.Op, pull):
			r.copies[id] = b.copyUnknown(p, kinks)
			kinks++
			if node.Op == expr.Abs {
				y = t.Apply(expr.Neg, x, x)
			}
			for _, branch := range [...]autodiff.ID{x, y} {
				if pull == down {
					b.addRow(branch, r.copies[id], false)
				} else {
					b.addRow(r.copies[id], branch, false)
				}
			}
		default:
			r.copies[id] = t.Apply(node.Op, x, y)
		}
	}
}

func (b *block) copyUnknown(p *program, slot int) autodiff.ID {
	var u *unknown
	if slot < len(b.own) {
		u = &b.own[slot]
	} else {
		u = &p.unknowns[b.unknowns[slot]]
	}
	z := b.tape.Var(slot)
	if u.scale == 0 {
		return b.tape.Apply(expr.Exp, z, z)
	}
	return b.tape.Apply(expr.Mul, z, b.tape.Const(u.scale))
}

// holdSide keeps a hair inside the condition, so that the design is on the side that was solved.
func (b *block) holdSide(id expr.ID, left, right autodiff.ID) {
	r := &b.recorder
	below := r.below(id)
	if !below {
		left, right = right, left
	}
	hair := 0.0
	if size := math.Abs(r.values[r.graph.Nodes[id].Args[1]]); !math.IsNaN(size) {
		hair = 1e-11 * (1 + size)
	}
	b.pins = append(b.pins, heldSide{id, below, len(b.ownRows)})
	b.addRow(b.tape.Apply(expr.Add, left, b.tape.Const(hair)), right, false)
}

func (b *block) copyObjective(priced *model.Priced) {
	t := &b.tape
	b.objective = t.Const(0)
	for k, output := range priced.Outputs {
		node, within := b.recorder.copies[output.Expr], priced.Ranges[k]
		switch {
		case priced.Block.Graph.Nodes[output.Expr].Op == expr.Var:
		case within.IsPoint():
			b.addRow(node, t.Const(within.Lo), true)
		default:
			if !math.IsInf(within.Lo, 0) {
				b.addRow(t.Const(within.Lo), node, false)
			}
			if !math.IsInf(within.Hi, 0) {
				b.addRow(node, t.Const(within.Hi), false)
			}
		}
		if output.Log {
			node = t.Apply(expr.Log, node, node)
		}
		if priced.Prices[k] != 0 {
			b.objective = t.Apply(expr.Add, b.objective, t.Apply(expr.Mul, node, t.Const(priced.Prices[k])))
		}
	}
}

// copyConstraints writes "product == positive number" in logarithms, where it is nearly linear.
func (b *block) copyConstraints(priced *model.Priced) {
	r, t := &b.recorder, &b.tape
	for _, c := range priced.Block.Constraints {
		left, right := r.copies[c.Left], r.copies[c.Right]
		op := r.graph.Nodes[c.Left].Op
		if limit, constant := r.graph.Constant(c.Right); c.Equal && constant && limit > 0 && r.values[c.Left] > 0 && (op == expr.Mul || op == expr.Div) {
			left, right = t.Apply(expr.Log, left, left), t.Const(math.Log(limit))
		}
		b.addRow(left, right, c.Equal)
	}
}

func (b *block) addRow(left, right autodiff.ID, equal bool) {
	b.terms = append(b.terms, term{node: b.tape.Apply(expr.Sub, left, right), row: len(b.ownRows)})
	b.ownRows = append(b.ownRows, row{equal: equal, scale: 1})
}
