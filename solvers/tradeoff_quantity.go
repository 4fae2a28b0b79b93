package solvers

import (
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// setQuantityApart takes the last coupling, which states Input.Against, out of a problem that was just read.
// The quantity must be defined at a design, whatever its limit.
func (p *Problem) setQuantityApart() {
	last := len(p.model.Couplings) - 1
	against := p.model.Couplings[last]
	p.against, p.model.Couplings = &against, p.model.Couplings[:last:last]
	for _, term := range against.Left.Terms {
		block := p.model.Blocks[term.Block]
		if block.Graph.Nodes[term.Expr].Op.Arity() > 0 {
			block.Required = append(block.Required, term.Expr)
		}
	}
}

// readQuantityOfNL reads an expression of an .nl file's variables. It may join any of them, so the problem stays the one block that it is given.
func (p *Problem) readQuantityOfNL(whole *model.Problem, text string) error {
	parsed, err := formula.ParseExpression(text)
	if err != nil {
		return fmt.Errorf("the second quantity: %w", err)
	}
	block := *whole.Blocks[0]
	block.Graph, block.Required = &expr.Graph{Nodes: slices.Clone(block.Graph.Nodes)}, slices.Clone(block.Required)
	p.model = &model.Problem{Maximize: whole.Maximize, Blocks: []*model.Block{&block}}
	leaves := make([]expr.ID, len(parsed.Symbols))
	for i, symbol := range parsed.Symbols {
		name := symbol.Name
		if symbol.Block != 0 {
			name = fmt.Sprintf("%s[%d]", name, symbol.Block)
		}
		copies, known := p.variablesNamed(name)
		if constant, isConstant := formula.Constant(name); copies != nil {
			leaves[i] = block.Graph.Var(copies[0].Variable)
		} else if isConstant {
			leaves[i] = block.Graph.Const(constant)
		} else if symbol.Sum != nil {
			return fmt.Errorf("%s: the second quantity cannot use sum, since an .nl file has only variables", p.name)
		} else {
			return fmt.Errorf("%s: the second quantity reads %s, which is no variable%s", p.name, textfile.Quote(name), textfile.Suggest(name, known))
		}
	}
	root := block.Graph.Import(&parsed.Graph, func(i int) expr.ID { return leaves[i] })[parsed.Root]
	p.model.Couplings = []model.Coupling{{Name: text, Left: model.Side{Terms: []model.Term{{Expr: root}}}}}
	p.setQuantityApart()
	return nil
}
