package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// An `if` is relaxed by cases: each side is compiled on its own, with its condition as a
// constraint. So is a power with a variable exponent, by the sign of its base.

// Test is the condition Left <= Right.
type Test struct{ Left, Right expr.ID }

// decision says on which side of a test a case lies.
type decision struct {
	Test
	Above bool // Left > Right
}

func (r *reader) decided(test Test) (above, decided bool) {
	for _, decision := range r.decisions {
		if decision.Test == test {
			return decision.Above, true
		}
	}
	return false, false
}

func (r *reader) sideTaken(node *expr.Node) (expr.ID, bool) {
	above, decided := r.decided(Test{node.Args[0], node.Args[1]})
	if above {
		return node.Args[3], true
	}
	return node.Args[2], decided
}

// sides returns the subject with the test decided to hold, and decided to fail.
func (s subject) sides(test Test) []subject {
	below, above := s, s
	below.decisions = append(slices.Clip(s.decisions), decision{test, false})
	above.decisions = append(slices.Clip(s.decisions), decision{test, true})
	return []subject{below, above}
}

// assumeDecisions makes a constraint of each test that the case has decided.
func assumeDecisions(c *compiler) {
	for _, d := range c.decisions {
		switch {
		case !d.Above:
			limit(c, d.Left, d.Right, false, relax.UpLock)
		case d.Right == none && c.graph.Nodes[d.Left].Op == expr.Var && c.sign(d.Left) > 0: // its logarithm says so
		default:
			requireAbove(c, d.Test)
		}
	}
}

// requireAbove keeps Left > Right: the excess is not negative, and not zero.
func requireAbove(c *compiler, test Test) {
	s := c.subtract(test.Left, test.Right)
	excess, ok := compare(c, s, test.Left)
	if !ok {
		excess = c.sum(s, relax.BothLocks, test.Left)
	}
	c.Lock(excess, relax.DownLock)
	c.Require(excess, interval.NonNegative)
	c.RequireNonzero(excess)
}

// enclosedIf stands in for an undecided `if` by a column of its own, whose range boundIfs finds. Its sides
// are not compiled, since what they need in order to be defined holds only where they are taken.
func enclosedIf(c *compiler, id expr.ID) (relax.Term, bool) {
	node := &c.graph.Nodes[id]
	c.operands(id)
	c.result.leaveOpen(Test{node.Args[0], node.Args[1]})
	c.enclosedIfs = append(c.enclosedIfs, id)
	return c.Column(id, relax.NodeValue, interval.Entire), true
}

// boundIfs gives each undecided `if` the range of its sides, and propagates that.
func boundIfs(c *compiler) {
	const budget = 4000 // nodes to evaluate for one
	if len(c.enclosedIfs) == 0 {
		return
	}
	for _, id := range c.enclosedIfs {
		e := encloser{c: c, budget: budget}
		c.Require(*c.values[id], e.either(&c.graph.Nodes[id], map[expr.ID]interval.Interval{}))
	}
	c.Propagate()
}

func (c *Case) leaveOpen(test Test) {
	if c.Open == nil {
		c.Open = &test
	}
}

// Holds reports whether a feasible point, at which the block's nodes have these values, lies in this case.
func (c *Case) Holds(nodes []float64) bool {
	if slices.ContainsFunc(c.zeroTests, func(z zeroTest) bool { return z.isZero != (nodes[z.variable] == 0) }) {
		return false
	}
	return !slices.ContainsFunc(c.decisions, func(d decision) bool {
		right := 0.0
		if d.Right != none {
			right = nodes[d.Right]
		}
		return d.Above != (nodes[d.Left] > right)
	})
}

// Borders reports whether the case asks for Left > Right of a test whose Left <= Right holds where the
// block's nodes have these values. A closed range cannot keep such a point out, but it belongs to another case.
// This is float64, and only guides a heuristic. Excludes gives the proof.
func (c *Case) Borders(nodes []float64) bool {
	return slices.ContainsFunc(c.decisions, func(d decision) bool {
		if d.Right == none {
			return d.Above && nodes[d.Left] <= 0
		}
		return d.Above && nodes[d.Left] <= nodes[d.Right]
	})
}
