package relax

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// facts is what the first pass proved about each node, at all feasible points, and how the problem pulls on it.
type facts struct {
	ranges      []interval.Interval
	signs       []int8 // +1 or -1 for a node that is never zero and suits a logarithm
	exponential []bool // it is made of exponentials and numbers alone
	inQuotient  []bool // it is the numerator or the divisor of a quotient
	inMinimum   []bool // a minimum reads it or a sum of it, and is relaxed only as well as its operands' ranges are known
	pulls       []pull
	boundsPulls map[expr.ID]pull // of the defined variables
	definitions

	equation       bool // something nonlinear is pulled both ways, so the problem is not convex as written
	signedVariable bool
}

// smallestLogged keeps out values whose sign holds only by rounding: their logarithm would have a useless range.
const smallestLogged = 1e-20

// gatherFacts follows the first pass.
func (c *compiler) gatherFacts() *facts {
	f := &facts{ranges: c.nodeRanges(), signs: make([]int8, len(c.uses)), exponential: make([]bool, len(c.uses)), inQuotient: make([]bool, len(c.uses))}
	var nonzero []bool
	for i, within := range f.ranges {
		id := expr.ID(i)
		node := &c.graph.Nodes[id]
		sign := weakSign(within)
		if sign != 0 && within.Abs().Lo < smallestLogged {
			if nonzero == nil {
				nonzero = c.findNonzero(f.ranges)
			}
			if !nonzero[id] || !c.keepsSign(id, f.signs) && !c.saturates(id, f.signs, f.ranges) {
				sign = 0
			}
		}
		f.signs[id] = sign
		if node.Op == expr.Div {
			f.inQuotient[node.Args[0]], f.inQuotient[node.Args[1]] = true, true
		}
		_, constant := c.constant(id)
		f.signedVariable = f.signedVariable || node.Op == expr.Var && sign != 0 && !constant
		f.exponential[id] = node.Op == expr.Exp || node.Op == expr.Pow && c.graph.Nodes[node.Args[0]].Op == expr.Const || constant ||
			node.Op != expr.Var && !slices.ContainsFunc(node.Operands(), func(operand expr.ID) bool { return !f.exponential[operand] })
	}
	f.inMinimum = c.readByMinima()
	c.findDefinitions(f)
	c.findPulls(f)
	c.Effort += factEffort * int64(len(c.uses))
	return f
}

// readByMinima marks the operands of each minimum, and what they are sums of.
func (c *compiler) readByMinima() []bool {
	isSum := func(id expr.ID) bool {
		_, count := c.linearOperands(id)
		return count > 0
	}
	read := make([]bool, len(c.uses))
	for id := expr.ID(len(read)) - 1; id > 0; id-- {
		node := &c.graph.Nodes[id]
		if node.Op == expr.Min || read[id] && isSum(id) {
			for _, operand := range node.Operands() {
				read[operand] = true
			}
		}
	}
	return read
}

// weakSign is +1 for a range with no negative number, -1 for one with no positive number, and 0 for zero and the rest.
func weakSign(within interval.Interval) int8 {
	switch {
	case within.Lo >= 0 && within.Hi > 0:
		return 1
	case within.Hi <= 0 && within.Lo < 0:
		return -1
	}
	return 0
}

// keepsSign reports whether a node that comes near zero does so without cancellation, and so has a useful logarithm.
func (c *compiler) keepsSign(id expr.ID, signs []int8) bool {
	if s, linear := c.opened(id); linear {
		positive, negative := s.constant.Hi > 0, s.constant.Lo < 0
		for _, w := range s.nodes {
			sign := signs[w.node] * weakSign(w.weight)
			positive, negative = positive || sign >= 0, negative || sign <= 0
		}
		return positive != negative
	}
	switch node := &c.graph.Nodes[id]; node.Op {
	case expr.Const, expr.Var, expr.Exp:
		return true
	case expr.Sqrt, expr.Pow:
		return signs[node.Args[0]] != 0
	case expr.Mul, expr.Div, expr.Max, expr.Min:
		return signs[node.Args[0]] != 0 && signs[node.Args[1]] != 0
	}
	return false
}

// A closed range cannot say that x > 0, which is all that a geometric program knows of its variables. It
// follows from rules such as "a divisor is not zero" and "what exceeds a positive product is positive".

// deduction draws all conclusions of rules "if so many of these nodes are not zero, that one is not", in linear time.
type deduction struct {
	nonzero []bool
	rules   []rule
	watches [][]int32 // node -> rules
	found   []expr.ID
}

type rule struct {
	missing    int
	conclusion expr.ID
}

func (d *deduction) conclude(id expr.ID) {
	if !d.nonzero[id] {
		d.nonzero[id], d.found = true, append(d.found, id)
	}
}

func (d *deduction) add(needed int, premises []expr.ID, conclusion expr.ID) {
	for _, id := range premises {
		d.watches[id] = append(d.watches[id], int32(len(d.rules)))
	}
	d.rules = append(d.rules, rule{needed, conclusion})
}

// findNonzero marks the nodes that are not zero at any feasible point.
func (c *compiler) findNonzero(ranges []interval.Interval) []bool {
	d := &deduction{nonzero: make([]bool, len(ranges)), watches: make([][]int32, len(ranges))}
	for id, within := range ranges {
		if !within.Contains(0) {
			d.conclude(expr.ID(id))
		}
		if c.linears[id] != nil { // so every feasible point defines it
			c.addNodeRules(d, expr.ID(id), ranges)
		}
	}
	for _, row := range c.rows {
		d.addLimitRule(row.summands, 1, ranges)
		if row.equal {
			d.addLimitRule(row.summands, -1, ranges)
		}
	}
	for _, decision := range c.decisions {
		if decision.Above && (decision.Right == zero || ranges[decision.Right].Lo >= 0) {
			d.conclude(decision.Left)
		}
	}
	for _, test := range c.zeroTests {
		if !test.isZero {
			d.conclude(test.variable)
		}
	}
	for i := 0; i < len(d.found); i++ {
		for _, k := range d.watches[d.found[i]] {
			if d.rules[k].missing--; d.rules[k].missing == 0 {
				d.conclude(d.rules[k].conclusion)
			}
		}
	}
	return d.nonzero
}

func (c *compiler) addNodeRules(d *deduction, id expr.ID, ranges []interval.Interval) {
	if t, ok := c.vanishesWith(id); ok {
		d.add(1, []expr.ID{id}, t.node)
		if c.vanishesOnlyWith(id, t, ranges) {
			d.add(1, []expr.ID{t.node}, id)
		}
	}
	if s, linear := c.opened(id); linear {
		for _, sign := range [...]int8{1, -1} {
			if with, against, ok := s.bySign(sign, ranges); ok && len(against) == 0 {
				d.add(1, with, id)
			}
		}
		if len(s.nodes) == 1 && s.constant.IsZero() {
			d.add(1, []expr.ID{id}, s.nodes[0].node)
		}
		return
	}
	node := &c.graph.Nodes[id]
	a, b := node.Args[0], node.Args[1]
	follows := func(premise, conclusion expr.ID) { d.add(1, []expr.ID{premise}, conclusion) }
	switch node.Op {
	case expr.Exp:
		d.conclude(id)
	case expr.Log:
		d.conclude(a)
	case expr.Div:
		d.conclude(b)
		fallthrough
	case expr.Sqrt, expr.Abs:
		follows(a, id)
		follows(id, a)
	case expr.Mul:
		d.add(2, []expr.ID{a, b}, id)
		follows(id, a)
		follows(id, b)
	case expr.Pow:
		follows(a, id)
		if ranges[b].Hi < 0 {
			d.conclude(a)
		} else if ranges[b].Lo > 0 {
			follows(id, a)
		}
	case expr.Max, expr.Min:
		d.add(2, []expr.ID{a, b}, id)
	}
}

// addLimitRule reads sign*sum <= 0. If one term alone can be negative, it must be so as soon as another is positive.
func (d *deduction) addLimitRule(s summands, sign int8, ranges []interval.Interval) {
	if s.constantSize > 0 {
		s.constant = widen(s.constant, s.constantSize)
	}
	if with, against, ok := s.bySign(sign, ranges); ok && len(against) == 1 {
		d.add(1, with, against[0])
		if !s.constant.Contains(0) {
			d.conclude(against[0])
		}
	}
}

// bySign returns the nodes whose terms have the sign or are zero, and those that may have the other.
// It reports false if the constant may have the other.
func (s summands) bySign(sign int8, ranges []interval.Interval) (with, against []expr.ID, ok bool) {
	for _, w := range s.nodes {
		if weakSign(ranges[w.node])*weakSign(w.weight) == sign && !w.weight.Contains(0) {
			with = append(with, w.node)
		} else {
			against = append(against, w.node)
		}
	}
	return with, against, s.constant.Scale(float64(sign)).Lo >= 0
}
