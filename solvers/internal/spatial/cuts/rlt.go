package cuts

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// RLT cuts (Sherali and Adams, "A Reformulation-Linearization Technique for Solving Discrete and Continuous Nonconvex Problems", 1999).
// A linear constraint b - a·x ≥ 0 times a bound z - zL ≥ 0 is linear in the products z·x[i], where all of those are known.
// The reformulation states each such product of a form and a variable as a derived relation, whose McCormick planes are these cuts.
// They are many and seldom bind, so an LP starts without them.

// RLT is the family of those cuts.
func RLT(system *relax.System) (Separator, int64) {
	var derived rlt
	for k := range system.Relations {
		if system.Relations[k].IsDerived() {
			derived = append(derived, int32(k))
		}
	}
	if derived == nil {
		return nil, 0
	}
	return derived, 0
}

// rlt lists the relations that multiply a constraint by a variable.
type rlt []int32

const (
	// leastRLTViolation is the share of a product's range by which a point must violate a plane, to be worth a cut.
	leastRLTViolation = 1e-2
	// rltNoise is a relative violation that the LP's own tolerance explains.
	rltNoise = 1e-8
)

func (relations rlt) Separate(round Round, sink nodelp.Sink) {
	if !round.StillGains() {
		return
	}
	for _, k := range relations {
		r := &round.Relations[k]
		y := round.TermValue(&r.Y)
		side, least := curve.Below, leastRLTViolation*min(round.TermRange(&r.X).Width()*round.TermRange(&r.Z).Width(), 1+math.Abs(y))
		if y > round.TermValue(&r.X)*round.TermValue(&r.Z) {
			side = curve.Above
		}
		for _, shape := range [...]relax.Shape{relax.LowCorner, relax.HighCorner} {
			cut := relax.Cut{Relation: k, Shape: shape, Side: side}
			if height, ok := round.CutValue(cut); ok && float64(side)*(height-y) > least+rltNoise*(1+math.Abs(y)) {
				sink.AddCut(cut)
			}
		}
	}
}
