package family

import (
	"cmp"
	"hash/fnv"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Pin is what Repair starts from.
type Pin struct {
	Points []model.Point // of each block, near which the coupled terms are pinned
	Shared []float64     // the value of each shared variable; nil for the median of the points' copies
	Prices Prices        // at which the known points are a fair guide to each block's least cost; may have nil slots
}

const (
	repairNodes = 200 // of a block's search, which needs a good point and no proof
	// firstRepairs is the number of blocks that are tried first, since a bad pin usually fails on the first few.
	firstRepairs = 2
	// hopeful is the share of the gap by which a repaired design may be worse than the best and still get a local solve.
	hopeful = 0.5
)

// Repair looks for a design where local solves fail, as they may at kinks and among whole numbers. It pins the ties
// to values that agree, and searches each block briefly on its own. It reports false if it has no pin that is new.
func (f *Family) Repair(pin Pin, ranges Ranges, tolerance float64) bool {
	pinned, ok := f.pin(pin, ranges)
	if !ok || !f.isNew(pinned) {
		return false
	}
	// A design costs at least the dual value plus what each block pays, at the same prices, above its own best.
	likely, guide := math.Inf(-1), Pass{}
	if pin.Prices.Slots != nil {
		guide = f.Estimate(pin.Prices, ranges)
		likely = guide.Estimate
	}
	promising := f.Cost + hopeful*min(math.Abs(f.Cost), f.Cost-likely)
	points, everyone := make([]model.Point, len(f.Members)), f.everyone()
	for done := 0; done < len(everyone); {
		batch := everyone[done:min(len(everyone), done+done/2+firstRepairs)]
		f.search(batch, max(leastProofEffort, f.run.Effort()), func(b int, run *work.Run) {
			points[b] = f.complete(run, b, pinned, tolerance/float64(len(f.Members)))
		})
		for _, b := range batch {
			if points[b].X == nil {
				return true
			}
			if f.Members[b].remember(points[b]); !math.IsInf(likely, 0) {
				likely += f.PricedCost(b, pin.Prices, points[b]) - f.PricedCost(b, pin.Prices, guide.Points[b])
			}
		}
		if done += len(batch); likely > promising && !math.IsInf(likely, 1) {
			return true
		}
	}
	design := make(model.Design, len(f.Members))
	for b, point := range points {
		design[b] = slices.Clone(point.X)
	}
	for s, slot := range f.Slots {
		if f.Links[slot.Link].Shared {
			design[slot.Member][slot.variable] = pinned[s].Lo
		}
	}
	f.Offer(design)
	if objective, err := f.problem.Evaluate(design); err != nil || f.Sense()*objective <= promising {
		f.Polish(design)
	}
	return true
}

// complete returns a good point of the block in the pinned ranges; its X is nil if it finds none.
func (f *Family) complete(run *work.Run, b int, pinned Ranges, tolerance float64) model.Point {
	if run.Stopped() {
		return model.Point{}
	}
	m, priced := f.Members[b], f.priced(b, Prices{Objective: 1}, pinned)
	known := m.Points
	if f.Design != nil { // the best design's own choices often suit the new shared values too
		x := slices.Clone(f.Design[b])
		for k, slot := range f.slotsOf(b) {
			if f.Links[slot.Link].Shared {
				x[slot.variable] = pinned[m.First+k].Lo
			}
		}
		if point, feasible := priced.PointAt(x, m.block.Graph.Eval(x, nil), model.Tolerance/1000); feasible {
			known = append(slices.Clip(known), point)
		}
	}
	return m.solver.Solve(run, spatial.Request{
		Priced: priced, Known: known, Enough: math.Inf(1), NodeLimit: repairNodes,
		Tolerance: spatial.Tolerance{Absolute: tolerance, Relative: finestGap},
	}).Best
}

func (f *Family) isNew(pinned Ranges) bool {
	var key []byte
	for _, within := range pinned {
		key = appendNumbers(key, within.Lo, within.Hi)
	}
	hash := fnv.New64a()
	hash.Write(key)
	tried := f.repaired[hash.Sum64()]
	f.repaired[hash.Sum64()] = true
	return !tried
}

// pin returns ranges within which every choice of the blocks keeps the ties, or false if it finds none.
func (f *Family) pin(pin Pin, ranges Ranges) (Ranges, bool) {
	points := pin.Points
	if len(points) == 0 || slices.ContainsFunc(points, func(p model.Point) bool { return p.X == nil }) {
		return nil, false
	}
	pinned := make(Ranges, len(f.Slots))
	for l, link := range f.Links {
		values := make([]float64, len(link.Slots))
		for i, s := range link.Slots {
			values[i] = ranges[s].Clamp(f.Value(s, points[f.Slots[s].Member]))
		}
		if link.Shared {
			slices.Sort(values)
			value := values[len(values)/2] // the median is a value that some block can take
			if pin.Shared != nil {
				value = pin.Shared[l]
			}
			for _, s := range link.Slots {
				pinned[s] = interval.Point(f.Slots[s].Domain.Nearest(toEnd(value, ranges[s])))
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

// toEnd moves a value onto an end of its range if it is past it or only a hair inside. A local solve leaves
// 1e-10 for 0, and a block may have no point at all with exactly that.
func toEnd(value float64, within interval.Interval) float64 {
	const hair = 1e-8 // of the range
	switch margin := hair * min(within.Width(), max(1, math.Abs(value))); {
	case value <= within.Lo+margin:
		return within.Lo
	case value >= within.Hi-margin:
		return within.Hi
	}
	return value
}

// absorbExcess moves a coupling's terms within their ranges until it holds with equality: the discrete ones
// first, which can take only some of the excess, and of each sort the widest first.
func (f *Family) absorbExcess(link Link, values []float64, ranges Ranges) {
	excess, order := link.Constant.Mid(), make([]int, len(values))
	for i, s := range link.Slots {
		excess, order[i] = excess+f.Slots[s].Sign*values[i], i
	}
	rank := func(i int) float64 {
		if f.Slots[link.Slots[i]].Domain.Discrete() {
			return math.Inf(1)
		}
		return min(ranges[link.Slots[i]].Width(), math.MaxFloat64)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rank(b), rank(a)) })
	for _, i := range order {
		slot := &f.Slots[link.Slots[i]]
		moved := slot.Domain.Nearest(ranges[link.Slots[i]].Clamp(values[i] - slot.Sign*excess))
		excess, values[i] = excess+slot.Sign*(moved-values[i]), moved
	}
}

// SharedValue is the best design's value of a shared variable.
func (f *Family) SharedValue(link int) float64 {
	slot := f.Slots[f.Links[link].Slots[0]]
	return f.Design[slot.Member][slot.variable]
}
