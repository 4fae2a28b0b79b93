// Package nodelp keeps the linear relaxation of one node at a time.
//
// The LP's columns and the ranges of its linear forms are the node's box. Its other rows are cuts, which every feasible point
// of that box meets. A cut that holds in a box holds in any part of it, so a child starts from its parent's cuts and basis.
// Every bound leaves the LP as a safe.Bound.
//
// The search owns the Relaxation. Its plug-ins get what their roles need: a View reads the LP's point,
// a Sink takes cuts, and a Probe solves for other costs and ranges.
package nodelp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/lp/safe"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

const (
	// MostIdle is for how many nodes, or late rounds of one node, the LP keeps a cut that is slack. After that it is cheaper to make it again.
	MostIdle = 3
	// rowEffort is the effort of working out a cut.
	rowEffort = 250
)

// Relaxation is the LP of one node at a time. The zero value is ready for Begin, and keeps its memory from search to search.
type Relaxation struct {
	lp        lp.LP
	meter     *effort.Meter
	incumbent *model.Point // the search's; X is nil while it has none

	node   *node.Node
	box    relax.Box           // as it was when the node was loaded
	bounds []interval.Interval // of the columns, likewise
	rows   []rowSource         // in the LP's order; the LP numbers them after the columns
	rowOf  []int32             // auxiliary variable -> its column or row, or -1
	left   *Basis              // what the node left to its children, while the LP is still as it was then
	cache  cache
	lazy   bool // some secants or McCormick planes are missing, or were made for a wider box

	blind      bool      // the last solve of the node's cost proved nothing
	values     []float64 // of the auxiliary variables at the LP's point
	violations []Violation
	shortfalls []Shortfall
	cited      citation

	scratchSpace
}

// scratchSpace is memory that calls reuse.
type scratchSpace struct {
	entries             []lp.Entry
	cuts                []relax.Cut
	inherited           []uint8 // by relation: a bit for each shape and side of cut that the basis has
	slacks              []relax.Slack
	fractional          []Fractional
	design, nodes, hint []float64
}

// rowSource says what a row of the LP is: the range of a linear form, or a cut.
type rowSource struct {
	form int32 // 0 for a cut
	cut
	isLine bool // the row is this line beside the relation's curve
	line   curve.Line
	note   *any // the recorder's
}

// cut is a row that holds in a node's box, in terms that carry over to a smaller box.
type cut struct {
	relax.Cut           // of a relation, and worked out anew for each box
	fixed     *fixedRow // or else this row as it stands
	side      lp.Side
	idle      uint8 // nodes since it was active
}

type fixedRow struct {
	relax.Inequality
	why       proof.Reason
	renewable Renewable // or nil
}

// Begin readies the relaxation for a search, whose incumbent it reads whenever it needs a hint.
func (r *Relaxation) Begin(meter *effort.Meter, incumbent *model.Point) {
	r.meter, r.incumbent, r.lp.Stop, r.lp.Spend = meter, incumbent, meter.Interrupted, meter.Spend
}

// End lets go of the search and its tree.
func (r *Relaxation) End() {
	r.meter, r.incumbent, r.lp.Stop, r.lp.Spend, r.node, r.left = nil, nil, nil, nil, nil, nil
	r.cache.empty()
}

// Solve minimises the node's cost, and raises its bound to what that proves. It returns the proven bound, which may be
// below the node's own. It may stop once the bound reaches the cutoff.
func (r *Relaxation) Solve(cutoff float64) float64 {
	n := r.node
	proven := r.minimize(n.Goal.Cost, n.EnoughFor(cutoff))
	bound := n.Goal.FromCost(proven.Value())
	n.Raise(bound, r.cite(proven, proof.Duality, "LP bound"))
	r.blind = !(bound > math.Inf(-1))
	return bound
}

// minimize bounds any cost, and leaves the auxiliary variables' values at the LP's point.
func (r *Relaxation) minimize(cost []lp.Entry, enough float64) safe.Bound {
	r.meter.Run.LPSolves.Add(1)
	bound := r.lp.Solve(cost, enough)
	r.node.Expand(r.lp.Point(), r.values)
	return bound
}

// MoveToMiddle puts the LP's point in the middle of the box, as for a box that holds a single design.
func (r *Relaxation) MoveToMiddle() {
	for aux := range r.values {
		r.values[aux] = r.node.Range(int32(aux)).Mid()
	}
}

// add returns the cut's row, or -1 if the box gives none.
func (r *Relaxation) add(c cut) int {
	if c.fixed != nil {
		return r.addRow(c, relax.CutRow{Inequality: c.fixed.Inequality})
	}
	row, ok := r.workOut(c.Cut)
	if !ok {
		return -1
	}
	return r.addRow(c, row)
}

// workOut returns a relation's cut in the node's box, in memory that the next call reuses.
func (r *Relaxation) workOut(c relax.Cut) (relax.CutRow, bool) {
	r.meter.Spend(rowEffort)
	row, ok := r.node.CutRow(r.entries[:0], c)
	r.entries = row.Entries
	return row, ok
}

// addRow is the one way by which a cut joins the LP.
func (r *Relaxation) addRow(c cut, row relax.CutRow) int {
	r.rows = append(r.rows, rowSource{cut: c, isLine: row.IsLine, line: row.Line})
	if r.node.Recorded() {
		added := &r.rows[len(r.rows)-1]
		added.note = new(any)
		r.node.RecordRow(row.Inequality, added.reason())
	}
	return r.lp.AddRow(row.Entries, row.Within)
}
