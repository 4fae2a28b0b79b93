package nl

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// The operators of two operands that the graph has no operation for, by opcode.
var composedOfTwo = map[int]func(a algebra, x, y expr.ID) expr.ID{
	4:  func(a algebra, x, y expr.ID) expr.ID { return a.sub(x, a.mul(y, a.trunc(a.div(x, y)))) },   // mod
	6:  func(a algebra, x, y expr.ID) expr.ID { return a.Apply(expr.Max, a.sub(x, y), a.Const(0)) }, // less
	48: algebra.atan2,
	55: func(a algebra, x, y expr.ID) expr.ID { return a.trunc(a.div(x, y)) }, // div
	56: algebra.precision,
	57: func(a algebra, x, places expr.ID) expr.ID { return a.toPlaces(algebra.round, x, places) },
	58: func(a algebra, x, places expr.ID) expr.ID { return a.toPlaces(algebra.trunc, x, places) },
	80: algebra.signedPower,
}

func (a algebra) floor(x expr.ID) expr.ID { return a.Apply(expr.Floor, x) }
func (a algebra) ceil(x expr.ID) expr.ID  { return a.neg(a.floor(a.neg(x))) }

// bySign is one expression where x is at least 0, and another below.
func (a algebra) bySign(x, fromZero, below expr.ID) expr.ID {
	return a.Apply(expr.If, a.Const(0), x, fromZero, below)
}

func (a algebra) trunc(x expr.ID) expr.ID { return a.bySign(x, a.floor(x), a.ceil(x)) }

// round takes a half away from zero.
func (a algebra) round(x expr.ID) expr.ID {
	return a.bySign(x, a.floor(a.add(x, a.Const(0.5))), a.ceil(a.sub(x, a.Const(0.5))))
}

// toPlaces rounds to a number of decimal places.
func (a algebra) toPlaces(toWhole func(algebra, expr.ID) expr.ID, x, places expr.ID) expr.ID {
	scale := a.Apply(expr.Pow, a.Const(10), a.trunc(places))
	if scale == a.one() {
		return toWhole(a, x)
	}
	return a.div(toWhole(a, a.mul(scale, x)), scale)
}

// precision rounds to a number of significant digits.
func (a algebra) precision(x, digits expr.ID) expr.ID {
	size, zero := a.Apply(expr.Abs, x), a.Const(0)
	places := a.sub(a.sub(digits, a.one()), a.floor(a.div(a.log(size), a.Const(math.Ln10))))
	return a.Apply(expr.If, size, zero, zero, a.toPlaces(algebra.round, x, places))
}

// atan2 is the angle of the point (x, y), and 0 at the origin.
func (a algebra) atan2(y, x expr.ID) expr.ID {
	zero, steep := a.Const(0), a.Apply(expr.Atan, a.div(x, y))
	onAxis := a.bySign(x, zero, a.Const(math.Pi))
	left := a.bySign(y, a.Apply(expr.If, y, zero, onAxis, a.sub(a.Const(math.Pi/2), steep)), a.sub(a.Const(-math.Pi/2), steep))
	return a.Apply(expr.If, x, zero, left, a.Apply(expr.Atan, a.div(y, x)))
}

// signedPower is |x|^y with the sign of x.
func (a algebra) signedPower(x, y expr.ID) expr.ID {
	size := a.Apply(expr.Pow, a.Apply(expr.Abs, x), y)
	return a.bySign(x, size, a.neg(size))
}
