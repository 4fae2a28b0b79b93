package solvers

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
)

// A planted problem is written around a design that is chosen first. Its limits are worked out in exact decimal
// arithmetic, so the design meets many of them with nothing to spare, as a budget in cents is met.
//
// In half of the problems the design is the optimum too. There the objective is a constant, plus penalties that
// vanish at the design, plus a positive multiple of what each exactly met limit has to spare.
type plantedProblem struct {
	text    string
	design  []Block
	optimal bool    // the design is an optimum
	unit    float64 // the size of the objective's terms
}

// quantity is an expression with its value at the planted design.
type quantity struct {
	text  string
	value *big.Rat
}

// plantedVariable is a variable whose values are a few units large.
type plantedVariable struct {
	quantity
	unit        *big.Rat
	declaration string
	positive    bool
	whole       bool
	bounded     bool
}

type planter struct {
	*rand.Rand
	optimal bool
	extreme bool     // units go from 1e-9 to 1e9
	unit    *big.Rat // of the objective
}

func plant(seed int) plantedProblem {
	p := &planter{Rand: rand.New(rand.NewPCG(uint64(seed), 2))}
	p.optimal, p.extreme = p.IntN(2) == 0, p.IntN(2) == 0
	p.unit = p.someUnit()
	blocks := make([]*plantedBlock, 1+p.IntN(4))
	var shared []plantedVariable
	if len(blocks) > 1 && p.IntN(3) > 0 {
		shared = append(shared, p.variable("s"))
	}
	for b := range blocks {
		if b > 0 && p.IntN(5) == 0 {
			twin := *blocks[b-1]
			blocks[b] = &twin
		} else {
			blocks[b] = p.block(shared)
		}
	}
	var text strings.Builder
	if shared != nil {
		text.WriteString("[shared]\ns = ['all']\n")
		p.pullApart(blocks, shared[0])
	}
	if len(blocks) > 1 && (shared == nil || p.IntN(3) == 0) {
		text.WriteString("[coupling]\n")
		for c := range 1 + p.IntN(4)/3 {
			fmt.Fprintf(&text, "total%d = '%s'\n", c, p.coupling(blocks, fmt.Sprint("load", c)))
		}
	}
	problem, maximize := plantedProblem{optimal: p.optimal, unit: toFloat(p.unit)}, p.IntN(4) == 0
	for b, block := range blocks {
		problem.design = append(problem.design, block.write(&text, b, maximize))
	}
	problem.text = text.String()
	return problem
}

// plantedBlock keeps its parts as text, so that a copy is an identical block.
type plantedBlock struct {
	variables []plantedVariable
	objective string
	lines     string
}

func (b *plantedBlock) write(text *strings.Builder, number int, maximize bool) Block {
	goal := fmt.Sprintf("minimize = '%s'", b.objective)
	if maximize {
		goal = fmt.Sprintf("maximize = '-(%s)'", b.objective)
	}
	fmt.Fprintf(text, "[[blocks]]\nmodel = 'm%d'\n[models.m%[1]d]\n%s\n", number, goal)
	design := Block{Variables: map[string]float64{}}
	for _, v := range b.variables {
		fmt.Fprintf(text, "variables.%s = %s\n", v.text, v.declaration)
		design.Variables[v.text] = toFloat(v.value)
	}
	text.WriteString(b.lines)
	return design
}

func (p *planter) block(shared []plantedVariable) *plantedBlock {
	b := &plantedBlock{variables: append([]plantedVariable(nil), shared...), objective: decimal(times(p.hundredths(100, 900), p.unit))}
	for _, name := range []string{"x", "y", "z"}[:1+p.IntN(3)] {
		b.variables = append(b.variables, p.variable(name))
	}
	if p.IntN(4) == 0 {
		p.addSwitch(b)
	}
	for _, v := range b.variables {
		if !v.bounded || p.optimal && p.IntN(6) > 0 {
			b.objective += " + " + p.penalty(v)
		}
	}
	if !p.optimal {
		b.objective += " + " + p.sum(b.variables, p.unit, 2+p.IntN(3)).text
	}
	for c := range p.IntN(3) {
		unit := p.someUnit()
		left := p.sum(b.variables, unit, 1+p.IntN(3))
		limit, multiplier := p.limit(left.value, unit)
		b.lines += fmt.Sprintf("constraints.c%d = '%s %s'\n", c, left.text, limit)
		b.charge(multiplier, left.text)
	}
	return b
}

// charge adds that multiple of an expression to the objective; nil adds nothing.
func (b *plantedBlock) charge(multiplier *big.Rat, expression string) {
	if multiplier != nil {
		b.objective += fmt.Sprintf(" + %s*(%s)", decimal(multiplier), expression)
	}
}

// addSwitch adds a flow that needs a binary variable to be on.
func (p *planter) addSwitch(b *plantedBlock) {
	unit, on := p.someUnit(), int64(p.IntN(2))
	flow := times(times(p.hundredths(0, 500), unit), big.NewRat(on, 1))
	most := times(unit, big.NewRat(int64(p.pick(5, 5, 100, 100_000)), 1))
	b.variables = append(b.variables,
		plantedVariable{quantity: quantity{"on", big.NewRat(on, 1)}, unit: big.NewRat(1, 1), declaration: "{ binary = true }", whole: true, bounded: true},
		plantedVariable{quantity: quantity{"flow", flow}, unit: unit, declaration: fmt.Sprintf("[0, %s]", decimal(times(unit, big.NewRat(5, 1)))), bounded: true})
	b.lines += fmt.Sprintf("constraints.switch = 'flow <= %s*on'\n", decimal(most))
}

// pullApart makes two blocks want different values of the shared variable, at no cost to a design.
func (p *planter) pullApart(blocks []*plantedBlock, shared plantedVariable) {
	if p.IntN(3) > 0 {
		price := new(big.Rat).Quo(times(p.hundredths(10, 300), p.unit), shared.unit)
		blocks[0].charge(price, shared.text)
		blocks[1].charge(new(big.Rat).Neg(price), shared.text)
	}
}

func (p *planter) coupling(blocks []*plantedBlock, name string) string {
	unit, total := p.someUnit(), new(big.Rat)
	var load quantity
	for b, block := range blocks {
		if b == 0 || &block.variables[0] != &blocks[b-1].variables[0] { // twins carry the same load
			load = p.sum(block.variables, unit, 1+p.IntN(2))
		}
		block.lines += fmt.Sprintf("define.%s = '%s'\n", name, load.text)
		total.Add(total, load.value)
	}
	limit, multiplier := p.limit(total, unit)
	for _, block := range blocks {
		block.charge(multiplier, name)
	}
	return fmt.Sprintf("sum(%s) %s", name, limit)
}

// limit returns a relation and a right side that the value meets. Where the design is to be optimal and
// meets it exactly, it also returns the multiple of the left side that presses the objective against it.
func (p *planter) limit(value, unit *big.Rat) (string, *big.Rat) {
	relation, sign := "<=", int64(1)
	if p.IntN(2) == 0 {
		relation, sign = ">=", -1
	}
	switch p.IntN(5) {
	case 0:
		spare := times(times(p.hundredths(1, 200), unit), big.NewRat(sign, 1))
		return relation + " " + decimal(spare.Add(spare, value)), nil
	case 1:
		relation = "=="
	}
	if !p.optimal {
		return relation + " " + decimal(value), nil
	}
	multiplier := times(times(p.hundredths(10, 200), p.unit), big.NewRat(-sign, 1))
	return relation + " " + decimal(value), multiplier.Quo(multiplier, unit)
}

func (p *planter) variable(name string) plantedVariable {
	v := plantedVariable{quantity: quantity{text: name}, unit: p.someUnit(), bounded: true}
	lower := p.pick(0, 0, 1, 1, -3)
	upper := lower + 1 + p.IntN(5)
	v.positive = lower > 0
	at := func(hundredths int) *big.Rat { return times(big.NewRat(int64(hundredths), 100), v.unit) }
	kind := p.IntN(12)
	if kind < 4 {
		v.unit, v.whole = big.NewRat(1, 1), true
	}
	bounds := fmt.Sprintf("[%s, %s]", decimal(at(100*lower)), decimal(at(100*upper)))
	switch kind {
	case 0, 1, 2, 3:
		v.value, v.declaration = at(100*(lower+p.IntN(upper-lower+1))), fmt.Sprintf("{ bounds = %s, integer = true }", bounds)
	case 4:
		v.value, v.declaration = at(100*lower+10*p.IntN(10*(upper-lower)+1)), fmt.Sprintf("{ bounds = %s, step = %s }", bounds, decimal(at(10)))
	case 5:
		var values []string
		for _, place := range p.Perm(100 * (upper - lower))[:2+p.IntN(5)] {
			v.value = at(100*lower + place)
			values = append(values, decimal(v.value))
		}
		v.declaration = fmt.Sprintf("{ values = [%s] }", strings.Join(values, ", "))
	default:
		v.value, v.declaration = at(p.pick(100*lower, 100*upper, 100*lower+p.IntN(100*(upper-lower)), 100*lower+p.IntN(100*(upper-lower)))), bounds
		if kind == 6 && p.IntN(2) == 0 {
			v.declaration, v.bounded = fmt.Sprintf("[%s, inf]", decimal(at(100*lower))), false
		}
	}
	return v
}

// penalty is never negative, and is zero at the design. For a variable without bounds it outgrows every other term.
func (p *planter) penalty(v plantedVariable) string {
	away := fmt.Sprintf("((%s - %s)/%s)", v.text, decimal(v.value), decimal(v.unit))
	forms := []string{"#^2", "#^2", "abs(#)", "#^2*((# - 1.5)^2 + 0.05)", "(1 - cos(4*#) + 0.1*#^2)"}
	form := forms[p.IntN(len(forms))]
	if !v.bounded {
		form = "(#^2 + #^4)"
	}
	return decimal(times(p.hundredths(10, 300), p.unit)) + "*" + strings.ReplaceAll(form, "#", away)
}

// sum adds up terms that are each about a unit large.
func (p *planter) sum(variables []plantedVariable, unit *big.Rat, terms int) quantity {
	total := quantity{value: new(big.Rat)}
	for range terms {
		term, size := p.term(variables[p.IntN(len(variables))], variables[p.IntN(len(variables))])
		factor := times(p.hundredths(1, 300), unit)
		if factor.Quo(factor, size); p.IntN(3) == 0 {
			factor.Neg(factor)
		}
		total.text += " + " + decimal(factor) + "*" + term.text
		total.value.Add(total.value, times(factor, term.value))
	}
	total.text = strings.TrimPrefix(total.text, " + ")
	return total
}

// term returns an expression of one or two variables, and its size. Only a function's value is rounded.
func (p *planter) term(x, y plantedVariable) (quantity, *big.Rat) {
	one, inUnits := big.NewRat(1, 1), toFloat(new(big.Rat).Quo(x.value, x.unit))
	function := func(form string, value float64) (quantity, *big.Rat) {
		return quantity{fmt.Sprintf(form, x.text+"/"+decimal(x.unit)), new(big.Rat).SetFloat64(value)}, one
	}
	switch kind := p.IntN(14); {
	case kind < 2:
		return quantity{x.text + "*" + y.text, times(x.value, y.value)}, times(x.unit, y.unit)
	case kind == 2:
		return quantity{x.text + "^2", times(x.value, x.value)}, times(x.unit, x.unit)
	case kind == 3 && y.positive:
		return quantity{x.text + "/" + y.text, new(big.Rat).Quo(x.value, y.value)}, new(big.Rat).Quo(x.unit, y.unit)
	case kind == 4 && x.positive:
		return function("log(%s)", math.Log(inUnits))
	case kind == 5 && x.positive:
		return function("(%s)^0.6", math.Pow(inUnits, 0.6))
	case kind == 6:
		return function("exp(-%s)", math.Exp(-inUnits))
	case kind == 7 && x.whole:
		return function("0.3^(%s)", math.Pow(0.3, inUnits))
	case kind == 8: // the edge of the condition is the design itself, or next to it
		edge := new(big.Rat).Add(x.value, times(big.NewRat(int64(p.pick(0, 1, -1)), 2), x.unit))
		value := new(big.Rat).Add(y.value, y.unit)
		if x.value.Cmp(edge) <= 0 {
			value = times(y.value, big.NewRat(1, 2))
		}
		return quantity{fmt.Sprintf("if(%s <= %s, 0.5*%s, %[3]s + %s)", x.text, decimal(edge), y.text, decimal(y.unit)), value}, y.unit
	case kind == 9:
		return quantity{fmt.Sprintf("abs(%s - %s)", x.text, decimal(x.unit)), new(big.Rat).Abs(new(big.Rat).Sub(x.value, x.unit))}, x.unit
	}
	return x.quantity, x.unit
}

func (p *planter) someUnit() *big.Rat {
	exponent := p.IntN(4) - 1
	if p.extreme && p.IntN(2) == 0 {
		exponent = p.IntN(19) - 9
	}
	unit, _ := new(big.Rat).SetString(fmt.Sprint("1e", exponent))
	return unit
}

func (p *planter) hundredths(least, most int) *big.Rat {
	return big.NewRat(int64(least+p.IntN(most-least+1)), 100)
}

func (p *planter) pick(choices ...int) int { return choices[p.IntN(len(choices))] }

func times(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

func toFloat(x *big.Rat) float64 {
	value, _ := x.Float64()
	return value
}

// decimal writes a number of up to fifteen digits exactly, and a longer one as its nearest float64.
func decimal(x *big.Rat) string { return strconv.FormatFloat(toFloat(x), 'g', -1, 64) }
