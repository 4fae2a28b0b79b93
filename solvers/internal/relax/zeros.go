package relax

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A variable that may be zero has no logarithm, and no split of its range removes the zero. So the zero
// becomes a case of its own. It is usually a degenerate one, which the first design rules out.

// zeroTest says whether a variable is zero in a case.
type zeroTest struct {
	variable expr.ID
	isZero   bool
}

func (s subject) zeroOrNot(variable expr.ID) []subject {
	vanishing, other := s, s
	vanishing.zeroTests = append(slices.Clip(s.zeroTests), zeroTest{variable, true})
	other.zeroTests = append(slices.Clip(s.zeroTests), zeroTest{variable, false})
	return []subject{vanishing, other}
}

// pinZeros makes a number of each variable that is zero in this case, and of what vanishes with it.
func (c *compiler) pinZeros() {
	if !slices.ContainsFunc(c.zeroTests, func(z zeroTest) bool { return z.isZero }) {
		return
	}
	vanishes := make([]bool, len(c.uses))
	for id := range expr.ID(len(vanishes)) {
		node := &c.graph.Nodes[id]
		switch a, b := node.Args[0], node.Args[1]; node.Op {
		case expr.Var:
			if vanishes[id] = slices.Contains(c.zeroTests, zeroTest{id, true}); vanishes[id] {
				c.variables[node.Variable] = variable{domain: interval.Point(0)}
			}
		case expr.Mul:
			vanishes[id] = vanishes[a] || vanishes[b]
		case expr.Div, expr.Sqrt, expr.Neg:
			vanishes[id] = vanishes[a]
		case expr.Pow:
			vanishes[id] = vanishes[a] && c.given[b].Lo > 0
		}
		if _, pinned := c.pinned[id]; vanishes[id] && !pinned {
			c.pinned[id] = interval.Point(0)
		}
	}
}

// unsignedVariables returns the continuous variables that may be zero, and that a nonlinear operation depends on.
func (c *compiler) unsignedVariables() []expr.ID {
	var unsigned []expr.ID
	read := make([]bool, len(c.uses))
	for id := expr.ID(len(c.uses) - 1); id >= 0; id-- {
		node := &c.graph.Nodes[id]
		if _, constant := c.constant(id); constant || c.uses[id] == 0 {
			continue
		}
		if node.Op == expr.Var && read[id] && c.facts.signs[id] == 0 && !c.block.Variables[node.Variable].Discrete() {
			unsigned = append(unsigned, id)
		}
		if _, count := c.linearOperands(id); count == 0 || read[id] {
			for _, operand := range node.Operands() {
				read[operand] = true
			}
		}
	}
	return unsigned
}

// mayVanish returns a variable whose range in the box ends at zero, if few enough lack a sign.
func (s *System) mayVanish(box Box) (expr.ID, bool) {
	if len(s.terms.unsigned) > mostUnbounded {
		return 0, false
	}
	for _, id := range s.terms.unsigned {
		tested := slices.ContainsFunc(s.zeroTests, func(z zeroTest) bool { return z.variable == id })
		if term := s.terms.linears[id]; term != nil && !tested && signRank(term.Range(box)) == 1 {
			return id, true
		}
	}
	return 0, false
}
