package spatial

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// compiledCase is what all solves of a block share of one of its cases.
type compiledCase struct {
	*reform.Case
	separators, subSearchSeparators []cuts.Separator
	detectionEffort                 int64
}

// detect lets each family of cuts look for its structure in the cases.
func (s *Solver) detect(cases []*reform.Case) []compiledCase {
	compiled := make([]compiledCase, len(cases))
	for i, c := range cases {
		separators, effort := cuts.Detect(s.plugins.cuts, c.System)
		subSearchSeparators, subSearchEffort := cuts.Detect(subSearchPlugins.cuts, c.System)
		compiled[i] = compiledCase{c, separators, subSearchSeparators, effort + subSearchEffort}
	}
	return compiled
}

// subtree is what the nodes of one case share within a solve. Once its root is split, only the pseudo-costs change.
type subtree struct {
	compiled    *compiledCase
	shiftables  nodelp.Shiftables
	pseudoCosts branching.Table
	root        *treeNode // as it was when it was split; nil until then
}

// treeNode is a node with what guides the search at it.
type treeNode struct {
	*node.Node
	subtree *subtree
	basis   *nodelp.Basis // its own LP's last, or else its parent's
	origin  origin
}

// origin is the split of a fractional variable that made a node. It is zero after other splits.
type origin struct {
	aux      int32
	side     int
	distance float64 // from the parent's LP point
}

// caseRoot returns the root of the node's case, or the node itself while that has not been split.
func (n *treeNode) caseRoot() *treeNode { return cmp.Or(n.subtree.root, n) }

// bytes estimates the node's memory: its box, and its half of the basis.
func (n *treeNode) bytes() int {
	const ofNode, ofVariable, ofCut = 200, 17, 16
	return ofNode + ofVariable*len(n.Auxiliaries) + ofCut*n.basis.Cuts()
}

// roots returns nodes that together hold every feasible point.
func (t *search) roots() []*treeNode {
	compiled := t.solver.compile(t.meter.Run)
	cases := make([]*reform.Case, len(compiled))
	for i := range compiled {
		cases[i] = compiled[i].Case
	}
	return plant(node.Roots(&t.Priced, cases, t.recorder), compiled)
}

// plant starts a subtree at each root that is not nil.
func plant(roots []*node.Node, cases []compiledCase) []*treeNode {
	var planted []*treeNode
	for i, root := range roots {
		if root != nil {
			shared := &subtree{compiled: &cases[i], shiftables: nodelp.FindShiftables(root.Space), pseudoCosts: branching.NewTable(len(root.Auxiliaries))}
			planted = append(planted, &treeNode{Node: root, subtree: shared})
		}
	}
	return planted
}

// branch returns nodes that together hold all of the current node's points, the more promising last.
// It reports false if there is nothing left to split.
func (t *search) branch() ([]*treeNode, bool) {
	n := t.current
	cases, recompiled := n.Recompile(t.meter.Run.Stopped)
	switch {
	case n.Open != nil:
		test := branching.Switch(t.lp.View(), &t.meter)
		return t.splitIntoCases(n.Decide(test), proof.Reason{Rule: proof.Cases, Step: "deciding a switch", Subject: test}), true
	case recompiled:
		return t.splitIntoCases(cases, proof.Reason{Rule: proof.Cases, Step: "recompiling by signs"}), true
	}
	if t.plugins.decidesPoints && branching.AtFixedTie(t.lp.View()) {
		return t.fix(), true
	}
	var split branching.Split
	if !n.SingleDesign() {
		split = branching.Choose(t.plugins.rules, branching.Node{View: t.lp.View(), PseudoCosts: t.pseudoCosts(), Gap: t.gap()})
	}
	if split.Aux == 0 && t.canFix() {
		return t.fix(), true
	}
	if split.Aux == 0 {
		return nil, false
	}
	if !t.isSubSearch() {
		t.solver.Tally.add(n.Auxiliaries[split.Aux].Node, n.Depth())
	}
	if n.subtree.root == nil && !t.isSubSearch() {
		n.subtree.root = n
	}
	return splitRange(n, split, t.lp.View().Value(split.Aux)), true
}

func (t *search) canFix() bool {
	return t.plugins.decidesPoints && t.current.CanFix(t.current.VariableRanges())
}

// fix compiles the current node again, with its fixed variables as numbers.
func (t *search) fix() []*treeNode {
	n := t.current
	return t.splitIntoCases(n.Fix(n.VariableRanges(), t.meter.Run.Stopped), proof.Reason{Rule: proof.Cases, Step: "recompiling with fixed variables"})
}

func (t *search) splitIntoCases(cases []*reform.Case, why proof.Reason) []*treeNode {
	compiled := t.solver.detect(cases)
	for _, c := range compiled {
		t.meter.Spend(c.Effort + c.detectionEffort)
	}
	return plant(t.current.SplitIntoCases(cases, why), compiled)
}

// splitRange splits a variable that has the value at the LP's point.
func splitRange(n *treeNode, split branching.Split, value float64) []*treeNode {
	children := make([]*treeNode, 0, 2)
	for side, half := range n.Split(split.Aux, split.Point, proof.Reason{Rule: proof.Branch, Step: "split"}) {
		if half == nil {
			continue
		}
		child := &treeNode{Node: half, subtree: n.subtree, basis: n.basis}
		if split.Fractional {
			distance := math.Abs(n.Halves(split.Aux, split.Point)[side].Clamp(value) - value)
			child.origin = origin{aux: split.Aux, side: side, distance: distance}
		}
		children = append(children, child)
	}
	if split.Fractional && !split.UpFirst || !split.Fractional && value < split.Point {
		slices.Reverse(children)
	}
	return children
}
