package model

import (
	"fmt"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/expr"
)

// Tolerance is by how much a design may miss a constraint, relative to max(1, |left|, |right|).
const Tolerance = 1e-6

// Design is a value for each variable of each block.
type Design [][]float64

// Violation is by how much the sides miss their relation, on Tolerance's scale; +Inf if one is undefined.
func Violation(left, right float64, equal bool) float64 {
	excess := left - right
	if equal {
		excess = math.Abs(excess)
	}
	if math.IsNaN(excess) {
		return math.Inf(1)
	}
	return max(0, excess) / max(1, math.Abs(left), math.Abs(right))
}

// Evaluate returns the design's objective, or the first reason why the design is not feasible.
func (p *Problem) Evaluate(design Design) (float64, error) {
	if len(design) != len(p.Blocks) {
		return 0, fmt.Errorf("the design has %d blocks, the problem %d", len(design), len(p.Blocks))
	}
	objective := 0.0
	values := make([][]float64, len(p.Blocks))
	for i, block := range p.Blocks {
		var err error
		if values[i], err = block.check(design[i]); err != nil {
			return 0, fmt.Errorf("block %d: %w", i+1, err)
		}
		objective += values[i][block.Objective]
	}
	for _, group := range p.Shared {
		first := group.Copies[0]
		for _, other := range group.Copies[1:] {
			if design[other.Block][other.Variable] != design[first.Block][first.Variable] {
				return 0, fmt.Errorf("the copies of %s differ", group.Name)
			}
		}
	}
	for _, coupling := range p.Couplings {
		if miss := Violation(coupling.Left.value(values), coupling.Right.value(values), coupling.Equal); miss > Tolerance {
			return 0, fmt.Errorf("coupling %s is violated by %.3g", coupling.Name, miss)
		}
	}
	return objective, nil
}

func (s Side) value(values [][]float64) float64 {
	sum := s.Constant
	for _, term := range s.Terms {
		sum += values[term.Block][term.Expr]
	}
	return sum
}

// check returns the values of the block's nodes at a feasible x.
func (b *Block) check(x []float64) ([]float64, error) {
	if len(x) != len(b.Variables) {
		return nil, fmt.Errorf("the design has %d variables, the block %d", len(x), len(b.Variables))
	}
	for i, variable := range b.Variables {
		if !variable.Admits(x[i]) {
			return nil, fmt.Errorf("%s = %g is outside its domain", variable.Name, x[i])
		}
	}
	values := b.Graph.Eval(x, nil)
	for _, constraint := range b.Constraints {
		if miss := Violation(values[constraint.Left], values[constraint.Right], constraint.Equal); miss > Tolerance {
			return nil, fmt.Errorf("constraint %s is violated by %.3g", constraint.Name, miss)
		}
	}
	for _, id := range append([]expr.ID{b.Objective}, b.Required...) {
		if math.IsNaN(values[id]) {
			return nil, fmt.Errorf("%s is undefined", b.Describe(id))
		}
	}
	return values, nil
}
