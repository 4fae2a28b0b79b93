package family

import (
	"cmp"
	"hash/fnv"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
	"github.com/quasisep/quasisep/solvers/internal/work"
)

// Median stands for no leader in Repair.
const Median = -1

const (
	repairNodes = 200 // of a block's search, which needs a good point and no proof
	// firstRepairs is the number of blocks that are tried first, since a bad pin usually fails on the first few.
	firstRepairs = 2
	// hopeful is the share of the best cost by which a repaired design may be worse and still get a local solve.
	hopeful = 0.02
)

// Repair looks for a design where local solves fail, as they may at kinks and among whole numbers. It pins the ties
// to values that agree, near the points', and searches each block briefly on its own. A shared variable takes the
// leader's value, or else the median of its copies. Repair reports false if it has no pin, or none that is new.
func (f *Family) Repair(points []model.Point, leader int, ranges Ranges, tolerance float64) bool {
	pinned, ok := f.pin(points, leader, ranges)
	if !ok || !f.isNew(pinned) {
		return false
	}
	design, everyone := make(model.Design, len(f.Members)), f.everyone()
	for done := 0; done < len(everyone); {
		batch := everyone[done:min(len(everyone), 2*done+firstRepairs)]
		f.search(batch, max(leastProofEffort, f.run.Effort()), func(b int, run *work.Run) {
			design[b] = f.complete(run, b, pinned, tolerance/float64(len(f.Members)))
		})
		if slices.ContainsFunc(batch, func(b int) bool { return design[b] == nil }) {
			return true
		}
		done += len(batch)
	}
	for s, slot := range f.Slots {
		if f.Links[slot.Link].Shared {
			design[slot.Member][slot.variable] = pinned[s].Lo
		}
	}
	f.Offer(design)
	if objective, err := f.problem.Evaluate(design); err != nil || f.Sense()*objective <= f.Cost+hopeful*math.Abs(f.Cost) {
		f.Polish(design)
	}
	return true
}

// complete returns a good point of the block in the pinned ranges, or nil.
func (f *Family) complete(run *work.Run, b int, pinned Ranges, tolerance float64) []float64 {
	if run.Stopped() {
		return nil
	}
	m := f.Members[b]
	return slices.Clone(m.solver.Solve(run, spatial.Request{
		Priced: f.priced(b, Prices{Objective: 1}, pinned), Known: m.Points, Enough: math.Inf(1), NodeLimit: repairNodes,
		Tolerance: spatial.Tolerance{Absolute: tolerance, Relative: finestGap},
	}).Best.X)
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
func (f *Family) pin(points []model.Point, leader int, ranges Ranges) (Ranges, bool) {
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
			chosen := slices.IndexFunc(link.Slots, func(s int) bool { return f.Slots[s].Member == leader })
			if chosen < 0 { // the median is a value that some block can take
				slices.Sort(values)
				chosen = len(values) / 2
			}
			for _, s := range link.Slots {
				pinned[s] = interval.Point(f.Slots[s].Domain.Nearest(values[chosen]))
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
