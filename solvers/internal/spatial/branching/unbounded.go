package branching

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// UnboundedRange splits a range without an end, for as long as the node's LP gives no bound. No secant or McCormick plane exists
// over such a range. One child gets an end, and the other lies further out, where the cost's growth may rule it out.
func UnboundedRange(n Node) Split {
	if math.IsInf(n.Bound(), -1) || n.Blind() && n.Integral() {
		if aux := unbounded(n); aux != 0 {
			return AtRange(n, aux)
		}
	}
	return Split{}
}

// unbounded returns the variable without an end whose range comes nearest to zero, arguments before the rest; or 0 if none can be split.
func unbounded(n Node) int32 {
	var best int32
	consider := func(aux int32) {
		if x := n.Range(aux); !x.Bounded() && !bnb.BeyondReach(x) && (best == 0 || math.Abs(x.Clamp(0)) < math.Abs(n.Range(best).Clamp(0))) {
			best = aux
		}
	}
	for k := range n.Relations {
		if relation := &n.Relations[k]; !isBoundedCurve(relation) {
			consider(relation.X.Aux)
			consider(relation.Z.Aux)
		}
	}
	if best != 0 {
		return best
	}
	for k := range n.Relations { // a pole is found by splitting its argument
		if relation := &n.Relations[k]; !n.TermRange(&relation.Y).Bounded() && n.Share(relation.X.Aux) > 0 {
			return relation.X.Aux
		}
	}
	for k := range n.Relations {
		consider(n.Relations[k].X.Aux)
	}
	if best != 0 {
		return best
	}
	for _, aux := range n.Columns {
		consider(aux)
	}
	return best
}

// isBoundedCurve reports whether a relation's value is bounded however far out its argument lies, as a cosine's is. That argument can wait.
func isBoundedCurve(r *relax.Relation) bool {
	return r.Kind == relax.Curved && !r.IsPerspective() && r.Curve.Image(interval.Entire).Bounded()
}
