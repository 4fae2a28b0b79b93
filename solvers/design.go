package solvers

import (
	"fmt"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Evaluate returns the objective of a design, or the reason why it is not feasible.
// It reads only the blocks' Variables, and uses none of the code that searches.
func (p *Problem) Evaluate(blocks []Block) (float64, error) {
	design, err := p.designOf(blocks)
	if err != nil {
		return 0, err
	}
	return p.model.Evaluate(design)
}

// designOf reads a design by its variables' names.
func (p *Problem) designOf(blocks []Block) (model.Design, error) {
	if p.fromNL && p.composed != nil {
		blocks = p.regrouped(blocks)
	}
	if len(blocks) != len(p.model.Blocks) {
		return nil, fmt.Errorf("the design has %d blocks, the problem %d", len(blocks), len(p.model.Blocks))
	}
	design := make(model.Design, len(blocks))
	for b, block := range p.model.Blocks {
		for _, variable := range block.Variables {
			value, given := blocks[b].Variables[variable.Name]
			if !given {
				return nil, fmt.Errorf("block %d: %s has no value", b+1, variable.Name)
			}
			design[b] = append(design[b], value)
		}
	}
	return design, nil
}

// Names lists the variables and the named expressions of a block, counted from 0, in the file's order.
func (p *Problem) Names(block int) (variables, values []string) {
	for _, variable := range p.model.Blocks[block].Variables {
		variables = append(variables, variable.Name)
	}
	for _, named := range p.model.Blocks[block].Named {
		values = append(values, named.Name)
	}
	return variables, values
}

// blocksOf puts names to a design.
func (p *Problem) blocksOf(design model.Design) []Block {
	blocks := make([]Block, len(design))
	for b, x := range design {
		block := p.model.Blocks[b]
		blocks[b] = Block{Name: block.Name, Variables: map[string]float64{}, Values: map[string]float64{}}
		for v, variable := range block.Variables {
			blocks[b].Variables[variable.Name] = x[v]
			if name := variable.RowName(x[v]); name != "" {
				if blocks[b].Rows == nil {
					blocks[b].Rows = map[string]string{}
				}
				blocks[b].Rows[variable.Name] = name
			}
		}
		for i, value := range block.NamedValues(x) {
			if !math.IsNaN(value) {
				blocks[b].Values[block.Named[i].Name] = value
			}
		}
	}
	return blocks
}
