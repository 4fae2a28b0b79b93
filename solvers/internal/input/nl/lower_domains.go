package nl

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// stateDomains adds what holds a variable to its catalogue or its steps, which the format has no word for:
// a binary for each value of a catalogue, and a whole number that counts steps. The block's first own variables are the user's.
// It returns the variables that it has treated so.
func stateDomains(block *model.Block, own int) (discrete []int) {
	a := algebra{block.Graph}
	add := func(v model.Variable) expr.ID {
		block.Variables = append(block.Variables, v)
		return a.Var(len(block.Variables) - 1)
	}
	equate := func(name string, left, right expr.ID) {
		block.Constraints = append(block.Constraints, model.Constraint{Name: name, Left: left, Right: right, Equal: true})
	}
	for v := range own {
		variable := block.Variables[v]
		if variable.Values == nil && variable.Step == 0 {
			continue
		}
		within, start := variable.Range(), 0.0
		if within.IsEmpty() {
			block.Variables[v] = model.Variable{Name: variable.Name, Lower: 1} // crossed, and so as empty
			continue
		}
		if discrete = append(discrete, v); variable.HasStart {
			start = variable.Nearest(variable.Start)
		}
		block.Variables[v] = model.Variable{Name: variable.Name, Lower: within.Lo, Upper: within.Hi, Start: start, HasStart: variable.HasStart}
		if variable.Values == nil {
			steps := func(x float64) float64 { return math.Round(x / variable.Step) }
			count := add(model.Variable{
				Name: variable.Name + ".steps", Lower: steps(within.Lo), Upper: steps(within.Hi), Integer: true,
				Start: steps(start), HasStart: variable.HasStart,
			})
			equate(variable.Name+".step", a.sub(a.Var(v), a.mul(a.Const(variable.Step), count)), a.Const(0))
			continue
		}
		var choices, terms []expr.ID
		for _, value := range variable.Values {
			if within.Contains(value) {
				choice := add(model.Variable{
					Name: fmt.Sprintf("%s=%v", variable.Name, value), Upper: 1, Integer: true,
					Start: float64(number(value == start)), HasStart: variable.HasStart,
				})
				choices, terms = append(choices, choice), append(terms, a.mul(a.Const(value), choice))
			}
		}
		equate(variable.Name+".choice", a.total(choices), a.one())
		equate(variable.Name+".value", a.sub(a.Var(v), a.total(terms)), a.Const(0))
	}
	return discrete
}

// restoreDomains gives the marked variables the catalogue or the steps that the rows of stateDomains imply. Without that, they could
// miss their values by the tolerance, which a pole or a jump turns into another optimum. The rows and their variables stay.
func restoreDomains(block *model.Block, marked []int) {
	walker := rewrite.NewWalker(block.Graph)
	isMarked, oneOf := map[int]bool{}, map[int][]term{} // for a binary, the row in which it and others add up to 1
	for _, v := range marked {
		isMarked[v] = true
	}
	var definitions [][]term
	for _, c := range block.Constraints {
		terms, total, isLinear := linearEquation(block, walker, c)
		switch {
		case !isLinear:
		case total == 0:
			definitions = append(definitions, terms)
		case total == 1 && !slices.ContainsFunc(terms, func(t term) bool { return t.coefficient != 1 || !isBinary(block.Variables[t.variable]) }):
			for _, t := range terms {
				oneOf[t.variable] = terms
			}
		}
	}
	for _, terms := range definitions {
		at := slices.IndexFunc(terms, func(t term) bool { return isMarked[t.variable] && t.coefficient == 1 })
		if at < 0 {
			continue
		}
		variable := &block.Variables[terms[at].variable]
		if implied := impliedDomain(block, slices.Delete(terms, at, at+1), oneOf); implied.Discrete() {
			*variable = variable.Common(implied)
		}
	}
}

func isBinary(v model.Variable) bool { return v.Integer && v.Lower == 0 && v.Upper == 1 }

// linearEquation reads a constraint as terms that add up to a number.
func linearEquation(block *model.Block, walker *rewrite.Walker, c model.Constraint) (terms []term, total float64, isLinear bool) {
	if !c.Equal {
		return nil, 0, false
	}
	for i, side := range [...]expr.ID{c.Left, c.Right} {
		for _, t := range walker.Terms(side, func(expr.ID) bool { return true }) {
			switch node, weight := block.Graph.Nodes[t.Expr], t.Weight*float64(1-2*i); {
			case node.Op == expr.Const:
				total -= weight * node.Value
			case node.Op != expr.Var || math.IsNaN(weight-weight):
				return nil, 0, false
			case weight != 0:
				terms = append(terms, term{int(node.Variable), weight})
			}
		}
	}
	return terms, total, true
}

// impliedDomain holds the values that cancel the terms: a catalogue if just one of their variables can be 1, or the steps of one whole number.
func impliedDomain(block *model.Block, terms []term, oneOf map[int][]term) model.Variable {
	domain := model.Variable{Lower: math.Inf(-1), Upper: math.Inf(1)}
	if len(terms) == 0 {
		return domain
	}
	choices := oneOf[terms[0].variable]
	if choices != nil && !slices.ContainsFunc(terms, func(t term) bool { return oneOf[t.variable] == nil || &oneOf[t.variable][0] != &choices[0] }) {
		values := map[int]float64{}
		for _, t := range terms {
			values[t.variable] -= t.coefficient
		}
		for _, choice := range choices {
			domain.Values = append(domain.Values, values[choice.variable])
		}
		slices.Sort(domain.Values)
		domain.Values = slices.Compact(domain.Values)
	} else if len(terms) == 1 && block.Variables[terms[0].variable].Integer {
		domain.Step = math.Abs(terms[0].coefficient)
	}
	return domain
}
