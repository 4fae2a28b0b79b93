package nl

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// addOrderedSets states the special ordered sets with binary variables. The variables with one value of the suffix
// sosno are a set, in the order of the suffix ref. If the value is positive, at most one of them is not 0 (SOS1);
// if it is negative, at most two neighbours (SOS2). Each variable, or each pair, gets a binary that lets it be so.
func (r *reader) addOrderedSets(block *model.Block) {
	sets := map[float64][]int{}
	for v, number := range r.setNumbers {
		if number != 0 {
			sets[number] = append(sets[number], v)
		}
	}
	if len(sets) == 0 {
		return
	}
	taken := map[string]bool{}
	for _, v := range block.Variables {
		taken[v.Name] = true
	}
	a := algebra{r.graph}
	for _, number := range slices.Sorted(maps.Keys(sets)) {
		members, width := sets[number], 1
		if number < 0 {
			width = 2
		}
		if len(members) <= width {
			continue
		}
		if r.setOrder != nil {
			slices.SortStableFunc(members, func(v, w int) int { return cmp.Compare(r.setOrder[v], r.setOrder[w]) })
		}
		name := fmt.Sprintf("sos%d[%g]", width, math.Abs(number))
		var windows []expr.ID
		for i := range len(members) - width + 1 {
			binary := model.Variable{Name: fmt.Sprintf("%s.%d", name, i+1), Upper: 1, Integer: true}
			for taken[binary.Name] {
				binary.Name += "'"
			}
			windows, block.Variables = append(windows, a.Var(len(block.Variables))), append(block.Variables, binary)
		}
		block.Constraints = append(block.Constraints, model.Constraint{Name: name, Left: a.total(windows), Right: a.one(), Equal: true})
		for i, v := range members {
			open := a.total(windows[max(0, i-width+1):min(i+1, len(windows))])
			block.Constraints = append(block.Constraints, a.zeroUnless(name, v, block.Variables[v], open)...)
		}
	}
}

// zeroUnless holds variable v at 0 where open is 0, and leaves it free where open is 1.
// A finite bound gives a linear row; a missing one needs a product.
func (a algebra) zeroUnless(name string, v int, domain model.Variable, open expr.ID) []model.Constraint {
	x, zero := a.Var(v), a.Const(0)
	if math.IsInf(domain.Lower, 0) || math.IsInf(domain.Upper, 0) {
		return []model.Constraint{{Name: name, Left: a.mul(x, a.not(open)), Right: zero, Equal: true}}
	}
	var rows []model.Constraint
	if domain.Upper > 0 {
		rows = append(rows, model.Constraint{Name: name, Left: x, Right: a.mul(a.Const(domain.Upper), open)})
	}
	if domain.Lower < 0 {
		rows = append(rows, model.Constraint{Name: name, Left: a.mul(a.Const(domain.Lower), open), Right: x})
	}
	return rows
}
