package arithmetictest

import (
	"fmt"
	"strconv"
	"strings"
)

// problem is a small problem in the test's own terms. Its whole variables come last, as an .nl file needs them.
type problem struct {
	asNL, maximize bool
	variables      []variable
	objective      *term
	// second, unless nil, is a further summand of the objective that reads only the first variable.
	// In a problem file it is a second block, which shares that variable.
	second      *term
	constraints []constraint
	special     [][]float64 // for each variable, the values at which something happens
}

type variable struct {
	lower, upper float64
	whole        bool
}

// constraint is body <= limit, body >= limit or body == limit.
type constraint struct {
	body     *term
	relation string
	limit    float64
}

// total is the whole objective.
func (p *problem) total() *term {
	if p.second == nil {
		return p.objective
	}
	return apply("+", p.objective, p.second)
}

func (p *problem) sense() float64 { return choose(p.maximize, -1.0, 1) }

// name is the name of a variable, counted from 0, as the solver reports it.
func (p *problem) name(v int) string { return "v" + strconv.Itoa(v) }

func (p *problem) file() (name, text string) {
	if p.asNL {
		return "random.nl", p.nl()
	}
	return "random.toml", p.toml()
}

func (p *problem) toml() string {
	var text strings.Builder
	block := func(model string, objective *term, variables []variable) {
		fmt.Fprintf(&text, "[[blocks]]\nmodel = %q\n[models.%s]\n%s = %q\n", model, model, choose(p.maximize, "maximize", "minimize"), p.formula(objective))
		for v, variable := range variables {
			bounds := strings.ToLower(fmt.Sprintf("[%.17e, %.17e]", variable.lower, variable.upper))
			fmt.Fprintf(&text, "variables.%s = { bounds = %s, integer = %t }\n", p.name(v), bounds, variable.whole)
		}
	}
	block("first", p.objective, p.variables)
	for i, c := range p.constraints {
		fmt.Fprintf(&text, "constraints.c%d = \"%s %s %v\"\n", i, p.formula(c.body), c.relation, c.limit)
	}
	if p.second != nil {
		block("second", p.second, p.variables[:1])
		fmt.Fprintf(&text, "[shared]\n%s = [\"all\"]\n", p.name(0))
	}
	return text.String()
}

func (p *problem) formula(t *term) string {
	switch {
	case t.variable > 0:
		return p.name(t.variable - 1)
	case t.operation == "":
		return fmt.Sprintf(choose(t.number < 0, "(%v)", "%v"), t.number)
	}
	var operands []any
	for _, operand := range t.operands {
		operands = append(operands, p.formula(operand))
	}
	return fmt.Sprintf(operations[t.operation].toml, operands...)
}

func (p *problem) nl() string {
	var text strings.Builder
	n, rows, wholes, equations := len(p.variables), len(p.constraints), 0, 0
	for _, v := range p.variables {
		wholes += choose(v.whole, 1, 0)
	}
	for _, c := range p.constraints {
		equations += choose(c.relation == "==", 1, 0)
	}
	fmt.Fprintf(&text, "g3 1 1 0\n%d %d 1 0 %d\n%[2]d 1\n0 0\n%[1]d %[1]d %[1]d\n0 0 0 1\n0 0 %[4]d 0 0\n0 0\n0 0\n0 0 0 0 0\n", n, rows, equations, wholes)
	for i, c := range p.constraints {
		fmt.Fprintf(&text, "C%d\n%s", i, prefix(c.body))
	}
	fmt.Fprintf(&text, "O0 %d\n%s%s", choose(p.maximize, 1, 0), prefix(p.total()), choose(rows > 0, "r\n", ""))
	for _, c := range p.constraints {
		fmt.Fprintln(&text, map[string]int{"<=": 1, ">=": 2, "==": 4}[c.relation], c.limit)
	}
	text.WriteString("b\n")
	for _, v := range p.variables {
		switch {
		case v.lower == -inf && v.upper == inf:
			fmt.Fprintln(&text, 3)
		case v.lower == -inf:
			fmt.Fprintln(&text, 1, v.upper)
		case v.upper == inf:
			fmt.Fprintln(&text, 2, v.lower)
		default:
			fmt.Fprintln(&text, 0, v.lower, v.upper)
		}
	}
	return text.String()
}

// prefix writes a term as the lines of an .nl file.
func prefix(t *term) string {
	switch {
	case t.variable > 0:
		return fmt.Sprintf("v%d\n", t.variable-1)
	case t.operation == "":
		return fmt.Sprintf("n%v\n", t.number)
	}
	text := operations[t.operation].nl + "\n"
	for _, operand := range t.operands {
		text += prefix(operand)
	}
	return text + operations[t.operation].after
}
