package heuristic

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// The blocks disagree on the shared variables, and FixAndSolve needs one value of each. The rules here propose such values,
// as the heuristics of progressive hedging do (Rockafellar and Wets, 1991). The one that has failed least often goes first.

// valueRules each return a value for each shared variable, or nil if they have none to propose.
var valueRules = []func(*copies) []float64{
	(*copies).typicalBlock, (*copies).highest, (*copies).median, (*copies).lowest, (*copies).halfway, (*copies).moveOne,
}

// fixing is FixAndSolve as a heuristic of the portfolio.
type fixing struct {
	failures []int // since each rule's last success
	moves    int   // that moveOne has proposed
}

func newFixing() *fixing { return &fixing{failures: make([]int, len(valueRules))} }

// run tries the first values that are new.
func (h *fixing) run(t *turn) {
	const gapShare = 0.01 // by which the blocks' searches may together miss their optima
	tolerance := t.Allowance(t.Bound)
	if gap := t.Cutoff() - t.Bound; gap < math.Inf(1) {
		tolerance = max(tolerance/4, gapShare*min(gap, math.Abs(t.Bound)))
	} else {
		tolerance /= gapShare
	}
	at := Fixing{Points: t.packed, Prices: t.Prices}
	if !t.HasShared() {
		FixAndSolve(t.Family, at, t.Ranges, tolerance)
		return
	}
	c, cost := h.copiesAt(t), t.Cost
	for range valueRules {
		rule := slices.Index(h.failures, slices.Min(h.failures))
		h.failures[rule]++
		if at.Shared = valueRules[rule](c); at.Shared != nil && FixAndSolve(t.Family, at, t.rootRanges, tolerance) {
			if t.Cost < t.Tolerance.Cutoff(cost) {
				h.failures[rule] = max(0, slices.Min(h.failures)-1)
			}
			return
		}
	}
}

// copies is the values that the blocks would like the shared variables to have. Those are the first linking constraints.
type copies struct {
	*family.Family
	fixing *fixing
	points []model.Point // by block
	means  []float64     // by shared variable, over the combinations
	scales []float64
}

func (h *fixing) copiesAt(t *turn) *copies {
	c := &copies{Family: t.Family, fixing: h, points: t.packed, scales: t.Scales(t.rootRanges)}
	for shared, constraint := range t.Constraints {
		if constraint.Shared {
			mean := bundle.MomentsOf(t.Structure, constraint.Variables, t.Combinations, nil).Mean
			if c.firstCopy(shared).Log {
				mean = math.Exp(mean)
			}
			c.means = append(c.means, mean)
		}
	}
	return c
}

func (c *copies) firstCopy(shared int) *linking.Variable {
	return &c.Variables[c.Constraints[shared].Variables[0]]
}

// valueOf is a copy's value at its block's point.
func (c *copies) valueOf(v int) float64 { return c.Value(v, c.points[c.Variables[v].Block]) }

// quantile returns each shared variable's value at that share of its sorted copies.
func (c *copies) quantile(share float64) []float64 {
	values := make([]float64, len(c.means))
	for shared := range values {
		var sorted []float64
		for _, v := range c.Constraints[shared].Variables {
			sorted = append(sorted, c.valueOf(v))
		}
		slices.Sort(sorted)
		values[shared] = sorted[min(int(share*float64(len(sorted))), len(sorted)-1)]
	}
	return values
}

// A capacity suits every block at its highest value, and a commitment at its lowest.
func (c *copies) highest() []float64 { return c.quantile(1) }
func (c *copies) lowest() []float64  { return c.quantile(0) }
func (c *copies) median() []float64  { return c.quantile(0.5) }

// distance is how far a value of a shared variable is from the mean, in units of its scale.
func (c *copies) distance(shared int, value float64) float64 {
	variable := c.firstCopy(shared)
	return math.Abs(variable.Of(value)-variable.Of(c.means[shared])) / c.scales[shared]
}

// typicalBlock returns the values of the block that is nearest to the means. Unlike the others, they are sure to suit one another.
func (c *copies) typicalBlock() []float64 {
	distances := make([]float64, len(c.points))
	for v := range c.Variables {
		if variable := &c.Variables[v]; !variable.IsTerm() {
			distances[variable.Block] += c.distance(variable.Constraint, c.valueOf(v))
		}
	}
	values := make([]float64, len(c.means))
	for shared := range values {
		values[shared] = c.valueOf(slices.MinFunc(c.Constraints[shared].Variables, func(a, b int) int {
			return cmp.Compare(distances[c.Variables[a].Block], distances[c.Variables[b].Block])
		}))
	}
	return values
}

// incumbent returns the incumbent's values, or nil.
func (c *copies) incumbent() []float64 {
	if c.Design == nil {
		return nil
	}
	values := make([]float64, len(c.means))
	for shared := range values {
		variable := c.firstCopy(shared)
		values[shared] = c.Design[variable.Block][variable.CopyOf]
	}
	return values
}

// halfway moves the incumbent's continuous values half of the way to the means.
func (c *copies) halfway() []float64 {
	values := c.incumbent()
	for shared := range values {
		if !c.firstCopy(shared).Domain.Discrete() {
			values[shared] += (c.means[shared] - values[shared]) / 2
		}
	}
	return values
}

// moveOne moves one of the incumbent's values to its mean: in turn, each of those that are farthest from theirs.
func (c *copies) moveOne() []float64 {
	const farthest = 6
	values := c.incumbent()
	if values == nil {
		return nil
	}
	order := make([]int, len(values))
	for shared := range order {
		order[shared] = shared
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(c.distance(b, values[b]), c.distance(a, values[a])) })
	moved := order[c.fixing.moves%min(farthest, len(order))]
	c.fixing.moves++
	values[moved] = c.means[moved]
	return values
}
