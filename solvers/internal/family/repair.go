package family

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Repair looks for a design where local solves fail, as they may at kinks and among whole numbers.
// It pins the ties to values that agree, near the points', and searches each block briefly on its own.
func (f *Family) Repair(points []model.Point, ranges Ranges, tolerance float64) {
	const mostNodes = 50
	pinned, ok := f.pin(points, ranges)
	if !ok {
		return
	}
	design := make(model.Design, len(f.Members))
	f.run.Each(len(f.Members), func(b int) {
		m := f.Members[b]
		design[b] = slices.Clone(m.solver.Solve(f.run, spatial.Request{
			Priced: f.priced(b, Prices{Objective: 1}, pinned), Known: m.Points, Enough: math.Inf(1), NodeLimit: mostNodes,
			Tolerance: spatial.Tolerance{Absolute: tolerance / float64(len(f.Members)), Relative: 1e-10},
		}).Best.X)
	})
	if slices.ContainsFunc(design, func(x []float64) bool { return x == nil }) {
		return
	}
	for s, slot := range f.Slots {
		if f.Links[slot.Link].Shared {
			design[slot.Member][slot.variable] = pinned[s].Lo
		}
	}
	before := f.Cost
	if f.Offer(design); f.Cost < before {
		f.Improve(design, nil)
	}
}

// pin returns ranges within which every choice of the blocks keeps the ties, or false if it finds none.
func (f *Family) pin(points []model.Point, ranges Ranges) (Ranges, bool) {
	if len(points) == 0 || slices.ContainsFunc(points, func(p model.Point) bool { return p.X == nil }) {
		return nil, false
	}
	pinned := make(Ranges, len(f.Slots))
	for _, link := range f.Links {
		values := make([]float64, len(link.Slots))
		for i, s := range link.Slots {
			values[i] = ranges[s].Clamp(f.Value(s, points[f.Slots[s].Member]))
		}
		if link.Shared {
			slices.Sort(values) // the median is a value that some block can take, and whole where it must be
			for _, s := range link.Slots {
				pinned[s] = interval.Point(values[len(values)/2])
			}
			continue
		}
		f.absorbExcess(link, values, ranges)
		for i, s := range link.Slots {
			if pinned[s] = interval.Point(values[i]); !link.Equal {
				pinned[s] = interval.AtMost(f.Slots[s].Sign * values[i]).Scale(f.Slots[s].Sign)
			}
		}
	}
	return pinned, true
}

// absorbExcess moves a coupling's terms within their ranges, the widest first, until it holds with equality.
func (f *Family) absorbExcess(link Link, values []float64, ranges Ranges) {
	excess, order := link.Constant.Mid(), make([]int, len(values))
	for i, s := range link.Slots {
		excess, order[i] = excess+f.Slots[s].Sign*values[i], i
	}
	width := func(i int) float64 { return ranges[link.Slots[i]].Width() }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(width(b), width(a)) })
	for _, i := range order {
		s := link.Slots[i]
		moved := ranges[s].Clamp(values[i] - f.Slots[s].Sign*excess)
		excess, values[i] = excess+f.Slots[s].Sign*(moved-values[i]), moved
	}
}
