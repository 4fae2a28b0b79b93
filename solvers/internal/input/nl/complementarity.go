package nl

import (
	"math"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A complementarity row pairs its body with a variable. The body may be positive only where the variable is at its lower bound,
// and negative only where it is at its upper one (Gay, "Writing .nl Files", 2005). The row's own flags say which of the two bounds
// count, since a variable may have further bounds of its own. Towards a side that does not count, the body must not go at all.

// complement is a row's pairing.
type complement struct {
	row, variable    int
	atLower, atUpper bool
}

// readComplement reads the flags and the variable, which counts from 1, and returns the bounds that they put on the row's body.
func (r *reader) readComplement(row int) (lower, upper float64) {
	const hasLower, hasUpper = 1, 2
	flags := r.index("the flags of a complementarity row, from 0 to 3", 4)
	variable := r.index("a variable's number, from 1", len(r.variables)+1) - 1
	if variable < 0 && r.err == nil {
		r.fail("the variable of a complementarity row counts from 1")
	}
	pair := complement{row: row, variable: variable, atLower: flags&hasLower != 0, atUpper: flags&hasUpper != 0}
	r.complements = append(r.complements, pair)
	if pair.atUpper {
		lower = math.Inf(-1)
	}
	if pair.atLower {
		upper = math.Inf(1)
	}
	return lower, upper
}

// checkComplements needs the variables' bounds and names.
func (r *reader) checkComplements() {
	for _, pair := range r.complements {
		if v := r.variables[pair.variable]; pair.atLower && math.IsInf(v.Lower, 0) || pair.atUpper && math.IsInf(v.Upper, 0) {
			r.fail("the complementarity row %s refers to a bound that %s lacks", textfile.Quote(r.constraints[pair.row].name), textfile.Quote(v.Name))
		}
	}
}

// addComplements says of each side that counts: the variable's distance from that bound, or the body, is at most 0.
// A minimum is met to the tolerance, where a product would let both be its square root.
func (r *reader) addComplements(block *model.Block) {
	graph := r.graph
	for _, pair := range r.complements {
		row, domain, x := r.constraints[pair.row], r.variables[pair.variable], graph.Var(pair.variable)
		body := r.body(row.nonlinear, row.linear)
		either := func(distance, push expr.ID) {
			block.Constraints = append(block.Constraints, model.Constraint{Name: row.name, Left: graph.Apply(expr.Min, distance, push), Right: graph.Const(0)})
		}
		if pair.atLower {
			either(graph.Apply(expr.Sub, x, graph.Const(domain.Lower)), body)
		}
		if pair.atUpper {
			either(graph.Apply(expr.Sub, graph.Const(domain.Upper), x), graph.Apply(expr.Neg, body))
		}
	}
}
