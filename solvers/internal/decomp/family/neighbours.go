package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Members that differ only in their numbers have similar optima. A local solve from a neighbour's point
// costs a fraction of a search for a first point. None of this proves anything.

// mostBorrowers is how many members in a row may follow a lender. Files mostly list their blocks in the order of a parameter.
const mostBorrowers = 7

// lenders returns, for each of the members, the earlier one whose point it starts from, or itself. A lender borrows from none.
// Among whole numbers a neighbour's point says little, so such members borrow none either.
func (f *Family) lenders(members []int) map[int]int {
	lenders := make(map[int]int, len(members))
	var recent []int
	for i, b := range members {
		recent = slices.DeleteFunc(recent, func(lender int) bool { return lender < members[max(0, i-mostBorrowers)] })
		lender, found := f.nearest(b, recent)
		if !found || slices.ContainsFunc(f.Members[b].block.Variables, model.Variable.Discrete) {
			lender, recent = b, append(recent, b)
		}
		lenders[b] = lender
	}
	return lenders
}

// borrowPoint solves a member locally from the lender's point, and reports whether that gave it one.
func (f *Family) borrowPoint(run *work.Run, b, lender int) bool {
	m, alone, lent := f.Members[b], f.priced(b, Prices{Objective: 1}, nil), f.Members[lender].Points
	if len(lent) == 0 {
		return false
	}
	result, ok := ipm.Solve(run, ipm.Task{Blocks: []model.Priced{alone}, Start: model.Design{lent[0].X}, Warm: true})
	if !ok {
		return false
	}
	point, feasible := alone.PointAt(result.Design[0], m.block.Graph.Eval(result.Design[0], nil), model.Tolerance)
	if feasible {
		m.remember(point)
	}
	return feasible
}

// nearest returns the one of the others that is most like the member, if any differs from it only in its numbers.
func (f *Family) nearest(b int, others []int) (nearest int, found bool) {
	least := math.Inf(1)
	for _, other := range others {
		if d := distance(f.Members[b].block, f.Members[other].block); d < least {
			nearest, least = other, d
		}
	}
	return nearest, least < math.Inf(1)
}

// distance adds up by what shares the numbers of two blocks differ. It is +Inf if they differ in more than numbers.
func distance(a, b *model.Block) (sum float64) {
	if len(a.Variables) != len(b.Variables) || len(a.Graph.Nodes) != len(b.Graph.Nodes) {
		return math.Inf(1)
	}
	for id := range a.Graph.Nodes {
		switch first, second := &a.Graph.Nodes[id], &b.Graph.Nodes[id]; {
		case first.Op != second.Op:
			return math.Inf(1)
		case first.Op == expr.Const && first.Value != second.Value:
			sum += math.Abs(first.Value-second.Value) / (math.Abs(first.Value) + math.Abs(second.Value))
		}
	}
	return sum
}
