package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A variable that may be zero has no logarithm. Shaving (relax/shaving.go) keeps it from zero where the constraints forbid that.
// More often zero is feasible and only poor, as a plant of no size is. Then shaving succeeds once the cost is held to a cutoff,
// so a search may ask for its root to be compiled again.

// shaveZeros tries to keep from zero the continuous variables that end there and that something nonlinear reads.
func shaveZeros(c *compiler) {
	var columns []int32
	for _, id := range c.nonlinearVariables() {
		if term := c.values[id]; term != nil && c.Box[term.Aux].Lo == 0 && c.Box[term.Aux].Hi > 0 {
			columns = append(columns, term.Aux)
		}
	}
	for _, q := range c.ShaveZeros(columns) {
		c.shaved = append(c.shaved, c.Auxiliaries[q].Node)
	}
}

// nonlinearVariables returns the continuous variables that a nonlinear operation depends on.
func (r *reader) nonlinearVariables() []expr.ID {
	var variables []expr.ID
	read := make([]bool, len(r.uses))
	for id := expr.ID(len(r.uses) - 1); id >= 0; id-- {
		node := &r.graph.Nodes[id]
		if _, constant := r.constant(id); constant || r.uses[id] == 0 {
			continue
		}
		if node.Op == expr.Var && read[id] && !r.block.Variables[node.Variable].Discrete() {
			variables = append(variables, id)
		}
		if !r.isSum(id) || read[id] {
			for _, operand := range node.Operands() {
				read[operand] = true
			}
		}
	}
	return variables
}

// keepVanishing notes the variables that end at zero, if nothing else keeps the case from logarithms.
func keepVanishing(c *compiler) {
	if c.given != nil || c.result.partial || c.result.Open != nil || len(c.Relations) > smallSystem || c.facts.polar || isConvex(c.System) {
		return
	}
	var vanishing []int32
	for _, id := range c.unsignedVariables() {
		if relax.WeakSign(c.known(id)) <= 0 {
			return
		}
		vanishing = append(vanishing, c.graph.Nodes[id].Variable)
	}
	if c.result.vanishing = vanishing; vanishing != nil {
		c.result.restartTerms = &nodeTerms{values: c.values, logarithms: c.logarithms, signs: c.facts.signs}
	}
}

// HasVanishing reports whether only variables that may be zero keep the case from logarithms.
func (c *Case) HasVanishing() bool { return c.vanishing != nil }

// MayGainSigns reports whether RestartWithSigns is worth a try, when x is the best design. It cannot succeed if that has a zero.
func (c *Case) MayGainSigns(x []float64) bool {
	const nearZero = 1e-6 // of a variable's range, or of 1 if that is wider
	return c.vanishing != nil && x != nil && !slices.ContainsFunc(c.vanishing, func(v int32) bool {
		return x[v] <= nearZero*min(1, c.variables[v].domain.Width())
	})
}

// mostArgumentsKept is the share of the ranges to split that may be left, for a root to be given up. Logarithms that gain less often lose.
const mostArgumentsKept = 0.6

// RestartWithSigns compiles a box again, if that gives every variable a sign and leaves far fewer ranges to split. The cases then
// hold all feasible points of the box. If not, it reports false with the effort of the attempt.
func (c *Case) RestartWithSigns(box relax.Box, stopped func() bool) (cases []*Case, wasted int64, ok bool) {
	s := c.subject
	s.given = c.restartTerms.ranges(c.given, box)
	first := compileClassic(s, stopped)
	if first == nil {
		return nil, 0, true
	}
	if signed := first.knowing(gatherFacts(first), logarithmic); len(signed.unsignedVariables()) > 0 {
		return nil, first.Effort, false
	}
	restarted := finish(first, c.style)
	if restarted == nil {
		return nil, 0, true
	}
	if float64(arguments(restarted.System)) > mostArgumentsKept*float64(arguments(c.System)) {
		return nil, restarted.Effort, false
	}
	return []*Case{restarted}, 0, true
}
