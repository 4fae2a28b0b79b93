package spatial

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Points lower the cutoff and never raise a bound.

// strictly is the tolerance for a point of the relaxation, which would gladly use all of model.Tolerance.
const strictly = 1e-9

// offer keeps x if it is feasible within the tolerance and the best so far. It reports whether
// x is feasible, and leaves the values of the block's nodes there in t.values.
func (t *search) offer(x []float64, tolerance float64) bool {
	t.spend(evaluationEffort * int64(len(t.Block.Graph.Nodes)))
	t.values = t.Block.Graph.Eval(x, t.values)
	point, feasible := t.PointAt(x, t.values, tolerance)
	if feasible {
		t.keep(point)
	}
	return feasible
}

func (t *search) keep(point model.Point) {
	if cost := t.Cost(point); cost < t.cost && !math.IsInf(cost, 0) {
		t.best, t.cost = point, cost
		t.cutoff = min(t.cutoff, t.Tolerance.Cutoff(cost))
		if missed := t.Enough - cost; missed < math.Inf(1) { // who asked for that much has no use for a fine bound far below
			t.cutoff = min(t.cutoff, cost-missed/8)
		}
		t.report()
	}
}

// improve offers the local optimum from a start.
func (t *search) improve(start []float64, round bool) {
	if t.halted() {
		return
	}
	solve := t.Improve
	if solve == nil {
		solve = func(start []float64, round bool) ([]float64, bool) {
			result, ok := ipm.Solve(t.run, ipm.Task{Blocks: []model.Priced{t.Priced}, Start: model.Design{start}, Round: round})
			if !ok {
				return nil, false
			}
			return result.Design[0], true
		}
	}
	t.effort += localEffort * int64(len(t.Block.Graph.Nodes)) // the local solver tells the run itself
	if x, ok := solve(start, round); ok {
		t.offer(x, model.Tolerance)
	}
}

// localSearch offers the relaxed optimum of a node and, ever more seldom while that finds nothing, the local optimum from it.
type localSearch struct{}

func (localSearch) propose(t *search, n *node) {
	n.Design(t.relaxation.values, t.x)
	before := t.cost
	t.offer(t.x, strictly)
	if t.cost >= before && t.nodes < t.nextLocal {
		return
	}
	t.improve(t.x, true)
	t.offerNeighbours(n, strictly)
	if t.cost < t.Tolerance.Cutoff(before) {
		t.nextLocal = t.nodes + 4
	} else {
		t.nextLocal = t.nodes + min(4+t.nodes/2, 100)
	}
}

// listen offers the design that was found elsewhere, if there is one.
func (t *search) listen() {
	if t.Elsewhere == nil {
		return
	}
	if x := t.Elsewhere(); x != nil {
		t.offer(x, model.Tolerance)
	}
}

// offerNeighbours offers points next to t.x, if that lies on the wrong side of a jump or on a pole.
// The relaxation counts such an edge in, and its optimum likes to sit there.
func (t *search) offerNeighbours(n *node, tolerance float64) {
	const mostMovedAlone = 64 // variables; each costs two evaluations of the block
	t.values = t.Block.Graph.Eval(t.x, t.values)
	if !n.Excludes(t.values) && !math.IsNaN(t.values[t.Block.Objective]) {
		return
	}
	middle, x := make([]float64, len(n.box)), slices.Clone(t.x)
	for q := range middle {
		middle[q] = n.box[q].Mid()
	}
	centre := make([]float64, len(x))
	n.Design(middle, centre)
	for _, share := range [...]float64{1e-3, 1e-6, 1e-9} {
		for i, v := range t.Block.Variables {
			x[i] = v.Nearest(t.x[i] + share*(centre[i]-t.x[i]))
		}
		t.offer(x, tolerance)
	}
	copy(x, t.x)
	for i, v := range t.Block.Variables[:min(len(x), mostMovedAlone)] {
		for _, sign := range [...]float64{1, -1} {
			if x[i] = v.Nearest(t.x[i] + sign*1e-9*max(1e-3, math.Abs(t.x[i]))); x[i] != t.x[i] && !t.halted() {
				t.offer(x, tolerance)
			}
		}
		x[i] = t.x[i]
	}
}
