package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// Where a binary switches a curve's argument off, a tangent can be lifted by as much as the curve
// lies above it at the off value: the perspective cut of Frangioni and Gentile (2006).

// onOff says that X lies in off whenever on is 0. Otherwise on is 1.
type onOff struct {
	on  Term
	off interval.Interval
}

const (
	// narrowestOn is the share of an argument's range below which it counts as switched off.
	narrowestOn = 1e-6
	// probeEffort limits the search for such binaries, and probeSweeps how far each is followed.
	probeEffort = 5e7
	probeSweeps = 3
)

// FindOnOff probes: it sets each binary to 0 and to 1, and sees which arguments of convex relations propagation then pins.
func (b *Builder) FindOnOff() {
	if !slices.ContainsFunc(b.Columns, b.IsBinary) {
		return
	}
	var open []*Relation
	for k := range b.Relations {
		if r := &b.Relations[k]; r.Kind == Curved && !r.IsPerspective() && !b.IsBinary(r.X.Aux) {
			if side := curve.TangentSide(r.Curve, r.X.Range(b.Box)); side != 0 && r.needs(side) {
				open = append(open, r)
			}
		}
	}
	var propagator Propagator
	box := make(Box, len(b.Box))
	for _, q := range b.Columns {
		if len(open) == 0 || propagator.Effort > probeEffort || b.stopped() {
			break
		}
		if !b.IsBinary(q) {
			continue
		}
		for value, on := range [...]Term{{q, interval.One, interval.Point(0)}, {q, minusOne, interval.One}} {
			copy(box, b.Box)
			box[q] = interval.Point(float64(value))
			propagator.Effort += int64(len(box) + PartEffort*len(open))
			if !propagator.RunFrom(b.System, box, []int32{q}, nil, math.Inf(1), probeSweeps) {
				continue
			}
			open = slices.DeleteFunc(open, func(r *Relation) bool {
				off, whole := r.X.Range(box), r.X.Range(b.Box)
				if off.Width() < narrowestOn*min(whole.Width(), max(1, off.Magnitude())) {
					r.onOff = &onOff{on, off}
				}
				return r.onOff != nil
			})
		}
	}
	b.Effort += propagator.Effort
}

// argument returns the value of X which, mixed with the off value in the binary's proportion, gives x.
func (o *onOff) argument(x float64, values []float64) float64 {
	if on := o.on.At(values); on > narrowestOn {
		return o.off.Lo + (x-o.off.Lo)/on
	}
	return x
}

// lifted returns the plane that is the line where the binary is on, and reaches the curve where it is off.
func (r *Relation) lifted(line curve.Line, side curve.Side) plane {
	flat := plane{x: &r.X, slopeX: line.Slope, intercept: interval.Point(line.Intercept)}
	value := r.Curve.Image(r.onOff.off)
	if value.IsEmpty() {
		return flat
	}
	room := value.Sub(r.onOff.off.Scale(line.Slope)).Sub(flat.intercept).Scale(float64(side)).Lo
	if !(room > 0 && room < LargestCoefficient) {
		return flat
	}
	lift := float64(side) * room
	return plane{x: &r.X, z: &r.onOff.on, slopeX: line.Slope, slopeZ: -lift, intercept: flat.intercept.Add(interval.Point(lift))}
}
