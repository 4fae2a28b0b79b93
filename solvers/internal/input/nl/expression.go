package nl

import (
	"fmt"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// opcodes are the format's numbers for the operations that it shares with the graph.
var opcodes = map[expr.Op]int{
	expr.Add: 0, expr.Sub: 1, expr.Mul: 2, expr.Div: 3, expr.Pow: 5, expr.Abs: 15, expr.Neg: 16,
	expr.Sqrt: 39, expr.Sin: 41, expr.Log: 43, expr.Exp: 44, expr.Cos: 46,
	expr.Floor: 13, expr.Atan: 49, expr.Asin: 51, expr.Acos: 53, expr.Ceil: 14, expr.Log10: 42,
	expr.Tan: 38, expr.Sinh: 40, expr.Cosh: 45, expr.Tanh: 37, expr.Asinh: 50, expr.Acosh: 52, expr.Atanh: 47, expr.Logistic: 79,
	expr.Atan2: 48, expr.Mod: 4, expr.Precision: 56, expr.Round: 57, expr.Trunc: 58,
}

const (
	opcodeSum    = 54
	opcodeSquare = 77
)

// imported names the operations that the format has no operator for, as AMPL's library of GSL functions does.
var imported = map[expr.Op]string{expr.Erf: "gsl_sf_erf", expr.Normcdf: "gsl_cdf_ugaussian_P"}

// direct is opcodes read backwards, with the two special powers; Const stands for none.
var direct = func() (ops [80]expr.Op) {
	for op, code := range opcodes {
		ops[code] = op
	}
	ops[76], ops[78] = expr.Pow, expr.Pow
	return ops
}()

var unsupported = map[int]string{61: "numberof over strings", 65: "if over strings"}

// expression reads an expression in prefix form, a line for each operator and operand.
func (r *reader) expression() expr.ID {
	if r.depth >= MaxDepth {
		r.fail("the expression is nested deeper than the limit of %d", MaxDepth)
	}
	r.next("an expression")
	r.spend(1)
	start := r.line
	switch letter := r.letter(); letter {
	case 'n', 's', 'l':
		return r.graph.Const(r.constant(letter))
	case 'v':
		i := r.index("a variable's number", len(r.variables)+r.defined)
		if i < len(r.variables) {
			return r.graph.Var(i)
		}
		id, known := r.definitions[i]
		if !known {
			r.fail("variable %d is used before its V segment defines it", i)
		}
		return id
	case 'o':
		r.depth++
		id := r.operation(r.index("an operator's number", math.MaxInt32))
		r.depth--
		return id
	case 'f':
		op, known := r.functions[r.index("a function's number", math.MaxInt32)]
		if count := r.count(); !known || count != 1 {
			r.refuse("a call of an imported function")
			return 0
		}
		r.depth++
		id := r.graph.Apply(op, r.expression())
		r.depth--
		return id
	case 'h':
		r.refuse("a string")
	default:
		r.failAt("an expression", start, letter)
	}
	return 0
}

func (r *reader) spend(operations int) {
	if r.work += operations; r.work > MaxSize {
		r.fail("the problem is larger than the limit of %d million operations", MaxSize/1_000_000)
	}
}

func (r *reader) operation(code int) expr.ID {
	g := r.graph
	if id, isComposed := r.composedOperation(code); isComposed {
		return id
	}
	if code < len(direct) && direct[code] != expr.Const {
		switch op := direct[code]; {
		case op.Arity() == 1:
			return g.Apply(op, r.expression())
		case op.IsStaircase():
			return algebra{g}.toDigits(op, r.expression(), r.expression())
		case r.composing:
			return g.Apply(op, r.expression(), r.expression())
		default:
			return algebra{g}.applyWithoutCancelling(op, r.expression(), r.expression())
		}
	}
	if build := spelledOut[code]; build != nil {
		return build(algebra{g}, r.expression(), r.expression())
	}
	switch code {
	case opcodeSquare:
		return algebra{g}.square(r.expression())
	case opcodeSum:
		return r.fold(expr.Add)
	case 11:
		return r.fold(expr.Min)
	case 12:
		return r.fold(expr.Max)
	case 64:
		return r.piecewiseLinear()
	}
	if id, known := r.logic(code); known {
		return id
	}
	if name := unsupported[code]; name != "" {
		r.refuse(fmt.Sprintf("the operator %s (o%d)", name, code))
	}
	r.fail("unknown operator o%d", code)
	return 0
}

// list reads a count and that many expressions.
func (r *reader) list() []expr.ID {
	r.next("the number of operands")
	var operands []expr.ID
	for n := r.count(); n > 0 && r.err == nil; n-- {
		operands = append(operands, r.expression())
	}
	return operands
}

func (r *reader) fold(op expr.Op) expr.ID {
	operands := r.list()
	if len(operands) == 0 {
		if op != expr.Add {
			r.fail("min and max need an operand")
		}
		return 0
	}
	result := operands[0]
	for _, operand := range operands[1:] {
		result = r.graph.Apply(op, result, operand)
	}
	return result
}

// piecewiseLinear reads slopes with the breakpoints between them, and then the argument. The function is 0 at 0.
func (r *reader) piecewiseLinear() expr.ID {
	r.next("the number of slopes")
	var numbers []expr.ID
	for n := 2*r.count() - 1; n > 0 && r.err == nil; n-- {
		numbers = append(numbers, r.expression())
	}
	if len(numbers) == 0 {
		r.fail("a piecewise-linear term needs a slope")
		return 0
	}
	a, x := algebra{r.graph}, r.expression()
	result := a.mul(numbers[0], x)
	for i := 1; i+1 < len(numbers); i += 2 {
		beyond := a.sub(a.Apply(expr.Max, x, numbers[i]), a.Apply(expr.Max, a.Const(0), numbers[i]))
		result = a.add(result, a.mul(a.sub(numbers[i+1], numbers[i-1]), beyond))
	}
	return result
}
