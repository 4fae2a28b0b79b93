package cuts

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Polar cuts. The products C = r·cos t and S = r·sin t are a point at the distance r ≥ 0 from the origin. For any direction φ,
//
//	C·cos φ + S·sin φ = r·cos(t - φ),
//
// and the range of t bounds the last factor. That gives the hull of the sector: tangents of its arc, its two sides and its chord
// (Coffrin, Hijazi and Van Hentenryck, 2017). In a power network r is a product v·w, and (a·v - w/a)² ≥ 0 bounds it by v² and w².
// With the tangents, these planes make the cone C² + S² ≤ v²·w² (Jabr, 2006).

const (
	polarStep = "polar cut"
	// A point must violate a cut by leastPolarViolation of the radius, and by polarShare of it for each squared radian of the angle's range.
	leastPolarViolation, polarShare = 1e-8, 1e-5
	// sectorEffort is the effort of trying the cuts of one sector, and polarCutEffort that of working one out.
	sectorEffort, polarCutEffort = 400, 1000
)

// sector is a pair of products of one radius with the cosine and the sine of one angle.
type sector struct {
	radius, angle, cos, sin relax.Term
	squares                 []relax.Affine // of v and w, if the radius is their product and both are known
}

// sectors is the separator of a case.
type sectors []sector

// Polar is the family of those cuts.
func Polar(system *relax.System) (Separator, int64) {
	if !system.Reformulated {
		return nil, 0
	}
	type pair struct{ radius, angle relax.Term }
	var all sectors
	cosines := map[pair]relax.Term{}
	for _, wave := range [...]curve.Curve{curve.Cos{}, curve.Sin{}} {
		for k := range system.Relations {
			radius, angle, ok := timesWave(system, &system.Relations[k], wave)
			if !ok {
				continue
			}
			if cos, paired := cosines[pair{radius, angle}]; wave == (curve.Cos{}) {
				cosines[pair{radius, angle}] = system.Relations[k].Y
			} else if paired {
				all = append(all, sector{radius, angle, cos, system.Relations[k].Y, squaresOfFactors(system, radius)})
			}
		}
	}
	if all == nil {
		return nil, 0
	}
	return all, relax.PartEffort * int64(len(system.Relations))
}

// timesWave reads a relation as Y = radius·wave(angle). Both terms are exact, since inexact ones may look alike and differ.
func timesWave(system *relax.System, r *relax.Relation, wave curve.Curve) (radius, angle relax.Term, ok bool) {
	if r.Kind != relax.Product {
		return radius, angle, false
	}
	for _, factors := range [...][2]relax.Term{{r.X, r.Z}, {r.Z, r.X}} {
		if of := definition(system, factors[1], relax.CurveValue); of != nil && of.Curve == wave && !of.IsPerspective() {
			return factors[0], of.X, factors[0].Exact() && of.X.Exact()
		}
	}
	return radius, angle, false
}

// definition returns the relation whose value the term is, if that is a column of this kind; and else nil.
func definition(system *relax.System, t relax.Term, kind relax.SourceKind) *relax.Relation {
	if source := system.Auxiliaries[t.Aux].Source; source.Kind == kind && system.Relations[source.Relation].Y == t {
		return &system.Relations[source.Relation]
	}
	return nil
}

// squaresOfFactors returns v² and w², if the term is v·w and both are known; and else nil.
func squaresOfFactors(system *relax.System, t relax.Term) (squares []relax.Affine) {
	product := definition(system, t, relax.ProductValue)
	if product == nil {
		return nil
	}
	for _, factor := range [...]relax.Term{product.X, product.Z} {
		known := system.Products[factor.Aux]
		k := slices.IndexFunc(known, func(p relax.KnownProduct) bool { return p.Other == factor.Aux })
		if k < 0 || factor.Scale != interval.One || !factor.Offset.IsZero() {
			return nil
		}
		squares = append(squares, known[k].Value)
	}
	return squares
}

func (all sectors) Separate(round Round, sink nodelp.Sink) {
	if !round.StillGains() {
		return
	}
	sink.Spend(sectorEffort * int64(len(all)))
	for i := range all {
		s := &all[i]
		if round.TermRange(&s.radius).Lo < 0 {
			continue
		}
		s.cut(round, sink, math.Atan2(round.TermValue(&s.sin), round.TermValue(&s.cos)), -1)
		if angle := round.TermRange(&s.angle); angle.Width() < math.Pi {
			for _, direction := range [...]float64{angle.Mid(), angle.Lo + math.Pi/2, angle.Hi - math.Pi/2} {
				s.cut(round, sink, direction, 1)
			}
		}
		s.boundRadius(round, sink)
	}
}

// cut bounds sign·(C·cos φ + S·sin φ) from below, if the LP's point violates that.
func (s *sector) cut(round Round, sink nodelp.Sink, direction, sign float64) {
	angle := round.TermRange(&s.angle)
	least := -1.0
	if sign > 0 {
		least = min(math.Cos(angle.Lo-direction), math.Cos(angle.Hi-direction))
	}
	sin, cos := math.Sincos(direction)
	radius := round.TermValue(&s.radius)
	if !(sign*(cos*round.TermValue(&s.cos)+sin*round.TermValue(&s.sin)) < (least-s.tolerance(round))*radius) {
		return
	}
	phi := interval.Point(direction)
	var total relax.Affine
	total.Add(s.cos, phi.Cos().Scale(sign))
	total.Add(s.sin, phi.Sin().Scale(sign))
	total.Add(s.radius, interval.Point(-angle.Sub(phi).Cos().Scale(sign).Lo))
	addPolarCut(round, sink, total)
}

func (s *sector) tolerance(round Round) float64 {
	width := min(1, round.TermRange(&s.angle).Width())
	return leastPolarViolation + polarShare*width*width
}

// boundRadius adds a·v² + w²/a ≥ 2·v·w, for the a that the LP's point violates most.
func (s *sector) boundRadius(round Round, sink nodelp.Sink) {
	if s.squares == nil {
		return
	}
	first, second := round.SumValue(&s.squares[0]), round.SumValue(&s.squares[1])
	if !(first > 0 && second > 0 && math.Sqrt(first*second) < (1-s.tolerance(round))*round.TermValue(&s.radius)) {
		return
	}
	a := interval.Point(math.Sqrt(second / first))
	var total relax.Affine
	total.AddSum(s.squares[0], a)
	total.AddSum(s.squares[1], interval.One.Div(a))
	total.Add(s.radius, interval.Point(-2))
	addPolarCut(round, sink, total)
}

// addPolarCut adds "total ≥ 0".
func addPolarCut(round Round, sink nodelp.Sink, total relax.Affine) {
	sink.Spend(polarCutEffort)
	if row, ok := round.AtLeast(total, 0); ok {
		sink.Add(row, proof.Reason{Rule: proof.Envelope, Step: polarStep})
	}
}
