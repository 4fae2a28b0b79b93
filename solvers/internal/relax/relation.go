package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// Kind is the shape of a relation.
type Kind uint8

// The kinds.
const (
	Curved  Kind = iota // Y = Curve(X), or its perspective Y = Z*Curve(X/Z) if there is a Z
	Product             // Y = X*Z
	Power               // Y = X^Z where X may be zero or less; it has no cuts
)

// Relation is a nonlinear equation between terms.
type Relation struct {
	Kind     Kind
	Curve    curve.Curve
	X, Y, Z  Term
	Node     expr.ID
	Role     Role
	Unlocked Locks // the locks that Y lacks: it may leave the relation in those directions, since nothing gains by that

	ratio    interval.Interval // of a perspective: holds X/Z
	onOff    *onOff            // a binary that switches X off, if there is one
	discrete *discreteArgument // if X takes only separate values
}

// Role says how the locks of a relation are found.
type Role uint8

// The roles.
const (
	Implicit Role = iota // any of its terms may follow from the others, so all have both locks
	Defining             // Y is a column of its own
	Implied              // Y is a form that other relations determine too, or a variable whose logarithm X is
	Derived              // from other relations, for its cuts alone: it is never missed
	Preset               // whoever adds it sets Unlocked, and locks its terms
)

// IsPerspective reports whether the relation is Y = Z*Curve(X/Z).
func (r *Relation) IsPerspective() bool { return r.Kind == Curved && !r.Z.IsConstant() }

// needs reports whether cuts on that side of Y can raise a bound.
func (r *Relation) needs(side curve.Side) bool { return r.Unlocked&lockFor(side) == 0 }

// Argument is the range of the curve's argument in a Curved relation.
func (r *Relation) Argument(box Box) interval.Interval {
	if r.IsPerspective() {
		return r.ratioRange(box)
	}
	return r.X.Range(box)
}

// ArgumentAt is the curve's argument at the auxiliary variables' values: the Point of the tangent that cuts deepest there.
func (r *Relation) ArgumentAt(values []float64) float64 {
	switch x := r.X.At(values); {
	case r.IsPerspective():
		return ratioAt(x, r.Z.At(values))
	case r.onOff != nil:
		return r.onOff.argument(x, values)
	default:
		return x
	}
}

// value is what a Curved relation makes of its arguments.
func (r *Relation) value(values []float64) float64 {
	x := r.X.At(values)
	if !r.IsPerspective() {
		return r.Curve.At(x)
	}
	if z := r.Z.At(values); z > 0 {
		return z * r.Curve.At(x/z)
	}
	return 0
}

// Miss is Y less what the relation makes of its arguments, at the auxiliary variables' values.
// It is zero on a side that needs no cuts.
func (r *Relation) Miss(box Box, values []float64) float64 {
	if r.Unlocked == BothLocks || r.Role == Derived {
		return 0
	}
	miss := r.Y.At(values) - r.target(box, values)
	if miss > 0 && r.Unlocked == DownLock || miss < 0 && r.Unlocked == UpLock {
		return 0
	}
	return miss
}

// target is the value that the relation's best cut asks of Y.
func (r *Relation) target(box Box, values []float64) float64 {
	x := r.X.At(values)
	switch {
	case r.Kind == Product:
		return x * r.Z.At(values)
	case r.Kind == Power:
		return math.Pow(x, r.Z.At(values))
	case r.IsPerspective():
		return r.perspectiveTarget(box, values)
	}
	within := r.X.Range(box)
	if r.onOff != nil || r.discrete != nil {
		if side := curve.TangentSide(r.Curve, within); side != 0 {
			cut := Cut{Shape: Tangent, Side: side, Point: within.Clamp(r.ArgumentAt(values))}
			if plane, ok := r.plane(cut, box); ok && float64(side)*(plane.at(values)-r.Y.At(values)) > 0 {
				return plane.at(values)
			}
		}
	}
	return r.Curve.At(within.Clamp(x))
}

// CutAt is the value that a cut allows Y at most, or at least, where the auxiliary variables have these values.
// It is rounded anyhow, and reports false if the box gives no such cut.
func (r *Relation) CutAt(cut Cut, box Box, values []float64) (float64, bool) {
	plane, ok := r.plane(cut, box)
	if !ok {
		return 0, false
	}
	return plane.at(values), true
}

// IsDerived reports whether the relation follows from the others and is there for its cuts alone, as an RLT product is.
func (r *Relation) IsDerived() bool { return r.Role == Derived }

// IsConvex reports whether tangents alone hold the relation on the sides that it needs.
func (r *Relation) IsConvex(box Box) bool {
	if r.Kind != Curved {
		return false
	}
	side := curve.TangentSide(r.Curve, r.Argument(box))
	return side != 0 && !r.needs(-side)
}
