package ray

import (
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// directions yields the guesses: the steepest direction of recession, the way that a search has gone to reach
// the far point, each variable alone, and all of them together.
func directions(block *model.Block, sense float64, far []float64, stopped func() bool) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		offer := func(direction []float64) bool {
			for v, variable := range block.Variables {
				if direction[v] *= choose(variable.Step > 0, variable.Step, 1); !staysInDomain(variable, direction[v]) {
					direction[v] = 0
				}
			}
			return !slices.ContainsFunc(direction, func(step float64) bool { return step != 0 }) || yield(direction)
		}
		signs, gone := make([]float64, len(far)), make([]float64, len(far))
		for v, variable := range block.Variables {
			if !variable.Range().Bounded() {
				signs[v], gone[v] = math.Copysign(1, far[v]), far[v]/choose(variable.Step > 0, variable.Step, 1)
			}
		}
		if !offer(inWholeNumbers(steepestRecession(block, sense, stopped))) || !offer(inWholeNumbers(gone)) {
			return
		}
		for v, variable := range block.Variables {
			for _, sign := range [...]float64{1, -1} {
				if variable.Range().Scale(sign).Hi < math.Inf(1) {
					continue
				}
				alone := make([]float64, len(far))
				if alone[v] = sign; !offer(alone) {
					return
				}
			}
		}
		offer(signs)
	}
}

// steepestRecession solves the LP over the directions in which only variables move that enter linearly, and no constraint
// gets tighter. A variable with a step is counted in steps.
func steepestRecession(block *model.Block, sense float64, stopped func() bool) []float64 {
	box, walker := make([]interval.Interval, len(block.Variables)), rewrite.NewWalker(block.Graph)
	for v, variable := range block.Variables {
		within := variable.Range()
		box[v] = interval.New(choose(math.IsInf(within.Lo, -1), -1, 0), choose(math.IsInf(within.Hi, 1), 1, 0))
	}
	row := func(sides map[expr.ID]float64) (entries []lp.Entry) {
		weights, curved := map[int32]float64{}, []expr.ID(nil)
		for side, sign := range sides {
			for _, term := range walker.Terms(side, func(expr.ID) bool { return true }) {
				if node := block.Graph.Nodes[term.Expr]; node.Op == expr.Var {
					step := block.Variables[node.Variable].Step
					weights[node.Variable] += sign * term.Weight * choose(step > 0, step, 1)
				} else {
					curved = append(curved, term.Expr)
				}
			}
		}
		for _, v := range walker.Variables(walker.Nodes(curved...)) {
			box[v] = interval.Point(0)
		}
		for _, v := range slices.Sorted(maps.Keys(weights)) {
			if weight := weights[v]; weight != 0 && !math.IsNaN(weight-weight) {
				entries = append(entries, lp.Entry{Column: v, Value: weight})
			}
		}
		return entries
	}
	cost, rows := row(map[expr.ID]float64{block.Objective: sense}), make([][]lp.Entry, len(block.Constraints))
	for i, c := range block.Constraints {
		rows[i] = row(map[expr.ID]float64{c.Left: 1, c.Right: -1})
	}
	program := new(lp.LP)
	program.Reset(box)
	program.Stop = stopped
	for i, c := range block.Constraints {
		if len(rows[i]) > 0 {
			program.AddRow(rows[i], interval.New(choose(c.Equal, 0, math.Inf(-1)), 0))
		}
	}
	program.Factor()
	program.Aim(cost)
	program.Solve(cost, math.Inf(1))
	return slices.Clone(program.Point())
}

// inWholeNumbers scales a direction so that its ratios are those of whole numbers, if they are near enough to small ones.
func inWholeNumbers(direction []float64) []float64 {
	const mostScale = 1e12
	largest, scale := 0.0, 1.0
	for _, step := range direction {
		largest = max(largest, math.Abs(step))
	}
	if largest == 0 {
		return direction
	}
	for _, step := range direction {
		if finer := scale * denominator(math.Abs(step)/largest*scale); finer < mostScale {
			scale = finer
		}
	}
	for v, step := range direction {
		direction[v] = math.Round(step / largest * scale)
	}
	return direction
}

// denominator is that of the first convergent of x's continued fraction that all but equals it.
func denominator(x float64) float64 {
	const near, most = 1e-7, 1e6
	last, present := 0.0, 1.0
	for rest := x - math.Floor(x); present < most && math.Abs(present*x-math.Round(present*x)) > near*present; {
		whole, fraction := math.Modf(1 / rest)
		last, present, rest = present, whole*present+last, fraction
	}
	return present
}
