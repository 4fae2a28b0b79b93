package propagate

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/growth"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Far out on a range without an end, intervals give ∞ - ∞. Package growth encloses the cost there by powers of the distance,
// whose leading one decides, and so bounds a node that no split would ever close.

const (
	// mostUnboundedVariables is the number of variables without bounds past which splitting them all is hopeless anyway.
	mostUnboundedVariables = 24
	// seriesEffort is the effort of enclosing one expression by powers.
	seriesEffort = 300
)

// Growth raises the bound of a node with unbounded ranges by how fast its cost grows.
func Growth(host Host, n *node.Node) {
	if !slices.ContainsFunc(n.Columns, func(aux int32) bool { return !n.Range(aux).Bounded() }) {
		return
	}
	variables := n.Block().Variables
	box, unbounded := make([]interval.Interval, len(variables)), 0
	for v, variable := range variables {
		box[v] = variable.Range()
		switch term, isLog, ok := n.Variable(v); {
		case !ok:
		case isLog: // of the absolute value
			size := n.TermRange(&term).Exp()
			box[v] = box[v].Intersect(size).Hull(box[v].Intersect(size.Neg()))
		default:
			box[v] = box[v].Intersect(n.TermRange(&term))
		}
		if !box[v].Bounded() {
			unbounded++
		}
		if unbounded > mostUnboundedVariables || box[v].IsEmpty() {
			return
		}
	}
	bound, steps := growth.Least(n.Problem(), box)
	host.Meter().Spend(seriesEffort * int64(steps))
	n.Raise(bound, proof.Reason{Rule: proof.Growth, Step: "growth"})
}
