package nl

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// algebra builds nodes with less to write.
type algebra struct{ *expr.Graph }

func (a algebra) add(x, y expr.ID) expr.ID { return a.Apply(expr.Add, x, y) }
func (a algebra) sub(x, y expr.ID) expr.ID { return a.Apply(expr.Sub, x, y) }
func (a algebra) mul(x, y expr.ID) expr.ID { return a.Apply(expr.Mul, x, y) }
func (a algebra) div(x, y expr.ID) expr.ID { return a.Apply(expr.Div, x, y) }
func (a algebra) neg(x expr.ID) expr.ID    { return a.Apply(expr.Neg, x) }
func (a algebra) exp(x expr.ID) expr.ID    { return a.Apply(expr.Exp, x) }
func (a algebra) log(x expr.ID) expr.ID    { return a.Apply(expr.Log, x) }
func (a algebra) sqrt(x expr.ID) expr.ID   { return a.Apply(expr.Sqrt, x) }
func (a algebra) half(x expr.ID) expr.ID   { return a.mul(a.Const(0.5), x) }
func (a algebra) one() expr.ID             { return a.Const(1) }

func (a algebra) total(terms []expr.ID) expr.ID {
	sum := terms[0]
	for _, term := range terms[1:] {
		sum = a.add(sum, term)
	}
	return sum
}

func (a algebra) floor(x expr.ID) expr.ID  { return a.Apply(expr.Floor, x) }
func (a algebra) square(x expr.ID) expr.ID { return a.Apply(expr.Pow, x, a.Const(2)) }
func (a algebra) trunc(x expr.ID) expr.ID  { return a.Apply(expr.Trunc, x, a.Const(0)) }

// bySign is one expression where x is at least 0, and another below.
func (a algebra) bySign(x, fromZero, below expr.ID) expr.ID {
	return a.Apply(expr.If, a.Const(0), x, fromZero, below)
}

// spelledOut are the operators of two operands that are no more than a formula, by opcode.
var spelledOut = map[int]func(a algebra, x, y expr.ID) expr.ID{
	6:  func(a algebra, x, y expr.ID) expr.ID { return a.Apply(expr.Max, a.sub(x, y), a.Const(0)) }, // less
	55: func(a algebra, x, y expr.ID) expr.ID { return a.trunc(a.div(x, y)) },                       // div
	80: func(a algebra, x, y expr.ID) expr.ID { // signpow
		size := a.Apply(expr.Pow, a.Apply(expr.Abs, x), y)
		return a.bySign(x, size, a.neg(size))
	},
}

// applyWithoutCancelling reads 1 - tanh(x) and its like as the multiples of a logistic function that they are. Far out,
// the difference has no digit left in float64.
func (a algebra) applyWithoutCancelling(op expr.Op, x, y expr.ID) expr.ID {
	unit, sign, wave := a.Nodes[x], 1.0, a.Nodes[y]
	if op == expr.Add && wave.Op == expr.Const {
		unit, wave = wave, unit
	}
	if op == expr.Sub {
		sign = -sign
	}
	if wave.Op == expr.Neg {
		sign, wave = -sign, a.Nodes[wave.Args[0]]
	}
	if op != expr.Add && op != expr.Sub || unit.Op != expr.Const || unit.Value != 1 || wave.Op != expr.Tanh {
		return a.Apply(op, x, y)
	}
	return a.mul(a.Const(2), a.Apply(expr.Logistic, a.mul(a.Const(2*sign), wave.Args[0])))
}

// toDigits is a rounding whose count of digits may vary. The graph's own takes only a number, so x is scaled and rounded to a whole one.
func (a algebra) toDigits(op expr.Op, x, digits expr.ID) expr.ID {
	if count, isConstant := a.Constant(digits); isConstant && op == expr.Precision && math.Abs(count) < 1 {
		return x
	} else if isConstant {
		return a.Apply(op, x, digits)
	}
	zero, count := a.Const(0), a.trunc(digits)
	toPlaces := func(op expr.Op, places expr.ID) expr.ID {
		scale := a.Apply(expr.Pow, a.Const(10), places)
		return a.div(a.Apply(op, a.mul(scale, x), zero), scale)
	}
	if op != expr.Precision {
		return toPlaces(op, count)
	}
	size := a.Apply(expr.Abs, x)
	places := a.sub(a.sub(a.Apply(expr.Max, count, a.one()), a.one()), a.floor(a.Apply(expr.Log10, size)))
	return a.Apply(expr.If, a.mul(size, a.Apply(expr.Abs, count)), zero, x, toPlaces(expr.Round, places))
}
