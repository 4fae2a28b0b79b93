package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// polylineValue is a curve from points, or a catalogue's column. A sum that reaches an end of the points may miss it by its rounding.
func polylineValue(c *compiler, id expr.ID) (relax.Term, bool) {
	node := &c.graph.Nodes[id]
	f, x := curve.Polyline{Points: node.Points}, c.value(node.Args[0])
	if c.isSum(node.Args[0]) && !f.Defined(x.Range(c.Box)) {
		x = rounded(c, node.Args[0])
	}
	return c.Apply(f, x, id), true
}
