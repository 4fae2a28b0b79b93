package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Stated returns the case of a system that was compiled elsewhere, with a block that stands in for its source.
// The block has one variable for each column, under the given name, and no constraints. So the node of
// each column must be its own number. No rule of this package is applied.
func Stated(system *relax.System, names []string) (*Case, *model.Block) {
	block := &model.Block{Graph: &expr.Graph{}}
	c := &Case{System: system}
	for j, aux := range system.Columns {
		block.Graph.Var(j)
		declared, _ := system.Domain(aux)
		declared.Name, declared.Lower, declared.Upper = names[j], system.Box[aux].Lo, system.Box[aux].Hi
		block.Variables = append(block.Variables, declared)
		c.variables = append(c.variables, variable{linear: &relax.Term{Aux: aux, Scale: interval.One}, domain: system.Box[aux], known: system.Box[aux]})
	}
	block.Objective = block.Graph.Const(0)
	block.Required = []expr.ID{block.Graph.Apply(expr.Log, block.Objective)} // so that no point passes for a design
	c.block = block
	return c, block
}
