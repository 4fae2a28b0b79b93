package cuts

import (
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// The envelopes of a curve from points are the edges of the convex hull of its points within the range (Falk and Soland, 1969).
// They are finitely many and exact, so the violated ones are added whatever the curve's shape, where a smooth curve that bends both ways is left to branching.

// Polylines is the family of those cuts.
func Polylines(system *relax.System) (Separator, int64) {
	var found polylines
	for k := range system.Relations {
		if _, isPolyline := system.Relations[k].Curve.(curve.Polyline); isPolyline {
			found = append(found, int32(k))
		}
	}
	if found == nil {
		return nil, 0
	}
	return found, 0
}

// polylines lists the relations of such curves.
type polylines []int32

// pointEffort is the effort of finding an envelope, for each point of its curve.
const pointEffort = 10

func (relations polylines) Separate(round Round, sink nodelp.Sink) {
	const leastViolation = 1e-9 // of the value's range
	if !round.StillGains() {
		return
	}
	for _, k := range relations {
		violation, r := round.Violation(int(k)), &round.Relations[k]
		if violation.Size > leastViolation*round.TermRange(&r.Y).Width() {
			sink.Spend(pointEffort * int64(len(r.Curve.(curve.Polyline).X)))
			sink.AddIfViolated(relax.Cut{Relation: k, Shape: relax.Tangent, Side: violation.Side, Point: round.ArgumentValue(r)}, violation.Size)
		}
	}
}
