package formula

import (
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

func (p *parser) apply(op expr.Op, args ...expr.ID) expr.ID {
	if p.err != nil {
		return 0
	}
	return p.formula.Graph.Apply(op, args...)
}

func (p *parser) sum() expr.ID {
	for left := p.product(); ; {
		switch {
		case p.accept("+"):
			left = p.apply(expr.Add, left, p.product())
		case p.accept("-"):
			left = p.apply(expr.Sub, left, p.product())
		default:
			return left
		}
	}
}

func (p *parser) product() expr.ID {
	for left := p.signed(); ; {
		switch {
		case p.accept("*"):
			left = p.apply(expr.Mul, left, p.signed())
		case p.accept("/"):
			left = p.apply(expr.Div, left, p.signed())
		default:
			return left
		}
	}
}

// signed reads a power and the signs before it. Every recursion passes through here.
func (p *parser) signed() expr.ID {
	p.depth++
	defer func() { p.depth-- }()
	switch {
	case p.depth > MaxDepth:
		p.fail(p.token, "the expression is nested deeper than the limit of %d", MaxDepth)
		return 0
	case p.accept("-"):
		return p.apply(expr.Neg, p.signed())
	case p.accept("+"):
		return p.signed()
	}
	base := p.operand()
	switch {
	case p.accept("^"):
		return p.apply(expr.Pow, base, p.signed())
	case p.accept("²"):
		return p.apply(expr.Pow, base, p.formula.Graph.Const(2))
	case p.accept("³"):
		return p.apply(expr.Pow, base, p.formula.Graph.Const(3))
	}
	return base
}

func (p *parser) operand() expr.ID {
	first := p.token
	switch {
	case first.kind == number:
		value, err := strconv.ParseFloat(first.text, 64)
		if err != nil {
			p.fail(first, "%s is not a finite number", textfile.Quote(first.text))
			return 0
		}
		p.advance()
		return p.formula.Graph.Const(value)
	case first.kind == name:
		p.advance()
		if p.accept("(") {
			return p.call(first)
		}
		return p.reference(Symbol{Name: first.text})
	case p.accept("("):
		inner := p.sum()
		p.expect(")")
		return inner
	}
	p.unexpected(`a number, a name or "("`)
	return 0
}

// reference reads what may follow a name: an index and a column, in either order.
func (p *parser) reference(symbol Symbol) expr.ID {
	for {
		switch {
		case !symbol.HasIndex() && p.accept("["):
			symbol.From, symbol.Block = p.index()
		case symbol.Column == "" && p.accept("."):
			if symbol.Column = p.token.text; p.token.kind != name {
				p.unexpected("the name of a column")
			}
			p.advance()
		default:
			return p.symbol(symbol)
		}
	}
}

// origins are the words that an index may start with.
var origins = map[string]Origin{"i": FromEach, "last": FromLast}

func (p *parser) index() (from Origin, block int) {
	from, isRelative := origins[strings.ToLower(p.token.text)]
	if isRelative {
		p.advance()
	}
	switch at := p.token; {
	case !isRelative:
		if block = p.count("a block's number, i or last"); block < 1 {
			p.fail(at, "block %d is out of range: blocks are numbered from 1", block)
		}
	case p.accept("-"):
		block = -p.count("a whole number")
	case from == FromEach && p.accept("+"):
		block = p.count("a whole number")
	}
	p.expect("]")
	return from, block
}

func (p *parser) count(wanted string) int {
	const largest = 1 << 30 // beyond any block, and safe to add to
	count, err := strconv.Atoi(p.token.text)
	if err != nil {
		p.unexpected(wanted)
	}
	p.advance()
	return min(count, largest)
}

func (p *parser) symbol(symbol Symbol) expr.ID {
	index, known := p.symbols[symbol]
	if !known {
		index = len(p.formula.Symbols)
		p.symbols[symbol] = index
		p.formula.Symbols = append(p.formula.Symbols, symbol)
	}
	return p.formula.Graph.Var(index)
}

// call reads what follows a function's opening bracket.
func (p *parser) call(function token) expr.ID {
	word := strings.ToLower(function.text)
	op, known := functions[word]
	switch {
	case word == "sum":
		return p.sumOverBlocks()
	case p.curves[function.text] != nil:
		return p.curve(function)
	case !known:
		p.fail(function, "unknown function %s%s", textfile.Quote(function.text), functionHint(word, p.curves))
		return 0
	case op == expr.If:
		return p.choice()
	}
	result, count := p.sum(), 1
	var suspect token
	for op.Arity() == 2 && p.token.text == "," {
		if p.atDecimalComma() {
			suspect = p.token
		}
		p.advance()
		result = p.apply(op, result, p.sum())
		count++
	}
	switch {
	case count > 2 && suspect.kind != end: // max(0,5, x)
		p.fail(suspect, decimalComma)
	case op == expr.Atan2 && count != 2:
		p.fail(function, "atan2 takes two arguments, as in atan2(y, x)")
	case count < op.Arity() && p.token.text == ")":
		p.fail(function, "%s takes two or more arguments", word)
	case p.token.text == "," && !p.atDecimalComma():
		p.fail(function, "%s takes one argument", word)
	}
	p.expect(")")
	if op.Arity() == 1 {
		return p.apply(op, result)
	}
	return result
}

// curve reads the argument of one of the user's curves.
func (p *parser) curve(function token) expr.ID {
	x := p.sum()
	if p.token.text == "," && !p.atDecimalComma() {
		p.fail(function, "the curve %s takes one argument", function.text)
	}
	if p.expect(")"); p.err != nil {
		return 0
	}
	return p.formula.Graph.Through(p.curves[function.text], x)
}

// choice reads the arguments of if. Every comparison is the one that If has, with sides or results swapped.
func (p *parser) choice() expr.ID {
	left := p.sum()
	relation := p.token.text
	if !p.atComparison() || relation == "==" || relation == "!=" {
		p.unexpected("<=, >=, < or >, as in if(a <= b, x, y)")
	}
	p.advance()
	right := p.sum()
	var results [2]expr.ID
	suspect := false
	for i := range results {
		suspect = suspect || p.atDecimalComma()
		p.expect(",")
		results[i] = p.sum()
	}
	if suspect && p.token.text == "," {
		p.fail(p.token, "if takes three arguments: "+decimalComma)
	}
	p.expect(")")
	if relation == ">=" || relation == "<" {
		left, right = right, left
	}
	if relation == "<" || relation == ">" {
		results[0], results[1] = results[1], results[0]
	}
	return p.apply(expr.If, left, right, results[0], results[1])
}

func (p *parser) sumOverBlocks() expr.ID {
	outer, outerSymbols := p.formula, p.symbols
	inner := &Formula{}
	p.formula, p.symbols = inner, map[Symbol]int{}
	inner.Root = p.sum()
	p.expect(")")
	p.formula, p.symbols = outer, outerSymbols
	return p.symbol(Symbol{Name: "sum", Sum: inner})
}
