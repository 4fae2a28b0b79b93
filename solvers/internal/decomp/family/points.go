package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Nothing here proves anything: these are the local solves of single blocks, and the points that they leave.

// What a member remembers.
const (
	mostPoints    = 80
	mostLandmarks = 6
)

// remember keeps a point as the newest, and forgets the oldest of too many.
func (m *Member) remember(point model.Point) {
	if point.X == nil {
		return
	}
	for i := len(m.Points) - 1; i >= 0; i-- { // a point that comes again is most often a recent one
		if slices.Equal(m.Points[i].X, point.X) {
			m.Points = slices.Delete(m.Points, i, i+1)
			break
		}
	}
	if len(m.Points) == mostPoints {
		m.Points = slices.Delete(m.Points, 0, 1)
	}
	m.Points = append(m.Points, point)
}

// Recall makes points that a member has had its newest again.
func (f *Family) Recall(b int, points ...model.Point) {
	for _, point := range points {
		f.Members[b].remember(point)
	}
}

// PointAt returns the member's point at x, if x is feasible for the block within the tolerance.
func (f *Family) PointAt(b int, x []float64, tolerance float64) (model.Point, bool) {
	priced := f.priced(b, Prices{}, nil)
	f.run.Spend(int64(effortPerNode * len(priced.Block.Graph.Nodes)))
	return priced.PointAt(x, priced.Block.Graph.Eval(x, nil), tolerance)
}

// Efforts of small steps.
const (
	effortPerNode  = 15 // to evaluate a node of an expression
	effortPerValue = 12 // to price and test a value of a point
)

// offer remembers x if it is a point of the member, and reports whether it is.
func (f *Family) offer(b int, x []float64) bool {
	point, feasible := f.PointAt(b, x, model.Tolerance)
	if feasible {
		f.Members[b].remember(point)
	}
	return feasible
}

// PricedCost is what a point of the member costs at the prices.
func (f *Family) PricedCost(b int, prices Prices, point model.Point) float64 {
	priced := f.priced(b, prices, nil)
	return priced.Cost(point)
}

// Admitted returns the member's known points that lie in the ranges, the newest last.
func (f *Family) Admitted(b int, ranges Ranges) []model.Point {
	var points []model.Point
	priced := f.priced(b, Prices{}, ranges)
	for _, point := range f.Members[b].Points {
		if priced.Admits(point) {
			points = append(points, point)
		}
	}
	return points
}

// Estimate is a pass over the known points alone; its Bound is -Inf.
func (f *Family) Estimate(prices Prices, ranges Ranges) Pass {
	prices = f.Balance(prices)
	pass := Pass{Bound: math.Inf(-1), Estimate: f.constant(prices, ranges).Lo, Points: make([]model.Point, len(f.Members))}
	values := 0
	for b, m := range f.Members {
		point, cost := m.cheapest(f.priced(b, prices, ranges))
		pass.Points[b], pass.Estimate = point, pass.Estimate+cost
		values += (len(m.Points) + 10) * len(m.outputs)
	}
	f.run.Spend(int64(effortPerValue * values))
	return pass
}

func (m *Member) cheapest(priced model.Priced) (best model.Point, least float64) {
	least = math.Inf(1)
	for _, point := range m.Points {
		if cost := priced.Cost(point); cost < least && priced.Admits(point) {
			best, least = point, cost
		}
	}
	return best, least
}

// Refine applies RefineOne to every block, and returns the new Estimate.
func (f *Family) Refine(prices Prices, ranges Ranges) Pass {
	prices = f.Balance(prices)
	distinct, leaders := f.distinct(prices, ranges)
	f.each(distinct, func(b int) { f.RefineOne(b, prices, ranges) })
	for b, leader := range leaders {
		if leader != b {
			point, _ := f.Members[leader].cheapest(f.priced(leader, prices, ranges))
			f.Members[b].remember(point)
		}
	}
	return f.Estimate(prices, ranges)
}

// RefineOne solves a block locally, from its cheapest known point.
func (f *Family) RefineOne(b int, prices Prices, ranges Ranges) {
	m, priced := f.Members[b], f.priced(b, prices, ranges)
	point, _ := m.cheapest(priced)
	f.descend(b, priced, m.start(point), point.X != nil)
}

// Explore solves each block locally from its landmarks, which finds most of what would spoil a proof.
// It returns the new Estimate.
func (f *Family) Explore(prices Prices, ranges Ranges) Pass {
	prices = f.Balance(prices)
	f.each(f.everyone(), func(b int) {
		priced := f.priced(b, prices, ranges)
		for _, landmark := range f.Members[b].landmarks {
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
		f.offer(b, result.Design[0])
	}
}

// Start makes a local solve's start of the points. A block without one takes its newest, or the centre of its bounds.
func (f *Family) Start(points []model.Point) model.Design {
	design := make(model.Design, len(f.Members))
	for b, m := range f.Members {
		var point model.Point
		if points != nil {
			point = points[b]
		}
		design[b] = m.start(point)
	}
	return design
}

func (m *Member) start(point model.Point) []float64 {
	switch {
	case point.X != nil:
		return point.X
	case len(m.Points) > 0:
		return m.Points[len(m.Points)-1].X
	}
	return ipm.Start(m.block)
}
