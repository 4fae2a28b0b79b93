// Package formula parses the expression language of problem files.
//
// An expression becomes a graph exactly as it is written, since the relaxation depends on
// the form. The parser gives names no meaning: each is a Symbol for the caller to resolve.
package formula

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// The limits on one formula.
const (
	MaxLength = 1 << 20 // bytes
	MaxDepth  = 500     // brackets, signs and powers inside each other
)

// Formula is an expression or a relation. Variable i of its graph stands for Symbols[i].
type Formula struct {
	Graph       expr.Graph
	Symbols     []Symbol
	Root        expr.ID      // of an expression
	Comparisons []Comparison // of a relation: one, or two for a <= x <= b
}

// Comparison is Left <= Right, or Left == Right.
type Comparison struct {
	Left, Right expr.ID
	Equal       bool
}

// Symbol is name, name[Block], or sum(Sum). A name may have a column, as in section.area[2].
type Symbol struct {
	Name   string
	Column string // empty without one
	From   Origin
	Block  int // counted from the origin; 0 without an index
	Sum    *Formula
}

// Origin is what an index counts from.
type Origin uint8

// The origins.
const (
	FromStart Origin = iota // name[3]
	FromEach                // name[i], name[i-1]
	FromLast                // name[last], name[last-1]
)

// HasIndex reports whether the symbol names a block.
func (s Symbol) HasIndex() bool { return s.Block != 0 || s.From != FromStart }

// Curves are the user's own functions, by name.
type Curves map[string]*expr.Points

// Constant returns the value of a name that the language knows, for use where the model has no such name.
func Constant(name string) (float64, bool) {
	return math.Pi, strings.EqualFold(name, "pi") || name == "π"
}

// ParseExpression parses a text such as "pi*r^2".
func ParseExpression(source string) (*Formula, error) { return Curves(nil).ParseExpression(source) }

// ParseExpression parses an expression that may call the curves.
func (c Curves) ParseExpression(source string) (*Formula, error) {
	p := newParser(source, c)
	p.formula.Root = p.sum()
	if p.atComparison() {
		p.fail(p.token, "a comparison belongs in a constraint or in if(...)")
	}
	return p.finish()
}

// ParseRelation parses a text such as "a >= b" or "a <= x <= b".
func ParseRelation(source string) (*Formula, error) { return Curves(nil).ParseRelation(source) }

// ParseRelation parses a relation that may call the curves.
func (c Curves) ParseRelation(source string) (*Formula, error) {
	p := newParser(source, c)
	left, previous := p.sum(), ""
	for p.atComparison() {
		relation := p.token
		switch {
		case relation.text == "<" || relation.text == ">":
			p.fail(relation, "write %s= for %[1]s: a strict inequality has no optimum on its edge", relation.text)
		case relation.text == "!=":
			p.fail(relation, "a constraint compares with <=, >= or ==")
		case previous != "" && (relation.text != previous || previous == "==" || len(p.formula.Comparisons) > 1):
			p.fail(relation, "a chain of comparisons must read a <= x <= b or a >= x >= b")
		}
		p.advance()
		right := p.sum()
		comparison := Comparison{left, right, relation.text == "=="}
		if relation.text == ">=" {
			comparison = Comparison{Left: right, Right: left}
		}
		p.formula.Comparisons = append(p.formula.Comparisons, comparison)
		left, previous = right, relation.text
	}
	if previous == "" && p.token.kind == end {
		p.fail(p.token, "a constraint needs <=, >= or ==")
	}
	return p.finish()
}

// parser descends recursively. After its first error it sees only the end, so every loop stops.
type parser struct {
	source  string
	curves  Curves
	token   token
	formula *Formula
	symbols map[Symbol]int
	depth   int
	err     error
}

func newParser(source string, curves Curves) *parser {
	p := &parser{source: source, curves: curves, formula: &Formula{}, symbols: map[Symbol]int{}}
	if len(source) > MaxLength {
		p.err = fmt.Errorf("the expression is longer than the limit of %d MB", MaxLength>>20)
	}
	p.advance()
	return p
}

func (p *parser) finish() (*Formula, error) {
	if p.token.kind != end {
		p.unexpected("an operator")
	}
	if p.err != nil {
		return nil, p.err
	}
	p.formula.Graph.Compact()
	return p.formula, nil
}

func (p *parser) advance() {
	if p.err == nil {
		p.token = lex(p.source, p.token.end)
	}
}

func (p *parser) accept(text string) bool {
	found := p.token.kind == mark && p.token.text == text
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(`"` + text + `"`)
	}
}

func (p *parser) atComparison() bool {
	switch p.token.text {
	case "<=", ">=", "==", "<", ">", "!=":
		return true
	}
	return false
}

// atDecimalComma reports whether the token is a comma directly between two digits.
func (p *parser) atDecimalComma() bool {
	return p.token.text == "," && p.token.start > 0 && isDigit(p.source, p.token.start-1) && isDigit(p.source, p.token.end)
}

func (p *parser) unexpected(wanted string) {
	switch found := p.token; {
	case p.atDecimalComma():
		p.fail(found, decimalComma)
	case found.kind == end:
		p.fail(found, "expected %s", wanted)
	default:
		p.fail(found, "expected %s, found %s", wanted, textfile.Quote(found.text))
	}
}

const decimalComma = "write a decimal point, not a decimal comma; between two arguments put a space after the comma"

func (p *parser) fail(at token, format string, args ...any) {
	if p.err != nil {
		return
	}
	where := "at the end of " + textfile.Quote(p.source)
	if at.kind != end {
		where = fmt.Sprintf("at character %d of %s", 1+utf8.RuneCountInString(p.source[:at.start]), textfile.Quote(p.source))
	}
	p.err = fmt.Errorf("%s: %s", where, fmt.Sprintf(format, args...))
	p.token = token{}
}
