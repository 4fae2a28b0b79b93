package spatial

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/heuristic"
)

// Designs lower the cutoff and never raise a bound.

const (
	// localEffort is what one local solve may spend, even when the search has only begun.
	localEffort = 1500 * work.Millisecond
	// firstDesignRounds is the number of rounds of cuts for an LP that only gives a start to a local solve.
	firstDesignRounds = 4
	// roughGap is the allowed gap as a share of the distance by which a design undercuts Request.Enough.
	// Who asked for that much has no use for a fine bound far below it.
	roughGap = 1.0 / 8
)

func (t *search) evaluate(x []float64) []float64 {
	t.values = t.Block.Graph.Eval(x, t.values)
	return t.values
}

// offer keeps x if it is feasible within the tolerance and the best so far. It reports whether
// x is feasible, and leaves the values of the block's expressions there in t.values.
func (t *search) offer(x []float64, tolerance float64) bool {
	t.meter.Spend(effort.Evaluation * int64(len(t.Block.Graph.Nodes)))
	point, feasible := t.PointAt(x, t.evaluate(x), tolerance)
	if feasible {
		t.keep(point)
	}
	return feasible
}

// keep makes a feasible point the incumbent if it is better.
func (t *search) keep(point model.Point) {
	if cost := t.Cost(point); cost < t.cost && !math.IsInf(cost, 0) {
		t.best, t.cost = point, cost
		t.cutoff.Lower(t.Tolerance.Cutoff(cost))
		if undercut := t.Enough - cost; undercut < math.Inf(1) {
			t.cutoff.Lower(cost - undercut*roughGap)
		}
		t.report()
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

// solveLocally offers the local optimum from a start.
func (t *search) solveLocally(start []float64, mode heuristic.LocalMode) {
	if t.meter.Halted() {
		return
	}
	part := t.meter.Run.Part(max(localEffort, t.meter.Spent/2))
	x, ok := t.localOptimum(part, start, mode)
	if t.meter.Spend(part.Effort()); ok {
		t.offer(x, model.Tolerance)
	}
}

func (t *search) localOptimum(run *work.Run, start []float64, mode heuristic.LocalMode) ([]float64, bool) {
	if t.LocalSolve != nil {
		return t.LocalSolve(run, start, mode == heuristic.Rounded)
	}
	task := ipm.Task{Blocks: []model.Priced{t.Priced}, Start: model.Design{start}, Round: mode == heuristic.Rounded, Warm: mode == heuristic.Warm}
	result, ok := ipm.Solve(run, task)
	if !ok {
		return nil, false
	}
	return result.Design[0], true
}

// findFirstDesign starts from the relaxed optimum of each root, the most promising first, until it has a design. It sorts the roots by their bounds.
func (t *search) findFirstDesign(roots []*treeNode) {
	starts := map[*treeNode][]float64{}
	for _, root := range roots {
		if t.current = root; !t.meter.Halted() && t.propagateBeforeLP() && t.relax(firstDesignRounds) {
			starts[root] = slices.Clone(t.lp.View().X())
		}
	}
	slices.SortStableFunc(roots, func(a, b *treeNode) int { return cmp.Compare(a.Bound(), b.Bound()) })
	for _, root := range roots {
		start := starts[root]
		if start != nil && t.best.X == nil && len(root.Discrete) > 0 && root.Open == nil {
			t.dive(root, heuristic.RoundNearest)
		}
		if start != nil && t.best.X == nil && !(root.Linear() && t.offer(start, heuristic.Strict)) {
			t.solveLocally(start, heuristic.Cold)
		}
	}
	if t.best.X == nil && len(starts) > 0 {
		t.solveLocally(ipm.Start(t.Block), heuristic.Cold)
	}
}
