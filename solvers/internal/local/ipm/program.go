package ipm

import (
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/local/autodiff"
	"github.com/quasisep/quasisep/solvers/internal/lp/ldl"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// program is an attempt as unknowns and rows. The shared unknowns and the coupling rows come first: they are the border.
type program struct {
	*solver
	attempt
	problem model.Problem  // the task's blocks, shared variables and couplings
	groups  []model.Shared // in the order of their unknowns
	joints  []variable     // one for each group

	unknowns  []unknown
	rows      []row
	blocks    []*block
	shared    int
	couplings int

	weight         float64 // scales the objective
	cost           float64 // scaled, at the last evaluation
	quality        quality // at the last evaluation
	mu             float64
	softness       float64 // the inverse weight of the rows' quadratic penalty; positive only during restoration
	regularization float64 // of the rows' multipliers (rows.go)
	leastShift     float64 // on the diagonal; positive only during restoration, where it keeps the point near

	iterations, restorations int
	converged                bool

	border     ldl.Matrix
	borderSide []float64
	shift      float64 // last added to the border's diagonal
}

// block is one block's smooth functions. Its matrix has a slot for each of its own unknowns,
// then for each shared one, then for each coupling that it enters, then for each spoke (matrix.go).
type block struct {
	variables []variable
	tape      autodiff.Tape
	objective autodiff.ID
	terms     []term // its own rows, then its parts of coupling rows
	pins      []heldSide

	own      []unknown // after enrol, its part of the program's
	ownRows  []row     // likewise
	unknowns []int     // slot -> the program's unknown
	slots    []int     // variable -> slot, or noSlot
	borders  []int     // slot - len(own) -> place in the border

	x, gradient, side []float64
	quality           quality // of its own unknowns and rows, at the last evaluation
	newtonMatrix

	tapeBuilder tapeBuilder
	declared    []variable // before presolve; only among many blocks
	failed      bool       // it could not be set up
	effort      int64      // not yet reported
}

const noSlot = -1

type term struct {
	node autodiff.ID
	row  int
	slot int // of a coupling
}

// couplingTerm is an expression of a block that enters a coupling row.
type couplingTerm struct {
	row   int
	node  expr.ID
	sign  float64
	equal bool
}

var blockPool = sync.Pool{New: func() any { return new(block) }}

// build reports whether there is a program to solve.
func (p *program) build() bool {
	p.problem = model.Problem{Shared: p.Shared, Couplings: p.Couplings}
	for i := range p.Blocks {
		b := blockPool.Get().(*block)
		b.tapeBuilder.pinned = b.tapeBuilder.pinned[:0]
		p.blocks, p.problem.Blocks = append(p.blocks, b), append(p.problem.Blocks, p.Blocks[i].Block)
	}
	for _, held := range p.pins {
		r := &p.blocks[held.block].tapeBuilder
		r.pinned = append(r.pinned, held)
	}
	terms := p.addCouplings()
	analyse, buildTape := (*block).analyse, (*block).buildTape
	if len(p.blocks) >= manyBlocks {
		analyse, buildTape = (*block).analyseApart, (*block).buildTapeApart
	}
	ok := p.all(func(i int, b *block) bool { return b.declare(&p.Blocks[i], p.Start[i]) }) && p.joinShared() &&
		p.all(func(i int, b *block) bool { return analyse(b, p, i, terms[i]) }) && p.addShared() &&
		p.all(func(i int, b *block) bool {
			buildTape(b, p, i, terms[i])
			return b.shapeMatrix(p)
		})
	if ok {
		p.enrol()
	}
	return ok && p.shapeBorder()
}

func (p *program) addCouplings() [][]couplingTerm {
	terms := make([][]couplingTerm, len(p.Blocks))
	for k, coupling := range p.Couplings {
		p.rows = append(p.rows, row{equal: coupling.Equal, scale: 1, constant: coupling.Left.Constant - coupling.Right.Constant})
		for i, side := range []model.Side{coupling.Left, coupling.Right} {
			for _, term := range side.Terms {
				terms[term.Block] = append(terms[term.Block], couplingTerm{k, term.Expr, float64(1 - 2*i), coupling.Equal})
			}
		}
	}
	return terms
}

// enrol gives the blocks' own unknowns and rows their places in the program.
func (p *program) enrol() {
	unknowns, rows := 0, 0
	for _, b := range p.blocks {
		unknowns, rows = unknowns+len(b.own), rows+len(b.ownRows)
	}
	p.unknowns, p.rows = slices.Grow(p.unknowns, unknowns), slices.Grow(p.rows, rows)
	for _, b := range p.blocks {
		firstUnknown, firstRow := len(p.unknowns), len(p.rows)
		for slot := range b.own {
			b.unknowns[slot] = firstUnknown + slot
		}
		for k := range b.ownRows {
			b.terms[k].row += firstRow
		}
		p.unknowns, p.rows = append(p.unknowns, b.own...), append(p.rows, b.ownRows...)
		b.own, b.ownRows = p.unknowns[firstUnknown:], p.rows[firstRow:]
		b.x, b.gradient = scratch.Resize(b.x, len(b.unknowns)), scratch.Resize(b.gradient, len(b.unknowns))
	}
}

func (p *program) release() {
	if p.report(); len(p.blocks) >= manyBlocks { // the pool would hold them long after
		return
	}
	for _, b := range p.blocks {
		b.own, b.ownRows = slices.Clip(b.own), slices.Clip(b.ownRows) // what follows them is another block's
		blockPool.Put(b)
	}
}

// report tells the run what the blocks and the border have done since the last report.
func (p *program) report() {
	effort := p.border.Effort()
	for _, b := range p.blocks {
		effort, b.effort = effort+b.effort+b.matrix.Effort(), 0
	}
	p.spend(effort)
}

// batch is the number of blocks that pay for handing them to another thread.
const batch = 12

// each runs over the blocks, in parallel where they are enough.
func (p *program) each(work func(b *block)) {
	p.eachIndex(func(i int) { work(p.blocks[i]) })
}

func (p *program) eachIndex(work func(i int)) {
	batches := max(1, len(p.blocks)/batch)
	p.run.Each(batches, func(k int) {
		for i := k * len(p.blocks) / batches; i < (k+1)*len(p.blocks)/batches; i++ {
			work(i)
		}
	})
}

// all reports whether a step of the set-up succeeds for every block.
func (p *program) all(step func(i int, b *block) bool) bool {
	p.eachIndex(func(i int) { p.blocks[i].failed = p.run.Stopped() || !step(i, p.blocks[i]) })
	return !slices.ContainsFunc(p.blocks, func(b *block) bool { return b.failed })
}
