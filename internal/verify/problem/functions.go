package problem

import "fmt"

// plainFunctions are the functions of one argument that are operations themselves.
var plainFunctions = map[string]Op{
	"exp": Exp, "log": Log, "ln": Log, "sqrt": Sqrt, "abs": Abs, "floor": Floor, "sin": Sin, "cos": Cos,
}

// call returns the term of a function of the problem file.
func (tb *Table) call(name string, args ...*Term) (*Term, error) {
	switch name {
	case "min":
		return tb.fold(Min, args), nil
	case "max":
		return tb.fold(Max, args), nil
	}
	t := tb.function(name, args[0])
	if t == nil {
		return nil, unsupported("the function %s", name)
	}
	if len(args) > 1 {
		return nil, fmt.Errorf("%s takes one argument", name)
	}
	return t, nil
}

// function returns the term of a function of one argument, or nil if there is none of that name.
func (tb *Table) function(name string, a *Term) *Term {
	if op, ok := plainFunctions[name]; ok {
		return tb.Make(op, a)
	}
	switch name {
	case "log10":
		return tb.Make(Div, tb.Make(Log, a), tb.Make(Log, tb.Number(10)))
	case "ceil":
		return tb.Make(Neg, tb.Make(Floor, tb.Make(Neg, a)))
	case "tan":
		return tb.Make(Div, tb.Make(Sin, a), tb.Make(Cos, a))
	case "sinh":
		return tb.Make(Div, tb.Make(Sub, tb.Make(Exp, a), tb.Make(Exp, tb.Make(Neg, a))), tb.Number(2))
	case "cosh":
		return tb.Make(Div, tb.Make(Add, tb.Make(Exp, a), tb.Make(Exp, tb.Make(Neg, a))), tb.Number(2))
	case "tanh":
		one, two := tb.Number(1), tb.Number(2)
		return tb.Make(Sub, one, tb.Make(Div, two, tb.Make(Add, tb.Make(Exp, tb.Make(Mul, two, a)), one)))
	}
	return nil
}

// fold joins one or more terms by op, from the left.
func (tb *Table) fold(op Op, terms []*Term) *Term {
	result := terms[0]
	for _, t := range terms[1:] {
		result = tb.Make(op, result, t)
	}
	return result
}

// choice returns the term of if(a relation b, x, y), for one of the relations <=, >=, < and >.
func (tb *Table) choice(a *Term, relation string, b, x, y *Term) *Term {
	switch relation {
	case ">=":
		return tb.Make(If, b, a, x, y)
	case "<":
		return tb.Make(If, b, a, y, x)
	case ">":
		return tb.Make(If, a, b, y, x)
	}
	return tb.Make(If, a, b, x, y)
}
