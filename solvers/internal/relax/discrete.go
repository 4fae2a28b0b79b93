package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A convex curve lies above each of its secants outside the two points that it joins. So if the argument
// takes no value between them, the secant is a cut, and a deeper one than any tangent. These secants are the convex hull
// of the curve at the admitted values.

// discreteArgument says that a relation's X is made of an auxiliary variable that takes only separate values.
type discreteArgument struct {
	aux    Term
	domain model.Variable
}

// finestStep is the least share of a range that a step must span. A secant's slope is a difference
// of values, and its error is paid over the whole range.
const finestStep = 1e-4

// FindDiscreteArguments marks the curves that get such secants in place of tangents. Perspective cuts take precedence.
func (b *Builder) FindDiscreteArguments() {
	for k := range b.Relations {
		r := &b.Relations[k]
		if r.Kind != Curved || r.IsPerspective() || r.onOff != nil {
			continue
		}
		domain, discrete := b.Domain(r.X.Aux)
		if !discrete && b.Auxiliaries[r.X.Aux].Integer {
			domain, discrete = model.Variable{Integer: true}, true
		}
		if discrete {
			r.discrete = &discreteArgument{Term{Aux: r.X.Aux, Scale: interval.One}, domain}
		}
	}
}

// discreteSecant returns the secant through the argument's values on both sides of the cut's point.
func (r *Relation) discreteSecant(cut Cut, box Box) (plane, bool) {
	within, domain := box[r.X.Aux], &r.discrete.domain
	if !within.Bounded() || curve.TangentSide(r.Curve, r.X.Range(box)) != cut.Side {
		return plane{}, false
	}
	left := domain.Floor(min(within.Clamp((cut.Point-r.X.Offset.Lo)/r.X.Scale.Lo), math.Nextafter(within.Hi, math.Inf(-1))))
	right := domain.Ceil(math.Nextafter(left, math.Inf(1)))
	if !(within.Lo <= left && right <= within.Hi && right-left > finestStep*within.Magnitude()) {
		return plane{}, false
	}
	at := func(value float64) interval.Interval { return r.Curve.Image(r.X.Scale.Scale(value).Add(r.X.Offset)) }
	first, second, from := at(left), at(right), interval.Point(left)
	if first.IsEmpty() || second.IsEmpty() || !(first.Magnitude()+second.Magnitude() < LargestCoefficient) {
		return plane{}, false
	}
	slope := second.Sub(first).Div(interval.Point(right).Sub(from))
	chosen := slope.Mid()
	payment := slope.Sub(interval.Point(chosen)).Mul(within.Sub(from))
	return plane{x: &r.discrete.aux, slopeX: chosen, intercept: first.Sub(from.Scale(chosen)).Add(payment)}, true
}
