package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A variable that may be zero has no logarithm, and no split of its range removes the zero. So the zero
// becomes a case of its own. It is usually a degenerate one, whose bound the first design's cost already beats.

// zeroTest says whether a variable is zero in a case.
type zeroTest struct {
	variable expr.ID
	isZero   bool
}

// zeroOrNot returns the subject with the variable at zero, and with it anywhere else.
func (s subject) zeroOrNot(variable expr.ID) []subject {
	vanishing, other := s, s
	vanishing.zeroTests = append(slices.Clip(s.zeroTests), zeroTest{variable, true})
	other.zeroTests = append(slices.Clip(s.zeroTests), zeroTest{variable, false})
	return []subject{vanishing, other}
}

// pinZeros makes a number of each variable that is zero in this case, and of what vanishes with it.
func (r *reader) pinZeros() {
	if !slices.ContainsFunc(r.zeroTests, func(z zeroTest) bool { return z.isZero }) {
		return
	}
	vanishes := make([]bool, len(r.uses))
	for id := range expr.ID(len(vanishes)) {
		node := &r.graph.Nodes[id]
		switch a, b := node.Args[0], node.Args[1]; node.Op {
		case expr.Var:
			if vanishes[id] = slices.Contains(r.zeroTests, zeroTest{id, true}); vanishes[id] {
				r.domains[node.Variable] = interval.Point(0)
			}
		case expr.Mul:
			vanishes[id] = vanishes[a] || vanishes[b]
		case expr.Div, expr.Sqrt, expr.Neg:
			vanishes[id] = vanishes[a]
		case expr.Pow:
			vanishes[id] = vanishes[a] && r.given[b].Lo > 0
		}
		if _, pinned := r.pinned[id]; vanishes[id] && !pinned {
			r.pinned[id] = interval.Point(0)
		}
	}
}

// keepVanishedDivisors keeps from zero the divisor of a quotient that pinZeros has made a number, where the system has a term for it.
// In a block with an if, the quotient may lie on a side that is not taken.
func keepVanishedDivisors(c *compiler) {
	if len(c.zeroTests) == 0 || slices.ContainsFunc(c.graph.Nodes, func(node expr.Node) bool { return node.Op == expr.If }) {
		return
	}
	for id, node := range c.graph.Nodes {
		if _, pinned := c.pinned[expr.ID(id)]; pinned && node.Op == expr.Div && c.uses[id] > 0 && c.values[node.Args[1]] != nil {
			c.RequireNonzero(*c.values[node.Args[1]])
		}
	}
}

// unsignedVariables returns the continuous variables that may be zero, and that a nonlinear operation depends on.
func (r *reader) unsignedVariables() []expr.ID {
	return slices.DeleteFunc(r.nonlinearVariables(), func(id expr.ID) bool { return r.facts.signs[id] != 0 })
}

// mayVanish returns a variable whose range in the box ends at zero, if few enough lack a sign.
func (c *Case) mayVanish(box relax.Box) (expr.ID, bool) {
	if len(c.terms.unsigned) > mostUnbounded {
		return 0, false
	}
	for _, id := range c.terms.unsigned {
		tested := slices.ContainsFunc(c.zeroTests, func(z zeroTest) bool { return z.variable == id })
		if term := c.terms.values[id]; term != nil && !tested && signRank(term.Range(box)) == 1 {
			return id, true
		}
	}
	return 0, false
}
