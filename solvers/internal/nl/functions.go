package nl

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/expr"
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

// composed are the functions that the graph has no operation for, by opcode. Each keeps its domain.
var composed = map[int]func(a algebra, x expr.ID) expr.ID{
	37: algebra.tanh,
	38: func(a algebra, x expr.ID) expr.ID { return a.div(a.Apply(expr.Sin, x), a.Apply(expr.Cos, x)) }, // tan
	40: func(a algebra, x expr.ID) expr.ID { return a.half(a.sub(a.exp(x), a.exp(a.neg(x)))) },          // sinh
	42: func(a algebra, x expr.ID) expr.ID { return a.div(a.log(x), a.Const(math.Ln10)) },               // log10
	45: func(a algebra, x expr.ID) expr.ID { return a.half(a.add(a.exp(x), a.exp(a.neg(x)))) },          // cosh
	47: func(a algebra, x expr.ID) expr.ID {
		return a.half(a.sub(a.log(a.add(a.one(), x)), a.log(a.sub(a.one(), x))))
	}, // atanh
	50: algebra.asinh,
	52: algebra.acosh,
	77: algebra.square,
}

func (a algebra) square(x expr.ID) expr.ID { return a.Apply(expr.Pow, x, a.Const(2)) }

// tanh holds its argument at 20, past which the function is 1 in float64 and exp would later overflow.
func (a algebra) tanh(x expr.ID) expr.ID {
	two := a.Const(2)
	return a.sub(a.one(), a.div(two, a.add(a.exp(a.mul(two, a.Apply(expr.Min, x, a.Const(20)))), a.one())))
}

// asinh has a form for each sign, since either one cancels on the other side.
func (a algebra) asinh(x expr.ID) expr.ID {
	root := a.sqrt(a.add(a.square(x), a.one()))
	return a.Apply(expr.If, x, a.Const(0), a.neg(a.log(a.sub(root, x))), a.log(a.add(root, x)))
}

func (a algebra) acosh(x expr.ID) expr.ID {
	return a.log(a.add(x, a.mul(a.sqrt(a.sub(x, a.one())), a.sqrt(a.add(x, a.one())))))
}
