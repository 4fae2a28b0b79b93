package spatial

import (
	"math"
	"math/bits"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Points lower the cutoff and never raise a bound.

const (
	// The shares of the search's effort for local solves: from an LP's point that needs no rounding, from
	// one of a block without choices, and from one that is rounded, which seldom gives a design.
	completionShare = 0.3
	localShare      = 0.2
	roundingShare   = 0.03
	// firstLocal is the node from which local solves begin at points that are no better than the best design.
	firstLocal = 4
	// firstLocalToConfirm takes its place in a search that expects no better design. Until then, nearDesign is enough.
	firstLocalToConfirm = 64
	// localEffort is what one local solve may spend, even when the search has only begun.
	localEffort = 1500 * work.Millisecond
)

// heuristics is what a search remembers of its attempts to find designs.
type heuristics struct {
	nextLocal int             // the node count at which to try a local solve
	nextNear  int             // and one from a point that is nearly a design
	completed map[uint64]bool // the values of the choices, hashed, for which a local solve was made

	completions, localSolves, dives, scatters account
	agreements, surroundings                  neighbourhood
}

// urgency multiplies the share of a heuristic while no design is known.
func (t *search) urgency() float64 {
	if t.best.X == nil {
		return 4
	}
	return 1
}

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
	t.descend(ipm.Task{Start: model.Design{start}, Round: round})
}

// descend runs the local solver on the search's block, and offers the result.
func (t *search) descend(task ipm.Task) {
	if t.halted() {
		return
	}
	solve := t.LocalSolve
	if solve == nil {
		solve = func(run *work.Run, _ []float64, _ bool) ([]float64, bool) {
			task.Blocks = []model.Priced{t.Priced}
			result, ok := ipm.Solve(run, task)
			if !ok {
				return nil, false
			}
			return result.Design[0], true
		}
	}
	part := t.run.Part(max(localEffort, t.effort/2))
	x, ok := solve(part, task.Start[0], task.Round)
	if t.spend(part.Effort()); ok {
		t.offer(x, model.Tolerance)
	}
}

// completion offers an LP's point that gives every choice one of its values and, the first time
// that it sees these values, the local optimum in the other variables.
type completion struct{}

func (completion) propose(t *search, n *node) {
	if len(n.choices) == 0 || !t.integral(n) {
		return
	}
	n.Design(t.relaxation.values, t.x)
	if t.offer(t.x, strictly) && n.linear() || n.bound >= t.cutoff || len(n.choices) == len(t.x) {
		return
	}
	key := uint64(0)
	for i := range n.choices {
		c := &n.choices[i]
		key = bits.RotateLeft64(key^math.Float64bits(c.Nearest(t.relaxation.values[c.quantity])+0), 23)*0x9e3779b97f4a7c15 + 1
	}
	if t.completed[key] || !t.affords(&t.completions, t.urgency()*completionShare) {
		return
	}
	if t.completed == nil {
		t.completed = map[uint64]bool{}
	}
	t.completed[key] = true
	t.attempt(&t.completions, func() { t.improve(t.x, true) })
}

// localSearch offers the rounded optimum of a node's LP and, ever more seldom while that finds nothing, the local optimum from it.
type localSearch struct{}

func (localSearch) propose(t *search, n *node) {
	share := localShare
	if len(n.choices) > 0 {
		share = roundingShare
	}
	due := t.effort < easyEffort || t.affords(&t.localSolves, t.urgency()*share)
	if !due && !t.integral(n) {
		return
	}
	n.Design(t.relaxation.values, t.x)
	before := t.cost
	first := firstLocal
	if t.confirming() && len(n.choices) == 0 {
		first = firstLocalToConfirm
	}
	if t.offer(t.x, strictly); n.linear() || t.cost >= before && (t.nodes < max(t.nextLocal, first) || !due) {
		return
	}
	t.attempt(&t.localSolves, func() {
		t.improve(t.x, true)
		t.offerNeighbours(n, strictly)
	})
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
