// Package script holds the terms and steps of a certificate, and writes them in the format of docs/certificate.md.
// It proves nothing: whether a step follows is for the checker to say.
package script

import (
	"encoding/binary"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Op is the operation of a term, as a certificate spells it.
type Op string

// The operations.
const (
	Number    Op = "number"
	Pi        Op = "pi"
	Variable  Op = "variable"
	Neg       Op = "neg"
	Add       Op = "add"
	Sub       Op = "sub"
	Mul       Op = "mul"
	Linear    Op = "linear"
	Div       Op = "div"
	Pow       Op = "pow"
	Sqrt      Op = "sqrt"
	Exp       Op = "exp"
	Sin       Op = "sin"
	Cos       Op = "cos"
	Abs       Op = "abs"
	Floor     Op = "floor"
	Min       Op = "min"
	Max       Op = "max"
	Log       Op = "log"
	LogAbs    Op = "logabs"
	XLogX     Op = "xlogx"
	Ramp      Op = "ramp"
	Softplus  Op = "softplus"
	Softminus Op = "softminus"
	If        Op = "if"
)

// Term is an expression. Within one Terms, equal expressions are one pointer.
type Term struct {
	Op      Op
	Args    []*Term
	Weights []float64 // of a Linear
	Number  float64
	// Domain and Block are those of a Variable. Its block counts from 1, or is 0 in an .nl file.
	Domain *model.Variable
	Block  int
	// Constant says that the term holds no variable and no If. Value then encloses it, or is empty if it has no value.
	Constant bool
	Value    interval.Interval
	// Serial counts the terms as they are made, so that operands come first.
	Serial int

	name int // in the file that is being written; 0 until it has one
}

// Terms makes terms. The zero value is ready.
type Terms struct {
	known map[key]*Term
	count int
}

type key struct {
	op     Op
	args   [4]*Term
	number float64
	linear string
}

func (s *Terms) intern(k key, t Term) *Term {
	if known := s.known[k]; known != nil {
		return known
	}
	if s.known == nil {
		s.known = map[key]*Term{}
	}
	made := s.fresh(t)
	s.known[k] = made
	if len(t.Args) > 0 {
		made.Constant = t.Op != If
		for _, arg := range t.Args {
			made.Constant = made.Constant && arg.Constant
		}
		if made.Constant {
			made.Value = made.Enclose(func(arg *Term) interval.Interval { return arg.Value })
		}
	}
	return made
}

func (s *Terms) fresh(t Term) *Term {
	s.count++
	t.Serial = s.count
	return &t
}

// Variable returns a new variable.
func (s *Terms) Variable(block int, domain model.Variable) *Term {
	return s.fresh(Term{Op: Variable, Block: block, Domain: &domain})
}

// Number returns the term of the shortest decimal that rounds to x.
func (s *Terms) Number(x float64) *Term {
	k := key{op: Number, number: x}
	if known := s.known[k]; known != nil {
		return known
	}
	return s.intern(k, Term{Op: Number, Number: x, Constant: true, Value: Decimal(x)})
}

// Pi returns the term of π.
func (s *Terms) Pi() *Term {
	return s.intern(key{op: Pi}, Term{Op: Pi, Constant: true, Value: interval.Pi})
}

// Apply returns the term of any other operation but Linear.
func (s *Terms) Apply(op Op, args ...*Term) *Term {
	k := key{op: op}
	copy(k.args[:], args)
	if op == Mul && args[0].Serial > args[1].Serial {
		k.args[0], k.args[1] = args[1], args[0]
	}
	return s.intern(k, Term{Op: op, Args: args})
}

// Linear returns the sum of the terms times their weights. It keeps both slices.
func (s *Terms) Linear(weights []float64, args []*Term) *Term {
	var text []byte
	for i, arg := range args {
		text = binary.LittleEndian.AppendUint64(binary.AppendUvarint(text, uint64(arg.Serial)), math.Float64bits(weights[i]))
	}
	return s.intern(key{op: Linear, linear: string(text)}, Term{Op: Linear, Args: args, Weights: weights})
}

// Scaled returns a Linear of one term.
func (s *Terms) Scaled(weight float64, t *Term) *Term { return s.Linear([]float64{weight}, []*Term{t}) }

// Product returns the term that the rule expand makes of two factors.
func (s *Terms) Product(a, b *Term) *Term {
	if a == b {
		return s.Apply(Pow, a, s.Number(2))
	}
	return s.Apply(Mul, a, b)
}
