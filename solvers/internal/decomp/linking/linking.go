// Package linking states a problem in the form that Lagrangian relaxation needs (Geoffrion, 1974), with a copy of
// each shared variable for every block that has it (Guignard and Kim, 1987):
//
//	minimise    Σ cost[b](x[b])              over the blocks b, each within its own constraints
//	subject to  w[i] = w[j]                  for the copies i, j of a shared variable
//	            constant + Σ ±w[i] <= 0      (or == 0) over the terms i of a coupling
//
// Each linking variable w[i] is an expression of one block. The linking constraints are the only ones that read
// several blocks. With a price λ[i] on each linking variable they are dropped, and the blocks fall apart:
//
//	L(λ) = constant(λ) + Σ min (cost[b] + λ[b]·w[b])
//
// L(λ) bounds the optimum from below if the prices are balanced, which means that they charge no feasible design
// anything above zero. This package is the one place that makes prices so.
package linking

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Structure is a problem's blocks and what links them. Nothing may change it once a search has begun.
type Structure struct {
	Sense       float64 // the factor that turns an objective into a cost
	Blocks      []Block
	Variables   []Variable   // block by block; within a block those of parts, then copies, then terms
	Constraints []Constraint // the shared variables, then the couplings

	// PartVariables gives, by part and user, the linking variable of the part's first variable. The others follow it.
	// They belong to no constraint, since only a platform says which of them must agree.
	PartVariables [][]int

	places []int // of the blocks in the user's problem; nil if they are the same
}

// Block is a block with its linking variables.
type Block struct {
	Model   *model.Block   // the problem's, with a node for each linked variable that no expression reads
	Outputs []model.Output // its objective, and then its linking variables
	First   int            // the number of its first linking variable in the Structure
}

// None stands for an index that does not apply.
const None = -1

// Variable is a linking variable: a copy of a shared variable or of a part's variable, or a term of a coupling.
// Its price is on its logarithm if Log is set.
type Variable struct {
	model.Output
	Block      int
	Constraint int            // None for a part's variable
	CopyOf     int            // the variable of the block that it is; None for a term
	Sign       float64        // -1 for a term on the right side of its coupling, and else 1
	Domain     model.Variable // the values that it can take, as far as its declaration or its form shows
	Alias      int            // the first linking variable of its block that is the same expression
}

// Constraint is a linking constraint. That of a shared variable says that its Variables are equal.
// That of a coupling says Constant + Σ sign·variable <= 0, or == 0.
type Constraint struct {
	Name      string
	Variables []int // in rising order
	Shared    bool
	Equal     bool
	Constant  interval.Interval
}

// New finds the linking variables and constraints of a problem. With logPrices, a variable whose copies are all
// positive is priced by its logarithm. Copies agree exactly when their logarithms do, so the bound holds alike.
func New(problem model.Component, logPrices bool) *Structure {
	b := builder{
		Structure: Structure{Sense: problem.Sense(), places: problem.Places}, problem: problem.Problem, logPrices: logPrices,
		own: make([][]Variable, len(problem.Blocks)), integral: make([][]bool, len(problem.Blocks)),
	}
	for _, block := range problem.Blocks {
		extended := *block
		b.Blocks = append(b.Blocks, Block{Model: &extended, Outputs: []model.Output{{Expr: block.Objective}}})
	}
	for _, part := range problem.Parts {
		b.addPart(part)
	}
	for _, group := range problem.Shared {
		b.addCopies(group, len(b.Constraints))
		b.Constraints = append(b.Constraints, Constraint{Name: group.Name, Shared: true})
	}
	for _, coupling := range problem.Couplings {
		b.addTerms(coupling.Left, 1)
		b.addTerms(coupling.Right, -1)
		b.Constraints = append(b.Constraints, Constraint{Name: coupling.Name, Equal: coupling.Equal, Constant: coupling.Offset()})
	}
	b.number()
	structure := b.Structure
	return &structure
}

// builder gathers each block's linking variables, and numbers them once all are known.
type builder struct {
	Structure
	problem   *model.Problem
	logPrices bool
	own       [][]Variable // by block
	integral  [][]bool     // by block and expression; nil until a term needs it
}

// addPart leaves PartVariables counted from each block's first linking variable.
func (b *builder) addPart(part model.Part) {
	firsts := make([]int, len(part.Users))
	for i, user := range part.Users {
		firsts[i] = len(b.own[user.Block])
	}
	for v := range part.Variables {
		b.addCopies(model.Shared{Copies: part.Copies(v)}, None)
	}
	b.PartVariables = append(b.PartVariables, firsts)
}

func (b *builder) addCopies(group model.Shared, constraint int) {
	declared := func(c model.Copy) model.Variable { return b.problem.Blocks[c.Block].Variables[c.Variable] }
	logarithmic := b.logPrices && !slices.ContainsFunc(group.Copies, func(c model.Copy) bool { return !(declared(c).Lower > 0) })
	var common model.Variable
	if constraint != None {
		common = b.problem.Domain(group)
	}
	for _, c := range group.Copies {
		variable := Variable{Output: model.Output{Log: logarithmic}, Block: c.Block, Constraint: constraint, CopyOf: c.Variable, Sign: 1, Domain: common}
		if constraint == None { // the users of a part need not agree, so each keeps its own values
			variable.Domain = declared(c)
		}
		block := b.Blocks[c.Block].Model
		block.Graph, variable.Expr = block.Graph.WithVar(c.Variable)
		b.own[c.Block] = append(b.own[c.Block], variable)
	}
}

// addTerms adds one side of the coupling that becomes the next constraint.
func (b *builder) addTerms(side model.Side, sign float64) {
	for _, term := range side.Terms {
		b.own[term.Block] = append(b.own[term.Block], Variable{
			Output: model.Output{Expr: term.Expr, Limited: true},
			Block:  term.Block, Constraint: len(b.Constraints), CopyOf: None, Sign: sign, Domain: b.domainOf(term),
		})
	}
}

// domainOf returns the values that a term can take: a variable's own, whole numbers, or any.
func (b *builder) domainOf(term model.Term) model.Variable {
	block := b.Blocks[term.Block].Model
	if node := block.Graph.Nodes[term.Expr]; node.Op == expr.Var {
		return block.Variables[node.Variable]
	}
	if b.integral[term.Block] == nil {
		b.integral[term.Block] = integralNodes(block)
	}
	return model.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Integer: b.integral[term.Block][term.Expr]}
}

// number puts the linking variables into one list, and tells the blocks, the constraints and the parts their numbers.
func (b *builder) number() {
	count := 0
	for _, own := range b.own {
		count += len(own)
	}
	b.Variables = slices.Grow(b.Variables, count)
	for index, own := range b.own {
		block, aliases := &b.Blocks[index], map[expr.ID]int{}
		block.First = len(b.Variables)
		for _, variable := range own {
			v := len(b.Variables)
			if _, known := aliases[variable.Expr]; !known {
				aliases[variable.Expr] = v
			}
			if variable.Alias = aliases[variable.Expr]; variable.Constraint != None {
				b.Constraints[variable.Constraint].Variables = append(b.Constraints[variable.Constraint].Variables, v)
			}
			b.Variables, block.Outputs = append(b.Variables, variable), append(block.Outputs, variable.Output)
		}
	}
	for k, part := range b.problem.Parts {
		for i, user := range part.Users {
			b.PartVariables[k][i] += b.Blocks[user.Block].First
		}
	}
}

// Count is the number of the block's linking variables.
func (b *Block) Count() int { return len(b.Outputs) - 1 }

// Own is the block's share of a list by linking variable; nil of nil.
func (b *Block) Own(all []float64) []float64 {
	if all == nil {
		return nil
	}
	return all[b.First:][:b.Count()]
}

// Subproblem is the block's term of the Lagrangian: the least of weight·objective + prices·(its linking variables).
// The prices are the block's own, and nil ones are zero. The caller may then narrow the ranges, which are entire.
func (b *Block) Subproblem(weight float64, prices []float64) model.Priced {
	p := model.Priced{Block: b.Model, Outputs: b.Outputs, Prices: make([]float64, len(b.Outputs)), Ranges: make([]interval.Interval, len(b.Outputs))}
	p.Prices[0] = weight
	copy(p.Prices[1:], prices)
	for k := range p.Ranges {
		p.Ranges[k] = interval.Entire
	}
	return p
}

// VariablesOf returns a block's linking variables.
func (s *Structure) VariablesOf(block int) []Variable {
	return s.Variables[s.Blocks[block].First:][:s.Blocks[block].Count()]
}

// Value is a linking variable's value at a point of its block.
func (s *Structure) Value(variable int, point model.Point) float64 {
	return point.Values[1+variable-s.Blocks[s.Variables[variable].Block].First]
}

// HasShared reports whether some linking constraint is that of a shared variable.
func (s *Structure) HasShared() bool { return len(s.Constraints) > 0 && s.Constraints[0].Shared }

// HasCouplings reports whether some linking constraint is a coupling.
func (s *Structure) HasCouplings() bool {
	return len(s.Constraints) > 0 && !s.Constraints[len(s.Constraints)-1].Shared
}

// IsTerm reports whether the variable is a term of a coupling, and not a copy.
func (v *Variable) IsTerm() bool { return v.CopyOf == None }
