package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// A block's minimum at any prices is at most what its cheapest known point costs there. The sum of those costs is
// an estimate of the dual function from above, which local solves of single blocks refine. None of this is a bound.

// What a block remembers.
const (
	mostPoints    = 80
	mostLandmarks = 6
)

// Efforts of small steps, in the units of work.Run.Spend.
const (
	effortPerNode  = 15 // to evaluate a node of an expression
	EffortPerValue = 12 // to price and test a value of a point
)

// remember keeps a point as the newest, and forgets the oldest of too many.
func (k *knownBlock) remember(point model.Point) {
	if point.X == nil {
		return
	}
	for i := len(k.points) - 1; i >= 0; i-- { // a point that comes again is most often a recent one
		if slices.Equal(k.points[i].X, point.X) {
			k.points = slices.Delete(k.points, i, i+1)
			break
		}
	}
	if len(k.points) == mostPoints {
		k.points = slices.Delete(k.points, 0, 1)
	}
	k.points = append(k.points, point)
}

// Remember makes points that the family gave out for a block its newest.
func (f *Family) Remember(b int, points ...model.Point) {
	for _, point := range points {
		f.known[b].remember(point)
	}
}

// Points returns a block's known points, the newest last. The list is good until the block remembers another.
func (f *Family) Points(b int) []model.Point { return f.known[b].points }

// PointsIn returns those of a block's known points that lie in the ranges, the newest last.
func (f *Family) PointsIn(b int, ranges linking.Ranges) []model.Point {
	var points []model.Point
	priced := f.subproblem(b, Prices{}, ranges)
	for _, point := range f.known[b].points {
		if priced.Admits(point) {
			points = append(points, point)
		}
	}
	return points
}

// PointAt returns the block's point at x, if x is feasible for the block within the tolerance.
func (f *Family) PointAt(b int, x []float64, tolerance float64) (model.Point, bool) {
	priced := f.alone(b)
	f.run.Spend(int64(effortPerNode * len(priced.Block.Graph.Nodes)))
	return priced.PointAt(x, priced.Block.Graph.Eval(x, nil), tolerance)
}

// offerPoint remembers x if it is a point of the block, and reports whether it is.
func (f *Family) offerPoint(b int, x []float64) bool {
	point, feasible := f.PointAt(b, x, model.Tolerance)
	if feasible {
		f.known[b].remember(point)
	}
	return feasible
}

// PricedCost is what a point of the block costs at the prices.
func (f *Family) PricedCost(b int, prices Prices, point model.Point) float64 {
	priced := f.subproblem(b, prices, linking.Ranges{})
	return priced.Cost(point)
}

// Estimate is a pass over the known points alone; its Bound is -Inf.
func (f *Family) Estimate(prices Prices, ranges linking.Ranges) Pass {
	const setUp = 10 // the effort of stating a block's subproblem, in points
	prices = f.Balanced(prices)
	pass := Pass{Bound: math.Inf(-1), Estimate: f.constant(prices, ranges), Points: make([]model.Point, len(f.Blocks))}
	values := 0
	for b := range f.known {
		block := &f.known[b]
		point, cost := block.cheapest(f.subproblem(b, prices, ranges))
		pass.Points[b], pass.Estimate = point, pass.Estimate+cost
		values += (len(block.points) + setUp) * len(block.Outputs)
	}
	f.run.Spend(int64(EffortPerValue * values))
	return pass
}

func (k *knownBlock) cheapest(priced model.Priced) (best model.Point, least float64) {
	return cheapestOf(k.points, priced)
}

func cheapestOf(points []model.Point, priced model.Priced) (best model.Point, least float64) {
	least = math.Inf(1)
	for _, point := range points {
		if cost := priced.Cost(point); cost < least && priced.Admits(point) {
			best, least = point, cost
		}
	}
	return best, least
}

// Refine applies RefineOne to every block, and returns the new Estimate.
func (f *Family) Refine(prices Prices, ranges linking.Ranges) Pass {
	prices = f.Balanced(prices)
	distinct, representatives := f.distinct(prices, ranges)
	f.each(distinct, func(b int) { f.RefineOne(b, prices, ranges) })
	for b, representative := range representatives {
		if representative != b {
			point, _ := f.known[representative].cheapest(f.subproblem(representative, prices, ranges))
			f.known[b].remember(point)
		}
	}
	return f.Estimate(prices, ranges)
}

// RefineOne solves a block locally, from its cheapest known point.
func (f *Family) RefineOne(b int, prices Prices, ranges linking.Ranges) {
	block, priced := &f.known[b], f.subproblem(b, prices, ranges)
	point, _ := block.cheapest(priced)
	f.descend(b, priced, block.start(point), point.X != nil)
}

// RefineFromLandmarks solves each block locally from the optima that earlier local solves missed, which finds
// most of what would spoil a proof. It returns the new Estimate.
func (f *Family) RefineFromLandmarks(prices Prices, ranges linking.Ranges) Pass {
	prices = f.Balanced(prices)
	f.each(f.AllBlocks(), func(b int) {
		priced := f.subproblem(b, prices, ranges)
		for _, landmark := range f.known[b].landmarks {
			f.descend(b, priced, landmark.X, true)
		}
	})
	return f.Estimate(prices, ranges)
}

func (f *Family) descend(b int, priced model.Priced, start []float64, warm bool) {
	if f.run.Stopped() {
		return
	}
	task := ipm.Task{Blocks: []model.Priced{priced}, Start: model.Design{start}, Warm: warm}
	if result, ok := ipm.Solve(f.run, task); ok {
		f.offerPoint(b, result.Design[0])
	}
}

// Start makes a local solve's start of the points, which may be nil. A block without one takes its newest, or the centre of its bounds.
func (f *Family) Start(points []model.Point) model.Design {
	design := make(model.Design, len(f.Blocks))
	for b := range f.known {
		var point model.Point
		if points != nil {
			point = points[b]
		}
		design[b] = f.known[b].start(point)
	}
	return design
}

func (k *knownBlock) start(point model.Point) []float64 {
	switch {
	case point.X != nil:
		return point.X
	case len(k.points) > 0:
		return k.points[len(k.points)-1].X
	}
	return ipm.Start(k.Model)
}

// Scales returns, for each linking constraint, the size on which differences in what it prices compare:
// the width of its variables' ranges, but not far beyond their values at the newest points.
func (f *Family) Scales(ranges linking.Ranges) []float64 {
	const mostValues, least = 10, 1e-12
	scales := make([]float64, len(f.Constraints))
	for v := range f.Variables {
		variable, scale := &f.Variables[v], 1.0 // of a logarithm
		if !variable.Log {
			scale = bnb.Span(ranges.At(v))
			if points := f.known[variable.Block].points; len(points) > 0 {
				scale = min(scale, mostValues*max(1, math.Abs(f.Value(v, points[len(points)-1]))))
			}
		}
		scales[variable.Constraint] = max(scales[variable.Constraint], scale, least)
	}
	return scales
}
