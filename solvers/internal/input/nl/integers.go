package nl

import (
	"fmt"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// markIntegers finds the integer variables, which the format tells only by their places:
// they come last in each class of nonlinear variables, and last of all.
func (r *reader) markIntegers() error {
	type class struct{ size, integers int }
	n, whole := r.nonlinear, r.nonlinearIntegers
	if whole == (usage{}) && r.binaries+r.integers == 0 {
		return nil
	}
	inRows, inObjectives := class{n.rows - n.both, whole.rows}, class{n.objectives - n.both, whole.objectives}
	first, second := &inRows, &inObjectives
	if n.objectives <= n.rows {
		first, second = second, first
	}
	if !r.countsAsJuMP() {
		second.size -= first.size // the larger count takes in the class before it
	}
	end := 0
	for _, c := range []class{{n.both, whole.both}, *first, *second} {
		if end += c.size; c.size < c.integers || end > len(r.variables) {
			return r.badIntegerCounts()
		}
		for v := end - c.integers; v < end; v++ {
			r.variables[v].Integer = true
		}
	}
	start := len(r.variables) - r.binaries - r.integers
	if start < end {
		return r.badIntegerCounts()
	}
	for i := range r.variables[start:] {
		v := &r.variables[start+i]
		if v.Integer = true; i < r.binaries {
			v.Lower, v.Upper = max(v.Lower, 0), min(v.Upper, 1)
		}
	}
	return nil
}

func (r *reader) badIntegerCounts() error {
	return fmt.Errorf("%s:7: the header's counts of integer, nonlinear and all variables do not fit together", r.name)
}

// countsAsJuMP reports whether the header's counts of nonlinear variables leave out the other
// class, as JuMP's do: they are then just the variables of the nonlinear rows and of the objective.
func (r *reader) countsAsJuMP() bool {
	if !r.bare || len(r.goals) != 1 || r.nonlinearRows > len(r.constraints) {
		return false
	}
	inRows, inObjective := r.variablesOf(r.constraints[:r.nonlinearRows]), r.variablesOf(r.goals)
	var found usage
	for v := range r.variables {
		if (inRows[v] || inObjective[v]) != (v < r.nonlinear.rows+r.nonlinear.objectives-r.nonlinear.both) {
			return false
		}
		if inRows[v] {
			found.rows++
		}
		if inObjective[v] {
			found.objectives++
		}
		if inRows[v] && inObjective[v] {
			found.both++
		}
	}
	return found == r.nonlinear
}

func (r *reader) variablesOf(rows []row) []bool {
	used := make([]bool, len(r.variables))
	var roots []expr.ID
	for _, row := range rows {
		roots = append(roots, row.nonlinear)
		for _, term := range row.linear {
			used[term.variable] = true
		}
	}
	for id, reached := range r.graph.Reachable(roots...) {
		if node := &r.graph.Nodes[id]; reached && node.Op == expr.Var {
			used[node.Variable] = true
		}
	}
	return used
}
