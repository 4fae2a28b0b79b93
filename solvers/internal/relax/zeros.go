package relax

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/interval"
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

// assumeZeroTests follows the setting of the variables' domains. Only the facts can say that a variable is not zero.
func (c *compiler) assumeZeroTests() {
	for _, test := range c.zeroTests {
		if test.isZero {
			c.variables[c.graph.Nodes[test.variable].Variable] = variable{domain: interval.Point(0)}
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
