// Package taylor bounds a function of a few variables on a box, without an LP.
//
// Each variable is its range's middle plus its radius times an ε from -1 to 1. Every expression is enclosed by a quadratic in
// the ε plus a remainder: a Taylor model of order two (Makino and Berz, 2003), here in Chebyshev's basis (Rajyaguru and others, 2017).
// The quadratics of a long sum add up with all their cancellation, and where the terms are smooth the remainder shrinks
// with the cube of the box's width. So few boxes are left around a minimum, however flat its valley is.
//
// An enclosure holds at the points where its expression is defined, and needs no derivative there. At a kink, a pole
// or the edge of a domain it only gets wider, and at worst it is the range that interval arithmetic gives.
package taylor

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/boxqp"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// MostVariables is the largest number of variables.
const MostVariables = boxqp.Most

// Coefficients are rounded to nearest. Each operation adds to the remainder this share of the size of all that it adds up, which is
// 128 roundings where it makes fewer than 100, and underflow for results that vanish. The share also exceeds the slack
// by which a sum may miss a limit (model.RoundingSlack).
const (
	rounding  = 0x1p-46
	underflow = 0x1p-900
)

// support is a set of variables.
type support struct {
	mask      uint8
	variables []uint8
	pairs     []uint8 // the places in form.quadratic of all i <= j
}

// supports has every set, by its mask.
var supports = func() (all [1 << MostVariables]support) {
	for mask := range all {
		s := &all[mask]
		s.mask = uint8(mask)
		for j := range uint8(MostVariables) {
			if mask>>j&1 == 0 {
				continue
			}
			s.variables = append(s.variables, j)
			for _, i := range s.variables {
				s.pairs = append(s.pairs, i*MostVariables+j)
			}
		}
	}
	return all
}()

// form encloses an expression. Wherever that is defined, it lies in the range, and within the remainder of
//
//	centre + Σ linear[i]·εᵢ + Σ quadratic[i,i]·(2εᵢ² - 1) + Σ quadratic[i,j]·εᵢεⱼ over i < j.
//
// Each of those functions of ε lies from -1 to 1. Entries outside the support are zero.
type form struct {
	within            interval.Interval // empty if the expression is nowhere defined, and then the rest has no meaning
	centre, remainder float64
	support           *support

	// The sums of the coefficients' absolute values.
	linearSize, quadraticSize float64

	linear boxqp.Vector
	// These only guide the choice of a split: how fast quadraticSize and the remainder grow with each variable's radius.
	bend, blame boxqp.Vector
	quadratic   [MostVariables * MostVariables]float64
}

// reset makes the form a constant, with room for the variables of a mask.
func (f *form) reset(mask uint8, centre float64) {
	if f.support != nil {
		for _, k := range f.support.pairs {
			f.quadratic[k%64] = 0
		}
	}
	f.linear, f.blame = boxqp.Vector{}, boxqp.Vector{}
	f.support, f.centre, f.remainder = &supports[mask], centre, rounding*math.Abs(centre)+underflow
}

// spread is the most that the expression differs from the centre.
func (f *form) spread() float64 { return f.linearSize + f.quadraticSize + f.remainder }

func (f *form) size() float64 { return math.Abs(f.centre) + f.spread() }

// reach is how much of the spread is due to one variable.
func (f *form) reach(i uint8) float64 { return math.Abs(f.linear[i%8]) + f.bend[i%8] + f.blame[i%8] }

// add adds a multiple of another form, whose support must lie within this one's.
func (f *form) add(weight float64, x *form) {
	size := math.Abs(weight)
	f.centre += weight * x.centre
	f.remainder += size * (x.remainder + rounding*x.size())
	for _, i := range x.support.variables {
		f.linear[i%8] += weight * x.linear[i%8]
		f.blame[i%8] += size * x.blame[i%8]
	}
	if x.quadraticSize != 0 {
		for _, k := range x.support.pairs {
			f.quadratic[k%64] += weight * x.quadratic[k%64]
		}
	}
}

// addProduct adds the product of two linear parts.
func (f *form) addProduct(a, b *boxqp.Vector) {
	for _, k := range f.support.pairs {
		if i, j := k/8%8, k%8; i == j {
			half := a[i] * b[i] / 2
			f.quadratic[k%64] += half
			f.centre += half
		} else {
			f.quadratic[k%64] += a[i]*b[j] + a[j]*b[i]
		}
	}
}

// widen adds a range of errors that shrinks with that power of the cause's spread.
func (f *form) widen(lo, hi float64, cause *form, order float64) {
	radius := (hi - lo) / 2
	f.centre += (lo + hi) / 2
	f.remainder += radius + rounding*(math.Abs(lo)+math.Abs(hi))
	share := order * radius / cause.spread()
	for _, i := range cause.support.variables {
		f.blame[i%8] += share * cause.reach(i)
	}
}

// measure works out the sizes, once the coefficients are complete.
func (f *form) measure() {
	linear, quadratic := 0.0, 0.0
	f.bend = boxqp.Vector{}
	for _, i := range f.support.variables {
		linear += math.Abs(f.linear[i%8])
	}
	for _, k := range f.support.pairs {
		size := math.Abs(f.quadratic[k%64])
		quadratic += size
		f.bend[k/8%8] += size
		f.bend[k%8] += size
	}
	f.linearSize, f.quadraticSize = linear, quadratic
	f.remainder += rounding * f.size() // NaN or infinite if any coefficient is
}

// narrow completes a form whose expression is known to lie in a range.
func (f *form) narrow(within interval.Interval) {
	f.measure()
	spread := f.spread() + rounding*f.size()
	f.within = within.Intersect(interval.New(f.centre-spread, f.centre+spread)) // which ignores a NaN
}

// settle is narrow, and keeps the range alone if the quadratic says no more than that.
func (f *form) settle(within interval.Interval) {
	if f.narrow(within); !(f.remainder < f.within.Width()/2) {
		f.flatten(f.within, f)
	}
}

// flatten makes the form a range without a quadratic. It blames the variables that the cause depends on most.
func (f *form) flatten(within interval.Interval, cause *form) {
	var shares boxqp.Vector
	total := 0.0
	for _, i := range cause.support.variables {
		shares[i%8] = cause.reach(i)
		total += shares[i%8]
	}
	f.reset(cause.support.mask, within.Mid())
	radius := max(within.Hi-f.centre, f.centre-within.Lo)
	f.within, f.remainder = within, f.remainder+radius*(1+rounding)
	f.linearSize, f.quadraticSize, f.bend = 0, 0, boxqp.Vector{}
	for _, i := range f.support.variables {
		if f.blame[i%8] = radius; total > 0 && total <= math.MaxFloat64 && radius <= math.MaxFloat64 {
			f.blame[i%8] *= shares[i%8] / total
		}
	}
}

// setVariable makes the form that of a variable.
func (f *form) setVariable(i int, within interval.Interval) {
	middle, radius := scaleOf(within)
	f.reset(1<<i, middle)
	f.linear[i] = radius
	f.settle(within)
}

// scaleOf returns the numbers for which middle + radius·ε covers a range.
func scaleOf(within interval.Interval) (middle, radius float64) {
	middle = within.Mid()
	return middle, max(interval.AddUp(within.Hi, -middle), interval.AddUp(middle, -within.Lo))
}
