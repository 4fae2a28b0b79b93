package nodelp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Sink takes a separator's cuts. Every feasible point of the node's box must meet each of them in exact arithmetic.
// The cuts stay for the node's descendants for as long as they are active.
type Sink struct{ r *Relaxation }

// Sink returns the sink of the node that is loaded.
func (r *Relaxation) Sink() Sink { return Sink{r} }

// Rows is the number of rows, by which the search sees whether a round has added any.
func (r *Relaxation) Rows() int { return len(r.rows) }

// Spend counts the effort of separation.
func (s Sink) Spend(effort int64) { s.r.meter.Spend(effort) }

// Add adds a row as it stands, and keeps its entries.
func (s Sink) Add(row relax.Inequality, why proof.Reason) { s.AddRenewable(row, why, nil) }

// Renewable is the maker of a row that a narrower range of one variable makes tighter. The LP asks it for a new row when that range
// has shrunk, and branching weighs what a split of that range would gain.
type Renewable interface {
	// Argument is the auxiliary variable on whose range the row depends.
	Argument() int32
	// Shortfall is by how much the best row for any range could cut off the LP's point, in the units of this row.
	Shortfall(View) float64
	// Renew adds the row for the node's box, and reports whether it did.
	Renew(node.View, Sink) bool
}

// AddRenewable is Add for a row that can be made again for a narrower box.
func (s Sink) AddRenewable(row relax.Inequality, why proof.Reason, maker Renewable) {
	s.r.add(cut{fixed: &fixedRow{row, why, maker}})
}

// AddCut adds a relation's cut, if the box gives it. The LP works it out anew for each box.
func (s Sink) AddCut(c relax.Cut) { s.r.add(cut{Cut: c}) }

// AddIfViolated is AddCut for a cut that removes the LP's point by a fair share of the relation's violation. It reports whether it added it.
func (s Sink) AddIfViolated(c relax.Cut, violation float64) bool {
	const fairShare, plenty = 0.05, 1e-3
	row, ok := s.r.workOut(c)
	if !ok {
		return false
	}
	activity := lp.Dot(row.Entries, s.r.lp.Point())
	if !(math.Abs(row.Within.Clamp(activity)-activity) > min(fairShare*violation, plenty)) {
		return false
	}
	s.r.addRow(cut{Cut: c}, row)
	return true
}

// LeaveToBranching says that no tangent could be found to remove the point from a relation, so that its violation counts fully towards a split.
func (s Sink) LeaveToBranching(relation int) { s.r.violations[relation].Cuttable = false }
