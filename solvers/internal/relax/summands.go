package relax

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// summands is an expression read as a weighted sum of nodes and a constant.
type summands struct {
	nodes    []weighted
	constant interval.Interval

	constantSize float64 // of its rounded parts, before they cancelled
}

type weighted struct {
	node   expr.ID
	weight interval.Interval
}

// constant returns a finite enclosure of a node that has only one value.
func (c *compiler) constant(id expr.ID) (interval.Interval, bool) {
	switch node := &c.graph.Nodes[id]; node.Op {
	case expr.Const:
		return interval.Point(node.Value), true
	case expr.Var:
		if c.facts != nil && leavesOneValue(c.facts.ranges[id], &c.block.Variables[node.Variable]) {
			return c.facts.ranges[id], true
		}
		domain := c.variables[node.Variable].domain
		return domain, domain.IsPoint()
	case expr.If:
		if side, decided := c.sideTaken(node); decided {
			if value, constant := c.constant(side); constant {
				return value, true
			}
		}
	}
	value, pinned := c.pinned[id]
	return value, pinned && value.Bounded()
}

// collect adds weight*node to the sum. It opens a sum that has other users only if told to,
// so that such a sum keeps a range of its own.
func (c *compiler) collect(s *summands, id expr.ID, weight interval.Interval, open bool) {
	if value, constant := c.constant(id); constant && value.Mul(weight).Add(s.constant).Bounded() {
		if s.constant = s.constant.Add(value.Mul(weight)); !isExact(value) || !isExact(weight) {
			s.constantSize += value.Mul(weight).Magnitude()
		}
		return
	}
	if operands, count := c.linearOperands(id); count > 0 && (open || c.uses[id] <= 1) {
		if operands[0].weight.Mul(weight).Bounded() {
			for _, operand := range operands[:count] {
				c.collect(s, operand.node, operand.weight.Mul(weight), false)
			}
			return
		}
	}
	s.nodes = append(s.nodes, weighted{id, weight})
}

// linearOperands returns the operands of a node that is linear in them, and how many they are.
func (c *compiler) linearOperands(id expr.ID) (operands [2]weighted, count int) {
	node := &c.graph.Nodes[id]
	a, b := node.Args[0], node.Args[1]
	switch node.Op {
	case expr.Add:
		return [2]weighted{{a, interval.One}, {b, interval.One}}, 2
	case expr.Sub:
		return [2]weighted{{a, interval.One}, {b, minusOne}}, 2
	case expr.Neg:
		return [2]weighted{{a, minusOne}}, 1
	case expr.Mul:
		if factor, constant := c.constant(a); constant {
			return [2]weighted{{b, factor}}, 1
		}
		if factor, constant := c.constant(b); constant {
			return [2]weighted{{a, factor}}, 1
		}
	case expr.Div:
		if divisor, constant := c.constant(b); constant && !divisor.Contains(0) && interval.One.Div(divisor).Bounded() {
			return [2]weighted{{a, interval.One.Div(divisor)}}, 1
		}
	case expr.If:
		if side, decided := c.sideTaken(node); decided {
			return [2]weighted{{side, interval.One}}, 1
		}
	}
	return operands, 0
}

// opened reads a node as a sum, if it is linear in its operands.
func (c *compiler) opened(id expr.ID) (s summands, linear bool) {
	if _, count := c.linearOperands(id); count == 0 {
		return s, false
	}
	c.collect(&s, id, interval.One, true)
	c.allowCancellation(&s)
	return s, true
}
