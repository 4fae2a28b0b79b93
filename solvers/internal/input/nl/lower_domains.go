package nl

import (
	"fmt"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// stateDomains adds what holds a variable to its catalogue or its steps, which the format has no word for:
// a binary for each value of a catalogue, and a whole number that counts steps. The block's first own variables are the user's.
func stateDomains(block *model.Block, own int) {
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
		if variable.HasStart {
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
}

// angle stands for an inverse trigonometric function of an expression.
type angle struct {
	op             expr.Op
	variable       int
	operand, value expr.ID
}

// state adds the angle's variable, over the function's range, and the row that fixes it.
// The range is the nearest in float64, so it loses only what lies within 1e-15 of its ends.
func (t angle) state(block *model.Block, name string) {
	a := algebra{block.Graph}
	variable := model.Variable{Name: name, Lower: -math.Pi / 2, Upper: math.Pi / 2}
	row := model.Constraint{Name: name, Equal: true}
	switch t.op {
	case expr.Asin:
		row.Left, row.Right = a.Apply(expr.Sin, t.value), t.operand
	case expr.Acos:
		row.Left, row.Right, variable.Lower, variable.Upper = a.Apply(expr.Cos, t.value), t.operand, 0, math.Pi
	default:
		row.Left, row.Right = a.Apply(expr.Sin, t.value), a.mul(t.operand, a.Apply(expr.Cos, t.value))
	}
	block.Variables[t.variable], block.Constraints = variable, append(block.Constraints, row)
}
