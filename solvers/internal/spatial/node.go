package spatial

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// region is a case of the block under the request's prices. Once its root is bounded, only the pseudo-costs change.
type region struct {
	*reform.Case
	goal    *relax.Goal
	choices []choice
	movers  []*mover  // by column
	widths  []float64 // of the quantities at the case's root: the scale on which ranges compare
	top     *node     // the root as it was when it was split

	pseudoCosts [1 + laneCount][]pseudoCost // of the whole search and of each lane, by quantity
}

// choice is a column that takes only whole numbers, a catalogue's values or steps.
type choice struct {
	quantity int32
	model.Variable
}

// node is a box that is still to be searched.
type node struct {
	*region
	box       relax.Box
	bound     float64
	unrounded float64 // the bound before it was raised to a value that the cost can take
	depth     int
	start     *basis  // the parent's last
	split     split   // that made it
	changed   []int32 // the quantities that were narrowed since the box was propagated
	trail     *trail  // nil unless the node holds the witness
}

// raise takes a proven bound if it is better. A NaN proves nothing.
func (n *node) raise(bound float64) {
	if bound > n.unrounded {
		n.unrounded = bound
	}
	if bound > n.bound {
		n.bound = n.goal.Round(bound)
	}
}

// restrict narrows a quantity, and reports whether any of its range is left.
func (n *node) restrict(q int32, within interval.Interval) bool {
	before := n.box[q]
	if within.IsEmpty() || !n.Narrow(n.box, q, within) {
		return false
	}
	if n.box[q] != before {
		n.changed = append(n.changed, q)
	}
	return true
}

// child returns a node one level down, with a copy of the box.
func (n *node) child() *node {
	return &node{region: n.region, box: slices.Clone(n.box), bound: n.bound, unrounded: n.unrounded, depth: n.depth + 1, start: n.start, changed: slices.Clone(n.changed)}
}

// bytes estimates the node's memory: its box, and its half of the basis.
func (n *node) bytes() int {
	bytes := 200 + 17*len(n.box)
	if n.start != nil {
		bytes += 16 * len(n.start.cuts)
	}
	return bytes
}

func (t *search) roots() []*node {
	var roots []*node
	for _, system := range t.solver.systems(t.run) {
		if root := t.root(system, math.Inf(-1)); root != nil {
			roots = append(roots, root)
		}
	}
	t.auditCases(roots, nil)
	return roots
}

// root returns the node of a whole case, or nil if the ranges leave nothing of it.
func (t *search) root(system *reform.Case, bound float64) *node {
	n := &node{region: &region{Case: system, goal: system.Goal(t.Prices)}, box: slices.Clone(system.Box), bound: bound, unrounded: bound}
	for k, within := range t.Ranges {
		if t.Outputs[k].Log {
			within = within.Log()
		}
		if within.IsEmpty() || !system.Restrict(n.box, system.Outputs[k], within) {
			return nil
		}
	}
	n.raise(n.goal.Least(n.box))
	for _, q := range system.Columns {
		if domain, discrete := system.Domain(q); discrete {
			n.choices = append(n.choices, choice{q, domain})
		}
	}
	n.movers = n.findMovers()
	return n
}
