package heuristic

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Fix and solve. Once the linking variables are fixed at values that meet the linking constraints, the blocks are independent,
// and any point of each makes a design. Each block gets a brief global search, which works where local solves fail:
// at kinks and among whole numbers.

// Fixing says where FixAndSolve fixes the linking variables.
type Fixing struct {
	Points []model.Point // of each block, near which the coupled terms are fixed
	Shared []float64     // the value of each shared variable; nil for the median of the points' copies
	Prices family.Prices // at which the known points are a fair guide to each block's least cost; may be the zero value
}

const (
	// firstBlocks is the number of blocks that are tried first, since bad values usually fail on the first few.
	firstBlocks = 2
	// hopeful is the share of the gap by which a design may be worse than the incumbent and still get a local solve.
	hopeful = 0.5
)

// FixAndSolve offers the design that it finds, whose blocks may together miss their optima by the tolerance.
// It reports false if it has no values that it has not tried before.
func FixAndSolve(f *family.Family, at Fixing, ranges linking.Ranges, tolerance float64) bool {
	fixed, ok := fix(f, at, ranges)
	if !ok || !f.FirstTry(fixed) {
		return false
	}
	// A design costs at least the dual value plus what each block pays, at the same prices, above its own best.
	likely, guide := math.Inf(-1), family.Pass{}
	if at.Prices.Variables != nil {
		guide = f.Estimate(at.Prices, ranges)
		likely = guide.Estimate
	}
	promising := f.Cost + hopeful*min(math.Abs(f.Cost), f.Cost-likely)
	design, blocks := make(model.Design, len(f.Blocks)), f.AllBlocks()
	for done := 0; done < len(blocks); {
		batch := blocks[done:min(len(blocks), done+done/2+firstBlocks)]
		for i, point := range f.SearchBriefly(batch, fixed, tolerance/float64(len(blocks))) {
			if point.X == nil {
				return true
			}
			b := batch[i]
			design[b] = slices.Clone(point.X)
			if f.Remember(b, point); !math.IsInf(likely, 0) {
				likely += f.PricedCost(b, at.Prices, point) - f.PricedCost(b, at.Prices, guide.Points[b])
			}
		}
		if done += len(batch); likely > promising && !math.IsInf(likely, 1) {
			return true
		}
	}
	for v := range f.Variables { // a search may miss a fixed value by rounding, and copies must agree exactly
		if variable := &f.Variables[v]; !variable.IsTerm() {
			design[variable.Block][variable.CopyOf] = fixed.At(v).Lo
		}
	}
	f.Offer(design)
	if cost, feasible := f.CostOf(design); !feasible || cost <= promising {
		f.Polish(design)
	}
	return true
}

// fix returns ranges within which every choice of the blocks meets the linking constraints, or false if it finds none.
func fix(f *family.Family, at Fixing, ranges linking.Ranges) (linking.Ranges, bool) {
	if len(at.Points) == 0 || slices.ContainsFunc(at.Points, func(p model.Point) bool { return p.X == nil }) {
		return linking.Ranges{}, false
	}
	fixed := make([]interval.Interval, len(f.Variables))
	for c, constraint := range f.Constraints {
		values := make([]float64, len(constraint.Variables))
		for i, v := range constraint.Variables {
			values[i] = ranges.At(v).Clamp(f.Value(v, at.Points[f.Variables[v].Block]))
		}
		if constraint.Shared {
			slices.Sort(values)
			value := values[len(values)/2] // the median is a value that some block can take
			if at.Shared != nil {
				value = at.Shared[c]
			}
			for _, v := range constraint.Variables {
				fixed[v] = interval.Point(f.Variables[v].Domain.Nearest(toEnd(value, ranges.At(v))))
			}
			continue
		}
		absorbExcess(f.Structure, constraint, values, ranges)
		for i, v := range constraint.Variables {
			if fixed[v] = interval.Point(values[i]); !constraint.Equal {
				sign := f.Variables[v].Sign
				fixed[v] = interval.AtMost(sign * values[i]).Scale(sign)
			}
		}
	}
	return linking.ViewOf(fixed), true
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

// absorbExcess moves the values of a coupling's terms within their ranges until it holds with equality: the discrete
// ones first, which can take only some of the excess, and then the others, the widest first.
func absorbExcess(s *linking.Structure, coupling linking.Constraint, values []float64, ranges linking.Ranges) {
	excess, order := coupling.Constant.Mid(), make([]int, len(values))
	for i, v := range coupling.Variables {
		excess, order[i] = excess+s.Variables[v].Sign*values[i], i
	}
	rank := func(i int) float64 {
		if s.Variables[coupling.Variables[i]].Domain.Discrete() {
			return math.Inf(1)
		}
		return min(ranges.At(coupling.Variables[i]).Width(), math.MaxFloat64)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rank(b), rank(a)) })
	for _, i := range order {
		term := &s.Variables[coupling.Variables[i]]
		moved := term.Domain.Nearest(ranges.At(coupling.Variables[i]).Clamp(values[i] - term.Sign*excess))
		excess, values[i] = excess+term.Sign*(moved-values[i]), moved
	}
}
