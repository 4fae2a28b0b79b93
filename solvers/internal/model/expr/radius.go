package expr

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// A running error bound, which is interval arithmetic in midpoint-radius form around the values that Eval has found
// (Higham, "Accuracy and Stability of Numerical Algorithms", 2002, section 3.3). A node's radius is what its operands'
// radii can do to it, plus its own rounding. Sums, products, quotients and roots find that rounding exactly,
// so an exact result has a radius of zero, and ties between whole numbers are decided here.

const (
	ulp = 0x1p-52
	// libraryError is the relative error of a function of package math, with room to spare, as in package interval.
	libraryError = 8 * ulp
	// spare covers the rounding of a radius's own computation.
	spare = 1 + 0x1p-40
	// underflow covers every error among numbers so small that their roundings are no longer float64.
	underflow = 0x1p-960
	// slight is a radius, relative to what it is divided by, up to which a slope at the centre times 1 + 4·slight bounds a change.
	slight = 0x1p-20
)

var unknown = math.Inf(1)

// Radii returns for each node a number that is at least the distance of its value, as Eval gave it, from its value in
// real arithmetic under the reading. A finite radius proves that the node is defined. The result is in radii if that has room.
func (g *Graph) Radii(values []float64, reading Reading, radii []float64) []float64 {
	radii = scratch.Resize(radii, len(g.Nodes))
	for id := range g.Nodes {
		node, value := &g.Nodes[id], values[id]
		a, b := ball{values[node.Args[0]], radii[node.Args[0]]}, ball{values[node.Args[1]], radii[node.Args[1]]}
		var radius float64
		switch node.Op {
		case Const, Var:
			radius = reading.radius(value)
		case Neg, Abs:
			radius = a.radius
		case Add:
			radius = (a.radius + b.radius + SumError(a.centre, b.centre)) * spare
		case Sub:
			radius = (a.radius + b.radius + SumError(a.centre, -b.centre)) * spare
		case Mul:
			radius = productRadius(a, b, value)
		case Polyline:
			radius = node.Points.radius(a, reading, value)
		case If:
			radius = choiceRadius(node, a, b, values, radii)
		default:
			if radius = node.Op.radius(a, b, value); node.Op >= Round {
				radius += reading.radius(value)
			}
		}
		if radii[id] = radius; !(radius+math.Abs(value) < unknown) {
			radii[id] = unknown
		}
	}
	return radii
}

// radius is how far the number that a float64 stands for may lie from it.
func (r Reading) radius(x float64) float64 {
	const trailingZeros = 1<<40 - 1
	if size := math.Abs(x); r == Binary || x == math.Trunc(x) && size < 1<<53 || math.Float64bits(x)&trailingZeros == 0 && size >= 0x1p-3 && size < 1<<12 {
		return 0 // the last are halves, quarters and the like, which have at most 15 digits
	}
	return 2*math.Abs(x)*ulp + math.SmallestNonzeroFloat64
}

// ball is the numbers within a radius of a centre.
type ball struct{ centre, radius float64 }

func (x ball) interval() interval.Interval { return interval.Point(x.centre).Widen(x.radius) }

func (x ball) isZero() bool { return x.centre == 0 && x.radius == 0 }

// SumError is the exact size of the rounding in a + b (Knuth's two-sum); NaN after an overflow.
func SumError(a, b float64) float64 {
	sum := a + b
	part := sum - a
	return math.Abs((a - (sum - part)) + (b - part))
}

func productRadius(a, b ball, value float64) float64 {
	radius := (math.Abs(a.centre)*b.radius + (math.Abs(b.centre)+b.radius)*a.radius + math.Abs(math.FMA(a.centre, b.centre, -value))) * spare
	if radius < underflow && (math.Abs(value) < underflow || a.radius+b.radius > 0) && !a.isZero() && !b.isZero() {
		return 2 * underflow
	}
	return radius
}

func choiceRadius(node *Node, a, b ball, values, radii []float64) float64 {
	taken, other := node.Args[2], node.Args[3]
	if a.centre > b.centre {
		taken, other = other, taken
	}
	switch doubt := a.radius + b.radius; {
	case !(doubt < unknown):
		return unknown
	case doubt == 0 || math.Abs(a.centre-b.centre) > doubt*spare:
		return radii[taken]
	}
	return max(radii[taken], (math.Abs(values[other]-values[taken])+radii[other])*spare)
}

// radius is that of an operation's value, which Of gave for the centres. It may be NaN where it is unknown.
func (op Op) radius(a, b ball, value float64) float64 {
	if op.Arity() == 1 {
		b = ball{}
	}
	size := math.Abs(value)
	if !(a.radius+b.radius+size < unknown) {
		return unknown
	}
	switch op {
	case Div:
		return quotientRadius(a, b, value)
	case Pow:
		return powerRadius(a, b, value)
	case Min, Max:
		if math.Abs(a.centre-b.centre) <= (a.radius+b.radius)*spare {
			return max(a.radius, b.radius)
		} else if value == a.centre {
			return a.radius
		}
		return b.radius
	case Sqrt:
		if a.centre >= underflow && a.radius <= a.centre {
			return (a.radius + math.Abs(math.FMA(value, value, -a.centre))) / value * spare
		}
	case Exp:
		if a.radius <= slight && !a.isZero() {
			return size*(a.radius*(1+4*slight)+libraryError) + underflow
		}
	case Log:
		if a.centre < underflow {
			return unknown
		} else if a.radius <= slight*a.centre {
			return a.radius/a.centre*(1+4*slight) + size*libraryError
		}
	case Sin, Cos:
		if math.Abs(a.centre) > interval.LargestAngle {
			return 2
		}
		return (a.radius + size*libraryError + interval.AngleError*min(1, math.Abs(a.centre))) * spare
	case Tan:
		return reach(a.interval().Tan(), value)
	case Normcdf:
		return reach(a.interval().Normcdf(), value)
	case Atan2:
		return reach(a.interval().Atan2(b.interval()), value)
	case Mod:
		if b.interval().Contains(0) {
			return unknown
		}
		return reach(a.interval().Mod(b.interval()), value)
	}
	return op.radiusFromEnds(a, b.centre, value)
}

// radiusFromEnds serves a function that moves furthest at an end of its operand's range, and is defined between two points where it is.
func (op Op) radiusFromEnds(a ball, b, value float64) float64 {
	change := 0.0
	if ends := a.interval(); a.radius > 0 {
		change = max(math.Abs(op.Of(ends.Lo, b)-value), math.Abs(op.Of(ends.Hi, b)-value))
	}
	if op.IsStaircase() || a.isZero() && op != Acos {
		return change * spare
	}
	return change + 4*libraryError*(math.Abs(value)+change) + underflow
}

// reach is at least the distance from the value to any number of the interval.
func reach(within interval.Interval, value float64) float64 {
	return within.Sub(interval.Point(value)).Magnitude()
}

func quotientRadius(a, b ball, value float64) float64 {
	least := math.Abs(b.centre) - b.radius
	switch {
	case !(least > 0):
		return unknown
	case a.isZero():
		return 0
	}
	// a/b - value = (a - value·b)/b.
	excess := math.Abs(math.FMA(value, b.centre, -a.centre)) + a.radius + math.Abs(value)*b.radius
	if excess == 0 && b.radius == 0 && math.Abs(a.centre) >= underflow {
		return 0
	}
	return (excess+underflow)/least*spare + underflow
}

func powerRadius(a, b ball, value float64) float64 {
	base, exponent := math.Abs(a.centre), math.Abs(b.centre)
	isWhole := b.radius == 0 && b.centre == math.Trunc(b.centre)
	switch {
	case isWhole && b.centre == 2:
		return productRadius(a, a, value)
	case b.isZero(), a.isZero() && b.centre > b.radius, a == ball{1, 0}:
		return 0
	case a.centre < 0 && !isWhole:
		return unknown
	case base > underflow:
		// The logarithm of the power moves by at most this. math.Pow errs by an ulp for each factor, and for each unit of log(base).
		_, twos := math.Frexp(base)
		logarithm := math.Abs(float64(twos)) + 1
		if change := (exponent+b.radius)*(a.radius/base) + logarithm*b.radius + (exponent+logarithm+8)*ulp; change <= slight && a.radius <= slight*base {
			return math.Abs(value)*change*(1+8*slight) + underflow
		}
	}
	if within := a.interval(); b.radius == 0 && (within.Lo > 0 || b.centre > 0 && (isWhole || within.Lo == 0)) {
		return reach(within.Pow(b.centre), value)
	}
	return unknown
}
