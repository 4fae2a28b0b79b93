package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A closed range cannot say that x > 0, which is all that a geometric program knows of its variables. It
// follows from rules such as "a divisor is not zero" and "what exceeds a positive product is positive".
// They are Horn clauses, so forward chaining finds all their conclusions (Dowling and Gallier, 1984).

// deduction draws all conclusions of rules "if so many of these nodes are not zero, that one is not", in linear time.
type deduction struct {
	nonzero []bool
	clauses []clause
	watches [][]int32 // node -> clauses
	found   []expr.ID
}

// clause is such a rule, with the number of premises that it still lacks.
type clause struct {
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
		d.watches[id] = append(d.watches[id], int32(len(d.clauses)))
	}
	d.clauses = append(d.clauses, clause{needed, conclusion})
}

// findNonzero marks the nodes that are not zero at any feasible point.
func findNonzero(c *compiler, ranges []interval.Interval) []bool {
	d := &deduction{nonzero: make([]bool, len(ranges)), watches: make([][]int32, len(ranges))}
	for id, within := range ranges {
		if !within.Contains(0) {
			d.conclude(expr.ID(id))
		}
		if c.values[id] != nil { // so every feasible point defines it
			addNodeClauses(c, d, expr.ID(id), ranges)
		}
	}
	for _, row := range c.rows {
		d.addLimitClause(row.summands, 1, ranges)
		if row.equal {
			d.addLimitClause(row.summands, -1, ranges)
		}
	}
	for _, decision := range c.decisions {
		if decision.Above && (decision.Right == none || ranges[decision.Right].Lo >= 0) {
			d.conclude(decision.Left)
		}
	}
	for _, id := range c.shaved {
		d.conclude(id)
	}
	for _, test := range c.zeroTests {
		if !test.isZero {
			d.conclude(test.variable)
		}
	}
	for i := 0; i < len(d.found); i++ {
		for _, k := range d.watches[d.found[i]] {
			if d.clauses[k].missing--; d.clauses[k].missing == 0 {
				d.conclude(d.clauses[k].conclusion)
			}
		}
	}
	return d.nonzero
}

func addNodeClauses(c *compiler, d *deduction, id expr.ID, ranges []interval.Interval) {
	if t, ok := c.vanishesWith(id); ok {
		d.add(1, []expr.ID{id}, t.node)
		if c.vanishesOnlyWith(id, t, ranges) {
			d.add(1, []expr.ID{t.node}, id)
		}
	}
	if a, ok := c.asSmallAngle(id); ok {
		if _, onlyAtZero := a.curveWithin(ranges); onlyAtZero {
			d.add(1, []expr.ID{a.t}, id)
		}
		d.add(1, []expr.ID{id}, a.t)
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
	case expr.Log, expr.Log10:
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

// addLimitClause reads sign*sum <= 0. If one term alone can be negative, it must be so as soon as another is positive.
func (d *deduction) addLimitClause(s summands, sign int8, ranges []interval.Interval) {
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
		if relax.WeakSign(ranges[w.node])*relax.WeakSign(w.weight) == sign && !w.weight.Contains(0) {
			with = append(with, w.node)
		} else {
			against = append(against, w.node)
		}
	}
	return with, against, s.constant.Scale(float64(sign)).Lo >= 0
}
