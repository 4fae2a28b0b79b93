package model

import (
	"fmt"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Design is a value for each variable of each block.
type Design [][]float64

// Violation is the error for a design that misses a constraint by more than the tolerance.
type Violation struct {
	Name     string
	Coupling bool
	Amount   float64 // relative to the constraint's scale, as the tolerance is; +Inf where a side is undefined
}

func (v *Violation) Error() string {
	kind := "constraint"
	if v.Coupling {
		kind = "coupling"
	}
	return fmt.Sprintf("%s %s is violated by %.3g", kind, v.Name, v.Amount)
}

// Evaluate returns the design's objective, or the first reason why the design is not feasible.
func (p *Problem) Evaluate(design Design) (float64, error) {
	if len(design) != len(p.Blocks) {
		return 0, fmt.Errorf("the design has %d blocks, the problem %d", len(design), len(p.Blocks))
	}
	objective := 0.0
	gauges := make([]gauge, len(p.Blocks))
	for i, block := range p.Blocks {
		var err error
		if gauges[i], err = block.check(design[i]); err != nil {
			return 0, fmt.Errorf("block %d: %w", i+1, err)
		}
		objective += gauges[i].values[block.Objective]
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
		measure := func() (sizes, sizes) { return coupling.Left.sizes(gauges), coupling.Right.sizes(gauges) }
		if miss := violation(coupling.Left.value(gauges), coupling.Right.value(gauges), coupling.Equal, p.Tolerance(), measure); miss > p.Tolerance() {
			return 0, &Violation{Name: coupling.Name, Coupling: true, Amount: miss}
		}
	}
	return p.withPartsCost(objective, design)
}

// value adds in the order of Merge, so that a design has one verdict whether the problem is divided or not.
func (s Side) value(gauges []gauge) float64 {
	sum := 0.0
	for _, term := range s.Terms {
		sum += gauges[term.Block].values[term.Expr]
	}
	return sum + s.Constant
}

func (s Side) sizes(gauges []gauge) sizes {
	all := constantSizes(s.Constant)
	for _, term := range s.Terms {
		all = all.plus(gauges[term.Block].sizes(term.Expr))
	}
	return all
}

// check returns the values of the block's nodes at a feasible x.
func (b *Block) check(x []float64) (gauge, error) {
	if len(x) != len(b.Variables) {
		return gauge{}, fmt.Errorf("the design has %d variables, the block %d", len(x), len(b.Variables))
	}
	for i, variable := range b.Variables {
		if !variable.Admits(x[i]) {
			return gauge{}, fmt.Errorf("%s = %g is outside its domain", variable.Name, x[i])
		}
	}
	at := gauge{block: b, values: b.Graph.Eval(x, nil)}
	for _, constraint := range b.Constraints {
		if miss := at.violation(constraint); miss > b.Tolerance() {
			return gauge{}, &Violation{Name: constraint.Name, Amount: miss}
		}
	}
	for _, id := range append([]expr.ID{b.Objective}, b.Required...) {
		if math.IsNaN(at.values[id]) {
			return gauge{}, fmt.Errorf("%s is undefined", b.Describe(id))
		}
	}
	return at, nil
}
