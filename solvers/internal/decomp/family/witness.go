package family

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

// Witness is a feasible design against which the steps of a search are audited.
type Witness struct {
	*witness.Audit
	Design model.Design
}

// block is the witness of one member; nil if the audit is off.
func (w *Witness) block(b int) *witness.Block {
	if w == nil {
		return nil
	}
	return &witness.Block{Audit: w.Audit, X: w.Design[b]}
}

// Witness returns the audit and its design's point for each member; nil if the audit is off.
func (f *Family) Witness() (*witness.Audit, []model.Point) {
	if f.witness == nil {
		return nil, nil
	}
	points := make([]model.Point, len(f.Members))
	for b, x := range f.witness.Design {
		priced := f.priced(b, Prices{}, nil)
		points[b], _ = priced.PointAt(x, priced.Block.Graph.Eval(x, nil), math.Inf(1))
	}
	return f.witness.Audit, points
}
