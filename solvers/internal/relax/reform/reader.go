package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Most rules ask whether a node is a number or a weighted sum of others. The answer depends on the case:
// a variable may be fixed, an expression pinned by an equation, and an `if` decided.

// reader reads the expression graph as numbers and sums, by what is known of the case. It writes nothing to a system.
type reader struct {
	*subject
	graph   *expr.Graph
	facts   *facts
	signs   []int8                        // by node: +1 or -1 where the formulation may take a logarithm; nil for nowhere
	domains []interval.Interval           // by variable
	fixed   []interval.Interval           // by variable: its one value, or empty
	pinned  map[expr.ID]interval.Interval // the nodes that a constraint sets to a number
	stating expr.ID                       // the pinned node whose own constraint is read, and which is no number there; or none
	tallies *[]tally                      // by node; scratch, and zero between uses
}

// newReader knows only what the subject says.
func newReader(s *subject) reader {
	r := reader{
		subject: s, graph: s.block.Graph, facts: &facts{ranges: s.given},
		domains: make([]interval.Interval, len(s.block.Variables)), fixed: make([]interval.Interval, len(s.block.Variables)),
		pinned: map[expr.ID]interval.Interval{}, stating: none, tallies: new([]tally),
	}
	for i := range r.domains {
		if r.domains[i] = s.block.Variables[i].Range(); s.narrowed != nil {
			r.domains[i] = s.narrowed[i]
		}
	}
	for _, constraint := range s.block.Constraints {
		if node, value, ok := r.pin(constraint); ok {
			r.pinned[node] = value
		}
	}
	r.pinZeros()
	r.pinJumps()
	for i, domain := range r.domains {
		if r.fixed[i] = interval.Empty; domain.IsPoint() {
			r.fixed[i] = domain
		}
	}
	return r
}

// knowing returns a reader that also knows the facts, and the signs by which the formulation takes logarithms.
func (r reader) knowing(f *facts, in formulation) reader {
	r.facts, r.signs, r.fixed = f, f.signs, slices.Clone(r.fixed)
	if in == convex {
		r.signs = f.exponentialSigns
	}
	for _, id := range f.narrowVariables {
		if v := r.graph.Nodes[id].Variable; leavesOneValue(f.ranges[id], &r.block.Variables[v]) {
			r.fixed[v] = f.ranges[id]
		}
	}
	return r
}

// known is the range that has been proved for a node.
func (r *reader) known(id expr.ID) interval.Interval {
	if r.facts.ranges == nil {
		return interval.Entire
	}
	return r.facts.ranges[id]
}

// sign is +1 or -1 for a node that may have a logarithm, and else 0.
func (r *reader) sign(id expr.ID) float64 {
	if r.signs == nil {
		return 0
	}
	return float64(r.signs[id])
}

// locks returns the locks of a node, or both where they are not known.
func (r *reader) locks(id expr.ID) relax.Locks {
	if r.facts.locks == nil || r.facts.locks[id] == 0 {
		return relax.BothLocks
	}
	return r.facts.locks[id]
}

// none is no node. On the right of a Test it stands for the number 0.
const none expr.ID = -1

var minusOne = interval.Point(-1)

// summands is an expression read as a weighted sum of nodes and a constant.
type summands struct {
	nodes    []weighted
	constant interval.Interval

	constantSize float64 // of its rounded parts, before they cancelled
}

// weighted is weight times a node.
type weighted struct {
	node   expr.ID
	weight interval.Interval
}

// constant returns a finite enclosure of a node that has only one value.
func (r *reader) constant(id expr.ID) (interval.Interval, bool) {
	switch node := &r.graph.Nodes[id]; node.Op {
	case expr.Const:
		return interval.Point(node.Value), true
	case expr.Var:
		return r.fixed[node.Variable], !r.fixed[node.Variable].IsEmpty()
	case expr.If:
		if side, decided := r.sideTaken(node); decided {
			if value, constant := r.constant(side); constant {
				return value, true
			}
		}
	}
	value, pinned := r.pinned[id]
	return value, pinned && id != r.stating && value.Bounded()
}

// collect adds weight*node to the sum. It opens a sum that has other users only if told to,
// so that such a sum keeps a range of its own.
func (r *reader) collect(s *summands, id expr.ID, weight interval.Interval, open bool) {
	if value, constant := r.constant(id); constant && value.Mul(weight).Add(s.constant).Bounded() {
		if s.constant = s.constant.Add(value.Mul(weight)); !isExact(value) || !isExact(weight) {
			s.constantSize += value.Mul(weight).Magnitude()
		}
		return
	}
	if operands, count := r.linearOperands(id); count > 0 && (open || r.uses[id] <= 1) {
		if operands[0].weight.Mul(weight).Bounded() {
			for _, operand := range operands[:count] {
				r.collect(s, operand.node, operand.weight.Mul(weight), false)
			}
			return
		}
	}
	s.nodes = append(s.nodes, weighted{id, weight})
}

// linearOperands returns the operands of a node that is linear in them, and how many they are.
func (r *reader) linearOperands(id expr.ID) (operands [2]weighted, count int) {
	node := &r.graph.Nodes[id]
	a, b := node.Args[0], node.Args[1]
	switch node.Op {
	case expr.Add:
		return [2]weighted{{a, interval.One}, {b, interval.One}}, 2
	case expr.Sub:
		return [2]weighted{{a, interval.One}, {b, minusOne}}, 2
	case expr.Neg:
		return [2]weighted{{a, minusOne}}, 1
	case expr.Mul:
		if factor, constant := r.constant(a); constant {
			return [2]weighted{{b, factor}}, 1
		}
		if factor, constant := r.constant(b); constant {
			return [2]weighted{{a, factor}}, 1
		}
	case expr.Div:
		if divisor, constant := r.constant(b); constant && !divisor.Contains(0) && interval.One.Div(divisor).Bounded() {
			return [2]weighted{{a, interval.One.Div(divisor)}}, 1
		}
	case expr.If:
		if side, decided := r.sideTaken(node); decided {
			return [2]weighted{{side, interval.One}}, 1
		}
	}
	return operands, 0
}

// isSum reports whether a node is linear in its operands.
func (r *reader) isSum(id expr.ID) bool {
	_, count := r.linearOperands(id)
	return count > 0
}

// opened reads a node as a sum, if it is linear in its operands.
func (r *reader) opened(id expr.ID) (s summands, linear bool) {
	if !r.isSum(id) {
		return s, false
	}
	r.collect(&s, id, interval.One, true)
	r.allowCancellation(&s)
	return s, true
}

// pin recognises "expression == number". Every other use of the expression may then read the number.
func (r *reader) pin(constraint model.Constraint) (expr.ID, interval.Interval, bool) {
	node, other := constraint.Left, constraint.Right
	if r.graph.Nodes[node].Op == expr.Const {
		node, other = other, node
	}
	value, constant := r.graph.Constant(other)
	return node, widen(interval.Point(value), math.Abs(value)), constraint.Equal && constant && r.graph.Nodes[node].Op > expr.Var
}

// subtract reads left - right as a sum.
func (r *reader) subtract(left, right expr.ID) summands {
	var s summands
	r.collect(&s, left, interval.One, false)
	if right != none {
		r.collect(&s, right, minusOne, false)
	}
	return s
}
