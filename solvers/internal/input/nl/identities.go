package nl

import "github.com/quasisep/quasisep/solvers/internal/model/expr"

// identities write the operations that global solvers do not read by others that they do. Write applies them
// from left to right, and Read from right to left, so that it gets the operations back and not formulas that cancel.
var identities = map[expr.Op]func(a algebra, x, y expr.ID) expr.ID{
	expr.Max:      func(a algebra, x, y expr.ID) expr.ID { return a.half(a.add(a.add(x, y), a.distance(x, y))) },
	expr.Min:      algebra.least,
	expr.Tan:      ofOne(algebra.tan),
	expr.Sinh:     ofOne(algebra.sinh),
	expr.Cosh:     ofOne(algebra.cosh),
	expr.Tanh:     ofOne(algebra.tanh),
	expr.Asinh:    ofOne(algebra.asinh),
	expr.Acosh:    ofOne(algebra.acosh),
	expr.Atanh:    ofOne(algebra.atanh),
	expr.Logistic: func(a algebra, x, _ expr.ID) expr.ID { return a.half(a.add(a.one(), a.tanh(a.half(x)))) },
}

func ofOne(f func(algebra, expr.ID) expr.ID) func(algebra, expr.ID, expr.ID) expr.ID {
	return func(a algebra, x, _ expr.ID) expr.ID { return f(a, x) }
}

func (a algebra) distance(x, y expr.ID) expr.ID { return a.Apply(expr.Abs, a.sub(x, y)) }
func (a algebra) least(x, y expr.ID) expr.ID    { return a.half(a.sub(a.add(x, y), a.distance(x, y))) }

func (a algebra) tan(x expr.ID) expr.ID  { return a.div(a.Apply(expr.Sin, x), a.Apply(expr.Cos, x)) }
func (a algebra) sinh(x expr.ID) expr.ID { return a.half(a.sub(a.exp(x), a.exp(a.neg(x)))) }
func (a algebra) cosh(x expr.ID) expr.ID { return a.half(a.add(a.exp(x), a.exp(a.neg(x)))) }

// tanhLimit is where tanh holds its argument: past it the function is 1 in float64, and another solver's exp would later overflow.
const tanhLimit = 20

func (a algebra) tanh(x expr.ID) expr.ID { return a.tanhBelow(a.least(x, a.Const(tanhLimit))) }

func (a algebra) tanhBelow(x expr.ID) expr.ID {
	two := a.Const(2)
	return a.sub(a.one(), a.div(two, a.add(a.exp(a.mul(two, x)), a.one())))
}

func (a algebra) asinh(x expr.ID) expr.ID {
	return a.log(a.add(x, a.sqrt(a.add(a.square(x), a.one()))))
}

func (a algebra) acosh(x expr.ID) expr.ID {
	return a.log(a.add(x, a.mul(a.sqrt(a.sub(x, a.one())), a.sqrt(a.add(x, a.one())))))
}

func (a algebra) atanh(x expr.ID) expr.ID {
	return a.half(a.sub(a.log(a.add(a.one(), x)), a.log(a.sub(a.one(), x))))
}

// patterns is a graph of formulas in which the variables stand for any expression. It never changes once it is built.
var patterns = algebra{&expr.Graph{}}

// binding is what each variable of a pattern stands for.
type binding [2]expr.ID

var unbound = binding{stuck, stuck}

// matches reports whether the node has the pattern's form, and notes what the pattern's variables stand for.
func (m matcher) matches(pattern, id expr.ID, bound *binding) bool {
	want, node := &patterns.Nodes[pattern], &m.Nodes[id]
	if want.Op == expr.Var {
		if bound[want.Variable] == stuck {
			bound[want.Variable] = id
		}
		return bound[want.Variable] == id
	}
	if want.Op != node.Op || want.Value != node.Value {
		return false
	}
	for i, operand := range want.Operands() {
		if !m.matches(operand, node.Args[i], bound) {
			return false
		}
	}
	return true
}

// identity is one of identities, as a pattern.
type identity struct {
	op      expr.Op
	pattern expr.ID
}

// identityPatterns starts with Min and Max.
var identityPatterns = func() (all []identity) {
	for op := range expr.Op(expr.Ops) {
		if write := identities[op]; write != nil {
			all = append(all, identity{op, write(patterns, patterns.Var(0), patterns.Var(1))})
		}
	}
	return all
}()
