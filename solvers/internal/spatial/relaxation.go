package spatial

import (
	"github.com/quasisep/quasisep/solvers/internal/curve"
	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/scratch"
)

// mostColumns is the size past which a dense LP is not attempted, and intervals alone bound a node.
const mostColumns = 3000

// relaxation is the LP of one node at a time.
type relaxation struct {
	lp     lp.LP
	search *search
	node   *node

	rows    []rowSource // after the columns
	rowOf   []int32     // quantity -> its column or row, or -1
	values  []float64   // of the quantities at the LP's point
	misses  []miss      // by relation
	bounds  []interval.Interval
	entries []lp.Entry
	cuts    []relax.Cut
	hint    []float64 // the quantities at the best point
	framed  []uint8
}

// rowSource is a form's range, a cut, or neither.
type rowSource struct {
	form  int32 // 0 for none
	isCut bool
	cut   relax.Cut
}

// basis is what was active in an LP, in terms that carry over to a smaller box.
type basis struct {
	cuts  []relax.Cut
	sides []lp.Side // by quantity
}

// miss is how the LP's point fails a relation.
type miss struct {
	size     float64
	side     curve.Side // of the cut that would remove the point
	dual     [2]float64 // of the relation's cuts from above and from below
	cuttable bool
}

// worth estimates what the bound would gain if the relation held.
func (m *miss) worth() float64 { return m.size * m.dual[(m.side+1)/2] }

func (r *relaxation) begin(t *search) { r.search, r.lp.Stop, r.lp.Spend = t, t.run.Stopped, t.spend }

// load builds the node's LP, with tangents at the hint if there is one.
func (r *relaxation) load(n *node, hint []float64) {
	r.node, r.rows = n, r.rows[:0]
	r.rowOf, r.values = scratch.Resize(r.rowOf, len(n.box)), scratch.Resize(r.values, len(n.box))
	r.bounds = r.bounds[:0]
	for _, q := range n.Columns {
		r.bounds = append(r.bounds, n.box[q])
	}
	r.lp.Reset(r.bounds)
	for q := range n.Quantities {
		quantity := &n.Quantities[q]
		if r.rowOf[q] = quantity.Column; quantity.Column < 0 && r.binds(quantity.Entries, n.box[q]) {
			r.rowOf[q] = int32(r.lp.AddRow(quantity.Entries, n.box[q]))
			r.rows = append(r.rows, rowSource{form: int32(q)})
		}
		if n.start != nil && r.rowOf[q] >= 0 {
			r.lp.Suggest(int(r.rowOf[q]), n.start.sides[q])
		}
	}
	r.addCuts(n, hint)
	r.lp.Factor()
	if n.start == nil {
		r.lp.Aim(n.goal.Cost)
	}
}

// binds reports whether a form's range says more than its columns' ranges do.
func (r *relaxation) binds(entries []lp.Entry, within interval.Interval) bool {
	var lo, hi float64
	for _, e := range entries {
		a, b := e.Value*r.bounds[e.Column].Lo, e.Value*r.bounds[e.Column].Hi
		if a > b {
			a, b = b, a
		}
		lo, hi = lo+a, hi+b
	}
	return within.Lo > lo || within.Hi < hi
}

func (r *relaxation) addCuts(n *node, hint []float64) {
	r.framed = scratch.Resize(r.framed, len(n.Relations))
	clear(r.framed)
	bit := func(cut relax.Cut) uint8 { return 1 << (2*uint8(cut.Shape) + uint8(cut.Side+1)/2) }
	if n.start != nil {
		for _, cut := range n.start.cuts {
			if row := r.add(cut); row >= 0 {
				r.lp.Suggest(row, lp.Side(cut.Side))
				r.framed[cut.Relation] |= bit(cut)
			}
		}
	}
	for k := range n.Relations {
		r.cuts = n.Frame(r.cuts[:0], int32(k), n.box)
		for _, cut := range r.cuts {
			if r.framed[k]&bit(cut) == 0 {
				r.add(cut)
			}
		}
		r.cuts = n.Seeds(r.cuts[:0], int32(k), n.box, hint)
		for _, cut := range r.cuts {
			r.add(cut)
		}
	}
}

// add returns the cut's row, or -1 if the box gives none.
func (r *relaxation) add(cut relax.Cut) int {
	entries, within, ok := r.node.Row(r.entries[:0], cut, r.node.box)
	if r.entries = entries; !ok {
		return -1
	}
	return r.addCut(cut, entries, within)
}

func (r *relaxation) addCut(cut relax.Cut, entries []lp.Entry, within interval.Interval) int {
	r.search.spend(rowEffort)
	r.search.auditRow(r.node, "cut", entries, within)
	r.rows = append(r.rows, rowSource{isCut: true, cut: cut})
	return r.lp.AddRow(entries, within)
}

// minimize returns a proven bound on the cost, and leaves the quantities' values at the LP's point.
func (r *relaxation) minimize(cost []lp.Entry, enough float64) float64 {
	r.search.run.LPSolves.Add(1)
	bound := r.lp.Minimize(cost, enough)
	r.node.Expand(r.lp.Point(), r.values)
	return bound
}

// basis returns what is active now.
func (r *relaxation) basis() *basis {
	b := &basis{sides: make([]lp.Side, len(r.rowOf)), cuts: make([]relax.Cut, 0, len(r.bounds))}
	for q, row := range r.rowOf {
		if row >= 0 {
			b.sides[q] = r.lp.Side(int(row))
		}
	}
	for i := range r.rows {
		if r.rows[i].isCut && r.lp.Side(len(r.bounds)+i) != lp.Inactive {
			b.cuts = append(b.cuts, r.rows[i].cut)
		}
	}
	return b
}

// quantityOf returns the quantity whose range a column or row is, or 0.
func (r *relaxation) quantityOf(index int) int32 {
	if index < len(r.bounds) {
		return r.node.Columns[index]
	}
	return r.rows[index-len(r.bounds)].form
}
