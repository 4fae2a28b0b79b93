package expr

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/precise"
)

// Reading says which real number a float64 of the problem or of a design stands for. It matters only at a tie:
// 0.1 + 0.9 is more than 1 in binary, and 1 as it was written.
type Reading uint8

// The readings.
const (
	Binary    Reading = iota // the float64's own value
	AsWritten                // the short decimal or simple fraction that gives it; any other constant is known only to its rounding
)

// Value returns the number that a design's float64 stands for.
func (r Reading) Value(x float64) precise.Number {
	if r == AsWritten {
		if written, ok := precise.AsWritten(x); ok {
			return written
		}
	}
	return precise.Float(x)
}

// Constant returns the number that a problem's float64 stands for.
func (r Reading) Constant(x float64) precise.Number {
	if r == Binary {
		return precise.Float(x)
	}
	if written, ok := precise.AsWritten(x); ok {
		return written
	}
	return precise.Within(interval.Point(x).Widen(math.Abs(x) * ulp))
}

// The work of an Encloser, where 1 is a sum or a product of 256 bits. The limit is about a second.
const (
	functionWork = 20
	mostWork     = 200_000
)

// Encloser gives enclosures of a graph's nodes at one point, in real arithmetic. It works out only what it is asked for, and that once.
type Encloser struct {
	graph   *Graph
	x       func(variable int) precise.Number
	reading Reading
	bits    precise.Bits
	numbers map[ID]precise.Number
	work    int
}

// Encloser returns one for the point x. The reading is that of the constants.
func (g *Graph) Encloser(x func(variable int) precise.Number, reading Reading, bits precise.Bits) *Encloser {
	return &Encloser{graph: g, x: x, reading: reading, bits: bits, numbers: map[ID]precise.Number{}}
}

// Of encloses a node. It is unknown once the limit on the work is reached.
func (e *Encloser) Of(id ID) precise.Number {
	number, done := e.numbers[id]
	if !done && e.work < mostWork {
		number = e.enclose(&e.graph.Nodes[id])
		e.numbers[id] = number
	}
	return number
}

func (e *Encloser) spend(work int) { e.work += work * max(1, int(e.bits*e.bits>>16)) }

func (e *Encloser) enclose(node *Node) precise.Number {
	switch node.Op {
	case Const:
		return e.reading.Constant(node.Value)
	case Var:
		return e.x(int(node.Variable))
	}
	e.spend(1)
	first, second := node.Args[0], node.Args[min(node.Op.Arity(), 2)-1]
	a, b := e.Of(first), e.Of(second)
	// Two enclosures cannot tell that they hold one and the same number.
	switch same := first == second && a.Known(); {
	case same && node.Op == If:
		return e.Of(node.Args[2])
	case same && node.Op == Sub:
		return precise.Float(0)
	case same && node.Op == Mul:
		return e.bits.Pow(a, precise.Float(2))
	case node.Op == Polyline:
		return e.polyline(node.Points, a)
	case node.Op == If:
		return precise.If(a, b, e.Of(node.Args[2]), e.Of(node.Args[3]))
	case node.Op < Add && node.Op != Neg && node.Op != Abs, node.Op == Pow, node.Op > If:
		e.spend(functionWork)
	}
	if e.work >= mostWork {
		return precise.Unknown
	}
	number := node.Op.enclose(e.bits, a, b)
	if node.Op >= Round && number.Known() {
		if value, radius := number.Float64(); radius == 0 { // a float64 that stands for a decimal
			return e.reading.Value(value)
		}
	}
	return number
}

var (
	enclosuresOfOne = map[Op]func(precise.Bits, precise.Number) precise.Number{
		Exp: precise.Bits.Exp, Log: precise.Bits.Log, Log10: precise.Bits.Log10, Sqrt: precise.Bits.Sqrt,
		Sin: precise.Bits.Sin, Cos: precise.Bits.Cos, Tan: precise.Bits.Tan, Asin: precise.Bits.Asin, Acos: precise.Bits.Acos, Atan: precise.Bits.Atan,
		Sinh: precise.Bits.Sinh, Cosh: precise.Bits.Cosh, Tanh: precise.Bits.Tanh, Asinh: precise.Bits.Asinh, Acosh: precise.Bits.Acosh, Atanh: precise.Bits.Atanh,
		Erf: precise.Bits.Erf, Normcdf: precise.Bits.Normcdf, Logistic: precise.Bits.Logistic,
	}
	enclosuresOfTwo = map[Op]func(precise.Bits, precise.Number, precise.Number) precise.Number{
		Add: precise.Bits.Add, Sub: precise.Bits.Sub, Mul: precise.Bits.Mul, Div: precise.Bits.Div, Pow: precise.Bits.Pow,
		Atan2: precise.Bits.Atan2, Mod: precise.Bits.Mod,
	}
)

// enclose is Of in real arithmetic.
func (op Op) enclose(bits precise.Bits, a, b precise.Number) precise.Number {
	switch op {
	case Neg:
		return a.Neg()
	case Abs:
		return a.Abs()
	case Floor:
		return a.Floor()
	case Ceil:
		return a.Ceil()
	case Min:
		return a.Min(b)
	case Max:
		return a.Max(b)
	case Round:
		return precise.Round(a, b)
	case Trunc:
		return precise.Trunc(a, b)
	case Precision:
		return precise.Precision(a, b)
	}
	if op.Arity() == 1 {
		return enclosuresOfOne[op](bits, a)
	}
	return enclosuresOfTwo[op](bits, a, b)
}
