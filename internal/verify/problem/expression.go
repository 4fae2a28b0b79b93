package problem

// The grammar of expressions:
//
//	constraint = sum relation sum { relation sum }
//	sum        = product { ("+" | "-") product }
//	product    = signed { ("*" | "/") signed }
//	signed     = ("+" | "-") signed | atom [ "^" signed ]
//	atom       = number | name | name "[" block "]" | name "(" arguments ")" | "(" sum ")"

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	namePattern    = `[\pL_][\pL\p{Nd}_]*`
	decimalPattern = `(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`
)

var (
	tokenForm  = regexp.MustCompile(namePattern + `|` + decimalPattern + `|[<>=]=|\S`)
	nameForm   = regexp.MustCompile(`^` + namePattern + `$`)
	numberForm = regexp.MustCompile(`^[-+]?` + decimalPattern + `$`)

	plainSpelling = strings.NewReplacer("**", "^", "≤", "<=", "≥", ">=", "−", "-", "–", "-", "×", "*", "·", "*", "÷", "/")
)

// ParseNumber reads a finite number in decimal notation.
func ParseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	isDecimal := !strings.Contains(text, "_") && !strings.Contains(text, "x") && !strings.Contains(text, "X")
	if err != nil || !isDecimal || math.IsInf(x, 0) || math.IsNaN(x) {
		return 0, fmt.Errorf("%.40q is not a finite decimal number", text)
	}
	return x, nil
}

// A parser turns the tokens of one expression into a term.
type parser struct {
	*builder
	tokens []string // those that are left
	scope  *scope
}

func (b *builder) newParser(text string, s *scope) (*parser, error) {
	tokens, ok := b.tokenized[text]
	if !ok {
		tokens = tokenForm.FindAllString(plainSpelling.Replace(text), -1)
		if slices.ContainsFunc(tokens, isTooLong) {
			return nil, unsupported("a name or a number of more than %d bytes", maxWord)
		}
		b.tokenized[text] = tokens
	}
	return &parser{builder: b, tokens: tokens, scope: s}, b.spend(len(text) / bytesPerOperation)
}

// expression returns the term of a text, whose names are those of the scope.
func (b *builder) expression(text string, s *scope) (*Term, error) {
	p, err := b.newParser(text, s)
	if err != nil {
		return nil, err
	}
	t, err := p.sum()
	if err != nil {
		return nil, err
	}
	return t, p.expect("")
}

// constraints returns one constraint for each relation in the text.
func (b *builder) constraints(name, text string, s *scope) ([]Constraint, error) {
	p, err := b.newParser(text, s)
	if err != nil {
		return nil, err
	}
	left, err := p.sum()
	if err != nil {
		return nil, err
	}
	relation := p.peek()
	if !slices.Contains([]string{"<=", ">=", "==", "="}, relation) {
		return nil, p.expect("<=")
	}
	var chain []Constraint
	for p.accept(relation) {
		right, err := p.sum()
		if err != nil {
			return nil, err
		}
		link := Constraint{Name: name, Left: left, Right: right, Equal: relation[0] == '='}
		if relation == ">=" {
			link.Left, link.Right = right, left
		}
		chain, left = append(chain, link), right
	}
	return chain, p.expect("")
}

// peek returns the next token, which is "" at the end.
func (p *parser) peek() string {
	if len(p.tokens) == 0 {
		return ""
	}
	return p.tokens[0]
}

func (p *parser) next() string {
	token := p.peek()
	if token != "" {
		p.tokens = p.tokens[1:]
	}
	return token
}

// accept takes the next token if it is the given one.
func (p *parser) accept(token string) bool { return p.peek() == token && p.next() == token }

func (p *parser) expect(token string) error {
	if p.accept(token) {
		return nil
	}
	return fmt.Errorf("expected %s, but found %s", describe(token), describe(p.peek()))
}

func describe(token string) string {
	if token == "" {
		return "the end"
	}
	return fmt.Sprintf("%.40q", token)
}

var (
	sumSigns     = map[string]Op{"+": Add, "-": Sub}
	productSigns = map[string]Op{"*": Mul, "/": Div}
)

func (p *parser) sum() (*Term, error)     { return p.fromLeft(sumSigns, p.product) }
func (p *parser) product() (*Term, error) { return p.fromLeft(productSigns, p.signed) }

func (p *parser) fromLeft(signs map[string]Op, operand func() (*Term, error)) (*Term, error) {
	left, err := operand()
	if err != nil {
		return nil, err
	}
	for {
		op, ok := signs[p.peek()]
		if !ok {
			return left, nil
		}
		p.next()
		right, err := operand()
		if err != nil {
			return nil, err
		}
		left = p.Terms.Make(op, left, right)
	}
}

func (p *parser) signed() (*Term, error) {
	if err := p.enter(); err != nil {
		return nil, err
	}
	defer p.leave()
	if p.accept("+") {
		return p.signed()
	}
	if p.accept("-") {
		t, err := p.signed()
		if err != nil {
			return nil, err
		}
		return p.Terms.Make(Neg, t), nil
	}
	base, err := p.atom()
	if err != nil || !p.accept("^") {
		return base, err
	}
	exponent, err := p.signed()
	if err != nil {
		return nil, err
	}
	return p.Terms.Make(Pow, base, exponent), nil
}

func (p *parser) atom() (*Term, error) {
	token := p.next()
	switch {
	case token == "(":
		return p.sumBefore(")")
	case numberForm.MatchString(token):
		x, err := ParseNumber(token)
		return p.Terms.Number(x), err
	case !nameForm.MatchString(token):
		return nil, fmt.Errorf("expected a number or a name, but found %s", describe(token))
	case p.accept("("):
		return p.call(token)
	case p.accept("["):
		return p.nameInBlock(token)
	}
	return p.lookUp(token, p.scope)
}

// sumBefore reads a sum and the token that ends it.
func (p *parser) sumBefore(end string) (*Term, error) {
	t, err := p.sum()
	if err != nil {
		return nil, err
	}
	return t, p.expect(end)
}

// call reads the arguments of a function, and its closing bracket.
func (p *parser) call(name string) (*Term, error) {
	switch name {
	case "if":
		return p.condition()
	case "sum":
		return p.sumOverBlocks()
	}
	var args []*Term
	for more := true; more; more = p.accept(",") {
		arg, err := p.sum()
		if err != nil {
			return nil, err
		}
		args = append(args, arg)
	}
	if err := p.expect(")"); err != nil {
		return nil, err
	}
	return p.Terms.call(name, args...)
}

// condition reads what follows "if(".
func (p *parser) condition() (*Term, error) {
	a, err := p.sum()
	if err != nil {
		return nil, err
	}
	relation := p.next()
	if !slices.Contains([]string{"<=", ">=", "<", ">"}, relation) {
		return nil, unsupported("a condition with %s", describe(relation))
	}
	var rest [3]*Term
	for i, end := range []string{",", ",", ")"} {
		if rest[i], err = p.sumBefore(end); err != nil {
			return nil, err
		}
	}
	return p.Terms.choice(a, relation, rest[0], rest[1], rest[2]), nil
}

// nameInBlock reads what follows "name[" in a coupling.
func (p *parser) nameInBlock(name string) (*Term, error) {
	index := p.next()
	number, err := strconv.Atoi(index)
	switch {
	case !p.scope.coupling:
		return nil, unsupported("%s[…] in a block or in a sum", name)
	case err != nil || !p.accept("]"):
		return nil, unsupported("chains, such as %s[%s…]", name, index)
	case number < 1 || number > len(p.scopes):
		return nil, fmt.Errorf("there is no block %d", number)
	}
	return p.lookUp(name, p.scopes[number-1])
}

// sumOverBlocks reads what follows "sum(" in a coupling, once for each block that has its names.
func (p *parser) sumOverBlocks() (*Term, error) {
	if !p.scope.coupling {
		return nil, unsupported("sum(…) in a block or in a sum")
	}
	names, start := p.namesInBrackets(), p.tokens
	var parts []*Term
	for _, block := range p.scopes {
		if err := p.spend(len(names) + len(block.parameters[0])); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(names, func(name string) bool { return !block.has(name) }) {
			if err := sameSpelling(names, block.parameters[0]); err != nil {
				return nil, err
			}
			continue
		}
		inBlock := parser{builder: p.builder, tokens: start, scope: block}
		part, err := inBlock.sumBefore(")")
		if err != nil {
			return nil, err
		}
		parts, p.tokens = append(parts, part), inBlock.tokens
	}
	if len(parts) == 0 {
		return nil, errors.New("no block has all the names of a sum")
	}
	return p.Terms.fold(Add, parts), nil
}

// namesInBrackets lists the names, other than those of functions, up to the closing bracket.
func (p *parser) namesInBrackets() []string {
	var names []string
	ahead := *p
	for open := 1; open > 0 && ahead.peek() != ""; {
		switch token := ahead.next(); {
		case token == "(":
			open++
		case token == ")":
			open--
		case token != "pi" && ahead.peek() != "(" && nameForm.MatchString(token):
			names = append(names, token)
		}
	}
	return names
}
