package tree

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Feasibility-based bound tightening (FBBT) on the linking constraints, in interval arithmetic. The copies of a shared
// variable lie in the intersection of their ranges. A term of a coupling lies in what the other terms leave of its limit.
// Each range is also rounded to the values that its variable can take.

// propagationSweeps lets what one constraint tightens reach the others through linking variables of one expression.
const propagationSweeps = 2

// Propagate tightens the node's ranges by the linking constraints. If no design is left, its bound becomes +Inf.
func (n *Node) Propagate() {
	for v := range n.ranges {
		if !n.Tighten(v, n.structure.Variables[v].Domain.Narrow(n.ranges[v]), byPropagation(nil)) {
			return
		}
	}
	for range propagationSweeps {
		for c := range n.structure.Constraints {
			constraint := &n.structure.Constraints[c]
			if constraint.Shared && !n.equateCopies(constraint) || !constraint.Shared && !n.limitTerms(constraint) {
				return
			}
		}
		if !n.equateAliases() {
			return
		}
	}
}

// byPropagation is the reason for a step by a constraint, or by nil for one that rests on a single block.
func byPropagation(constraint *linking.Constraint) proof.Reason {
	why := proof.Reason{Rule: proof.Interval, Step: "FBBT on the linking constraints"}
	if constraint != nil {
		why.Subject = constraint
	}
	return why
}

// equateAliases gives one range to the linking variables of a block that are the same expression.
func (n *Node) equateAliases() bool {
	variables := n.structure.Variables
	for v := range variables {
		if !n.Tighten(variables[v].Alias, n.ranges[v], byPropagation(nil)) {
			return false
		}
	}
	for v := range variables {
		n.Tighten(v, n.ranges[variables[v].Alias], byPropagation(nil))
	}
	return true
}

func (n *Node) equateCopies(shared *linking.Constraint) bool {
	common := interval.Entire
	for _, v := range shared.Variables {
		common = common.Intersect(n.ranges[v])
	}
	common = n.structure.Variables[shared.Variables[0]].Domain.Narrow(common)
	for _, v := range shared.Variables {
		if !n.Tighten(v, common, byPropagation(shared)) {
			return false
		}
	}
	return true
}

func (n *Node) limitTerms(coupling *linking.Constraint) bool {
	signed := func(v int) interval.Interval {
		return model.WidenTerm(n.ranges[v]).Scale(n.structure.Variables[v].Sign)
	}
	allowed := interval.NonPositive // for the sum of the terms that are still to come
	if coupling.Equal {
		allowed = interval.Point(0)
	}
	allowed = allowed.Sub(coupling.Constant)
	tails := make([]interval.Interval, len(coupling.Variables)+1) // the sums of the terms from each on
	for i, v := range slices.Backward(coupling.Variables) {
		tails[i] = tails[i+1].Add(signed(v))
	}
	if tails[0].Intersect(allowed).IsEmpty() {
		n.Raise(math.Inf(1), byPropagation(coupling))
		return false
	}
	for i, v := range coupling.Variables {
		term := &n.structure.Variables[v]
		left := model.WidenTerm(allowed.Sub(tails[i+1]).Scale(term.Sign))
		if !n.Tighten(v, term.Domain.Narrow(n.ranges[v].Intersect(left)), byPropagation(coupling)) {
			return false
		}
		allowed = allowed.Sub(signed(v))
	}
	return true
}
