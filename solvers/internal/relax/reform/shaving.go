package reform

import "github.com/quasisep/quasisep/solvers/internal/model/expr"

// shaveZeros tries to keep from zero the continuous variables that end there and that something nonlinear reads. See relax/shaving.go.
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
