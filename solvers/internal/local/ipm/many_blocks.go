package ipm

import "slices"

// What a block needs only while its tape is built is twice as large as the tape. So each of many blocks
// is set up in a spare one, and keeps a copy of the results alone. It is then analysed twice, which is cheap.

// manyBlocks is from how many on that is done.
const manyBlocks = 500

// borrow returns a spare block that stands for this one, with the variables as they were declared.
func (b *block) borrow() *block {
	spare := blockPool.Get().(*block)
	spare.variables = append(spare.variables[:0], b.declared...)
	spare.tapeBuilder.pinned = append(spare.tapeBuilder.pinned[:0], b.tapeBuilder.pinned...)
	return spare
}

// analyseApart is analyse, of which only the variables are kept.
func (b *block) analyseApart(p *program, index int, coupled []couplingTerm) bool {
	b.declared = append(b.declared[:0], b.variables...)
	spare := b.borrow()
	defer blockPool.Put(spare)
	feasible := spare.analyse(p, index, coupled)
	copy(b.variables, spare.variables)
	spare.effort = 0
	return feasible
}

// buildTapeApart is buildTape after analyseApart.
func (b *block) buildTapeApart(p *program, index int, coupled []couplingTerm) {
	spare := b.borrow()
	defer blockPool.Put(spare)
	spare.analyse(p, index, coupled)
	spare.buildTape(p, index, coupled)
	b.tape, b.objective, b.shift = spare.tape.Clone(), spare.objective, 0
	b.terms, b.pins, b.own, b.ownRows = slices.Clone(spare.terms), slices.Clone(spare.pins), slices.Clone(spare.own), slices.Clone(spare.ownRows)
	b.unknowns, b.slots, b.borders = slices.Clone(spare.unknowns), slices.Clone(spare.slots), slices.Clone(spare.borders)
	b.effort, spare.effort = b.effort+spare.effort, 0
}
