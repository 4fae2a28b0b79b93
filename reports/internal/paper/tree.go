package paper

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/solvers"
)

const (
	treeMotors = 10
	treeLeaves = 8 // as many boxes as fit side by side
	treeLevels = 7
)

// searchTree is the stored top of a run's tree.
type searchTree struct {
	run      *experiments.Run
	nodes    []solvers.TreeNode
	roots    []*solvers.TreeNode
	children map[side]*solvers.TreeNode
}

type side struct {
	parent int
	above  bool
}

func (p *reproduction) tree() (searchTree, error) {
	t := searchTree{run: p.run(paper.PaperTime, treeMotors), children: map[side]*solvers.TreeNode{}}
	whole, err := readDesign(t.run)
	if err != nil {
		return t, err
	}
	t.nodes = whole.Result.Tree
	for i := range t.nodes {
		if node := &t.nodes[i]; node.Parent < 0 {
			t.roots = append(t.roots, node)
		} else {
			t.children[side{node.Parent, node.Above}] = node
		}
	}
	return t, nil
}

var outcomes = map[string]struct {
	text string
	fill color.Color
}{
	"bound":      {"closed: bound ≥ best", color.NRGBA{214, 232, 246, 255}},
	"gap":        {"closed: gap ≤ 0.01 %", color.NRGBA{208, 238, 220, 255}},
	"infeasible": {"closed: infeasible", color.NRGBA{226, 226, 226, 255}},
	"open":       {"left open", color.NRGBA{255, 240, 200, 255}},
}

// boxes draws the nodes of the given number of levels, and counts the leaves of the picture.
func (t searchTree) boxes(levels int) (boxes []chart.Box, leaves int) {
	var add func(node *solvers.TreeNode, parent int, edge string, level int)
	add = func(node *solvers.TreeNode, parent int, edge string, level int) {
		box := chart.Box{Parent: parent, Edge: edge, Lines: []string{"not visited", "before the limit"}, Fill: outcomes["open"].fill}
		if node != nil {
			box.Lines, box.Fill = nodeLines(node), outcomes[node.Outcome].fill
			box.Cut = node.Outcome == "branched" && level == levels
		}
		boxes = append(boxes, box)
		if node == nil || node.Outcome != "branched" || level == levels {
			leaves++
			return
		}
		self := len(boxes) - 1
		add(t.children[side{node.ID, false}], self, node.Variable+" ≤ "+numfmt.Digits(node.Split, 4), level+1)
		add(t.children[side{node.ID, true}], self, node.Variable+" ≥ "+numfmt.Digits(node.Split, 4), level+1)
	}
	for _, root := range t.roots {
		add(root, -1, "", 1)
	}
	return boxes, leaves
}

func nodeLines(node *solvers.TreeNode) []string {
	end := "branch on " + node.Variable
	if outcome, known := outcomes[node.Outcome]; known {
		end = outcome.text
	}
	return []string{"node " + strconv.Itoa(node.ID), "bound " + numfmt.Bound(numfmt.OrNaN(node.Bound), 6, false), "best " + numfmt.Digits(numfmt.OrNaN(node.Objective), 6), end}
}

func (p *reproduction) treeSection(t searchTree) document.Section {
	s := document.Section{Title: "Figure 2"}
	if len(t.roots) == 0 {
		return s
	}
	s.Intro = fmt.Sprintf("The tree of the method paper for ten motors, with %s multiplier updates at a node. It visited %s. %s",
		t.run.Settings["iterations"], words.Counted(int(t.run.Result.Nodes), "node"), p.proof(t.run))
	levels := 1
	for _, node := range t.nodes {
		levels = max(levels, min(node.Depth+1, treeLevels))
	}
	boxes, leaves := t.boxes(levels)
	for leaves > treeLeaves && levels > 1 {
		levels--
		boxes, leaves = t.boxes(levels)
	}
	figure := chart.Tree{Name: "figure-2", Title: fmt.Sprintf("The tree of the method paper for ten motors (%s, %s)", words.Counted(int(t.run.Result.Nodes), "node"), p.Status(t.run)),
		Boxes: boxes, Data: t.data(), Notes: []string{"Nodes are numbered in the order of the visit; best is the best design's objective after the node. " +
			"ro[1-5] is the radius that motors 1 to 5 share, in mm."}}
	if slices.ContainsFunc(boxes, func(box chart.Box) bool { return box.Cut }) {
		figure.Notes = append(figure.Notes, "Dashes mark where the tree goes on.")
		figure.Title += fmt.Sprintf(", the top %s", words.Counted(levels, "level"))
	}
	s.Figures = []chart.Figure{figure.Figure()}
	return s
}

func (t searchTree) data() table.Table {
	data := table.Table{Header: []string{"node", "parent", "depth", "side", "bound", "best", "outcome", "variable", "split"}}
	for _, node := range t.nodes {
		var parent, side, split string
		if node.Parent >= 0 {
			parent, side = strconv.Itoa(node.Parent), map[bool]string{false: "below", true: "above"}[node.Above]
		}
		if node.Variable != "" {
			split = numfmt.Exact(node.Split)
		}
		data.Add(strconv.Itoa(node.ID), parent, strconv.Itoa(node.Depth), side, numfmt.Exact(numfmt.OrNaN(node.Bound)), numfmt.Exact(numfmt.OrNaN(node.Objective)), node.Outcome, node.Variable, split)
	}
	return data
}
