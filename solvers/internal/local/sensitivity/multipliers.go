package sensitivity

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// The multipliers are the duals of Zoutendijk's direction-finding LP: the step that gains most while the active
// constraints hold to first order. At a Karush-Kuhn-Tucker point no step gains, and the duals balance the gradients.
// An optimum often lies on a kink of abs, min or max. Such a node becomes a column with a row for each side,
// which lets the multipliers mix both slopes. At the edge of an if or a floor, a row keeps the step on the design's side.

// A design counts as stationary if the best step gains at most these shares of the objective's slopes and of its value.
const (
	slopeShare = 1e-3
	valueShare = 1e-6
)

const (
	// negligible is the multiplier, relative to the objective's steepest slope, below which only rounding has made it.
	negligible = 1e-9
	// visitEffort is the effort of one node in one gradient.
	visitEffort = 50
)

// Gains returns, for each constraint, the rate at which the objective improves as the constraint's right side rises.
// Sense is 1 to minimise and -1 to maximise. It reports false if the design is not stationary, or the run stops.
func (p *Point) Gains(run *work.Run, sense float64) ([]float64, bool) {
	nodes := p.block.Graph.Nodes
	d := &directions{
		Point: p, run: run, walker: rewrite.NewWalker(p.block.Graph),
		adjoints: make([]float64, len(nodes)), columns: map[expr.ID]int32{}, isGuarded: make([]bool, len(nodes)),
	}
	cost, costScale := normalized(d.gradient(term{p.block.Objective, sense}))
	rowOf := make([]int, len(p.block.Constraints))
	for i, c := range p.block.Constraints {
		if rowOf[i] = -1; p.Active(c) && !run.Stopped() {
			rowOf[i] = d.require(c.Equal, term{c.Left, 1}, term{c.Right, -1})
		}
	}
	for i := 0; i < len(d.edges) && !run.Stopped(); i++ { // guarding one edge may bring more into view
		d.guard(d.edges[i])
	}
	if run.Stopped() {
		return nil, false
	}
	gains := make([]float64, len(rowOf))
	if len(cost) == 0 {
		return gains, true
	}
	program := d.solve(cost)
	slopes := 0.0
	for _, entry := range cost {
		slopes += math.Abs(entry.Value)
	}
	if program.Status() != lp.Optimal || -program.Objective() > slopeShare*slopes+valueShare*max(1, math.Abs(p.values[p.block.Objective]))/costScale {
		return nil, false
	}
	for i, r := range rowOf {
		if r < 0 {
			continue
		}
		if dual := program.Dual(len(d.box) + r); math.Abs(dual) > negligible {
			gains[i] = -dual * costScale / d.rows[r].scale
		}
	}
	return gains, !slices.ContainsFunc(gains, func(gain float64) bool { return !numfmt.Finite(gain) })
}

// directions is the LP of the steps from a point. A column is a variable or a kink, in units of its reach.
type directions struct {
	*Point
	run      *work.Run
	walker   *rewrite.Walker
	adjoints []float64

	columns   map[expr.ID]int32
	box       []interval.Interval
	rows      []row
	edges     []expr.ID // the nodes that need rows of their own
	isGuarded []bool
}

type row struct {
	entries []lp.Entry
	scale   float64 // by which they were divided
	isEqual bool
}

// term is a node with a factor.
type term struct {
	node   expr.ID
	factor float64
}

// require adds the row that the terms' sum does not rise, or stays as it is. It returns the row's number, or -1 if nothing in it moves.
func (d *directions) require(isEqual bool, terms ...term) int {
	entries, scale := normalized(d.gradient(terms...))
	if len(entries) == 0 {
		return -1
	}
	d.rows = append(d.rows, row{entries, scale, isEqual})
	return len(d.rows) - 1
}

// gradient is one reverse sweep. It stops at kinks, and notes the edges that it passes.
func (d *directions) gradient(terms ...term) (entries []lp.Entry) {
	var roots []expr.ID
	for _, t := range terms {
		roots, d.adjoints[t.node] = append(roots, t.node), d.adjoints[t.node]+t.factor
	}
	reached := d.walker.Nodes(roots...)
	d.run.Spend(visitEffort * int64(len(reached)))
	for _, id := range slices.Backward(reached) {
		node, adjoint := &d.block.Graph.Nodes[id], d.adjoints[id]
		if d.adjoints[id] = 0; adjoint == 0 {
			continue
		}
		isEdge := d.isEdge(id)
		if isEdge && !d.isGuarded[id] {
			d.isGuarded[id], d.edges = true, append(d.edges, id)
		}
		switch {
		case node.Op == expr.Var || isEdge && isKinked(node.Op):
			if unit := d.unit(id); unit > 0 {
				entries = append(entries, lp.Entry{Column: d.column(id), Value: adjoint * unit})
			}
		case node.Op == expr.If:
			d.adjoints[d.taken(node)] += adjoint
		default:
			for i, operand := range node.Operands() {
				if numfmt.Finite(d.slopes[id][i]) {
					d.adjoints[operand] += adjoint * d.slopes[id][i]
				}
			}
		}
	}
	return entries
}

func isKinked(op expr.Op) bool {
	return op == expr.Abs || op == expr.Min || op == expr.Max || op == expr.Polyline
}

// isEdge reports whether the node has no one finite slope at the design.
func (d *directions) isEdge(id expr.ID) bool {
	node := &d.block.Graph.Nodes[id]
	a := node.Args[0]
	switch node.Op {
	case expr.Min, expr.Max, expr.If:
		return d.meet(a, node.Args[1])
	case expr.Abs:
		return math.Abs(d.values[a]) <= near*d.reach[a]
	case expr.Polyline:
		return d.corner(node) >= 0
	case expr.Mod:
		return d.jump(node) != 0
	}
	if node.Op.IsStaircase() {
		return d.jump(node) != 0
	}
	return !numfmt.Finite(d.slopes[id][0] + d.slopes[id][1])
}

// jump is 1 if a rounding or a remainder jumps just above its first operand's value, -1 if just below, and else 0.
func (d *directions) jump(node *expr.Node) float64 {
	a, b, step := d.values[node.Args[0]], d.values[node.Args[1]], near*d.reach[node.Args[0]]
	for _, way := range [...]float64{1, -1} {
		change := way * (node.Op.Of(a+way*step, b) - node.Op.Of(a, b))
		if change < 0 || change > 0 && node.Op != expr.Mod {
			return way
		}
	}
	return 0
}

// guard adds the rows of an edge.
func (d *directions) guard(id expr.ID) {
	node := &d.block.Graph.Nodes[id]
	a, b := node.Args[0], node.Args[1]
	switch node.Op {
	case expr.Abs:
		d.require(false, term{a, 1}, term{id, -1})
		d.require(false, term{a, -1}, term{id, -1})
	case expr.Min, expr.Max:
		side := sign(node.Op == expr.Max)
		d.require(false, term{a, side}, term{id, -side})
		d.require(false, term{b, side}, term{id, -side})
	case expr.Polyline:
		d.guardCorner(id, node)
	case expr.If:
		side := sign(d.values[a] <= d.values[b])
		d.require(false, term{a, side}, term{b, -side})
	case expr.Floor, expr.Ceil, expr.Round, expr.Trunc, expr.Precision, expr.Mod:
		d.require(false, term{a, d.jump(node)})
	default: // an infinite slope, as of a square root at 0
		for _, operand := range node.Operands() {
			d.require(true, term{operand, 1})
		}
	}
}

// corner is the point of a polyline at which its operand stands, or -1.
func (d *directions) corner(node *expr.Node) int {
	x, reach := d.values[node.Args[0]], d.reach[node.Args[0]]
	k := node.Points.Segment(x)
	for _, point := range [...]int{k, k + 1} {
		if reach > 0 && math.Abs(x-node.Points.X[point]) <= near*reach {
			return point
		}
	}
	return -1
}

// guardCorner treats a corner as a maximum or a minimum of two lines. From an end, the operand can only step inward.
func (d *directions) guardCorner(id expr.ID, node *expr.Node) {
	a, k, slopes := node.Args[0], d.corner(node), node.Points.Slopes
	left, right := slopes[max(k-1, 0)].Mid(), slopes[min(k, len(slopes)-1)].Mid()
	if k == 0 || k == len(slopes) {
		d.require(false, term{a, sign(k > 0)})
	}
	if left == right {
		d.require(true, term{a, left}, term{id, -1})
		return
	}
	side := sign(left < right)
	d.require(false, term{a, side * left}, term{id, -side})
	d.require(false, term{a, side * right}, term{id, -side})
}

func sign(isPositive bool) float64 {
	if isPositive {
		return 1
	}
	return -1
}

// unit is how far a variable or a kink moves when its column moves by 1.
func (d *directions) unit(id expr.ID) float64 {
	unit := d.reach[id]
	for _, operand := range d.block.Graph.Nodes[id].Operands() {
		unit = max(unit, d.reach[operand])
	}
	return unit
}

// column returns a node's column. A variable cannot step past a bound that it has reached.
func (d *directions) column(id expr.ID) int32 {
	column, isKnown := d.columns[id]
	if isKnown {
		return column
	}
	steps := interval.New(-1, 1)
	if node := &d.block.Graph.Nodes[id]; node.Op == expr.Var {
		atLower, atUpper := d.AtBounds(int(node.Variable))
		if atLower {
			steps.Lo = 0
		}
		if atUpper {
			steps.Hi = 0
		}
	}
	d.columns[id], d.box = int32(len(d.box)), append(d.box, steps)
	return d.columns[id]
}

func (d *directions) solve(cost []lp.Entry) *lp.LP {
	program := &lp.LP{}
	program.Reset(d.box)
	program.Stop, program.Spend = d.run.Stopped, d.run.Spend
	for _, r := range d.rows {
		if r.isEqual {
			program.AddRow(r.entries, interval.Point(0))
		} else {
			program.AddRow(r.entries, interval.AtMost(0))
		}
	}
	program.Factor()
	program.Aim(cost)
	program.Solve(cost, math.Inf(1))
	return program
}

// normalized divides the entries by the largest, and drops those that are zero or have overflowed.
func normalized(entries []lp.Entry) (_ []lp.Entry, scale float64) {
	entries = slices.DeleteFunc(entries, func(entry lp.Entry) bool { return entry.Value == 0 || !numfmt.Finite(entry.Value) })
	for _, entry := range entries {
		scale = max(scale, math.Abs(entry.Value))
	}
	for i := range entries {
		entries[i].Value /= scale
	}
	return entries, scale
}
