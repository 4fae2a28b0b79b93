package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Ranges is a range for each slot's expression.
type Ranges []interval.Interval

// Natural returns the ranges that hold every feasible design.
func (f *Family) Natural() Ranges {
	ranges := make(Ranges, len(f.Slots))
	for s := range ranges {
		ranges[s] = f.Slots[s].Natural
	}
	return ranges
}

// Propagate narrows the ranges by the links, and reports whether any design is left in them.
func (f *Family) Propagate(ranges Ranges) bool {
	for s := range ranges {
		if ranges[s] = f.Slots[s].Domain.Narrow(ranges[s]); ranges[s].IsEmpty() {
			return false
		}
	}
	for range propagationSweeps {
		for _, link := range f.Links {
			if link.Shared && !f.equate(link, ranges) || !link.Shared && !f.addUp(link, ranges) {
				return false
			}
		}
		f.equateAliases(ranges)
	}
	return !slices.ContainsFunc(ranges, interval.Interval.IsEmpty)
}

// propagationSweeps lets what one link narrows reach the others through slots of one expression.
const propagationSweeps = 2

// equateAliases gives one range to the slots of a block that read the same expression.
func (f *Family) equateAliases(ranges Ranges) {
	for s, slot := range f.Slots {
		ranges[slot.alias] = ranges[slot.alias].Intersect(ranges[s])
	}
	for s, slot := range f.Slots {
		ranges[s] = ranges[slot.alias]
	}
}

func (f *Family) equate(link Link, ranges Ranges) bool {
	common := interval.Entire
	for _, s := range link.Slots {
		common = common.Intersect(ranges[s])
	}
	common = f.Slots[link.Slots[0]].Domain.Narrow(common)
	for _, s := range link.Slots {
		ranges[s] = common
	}
	return !common.IsEmpty()
}

func (f *Family) addUp(link Link, ranges Ranges) bool {
	if slices.ContainsFunc(link.Slots, func(s int) bool { return ranges[s].IsEmpty() }) {
		return false
	}
	allowed := interval.NonPositive
	if link.Equal {
		allowed = interval.Point(0)
	}
	allowed = allowed.Sub(link.Constant)
	tails := make([]interval.Interval, len(link.Slots)+1)
	for i := len(link.Slots) - 1; i >= 0; i-- {
		s := link.Slots[i]
		tails[i] = tails[i+1].Add(model.WidenTerm(ranges[s]).Scale(f.Slots[s].Sign))
	}
	if tails[0].Intersect(allowed).IsEmpty() {
		return false
	}
	for i, s := range link.Slots {
		left := model.WidenTerm(allowed.Sub(tails[i+1]).Scale(f.Slots[s].Sign))
		if ranges[s] = f.Slots[s].Domain.Narrow(ranges[s].Intersect(left)); ranges[s].IsEmpty() {
			return false
		}
		allowed = allowed.Sub(model.WidenTerm(ranges[s]).Scale(f.Slots[s].Sign))
	}
	return true
}

// termDomain returns the values that a coupled term can take: a variable's own, whole numbers, or any.
func termDomain(block *model.Block, term expr.ID, whole []bool) model.Variable {
	if node := block.Graph.Nodes[term]; node.Op == expr.Var {
		return block.Variables[node.Variable]
	}
	return model.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Integer: whole[term]}
}

// wholeNodes marks the expressions of a block whose values are sure to be whole numbers.
func wholeNodes(block *model.Block) []bool {
	whole := make([]bool, len(block.Graph.Nodes))
	for id, node := range block.Graph.Nodes {
		a, b := node.Args[0], node.Args[1]
		switch node.Op {
		case expr.Const:
			whole[id] = node.Value == math.Round(node.Value)
		case expr.Var:
			v := block.Variables[node.Variable]
			whole[id] = v.Integer && v.Values == nil && v.Step == 0
		case expr.Neg, expr.Abs:
			whole[id] = whole[a]
		case expr.Add, expr.Sub, expr.Mul, expr.Min, expr.Max:
			whole[id] = whole[a] && whole[b]
		case expr.Pow:
			exponent, constant := block.Graph.Constant(b)
			whole[id] = whole[a] && whole[b] && constant && exponent >= 0
		case expr.If:
			whole[id] = whole[node.Args[2]] && whole[node.Args[3]]
		}
	}
	return whole
}
