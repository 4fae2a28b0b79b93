package expr

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/precise"
)

// Of is Op.Of for the node's operation, which may also be a Polyline.
func (n *Node) Of(a, b float64) float64 {
	if n.Op == Polyline {
		return n.Points.At(a)
	}
	return n.Op.Of(a, b)
}

// Of applies an operation of one or two operands; b is ignored by the former.
// The result is NaN where it is undefined or overflows, or an operand is NaN.
func (op Op) Of(a, b float64) float64 {
	var value float64
	switch op {
	case Neg:
		value = -a
	case Exp:
		value = math.Exp(a)
	case Log:
		value = math.Log(a)
	case Sqrt:
		value = math.Sqrt(a)
	case Abs:
		value = math.Abs(a)
	case Sin:
		value = math.Sin(a)
	case Cos:
		value = math.Cos(a)
	case Tan:
		value = math.Tan(a)
	case Asin:
		value = interval.Asin(a)
	case Acos:
		value = interval.Acos(a)
	case Atan:
		value = math.Atan(a)
	case Sinh:
		value = math.Sinh(a)
	case Cosh:
		value = math.Cosh(a)
	case Tanh:
		value = math.Tanh(a)
	case Floor:
		value = math.Floor(a)
	case Ceil:
		value = math.Ceil(a)
	case Log10:
		value = interval.Log10(a)
	case Asinh:
		value = math.Asinh(a)
	case Acosh:
		value = math.Acosh(a)
	case Atanh:
		value = math.Atanh(a)
	case Erf:
		value = math.Erf(a)
	case Normcdf:
		value = interval.Normcdf(a)
	case Logistic:
		value = interval.Logistic(a)
	case Atan2:
		value = interval.Atan2(a, b)
	case Mod:
		value = math.Mod(a, b)
	case Round, Trunc, Precision:
		value = op.toDigits(a, b)
	case Add:
		value = a + b
	case Sub:
		value = a - b
	case Mul:
		value = a * b
	case Div:
		value = a / b
	case Pow:
		value = power(a, b)
	case Min:
		value = min(a, b)
	case Max:
		value = max(a, b)
	default:
		return math.NaN()
	}
	if math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

func (op Op) toDigits(x, digits float64) float64 {
	switch {
	case math.IsNaN(x-x) || math.IsNaN(digits-digits):
		return math.NaN()
	case op == Round && digits == 0:
		return math.RoundToEven(x)
	case op == Trunc && digits == 0:
		return math.Trunc(x)
	}
	value, _ := op.enclose(0, precise.Float(x), precise.Float(digits)).Float64() // these are exact at any precision
	return value
}

func power(base, exponent float64) float64 {
	switch {
	case math.IsNaN(base) || math.IsNaN(exponent):
		return math.NaN() // math.Pow makes 1 of NaN^0 and 1^NaN
	case exponent == 2:
		return base * base
	case exponent == 1.0/3 && base >= 0:
		return math.Cbrt(base) // math.Pow makes less than 2 of 8
	}
	return math.Pow(base, exponent)
}

// Eval returns every node's value at x, in values if that has room. An undefined node is NaN;
// of an If, only the condition and the side taken count.
func (g *Graph) Eval(x, values []float64) []float64 {
	if cap(values) < len(g.Nodes) {
		values = make([]float64, len(g.Nodes))
	}
	values = values[:len(g.Nodes)]
	for id := range g.Nodes {
		node := &g.Nodes[id]
		a, b := values[node.Args[0]], values[node.Args[1]]
		switch {
		case node.Op == Const:
			values[id] = node.Value
		case node.Op == Var:
			values[id] = x[node.Variable]
		case node.Op != If:
			values[id] = node.Of(a, b)
		case a <= b:
			values[id] = values[node.Args[2]]
		case a > b:
			values[id] = values[node.Args[3]]
		default:
			values[id] = math.NaN()
		}
	}
	return values
}
