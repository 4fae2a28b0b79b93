package relax

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// KnownProduct is the product of some auxiliary variable with the Other, as a linear sum. It follows from a relation
// Y = (a*x + b)*(c*z + d), or from a square, solved for x*z.
type KnownProduct struct {
	Other    int32
	Value    Affine
	Relation int32
}

// FindProducts sets the system's Products.
func (b *Builder) FindProducts() {
	known := make([][]KnownProduct, len(b.Auxiliaries))
	for k := range b.Relations {
		r := &b.Relations[k]
		x, z := r.X, r.Z
		if r.Kind == Curved && r.Curve == curve.Power(2) && r.Role == Defining && !r.IsPerspective() {
			z = x
		} else if r.Kind != Product {
			continue
		}
		scale := x.Scale.Mul(z.Scale)
		if x.IsConstant() || z.IsConstant() || scale.Contains(0) {
			continue
		}
		var value Affine
		inverse := interval.One.Div(scale)
		value.Add(r.Y, inverse)
		value.Add(Term{Aux: x.Aux, Scale: x.Scale}, z.Offset.Mul(inverse).Neg())
		value.Add(z, x.Offset.Mul(inverse).Neg())
		known[x.Aux] = append(known[x.Aux], KnownProduct{z.Aux, value, int32(k)})
		if x.Aux != z.Aux {
			known[z.Aux] = append(known[z.Aux], KnownProduct{x.Aux, value, int32(k)})
		}
	}
	b.Products = known
}
