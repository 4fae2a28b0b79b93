package branching

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// The LP's point may give discrete variables values that sit right on a jump or a pole, as n = 3 does in floor(n/3), and take
// the wrong side of it. Those values are split off from the others, so that exact arithmetic can decide them (reform/ties.go).

// largestTied is the size up to which neighbouring whole numbers are sure to differ in float64.
const largestTied = 1e15

// Tie splits a variable of such a tie, next to its value.
func Tie(n Node) Split {
	aux, _ := tied(n.View)
	if aux == 0 {
		return Split{}
	}
	domain, _ := n.Domain(aux)
	value := n.Range(aux).Clamp(domain.Nearest(n.Value(aux)))
	if value == n.Range(aux).Hi { // a split puts its point in the lower child
		value = domain.Floor(math.Nextafter(value, math.Inf(-1)))
	}
	return Split{Aux: aux, Point: value}
}

// AtFixedTie reports whether the LP's point is on a tie whose variables are fixed, so that the node should be compiled again.
func AtFixedTie(view nodelp.View) bool {
	aux, found := tied(view)
	return found && aux == 0 && view.CanFix(view.VariableRanges())
}

// tied reports whether the LP's point is on a tie, and returns one of its variables that is not fixed, or 0.
func tied(view nodelp.View) (aux int32, found bool) {
	if !view.HasTies() || !view.Integral() {
		return 0, false
	}
	values := make([]float64, len(view.Auxiliaries))
	for aux := range values {
		values[aux] = view.Value(int32(aux))
	}
	variables, found := view.Tied(view.X(), values)
	for _, term := range variables {
		if _, discrete := view.Domain(term.Aux); discrete && !view.Range(term.Aux).IsPoint() && math.Abs(view.Value(term.Aux)) < largestTied {
			return term.Aux, true
		}
	}
	return 0, found
}
