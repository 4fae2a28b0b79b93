package spatial

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// mostIdle is for how many nodes, or late rounds of one node, the LP keeps a cut that is slack. After that it is cheaper to make it again.
const mostIdle = 3

// relaxation is the LP of one node at a time.
type relaxation struct {
	lp     lp.LP
	search *search
	node   *node
	box    relax.Box // as the LP has it
	left   *basis    // what the LP's node left to its children, while the LP is still as it was then
	lazy   bool      // some of the cuts that frame the relations are missing, or were made for a wider box
	blind  bool      // the last solve of the node's cost proved nothing

	rows    []rowSource // after the columns
	rowOf   []int32     // quantity -> its column or row, or -1
	values  []float64   // of the quantities at the LP's point
	misses  []miss      // by relation
	bounds  []interval.Interval
	entries []lp.Entry
	cuts    []relax.Cut
	hint    []float64 // the quantities at the best point
	framed  []uint8
	slacks  []relax.Slack

	joints joints
	shelf  shelf
}

// rowSource is a form's range or a cut.
type rowSource struct {
	form int32 // 0 for a cut
	cut
	isLine bool // the row is this line beside the cut's curve
	line   curve.Line
}

// cut is a row that holds in a node's box, in terms that carry over to a smaller box.
type cut struct {
	relax.Cut      // of a relation; worked out anew for each box
	row       *row // or else as it stands
	side      lp.Side
	idle      uint8 // nodes since it was active
}

// row is a linear inequality on the columns.
type row struct {
	entries []lp.Entry
	within  interval.Interval
	joint   *relax.JointCut // that it stands for, if any
}

// basis is what a node's LP hands down.
type basis struct {
	cuts  []cut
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

func (r *relaxation) begin(t *search) {
	r.search, r.lp.Stop, r.lp.Spend = t, t.interrupted, t.spend
}

// end lets go of the search's tree, which a workspace in the pool would keep alive.
func (r *relaxation) end() {
	r.search, r.lp.Stop, r.lp.Spend, r.node, r.left = nil, nil, nil, nil, nil
	r.shelf.empty()
}

// load makes the LP that of the node.
func (r *relaxation) load(n *node) {
	if r.unshelve(n); n.start != nil && n.start == r.left {
		r.follow(n)
	} else {
		r.build(n)
	}
	r.box, r.left = append(r.box[:0], n.box...), nil
}

// follow narrows the LP to a part of its box. Every row still holds there, and the simplex goes on from its basis.
func (r *relaxation) follow(n *node) {
	r.node, r.lazy, r.values = n, true, scratch.Resize(r.values, len(n.box))
	r.dropIdleRows()
	for j, q := range n.Columns {
		r.bounds[j] = n.box[q]
		r.lp.SetBounds(j, n.box[q])
	}
	for q := range n.Quantities {
		switch {
		case n.Quantities[q].Column >= 0 || n.box[q] == r.box[q]:
		case r.rowOf[q] >= 0:
			r.lp.SetRange(int(r.rowOf[q]), n.box[q])
		default:
			r.addForm(int32(q))
		}
	}
	r.renewFrames()
}

// worthRenewing is the share of its former width below which a range's cuts are made again.
const worthRenewing = 0.9

// renewFrames adds again, for the narrower box, the active secants, McCormick planes and joint cuts whose arguments have shrunk.
func (r *relaxation) renewFrames() {
	n := r.node
	shrank := func(q int32) bool { return n.box[q].Width() < worthRenewing*r.box[q].Width() }
	for i := range len(r.rows) {
		if r.rows[i].idle == 0 && r.renew(r.rows[i], shrank) {
			r.rows[i].idle = mostIdle
		}
	}
}

// renew adds a row again for the node's box, if that is narrower in a range on which the row depends. It reports whether it did.
func (r *relaxation) renew(source rowSource, shrank func(q int32) bool) bool {
	switch {
	case source.form != 0:
		return false
	case source.row != nil:
		return source.row.joint != nil && shrank(source.row.joint.Sheaf.Quantity) && r.renewJoint(*source.row.joint)
	}
	relation := &r.node.Relations[source.Relation]
	return source.Shape != relax.Touching && (shrank(relation.X.Quantity) || shrank(relation.Z.Quantity)) && r.add(cut{Cut: source.Cut}) >= 0
}

// dropIdleRows removes the cuts that have long been slack, once they are many enough to slow the simplex.
func (r *relaxation) dropIdleRows() {
	const worthDropping = 8 // one row in so many
	idle, columns := 0, len(r.bounds)
	for i := range r.rows {
		if r.rows[i].idle > mostIdle {
			idle++
		}
	}
	if idle*worthDropping <= len(r.rows) {
		return
	}
	r.lp.RemoveRows(func(row int) bool { return r.rows[row-columns].idle > mostIdle })
	kept := r.rows[:0]
	for _, source := range r.rows {
		if source.form != 0 {
			r.rowOf[source.form] = int32(columns + len(kept))
		}
		if source.idle <= mostIdle {
			kept = append(kept, source)
		}
	}
	r.rows, r.lazy = kept, true
}

// build starts the LP afresh, from the basis that the node was handed.
func (r *relaxation) build(n *node) {
	r.node, r.rows, r.lazy = n, r.rows[:0], n.depth > 0 && n.start != nil
	r.rowOf, r.values = scratch.Resize(r.rowOf, len(n.box)), scratch.Resize(r.values, len(n.box))
	r.bounds = r.bounds[:0]
	for _, q := range n.Columns {
		r.bounds = append(r.bounds, n.box[q])
	}
	r.lp.Reset(r.bounds)
	for q := range n.Quantities {
		if r.rowOf[q] = n.Quantities[q].Column; r.rowOf[q] < 0 {
			r.addForm(int32(q))
		}
		if n.start != nil && r.rowOf[q] >= 0 {
			r.lp.Suggest(int(r.rowOf[q]), n.start.sides[q])
		}
	}
	r.addCuts(n)
	r.lp.Factor()
	if n.start == nil {
		r.lp.Aim(n.goal.Cost)
	}
}

// addForm gives a form a row, if its range says more than its columns' ranges do.
func (r *relaxation) addForm(q int32) {
	entries, within := r.node.Quantities[q].Entries, r.node.box[q]
	var lo, hi float64
	for _, e := range entries {
		a, b := e.Value*r.bounds[e.Column].Lo, e.Value*r.bounds[e.Column].Hi
		if a > b {
			a, b = b, a
		}
		lo, hi = lo+a, hi+b
	}
	if within.Lo > lo || within.Hi < hi {
		r.rowOf[q] = int32(r.lp.AddRow(entries, within))
		r.rows = append(r.rows, rowSource{form: q})
	}
}

// addCuts adds the cuts that were handed down and, unless the LP is lazy, those with which every relation starts.
func (r *relaxation) addCuts(n *node) {
	r.framed = scratch.Resize(r.framed, len(n.Relations))
	clear(r.framed)
	bit := func(cut relax.Cut) uint8 { return 1 << (2*uint8(cut.Shape) + uint8(cut.Side+1)/2) }
	if n.start != nil {
		for _, c := range n.start.cuts {
			if c.row == nil && c.Shape != relax.Touching && r.framed[c.Relation]&bit(c.Cut) != 0 {
				continue // the same cut, from a wider box
			}
			if row := r.add(c); row >= 0 {
				if r.lp.Suggest(row, c.side); c.row == nil {
					r.framed[c.Relation] |= bit(c.Cut)
				}
			}
		}
	}
	if r.lazy {
		return
	}
	hint := r.search.hint(n)
	for k := range n.Relations {
		r.cuts = n.Frame(r.cuts[:0], int32(k), n.box)
		for _, frame := range r.cuts {
			if r.framed[k]&bit(frame) == 0 {
				r.add(cut{Cut: frame})
			}
		}
		r.cuts = n.Seeds(r.cuts[:0], int32(k), n.box, hint)
		if n.start != nil && len(r.cuts) == 3 { // the basis has what was needed of the tangents at the ends
			r.cuts = r.cuts[1:2]
		}
		for _, seed := range r.cuts {
			r.add(cut{Cut: seed})
		}
	}
}

// add returns the cut's row, or -1 if the box gives none.
func (r *relaxation) add(c cut) int {
	if c.row != nil {
		return r.addRow(c, relax.CutRow{Inequality: relax.Inequality{Entries: c.row.entries, Within: c.row.within}})
	}
	row, ok := r.workOut(c.Cut)
	if !ok {
		return -1
	}
	return r.addRow(c, row)
}

// workOut returns a relation's cut in the node's box, in memory that the next call reuses.
func (r *relaxation) workOut(c relax.Cut) (relax.CutRow, bool) {
	r.search.spend(rowEffort)
	row, ok := r.node.Row(r.entries[:0], c, r.node.box)
	r.entries = row.Entries
	return row, ok
}

func (r *relaxation) addRow(c cut, row relax.CutRow) int {
	r.search.auditRow(r.node, "cut", row.Entries, row.Within)
	r.rows = append(r.rows, rowSource{cut: c, isLine: row.IsLine, line: row.Line})
	return r.lp.AddRow(row.Entries, row.Within)
}

// minimize returns a proven bound on the cost, and leaves the quantities' values at the LP's point.
func (r *relaxation) minimize(cost []lp.Entry, enough float64) float64 {
	r.search.run.LPSolves.Add(1)
	bound := r.lp.Solve(cost, enough).Value()
	r.node.Expand(r.lp.Point(), r.values)
	return bound
}

// age notes which cuts are slack, and returns how many are not yet idle for too long.
func (r *relaxation) age() (count int) {
	for i := range r.rows {
		if source := &r.rows[i]; source.form == 0 {
			source.idle = min(source.idle, mostIdle) + 1
			if source.side = r.lp.Side(len(r.bounds) + i); source.side != lp.Inactive {
				source.idle = 0
			}
			if source.idle <= mostIdle {
				count++
			}
		}
	}
	return count
}

// leave returns what the node hands down: the active cuts, and then those that lately were.
func (r *relaxation) leave() *basis {
	b := &basis{sides: make([]lp.Side, len(r.rowOf))}
	for q, row := range r.rowOf {
		if row >= 0 {
			b.sides[q] = r.lp.Side(int(row))
		}
	}
	count := r.age()
	b.cuts = make([]cut, 0, count)
	for _, active := range [...]bool{true, false} {
		for i := range r.rows {
			if source := &r.rows[i]; source.form == 0 && source.idle <= mostIdle && active == (source.idle == 0) {
				b.cuts = append(b.cuts, source.cut)
			}
		}
	}
	r.left = b
	return b
}

// quantityOf returns the quantity whose range a column or row is, or 0.
func (r *relaxation) quantityOf(index int) int32 {
	if index < len(r.bounds) {
		return r.node.Columns[index]
	}
	return r.rows[index-len(r.bounds)].form
}
