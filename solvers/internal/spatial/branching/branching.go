// Package branching holds the branching rules, which pick the range to split, and the pseudo-costs that guide them.
//
// A rule only names a variable and a point. The node makes the children, which hold all of its points whatever the rule says,
// so a poor choice costs time and never truth. A new rule is one file here and one line in spatial/plugins.go.
package branching

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Rule returns a split, or the zero Split to leave the choice to the next rule.
type Rule func(Node) Split

// Node is a node that is to be split, with the last point of its LP.
type Node struct {
	nodelp.View
	PseudoCosts PseudoCosts
	Gap         float64 // that its bound still has to gain
}

// Split divides the range of an auxiliary variable at a point.
type Split struct {
	Aux   int32 // 0 for none
	Point float64
	// Fractional says that the LP's point lies between two values of a discrete variable, so that the children's gains update its pseudo-costs.
	Fractional bool
	// UpFirst says that the upper child of a Fractional split is the more promising. Of other splits, it is the child with the LP's point.
	UpFirst bool
}

// Choose returns the split of the first rule that has one.
func Choose(rules []Rule, n Node) Split {
	for _, rule := range rules {
		if split := rule(n); split.Aux != 0 {
			return split
		}
	}
	return Split{}
}

// AtFraction splits a fractional variable. It starts with the nearer value, which keeps a plunge close to the relaxed optimum.
func AtFraction(f nodelp.Fractional) Split {
	return Split{Aux: f.Aux, Point: f.Value, Fractional: true, UpFirst: f.Up <= f.Down}
}

// AtRange splits any variable: where an argument is zero, if that removes a kink or a pole, and else between the LP's point and the middle.
func AtRange(n Node, aux int32) Split {
	const margin = 1e-9 // by which the zero must lie inside the range, relative to its size
	x := n.Range(aux)
	for k := range n.Relations {
		relation := &n.Relations[k]
		breaks := relation.X.Aux == aux && curve.BreaksAtZero(relation.Curve)
		argument := &relation.X
		if relation.Kind == relax.Product && relation.Z.Aux == aux && !n.TermRange(&relation.X).Bounded() {
			breaks, argument = true, &relation.Z
		}
		if zero := -argument.Offset.Lo / argument.Scale.Lo; breaks && min(zero-x.Lo, x.Hi-zero) > margin*math.Abs(zero) {
			return Split{Aux: aux, Point: zero}
		}
	}
	return Split{Aux: aux, Point: toCorner(n, aux, bnb.Divide(x, n.Value(aux)))}
}

// toCorner moves a split of a continuous range to the nearest point of a polyline that reads it. Between two such points the relaxation is exact.
func toCorner(n Node, aux int32, point float64) float64 {
	const margin = 1e-6 // of the range, by which a corner must lie inside it
	if _, discrete := n.Domain(aux); discrete || n.Auxiliaries[aux].Integer {
		return point
	}
	for k := range n.Relations {
		r := &n.Relations[k]
		if polyline, ok := r.Curve.(curve.Polyline); ok && r.X.Aux == aux && n.Violation(k).Size > 0 {
			x := n.TermRange(&r.X).Intersect(polyline.Domain())
			x.Lo, x.Hi = x.Lo+margin*x.Width(), x.Hi-margin*x.Width()
			corner, found := polyline.NearestCorner(x, r.X.Scale.Lo*point+r.X.Offset.Lo)
			if at := (corner - r.X.Offset.Lo) / r.X.Scale.Lo; found && n.Range(aux).Lo < at && at < n.Range(aux).Hi {
				return at
			}
		}
	}
	return point
}
