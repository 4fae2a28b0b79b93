package nodelp

import (
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Basis is what a node's LP hands down to its children: its cuts, and which rows were active.
type Basis struct {
	cuts  []cut
	sides []lp.Side // by auxiliary variable
}

// Cuts is the number of cuts, which is 0 for a nil basis.
func (b *Basis) Cuts() int {
	if b == nil {
		return 0
	}
	return len(b.cuts)
}

// Load makes the LP that of the node. The basis must be nil, or one that was left by a node whose box holds this one's.
func (r *Relaxation) Load(n *node.Node, basis *Basis) {
	r.restore(basis)
	r.node, r.values = n, scratch.Resize(r.values, len(n.Auxiliaries))
	if basis != nil && basis == r.left {
		r.follow()
	} else {
		r.build(basis)
	}
	r.box, r.left = n.Box(r.box), nil
}

// follow narrows the LP to a part of its box. Every row still holds there, and the simplex goes on from its basis.
func (r *Relaxation) follow() {
	n := r.node
	r.lazy = true
	r.dropIdleRows()
	for j, aux := range n.Columns {
		r.bounds[j] = n.Range(aux)
		r.lp.SetBounds(j, r.bounds[j])
	}
	for aux := range int32(len(n.Auxiliaries)) {
		switch {
		case n.Auxiliaries[aux].Column >= 0 || n.Range(aux) == r.box[aux]:
		case r.rowOf[aux] >= 0:
			r.lp.SetRange(int(r.rowOf[aux]), n.Range(aux))
		default:
			r.addForm(aux)
		}
	}
	shrank := func(aux int32) bool { return n.Range(aux).Width() < worthRenewing*r.box[aux].Width() }
	for i := range len(r.rows) {
		if r.rows[i].idle == 0 && r.renew(r.rows[i], shrank) {
			r.rows[i].idle = MostIdle
		}
	}
}

// worthRenewing is the share of its former width below which a range's cuts are made again.
const worthRenewing = 0.9

// renew adds a cut again for the node's box, if that is narrower in a range on which the cut depends. It reports whether it did.
func (r *Relaxation) renew(source rowSource, shrank func(aux int32) bool) bool {
	switch {
	case source.form != 0:
		return false
	case source.fixed != nil:
		renewable := source.fixed.renewable
		return renewable != nil && shrank(renewable.Argument()) && renewable.Renew(r.node.View(), r.Sink())
	}
	relation := &r.node.Relations[source.Relation]
	return source.Shape != relax.Tangent && (shrank(relation.X.Aux) || shrank(relation.Z.Aux)) && r.add(cut{Cut: source.Cut}) >= 0
}

// build starts the LP afresh, from the basis if there is one.
func (r *Relaxation) build(basis *Basis) {
	n := r.node
	r.rows, r.lazy = r.rows[:0], n.Depth() > 0 && basis != nil
	r.rowOf, r.bounds = scratch.Resize(r.rowOf, len(n.Auxiliaries)), r.bounds[:0]
	for _, aux := range n.Columns {
		r.bounds = append(r.bounds, n.Range(aux))
	}
	r.lp.Reset(r.bounds)
	for aux := range n.Auxiliaries {
		if r.rowOf[aux] = n.Auxiliaries[aux].Column; r.rowOf[aux] < 0 {
			r.addForm(int32(aux))
		}
		if basis != nil && r.rowOf[aux] >= 0 {
			r.lp.Suggest(int(r.rowOf[aux]), basis.sides[aux])
		}
	}
	if r.inherit(basis); !r.lazy {
		r.addInitialCuts(basis != nil)
	}
	r.lp.Factor()
	if basis == nil {
		r.lp.Aim(n.Goal.Cost)
	}
}

// addForm gives a form a row, if its range says more than its columns' ranges do.
func (r *Relaxation) addForm(aux int32) {
	entries, within := r.node.Auxiliaries[aux].Entries, r.node.Range(aux)
	var lo, hi float64
	for _, e := range entries {
		a, b := e.Value*r.bounds[e.Column].Lo, e.Value*r.bounds[e.Column].Hi
		if a > b {
			a, b = b, a
		}
		lo, hi = lo+a, hi+b
	}
	if within.Lo > lo || within.Hi < hi {
		r.rowOf[aux] = int32(r.lp.AddRow(entries, within))
		r.rows = append(r.rows, rowSource{form: aux})
	}
}

// kindOf is a bit for each shape and side of a relation's cuts.
func kindOf(c relax.Cut) uint8 { return 1 << (2*uint8(c.Shape) + uint8(c.Side+1)/2) }

// inherit adds the cuts of a basis, which may be nil.
func (r *Relaxation) inherit(basis *Basis) {
	r.inherited = scratch.Resize(r.inherited, len(r.node.Relations))
	if clear(r.inherited); basis == nil {
		return
	}
	for _, c := range basis.cuts {
		if c.fixed == nil && c.Shape != relax.Tangent && r.inherited[c.Relation]&kindOf(c.Cut) != 0 {
			continue // the same cut, from a wider box
		}
		if row := r.add(c); row >= 0 {
			if r.lp.Suggest(row, c.side); c.fixed == nil {
				r.inherited[c.Relation] |= kindOf(c.Cut)
			}
		}
	}
}

// addInitialCuts adds the secants, McCormick planes and tangents with which every relation starts.
func (r *Relaxation) addInitialCuts(hasBasis bool) {
	n, hint := r.node, r.View().AtIncumbent()
	for k := range int32(len(n.Relations)) {
		r.cuts = n.AppendBoxCuts(r.cuts[:0], k)
		for _, c := range r.cuts {
			if r.inherited[k]&kindOf(c) == 0 {
				r.add(cut{Cut: c})
			}
		}
		r.cuts = n.AppendInitialTangents(r.cuts[:0], k, hint)
		if hasBasis && len(r.cuts) == 3 { // the basis has what was needed of the tangents at the ends
			r.cuts = r.cuts[1:2]
		}
		for _, c := range r.cuts {
			r.add(cut{Cut: c})
		}
	}
}

// Age counts a round of cuts as if it were a node, and removes the cuts that have long been slack.
func (r *Relaxation) Age() {
	r.countIdle()
	r.dropIdleRows()
}

// countIdle notes which cuts are slack, and returns how many are not yet idle for too long.
func (r *Relaxation) countIdle() (kept int) {
	for i := range r.rows {
		if source := &r.rows[i]; source.form == 0 {
			source.idle = min(source.idle, MostIdle) + 1
			if source.side = r.lp.Side(len(r.bounds) + i); source.side != lp.Inactive {
				source.idle = 0
			}
			if source.idle <= MostIdle {
				kept++
			}
		}
	}
	return kept
}

// dropIdleRows removes the cuts that have long been slack, once they are many enough to slow the simplex.
func (r *Relaxation) dropIdleRows() {
	const worthDropping = 8 // one row in so many
	idle, columns := 0, len(r.bounds)
	for i := range r.rows {
		if r.rows[i].idle > MostIdle {
			idle++
		}
	}
	if idle*worthDropping <= len(r.rows) {
		return
	}
	r.lp.RemoveRows(func(row int) bool { return r.rows[row-columns].idle > MostIdle })
	kept := r.rows[:0]
	for _, source := range r.rows {
		if source.form != 0 {
			r.rowOf[source.form] = int32(columns + len(kept))
		}
		if source.idle <= MostIdle {
			kept = append(kept, source)
		}
	}
	r.rows, r.lazy = kept, true
}

// Leave returns what the node hands down: the active cuts, and then those that lately were.
func (r *Relaxation) Leave() *Basis {
	b := &Basis{sides: make([]lp.Side, len(r.rowOf))}
	for aux, row := range r.rowOf {
		if row >= 0 {
			b.sides[aux] = r.lp.Side(int(row))
		}
	}
	b.cuts = make([]cut, 0, r.countIdle())
	for _, active := range [...]bool{true, false} {
		for i := range r.rows {
			if source := &r.rows[i]; source.form == 0 && source.idle <= MostIdle && active == (source.idle == 0) {
				b.cuts = append(b.cuts, source.cut)
			}
		}
	}
	r.left = b
	return b
}
