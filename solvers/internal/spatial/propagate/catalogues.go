package propagate

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Tabular reduction (Ullmann, "Partition search for non-binary constraint satisfaction", 2007). A point agrees with one row of a catalogue.
// A row with any value outside the box is struck out, and each member's range shrinks to the values of the rows that are left.
// So a limit on one column bounds all the others, in whatever order the rows stand.

const (
	// catalogueRounds is how often rows are struck out, with FBBT after each.
	catalogueRounds = 4
	// cellEffort is the effort of looking at one value of a row.
	cellEffort = 3
)

// Catalogues narrows the box to the rows that fit it.
func Catalogues(host Host, n *node.Node) {
	for range catalogueRounds {
		before := n.Changes()
		for i := range n.Catalogues {
			if !strikeOutRows(host, n, &n.Catalogues[i]) {
				return
			}
		}
		if n.Changes() == before {
			return
		}
		if FBBT(host, n); n.Empty() {
			return
		}
	}
}

// strikeOutRows reports whether any row is left.
func strikeOutRows(host Host, n *node.Node, c *relax.Catalogue) bool {
	ranges, left := make([]interval.Interval, len(c.Members)), make([]interval.Interval, len(c.Members))
	for j, member := range c.Members {
		ranges[j], left[j] = n.Range(member), interval.Empty
	}
	host.Meter().Spend(cellEffort * int64(len(c.Rows)*len(c.Members)))
	for _, row := range c.Rows {
		if relax.Fits(row, ranges) {
			for j, value := range row {
				left[j] = left[j].Hull(value)
			}
		}
	}
	for j, member := range c.Members {
		if !n.Tighten(member, left[j], proof.Reason{Rule: proof.Interval, Step: "rows of a catalogue"}) {
			return false
		}
	}
	return true
}
