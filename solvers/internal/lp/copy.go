package lp

// Copy is a whole small LP with its basis. Unlike a snapshot it has the rows too, so the LP can
// return to it whatever has become of them. The zero value is ready for CopyTo.
type Copy struct {
	snapshot
	entries []Entry
}

// CopyTo records the present state and reports true, if the LP is one for the dense simplex.
// That costs about as much as two pivots, where building the basis again costs one for each column.
func (p *LP) CopyTo(into *Copy) bool {
	if p.simplex != &p.dense {
		return false
	}
	p.saveTo(&into.snapshot)
	into.entries = append(into.entries[:0], p.entries...)
	p.effort += int64(len(p.entries))
	p.report() // no solve need follow
	return true
}

// ReturnTo makes the LP what it was when it made the copy.
func (p *LP) ReturnTo(from *Copy) {
	p.n, p.box = len(from.box), append(p.box[:0], from.box...)
	p.constraints, p.entries = append(p.constraints[:0], from.constraints...), append(p.entries[:0], from.entries...)
	p.cost, p.status = append(p.cost[:0], from.cost...), from.status
	p.proved, p.probedHere = false, false
	p.simplex = &p.dense
	p.dense.allocate()
	p.dense.copyFrom(&from.dense)
	p.effort += int64(copyEffort*len(p.constraints) + len(p.entries))
}
