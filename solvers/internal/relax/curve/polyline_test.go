package curve

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

func TestAPolylinesEnvelopesAreTheHullOfItsCorners(t *testing.T) {
	const slack = 1e-10
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		xs, ys := make([]float64, 2+random.IntN(8)), []float64(nil)
		for k := range xs {
			xs[k], ys = float64(k)+float64(random.IntN(8))/10, append(ys, float64(random.IntN(9))/3)
		}
		f := Polyline{expr.NewPoints("f", xs, ys)}
		draw := func() float64 {
			return [...]float64{xs[random.IntN(len(xs))], random.Float64()*float64(len(xs)+1) - 0.5}[random.IntN(2)]
		}
		x := interval.Point(draw()).Hull(interval.Point(draw()))
		inside := x.Intersect(f.Domain())
		if inside.IsEmpty() {
			if !f.Image(x).IsEmpty() || !f.Preimage(interval.Entire, x).IsEmpty() {
				t.Fatalf("%v has values on %v", xs, x)
			}
			continue
		}
		corners, point := []float64{inside.Lo, inside.Hi}, inside.Clamp(draw())
		for _, corner := range xs {
			corners = append(corners, inside.Clamp(corner))
		}
		if near := interval.Point(f.At(point)).Widen(slack); f.Image(x).Intersect(near).IsEmpty() || !f.Preimage(near, x).Contains(point) {
			t.Fatalf("%v, %v on %v: the image or the preimage loses %v", xs, ys, x, point)
		}
		for _, side := range []Side{Below, Above} {
			line, ok := f.Envelope(x, side, point)
			tangent, hasTangent := Tangent(f, inside, side, point)
			above := func(l Line, at float64) float64 { return float64(side) * (f.At(at) - l.Slope*at - l.Intercept) }
			left, right := math.Inf(1), math.Inf(1) // an edge of the hull touches the curve on both sides of the point
			for _, corner := range corners {
				if corner <= point {
					left = min(left, above(line, corner))
				}
				if corner >= point {
					right = min(right, above(line, corner))
				}
				if hasTangent && TangentSide(f, x) == side && above(tangent, corner) < -slack {
					t.Fatalf("%v, %v on %v: the tangent at %v cuts the curve", xs, ys, x, point)
				}
			}
			if !ok || math.Abs(left) > slack || math.Abs(right) > slack {
				t.Fatalf("%v, %v on %v at %v: %v is %v and %v from the curve", xs, ys, x, point, line, left, right)
			}
		}
		if rise := f.At(inside.Hi) - f.At(inside.Lo); !inside.IsPoint() && SlopeSigns(f, x).Scale(inside.Width()).Widen(slack).Clamp(rise) != rise {
			t.Fatalf("%v, %v on %v has the slopes %v", xs, ys, x, SlopeSigns(f, x))
		}
		if corner, found := f.NearestCorner(inside, point); found && !(inside.Lo < corner && corner < inside.Hi) {
			t.Fatalf("the corner %v is not inside %v", corner, inside)
		}
	}
}
