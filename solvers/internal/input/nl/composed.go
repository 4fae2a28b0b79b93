package nl

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Stored runs are found by a fingerprint of their problem's nodes, in which these operators stand as formulas.
// Many of the formulas cancel or round, so they serve for that alone. Not even the order of their nodes may change.

// composedOperation reads an operator as its formula, if it has one and the file is read for its fingerprint.
func (r *reader) composedOperation(code int) (expr.ID, bool) {
	if composedOfOne[code] == nil && composedOfTwo[code] == nil {
		return 0, false
	}
	if r.hasComposed = true; !r.composing {
		return 0, false
	}
	if build := composedOfOne[code]; build != nil {
		return build(algebra{r.graph}, r.expression()), true
	}
	return composedOfTwo[code](algebra{r.graph}, r.expression(), r.expression()), true
}

var composedOfOne = map[int]func(a algebra, x expr.ID) expr.ID{
	14: algebra.composedCeil,
	37: func(a algebra, x expr.ID) expr.ID {
		a.Const(2)
		a.one()
		return a.tanhBelow(a.Apply(expr.Min, x, a.Const(tanhLimit)))
	},
	38: algebra.tan,
	40: algebra.sinh,
	42: algebra.composedLog10,
	45: algebra.cosh,
	47: algebra.atanh,
	50: func(a algebra, x expr.ID) expr.ID {
		root := a.sqrt(a.add(a.square(x), a.one()))
		return a.Apply(expr.If, x, a.Const(0), a.neg(a.log(a.sub(root, x))), a.log(a.add(root, x)))
	},
	52: algebra.acosh,
	79: func(a algebra, x expr.ID) expr.ID { return a.half(a.add(a.one(), a.Apply(expr.Tanh, a.half(x)))) },
}

var composedOfTwo = map[int]func(a algebra, x, y expr.ID) expr.ID{
	4:  func(a algebra, x, y expr.ID) expr.ID { return a.sub(x, a.mul(y, a.composedTrunc(a.div(x, y)))) },
	48: algebra.composedAtan2,
	55: func(a algebra, x, y expr.ID) expr.ID { return a.composedTrunc(a.div(x, y)) },
	56: func(a algebra, x, digits expr.ID) expr.ID {
		size, zero := a.Apply(expr.Abs, x), a.Const(0)
		places := a.sub(a.sub(digits, a.one()), a.floor(a.composedLog10(size)))
		return a.Apply(expr.If, size, zero, zero, a.composedPlaces(algebra.composedRound, x, places))
	},
	57: func(a algebra, x, places expr.ID) expr.ID { return a.composedPlaces(algebra.composedRound, x, places) },
	58: func(a algebra, x, places expr.ID) expr.ID { return a.composedPlaces(algebra.composedTrunc, x, places) },
}

func (a algebra) composedLog10(x expr.ID) expr.ID { return a.div(a.log(x), a.Const(math.Ln10)) }
func (a algebra) composedCeil(x expr.ID) expr.ID  { return a.neg(a.floor(a.neg(x))) }
func (a algebra) composedTrunc(x expr.ID) expr.ID { return a.bySign(x, a.floor(x), a.composedCeil(x)) }

func (a algebra) composedRound(x expr.ID) expr.ID {
	return a.bySign(x, a.floor(a.add(x, a.Const(0.5))), a.composedCeil(a.sub(x, a.Const(0.5))))
}

func (a algebra) composedPlaces(toWhole func(algebra, expr.ID) expr.ID, x, places expr.ID) expr.ID {
	scale := a.Apply(expr.Pow, a.Const(10), a.composedTrunc(places))
	if scale == a.one() {
		return toWhole(a, x)
	}
	return a.div(toWhole(a, a.mul(scale, x)), scale)
}

func (a algebra) composedAtan2(y, x expr.ID) expr.ID {
	zero, steep := a.Const(0), a.Apply(expr.Atan, a.div(x, y))
	onAxis := a.bySign(x, zero, a.Const(math.Pi))
	left := a.bySign(y, a.Apply(expr.If, y, zero, onAxis, a.sub(a.Const(math.Pi/2), steep)), a.sub(a.Const(-math.Pi/2), steep))
	return a.Apply(expr.If, x, zero, left, a.Apply(expr.Atan, a.div(y, x)))
}
