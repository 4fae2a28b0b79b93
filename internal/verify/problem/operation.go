package problem

import "github.com/quasisep/quasisep/internal/verify/interval"

// Op is the operation of a term.
type Op uint8

// The operations, as in the table of terms in docs/certificate.md.
const (
	Number Op = iota
	Pi
	Var
	Linear
	Neg
	Add
	Sub
	Mul
	Div
	Pow
	Sqrt
	Exp
	Sin
	Cos
	Abs
	Floor
	Min
	Max
	Log
	LogAbs
	XLogX
	Ramp
	Softplus
	Softminus
	If
)

var operations = [...]struct {
	name     string
	operands int
}{
	Number: {"number", 0}, Pi: {"pi", 0}, Var: {"variable", 0}, Linear: {"linear", 0},
	Neg: {"neg", 1}, Add: {"add", 2}, Sub: {"sub", 2}, Mul: {"mul", 2}, Div: {"div", 2}, Pow: {"pow", 2},
	Sqrt: {"sqrt", 1}, Exp: {"exp", 1}, Sin: {"sin", 1}, Cos: {"cos", 1}, Abs: {"abs", 1}, Floor: {"floor", 1},
	Min: {"min", 2}, Max: {"max", 2}, Log: {"log", 1}, LogAbs: {"logabs", 1}, XLogX: {"xlogx", 1},
	Ramp: {"ramp", 1}, Softplus: {"softplus", 1}, Softminus: {"softminus", 1}, If: {"if", 4},
}

// String is the operation's name in a certificate.
func (op Op) String() string { return operations[op].name }

// Arity is the number of operands. A Linear has any number, and gives 0.
func (op Op) Arity() int { return operations[op].operands }

// OpNamed returns the operation with that name in a certificate.
func OpNamed(name string) (Op, bool) {
	for op := range operations {
		if operations[op].name == name {
			return Op(op), true
		}
	}
	return 0, false
}

// Apply encloses the values of an operation of one or two operands, which range over a and b.
// It is empty if the operation has no value there. An operation of one operand ignores b.
func (op Op) Apply(a, b interval.Interval) interval.Interval {
	switch op {
	case Neg:
		return a.Neg()
	case Add:
		return a.Add(b)
	case Sub:
		return a.Sub(b)
	case Mul:
		return a.Mul(b)
	case Div:
		return a.Div(b)
	case Pow:
		return a.Pow(b)
	case Sqrt:
		return a.Sqrt()
	case Exp:
		return a.Exp()
	case Sin:
		return a.Sin()
	case Cos:
		return a.Cos()
	case Abs:
		return a.Abs()
	case Floor:
		return a.Floor()
	case Min:
		return a.Min(b)
	case Max:
		return a.Max(b)
	case Log:
		return a.Log()
	case LogAbs:
		return a.Abs().Log()
	case XLogX:
		return a.XLogX()
	case Ramp:
		return a.Max(interval.Zero)
	case Softplus:
		return a.Softplus()
	case Softminus:
		return a.Softminus()
	}
	return interval.Entire
}
