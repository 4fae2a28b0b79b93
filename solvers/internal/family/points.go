package family

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Nothing here proves anything: these are the local solves that find designs and good prices.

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
	pass := Pass{Bound: math.Inf(-1), Estimate: f.constant(prices).Lo, Points: make([]model.Point, len(f.Members))}
	for b, m := range f.Members {
		point, cost := m.cheapest(f.priced(b, prices, ranges))
		pass.Points[b], pass.Estimate = point, pass.Estimate+cost
	}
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
	f.run.Each(len(f.Members), func(b int) { f.RefineOne(b, prices, ranges) })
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
	f.run.Each(len(f.Members), func(b int) {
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
	return spatial.Centre(m.block)
}

// Improve solves the whole family locally within the ranges, which may be nil. If that gives a design,
// it keeps it where it is the best, and returns the prices at which no block wants to leave it.
func (f *Family) Improve(start model.Design, ranges Ranges) (prices Prices, found bool) {
	task := ipm.Task{Shared: f.problem.Shared, Couplings: f.problem.Couplings, Start: start}
	if f.run.Stopped() {
		return Prices{}, false
	}
	for b := range f.Members {
		task.Blocks = append(task.Blocks, f.priced(b, Prices{Objective: 1}, ranges))
	}
	result, ok := ipm.Solve(f.run, task)
	found = ok && f.Offer(result.Design)
	if result.Relaxed { // the start's own whole numbers may be better than rounded ones
		task.Round = true
		if kept, ok := ipm.Solve(f.run, task); ok && f.Offer(kept.Design) && !found {
			result, found = kept, true
		}
	}
	if !found {
		return Prices{}, false
	}
	prices = f.Zero()
	for s, slot := range f.Slots {
		switch {
		case !f.Links[slot.Link].Shared:
			prices.Slots[s] = slot.Sign * result.Prices[slot.Link-len(f.problem.Shared)]
		case slot.Log:
			prices.Slots[s] = -result.Slopes[slot.Member][slot.variable] * result.Design[slot.Member][slot.variable]
		default:
			prices.Slots[s] = -result.Slopes[slot.Member][slot.variable]
		}
	}
	return f.Balance(prices), true
}

// Offer reports whether a design is feasible, and keeps it if it is the best.
func (f *Family) Offer(design model.Design) bool {
	for b, x := range design {
		f.offer(b, x)
	}
	objective, err := f.problem.Evaluate(design)
	if cost := f.problem.Sense() * objective; err == nil && cost < f.Cost {
		f.Design, f.Cost = design, cost
	}
	return err == nil
}

func (f *Family) offer(b int, x []float64) {
	m, priced := f.Members[b], f.priced(b, Prices{}, nil)
	if point, feasible := priced.PointAt(x, m.block.Graph.Eval(x, nil), model.Tolerance); feasible {
		m.remember(point)
	}
}
