package heuristic

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Choosing one known point for each block so that the couplings hold is a multiple-choice knapsack problem.
// It is solved greedily, in the manner of Toyoda (1975), and improves the result by exchanges.

// choice is a point with what it costs and what it adds to each coupling, in units of the coupling's size.
type choice struct {
	point model.Point
	cost  float64
	loads []float64
}

type knapsack struct {
	choices [][]choice // by block
	chosen  []int
	excess  []float64 // by coupling
	equal   []bool
}

const (
	// fits is the total excess, in units of the couplings' sizes, that counts as none.
	fits = 1e-9
	// mostPairs limits the exchanges of two blocks at once that one round may look at.
	mostPairs = 200_000
)

// packKnapsack offers a design made of known points. It starts from the turn's heaviest, and keeps their shared values.
// It leaves the points that it chose, which may still miss a coupling, to the later heuristics.
func packKnapsack(t *turn) {
	if !t.HasCouplings() {
		return
	}
	f, start := t.Family, t.heaviest
	k, count := newKnapsack(f, start), 0
	for _, own := range k.choices {
		count += len(own)
	}
	for range 2 * len(f.Blocks) {
		f.Spend(int64(family.EffortPerValue * count * len(k.excess)))
		if f.Stopped() {
			break
		}
		if k.exchangeOne() {
			continue
		}
		if count*count/2 > mostPairs {
			break
		}
		f.Spend(int64(count * count * (1 + len(k.excess))))
		if !k.exchangeTwo() {
			break
		}
	}
	points := make([]model.Point, len(f.Blocks))
	for b, j := range k.chosen {
		points[b] = k.choices[b][j].point
	}
	if k.overload(nil, nil) <= fits {
		f.Offer(f.Start(points))
	}
	t.packed = points
}

func newKnapsack(f *family.Family, start []model.Point) *knapsack {
	first := slices.IndexFunc(f.Constraints, func(c linking.Constraint) bool { return !c.Shared })
	couplings := len(f.Constraints) - first
	k := &knapsack{chosen: make([]int, len(f.Blocks)), excess: make([]float64, couplings), equal: make([]bool, couplings)}
	sizes := make([]float64, couplings)
	for c, coupling := range f.Constraints[first:] {
		sizes[c] = max(coupling.Constant.Magnitude(), math.SmallestNonzeroFloat64)
		for _, v := range coupling.Variables {
			sizes[c] = max(sizes[c], math.Abs(f.Value(v, start[f.Variables[v].Block])))
		}
		if sizes[c] == math.SmallestNonzeroFloat64 {
			sizes[c] = 1
		}
		k.excess[c], k.equal[c] = coupling.Constant.Mid()/sizes[c], coupling.Equal
	}
	for b := range f.Blocks {
		var own []choice
		for _, point := range slices.Concat(start[b:b+1], f.Points(b)) {
			next, agrees := choice{point, f.Sense * point.Values[0], make([]float64, couplings)}, true
			for i, variable := range f.VariablesOf(b) {
				if c := variable.Constraint - first; c >= 0 {
					next.loads[c] += variable.Sign * point.Values[1+i] / sizes[c]
				} else {
					agrees = agrees && point.Values[1+i] == start[b].Values[1+i]
				}
			}
			if agrees {
				own = append(own, next)
			}
		}
		k.choices = append(k.choices, own)
		for c, load := range own[0].loads {
			k.excess[c] += load
		}
	}
	return k
}

// exchange puts another point of a block in the place of its chosen one.
type exchange struct {
	block, index int
	from, to     *choice
}

func (e *exchange) gain() float64 { return e.from.cost - e.to.cost }

func (k *knapsack) exchanges() []exchange {
	var all []exchange
	for b, own := range k.choices {
		for j := range own {
			if j != k.chosen[b] {
				all = append(all, exchange{b, j, &own[k.chosen[b]], &own[j]})
			}
		}
	}
	return all
}

// overload is the total by which the couplings are missed after the exchanges, which may be nil.
func (k *knapsack) overload(first, second *exchange) float64 {
	total := 0.0
	for c, excess := range k.excess {
		for _, e := range [...]*exchange{first, second} {
			if e != nil {
				excess += e.to.loads[c] - e.from.loads[c]
			}
		}
		if excess > 0 || k.equal[c] {
			total += math.Abs(excess)
		}
	}
	return total
}

// merit ranks a change: by its gain while the couplings hold, and else by its gain per unit of overload that it removes.
// It is -Inf for a change that does not help.
func merit(gain, before, after float64) float64 {
	switch {
	case before <= fits && after <= fits && gain > 0:
		return gain
	case before > fits && after < before-fits:
		return gain / (before - after)
	}
	return math.Inf(-1)
}

func (k *knapsack) exchangeOne() bool {
	var best *exchange
	most, before, all := math.Inf(-1), k.overload(nil, nil), k.exchanges()
	for i := range all {
		if score := merit(all[i].gain(), before, k.overload(&all[i], nil)); score > most {
			best, most = &all[i], score
		}
	}
	return k.apply(best)
}

func (k *knapsack) exchangeTwo() bool {
	var first, second *exchange
	most, before, all := math.Inf(-1), k.overload(nil, nil), k.exchanges()
	for i := range all {
		for j := range all[:i] {
			gain := all[i].gain() + all[j].gain()
			if all[i].block == all[j].block || before <= fits && gain <= max(0, most) {
				continue
			}
			if score := merit(gain, before, k.overload(&all[i], &all[j])); score > most {
				first, second, most = &all[i], &all[j], score
			}
		}
	}
	return k.apply(first) && k.apply(second)
}

func (k *knapsack) apply(e *exchange) bool {
	if e == nil {
		return false
	}
	k.chosen[e.block] = e.index
	for c := range k.excess {
		k.excess[c] += e.to.loads[c] - e.from.loads[c]
	}
	return true
}
