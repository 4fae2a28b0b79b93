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

// composed are the functions that are read as several operations, by opcode. Each keeps its domain.
// Among them are tan, sinh, cosh and tanh, since the fingerprints of stored runs hold them in this form.
var composed = map[int]func(a algebra, x expr.ID) expr.ID{
	14: algebra.ceil,
	37: algebra.tanh,
	38: algebra.tan,
	40: algebra.sinh,
	42: func(a algebra, x expr.ID) expr.ID { return a.div(a.log(x), a.Const(math.Ln10)) }, // log10
	45: algebra.cosh,
	47: func(a algebra, x expr.ID) expr.ID {
		return a.half(a.sub(a.log(a.add(a.one(), x)), a.log(a.sub(a.one(), x))))
	}, // atanh
	50: algebra.asinh,
	52: algebra.acosh,
	77: algebra.square,
	79: func(a algebra, x expr.ID) expr.ID { return a.half(a.add(a.one(), a.Apply(expr.Tanh, a.half(x)))) }, // logistic
}

func (a algebra) square(x expr.ID) expr.ID { return a.Apply(expr.Pow, x, a.Const(2)) }

func (a algebra) tan(x expr.ID) expr.ID { return a.div(a.Apply(expr.Sin, x), a.Apply(expr.Cos, x)) }

func (a algebra) sinh(x expr.ID) expr.ID { return a.half(a.sub(a.exp(x), a.exp(a.neg(x)))) }

func (a algebra) cosh(x expr.ID) expr.ID { return a.half(a.add(a.exp(x), a.exp(a.neg(x)))) }

// tanhLimit is where tanh holds its argument: past it the function is 1 in float64, and exp would later overflow.
const tanhLimit = 20

func (a algebra) tanh(x expr.ID) expr.ID {
	a.Const(2) // the order of the nodes is part of a fingerprint
	a.one()
	return a.tanhBelow(a.Apply(expr.Min, x, a.Const(tanhLimit)))
}

func (a algebra) tanhBelow(x expr.ID) expr.ID {
	two := a.Const(2)
	return a.sub(a.one(), a.div(two, a.add(a.exp(a.mul(two, x)), a.one())))
}

// asinh has a form for each sign, since either one cancels on the other side.
func (a algebra) asinh(x expr.ID) expr.ID {
	root := a.sqrt(a.add(a.square(x), a.one()))
	return a.Apply(expr.If, x, a.Const(0), a.neg(a.log(a.sub(root, x))), a.log(a.add(root, x)))
}

func (a algebra) acosh(x expr.ID) expr.ID {
	return a.log(a.add(x, a.mul(a.sqrt(a.sub(x, a.one())), a.sqrt(a.add(x, a.one())))))
}
