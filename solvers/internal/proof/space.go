package proof

import "github.com/quasisep/quasisep/solvers/internal/base/interval"

// Design is the values of each block's variables.
type Design = [][]float64

// Region is a box in a space.
type Region struct {
	Space Space               // nil for that of the recorder which is told
	Box   []interval.Interval // by variable; nil for all of the space
}

// Space gives a node's numbered variables and its cost their meaning. The concrete type of a space holds
// what it stands for, such as a compiled case and its prices.
type Space interface {
	// Locate returns a feasible design of the enclosing space as a point of this one.
	// It reports false if the design is none of this space's points, as when it lies in another case.
	Locate(design Design) (Point, bool)
	// Name describes a variable to a user.
	Name(variable int) string
}

// Point is a design in the terms of a space.
type Point struct {
	Design Design    // as the spaces within this one read it
	Values []float64 // by variable; NaN where one has no value
	// Sizes and Errors may be nil. They have, by variable, the size of the terms that a value adds up,
	// and how far inexact coefficients may have moved it.
	Sizes, Errors []float64
	// Cost is what the space's bounds are bounds on, and Size the sum of its terms' absolute values.
	Cost, Size float64
}

// Projection is a space without variables or a cost of its own. It passes a part of a design on to the sub-solves
// within it: a component's blocks, or all blocks merged into one.
type Projection func(Design) Design

// Locate returns the projected design.
func (p Projection) Locate(design Design) (Point, bool) { return Point{Design: p(design)}, true }

// Name returns nothing, since there are no variables.
func (Projection) Name(int) string { return "" }

// EnterBlock returns the recorder for the solves of one block of r's problem, or nil if r is nil.
func EnterBlock(r Recorder, block int) Recorder {
	if r == nil {
		return nil
	}
	return Enter(r, Block(block), "a block")
}

// Block is the projection on one block, by its index.
type Block int

// Locate returns the design of that block alone.
func (b Block) Locate(design Design) (Point, bool) { return Point{Design: design[b : b+1]}, true }

// Name returns nothing, since there are no variables.
func (Block) Name(int) string { return "" }

// Component is the projection on some blocks, by their rising indices.
type Component []int

// Locate returns the design of those blocks alone.
func (c Component) Locate(design Design) (Point, bool) {
	part := make(Design, len(c))
	for i, block := range c {
		part[i] = design[block]
	}
	return Point{Design: part}, true
}

// Name returns nothing, since there are no variables.
func (Component) Name(int) string { return "" }
