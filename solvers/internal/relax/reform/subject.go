package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// subject is what is compiled: a block in one case of its switches.
type subject struct {
	rules     *tables
	block     *model.Block
	outputs   []model.Output
	uses      []int32 // by node: how many others read it
	decisions []decision
	bands     map[expr.ID][]band // of the undecided ifs, from the case that this one is a part of
	zeroTests []zeroTest
	given     []interval.Interval // by node: the part of the case that is asked for; nil for all of it
	narrowed  []interval.Interval // by variable: the range to which this case is held; nil for the declared ones
}

func newSubject(rules *tables, block *model.Block, outputs []model.Output) subject {
	return subject{rules: rules, block: block, outputs: outputs, uses: countUses(block, outputs)}
}

func countUses(block *model.Block, outputs []model.Output) []int32 {
	roots := roots(block, outputs)
	uses := make([]int32, len(block.Graph.Nodes))
	for _, root := range roots {
		uses[root]++
	}
	for id, reached := range block.Graph.Reachable(roots...) {
		if reached {
			for _, operand := range block.Graph.Nodes[id].Operands() {
				uses[operand]++
			}
		}
	}
	return uses
}

func roots(block *model.Block, outputs []model.Output) []expr.ID {
	var ids []expr.ID
	for _, output := range outputs {
		ids = append(ids, output.Expr)
	}
	for _, constraint := range block.Constraints {
		ids = append(ids, constraint.Left, constraint.Right)
	}
	return append(ids, block.Required...)
}
