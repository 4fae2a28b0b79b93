package problem

import (
	"errors"
	"fmt"
	"math"
)

// The operators of the .nl format that are read, by their codes.
var (
	nlBinary    = map[int]Op{0: Add, 1: Sub, 2: Mul, 3: Div, 5: Pow, 76: Pow, 78: Pow}
	nlLists     = map[int]Op{11: Min, 12: Max, 54: Add}
	nlRelations = map[int]string{22: "<", 23: "<=", 28: ">=", 29: ">"}
	nlFunctions = map[int]string{
		13: "floor", 14: "ceil", 15: "abs", 37: "tanh", 38: "tan", 39: "sqrt", 40: "sinh",
		41: "sin", 42: "log10", 43: "log", 44: "exp", 45: "cosh", 46: "cos",
	}
)

const (
	nlNeg    = 16
	nlIf     = 35
	nlSquare = 77
)

// nlRefused names the commoner operators that are not read.
var nlRefused = map[int]string{
	4: "mod", 6: "less", 20: "or", 21: "and", 22: "<", 23: "<=", 24: "==", 28: ">=", 29: ">", 30: "!=", 34: "not",
	47: "atanh", 48: "atan2", 49: "atan", 50: "asinh", 51: "asin", 52: "acosh", 53: "acos",
	55: "div", 56: "precision", 57: "round", 58: "trunc", 59: "count", 64: "piecewise-linear", 74: "alldiff",
}

// expression reads an expression in prefix order, one item a line. After an error it gives 0.
func (r *nlReader) expression() *Term {
	r.fail(r.enter())
	defer r.leave()
	switch letter := r.nextLetter(); letter {
	case 'n', 's', 'l':
		return r.Terms.Number(r.decimal())
	case 'v':
		return r.variable()
	case 'o':
		return r.operation(r.index(math.MaxInt))
	default:
		r.fail(unsupported("%q in an expression", letter))
		return r.Terms.Number(0)
	}
}

// variable takes the number of a variable, or of one that has been defined.
func (r *nlReader) variable() *Term {
	i := r.index(math.MaxInt)
	if i < len(r.Variables) {
		return r.Variables[i].Term
	}
	if t := r.defined[i]; t != nil {
		return t
	}
	r.fail(fmt.Errorf("there is no variable v%d", i))
	return r.Terms.Number(0)
}

func (r *nlReader) operation(code int) *Term {
	if op, ok := nlBinary[code]; ok {
		return r.Terms.Make(op, r.expression(), r.expression())
	}
	if name, ok := nlFunctions[code]; ok {
		return r.Terms.function(name, r.expression())
	}
	if op, ok := nlLists[code]; ok {
		return r.list(op)
	}
	switch code {
	case nlNeg:
		return r.Terms.Make(Neg, r.expression())
	case nlSquare:
		return r.Terms.Make(Pow, r.expression(), r.Terms.Number(2))
	case nlIf:
		if r.nextLetter() == 'o' {
			if relation, ok := nlRelations[r.index(math.MaxInt)]; ok {
				return r.Terms.choice(r.expression(), relation, r.expression(), r.expression(), r.expression())
			}
		}
		r.fail(unsupported("a condition other than one <=, >=, < or >"))
	}
	if name, ok := nlRefused[code]; ok {
		r.fail(unsupported("the operator %s (o%d)", name, code))
	}
	r.fail(unsupported("the operator o%d", code))
	return r.Terms.Number(0)
}

func (r *nlReader) list(op Op) *Term {
	r.nextLine()
	var operands []*Term
	for n := r.index(maxOperations); n > 0 && r.err == nil; n-- {
		operands = append(operands, r.expression())
	}
	if len(operands) > 0 {
		return r.Terms.fold(op, operands)
	}
	if op != Add {
		r.fail(errors.New("min and max need an operand"))
	}
	return r.Terms.Number(0)
}
