// Package model is the problem as every reader delivers it and every method takes it:
// blocks, the variables that they share, and constraints that add up over them.
package model

import "github.com/quasisep/quasisep/solvers/internal/model/expr"

// Problem optimises the sum of its blocks' objectives.
type Problem struct {
	Maximize  bool
	Blocks    []*Block
	Shared    []Shared // no variable is in two groups
	Couplings []Coupling
	Parts     []Part // whose sharing is left to the solver; Merge and Components leave them out
}

// Block is one independent part. Its expressions are nodes of Graph, over Variables.
type Block struct {
	Name        string // the user's label, or empty
	Graph       *expr.Graph
	Variables   []Variable
	Objective   expr.ID
	Constraints []Constraint
	Named       []Named   // reported with a design
	Required    []expr.ID // must be defined at a feasible point, though nothing else reads them

	OwnTolerance float64 // takes the place of Tolerance unless it is 0; the same in all blocks of a problem
}

// Variable is a decision. Bounds may be infinite; crossed bounds make the problem infeasible.
type Variable struct {
	Name         string
	Lower, Upper float64
	Integer      bool

	Values []float64 // a catalogue in rising order: the only values within the bounds that it may take
	Step   float64   // if positive, it may take only multiples of this

	IsRow    bool     // it is the number of a catalogue's row, from 1, so its order means nothing
	RowNames []string // if those rows have names

	Start    float64 // where local solves begin
	HasStart bool
}

// RowName is the name of the catalogue's row that a value chooses, or empty.
func (v Variable) RowName(value float64) string {
	if !(value >= 1 && value <= float64(len(v.RowNames))) {
		return ""
	}
	return v.RowNames[int(value)-1]
}

// Constraint is Left <= Right, or Left == Right.
type Constraint struct {
	Name        string
	Left, Right expr.ID
	Equal       bool
}

// Named is an expression with the user's name for it.
type Named struct {
	Name string
	Expr expr.ID
}

// Shared is a group of two or more variables, each in another block, that take one value.
type Shared struct {
	Name   string // for people, such as "ro[1-5]"
	Copies []Copy
}

// Copy is a variable of a block, both counted from 0.
type Copy struct{ Block, Variable int }

// Coupling is Left <= Right, or Left == Right, where both sides add up over blocks.
type Coupling struct {
	Name        string
	Left, Right Side
	Equal       bool
}

// Side is a constant plus terms.
type Side struct {
	Constant float64
	Terms    []Term
}

// Term is an expression of one block.
type Term struct {
	Block int
	Expr  expr.ID
}
