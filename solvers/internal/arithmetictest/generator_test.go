package arithmetictest

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
)

// generator draws one problem. Every operation has a variable below it, since a reader evaluates parts without one in float64.
type generator struct {
	*rand.Rand
	problem   *problem
	available []string // the operations of the problem's format
	readable  int      // how many of the variables the next term may read
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func apply(operation string, operands ...*term) *term {
	return &term{operation: operation, operands: operands}
}

func number(value float64) *term { return &term{number: value} }

var operationNames = slices.Sorted(maps.Keys(operations))

func generate(seed uint64) *problem {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 18)), problem: &problem{asNL: seed%2 == 1}}
	p := g.problem
	g.available = slices.DeleteFunc(slices.Clone(operationNames), func(name string) bool {
		return choose(p.asNL, operations[name].nl, operations[name].toml) == ""
	})
	for range pick(g, 1, 1, 1, 2, 2, 3) {
		p.variables = append(p.variables, g.variable())
	}
	slices.SortStableFunc(p.variables, func(a, b variable) int { return choose(a.whole, 1, 0) - choose(b.whole, 1, 0) })
	planted := make([]float64, len(p.variables))
	for v, variable := range p.variables {
		p.special = append(p.special, specialValues(variable))
		planted[v] = choose(g.IntN(2) == 0, pick(g, p.special[v]...), sample(variable, g.Rand))
		p.special[v] = append(p.special[v], planted[v])
	}
	g.readable = len(p.variables)
	p.maximize, p.objective = g.IntN(2) == 0, g.term(1+g.IntN(3))
	for range pick(g, 0, 0, 1, 1, 2) {
		p.constraints = append(p.constraints, g.constraint(planted))
	}
	if g.readable = 1; g.IntN(6) == 0 {
		p.second = g.term(g.IntN(3))
	}
	return p
}

func (g *generator) variable() variable {
	scale := math.Pow(10, float64(g.IntN(25)-12))
	switch g.IntN(12) {
	case 0, 1:
		lower := float64(g.IntN(9) - 5)
		return variable{lower, lower + float64(g.IntN(12)), true}
	case 2:
		around := pick(g, 100, 1000, 1e6, 1e9, 1e15)
		return variable{around - 3, around + 3, true}
	case 3:
		return variable{lower: 0, upper: scale}
	case 4:
		return variable{lower: -scale, upper: scale}
	case 5:
		return variable{lower: pick(g, 1e-300, 1e-30, 1e-12, 1e-6), upper: pick(g, 1e-3, 1, 1e6, 1e30)}
	case 6:
		around := pick(g, 1, 0.5, 2.5, math.Pi/2, math.Pi, 1000)
		return variable{lower: around - min(scale, 1/scale), upper: around + pick(g, 0, min(scale, 1/scale))}
	case 7:
		return variable{lower: pick(g, -inf, 0, 1), upper: pick(g, inf, inf, 800)}
	}
	lower := pick(g, -30, -3, -1, -0.5, 0, 0, 0.1, 1)
	return variable{lower: lower, upper: lower + pick(g, 0.5, 1, 2, 4, 10, 60)}
}

func (g *generator) constant() *term {
	if g.IntN(4) == 0 {
		return number(pick(g, 1e-300, 1e-30, 1e-16, 1e-12, 1e-9, 1e-6, 1e6, 1e9, 1e12, 1e16, 1e30))
	}
	return number(pick(g, -3, -1, -0.5, 0.1, 0.25, 0.3, 0.5, 1, 1, 1.5, 2, 2, 2.5, 3, 7, 10, 1000))
}

func (g *generator) term(depth int) *term {
	switch {
	case depth == 0:
		return &term{variable: 1 + g.IntN(g.readable)}
	case g.IntN(4) == 0:
		return g.trap(g.term(g.IntN(depth)))
	}
	name := pick(g, pick(g, g.available...), pick(g, g.available...), pick(g, "+", "-", "*", "/", "^"))
	call := apply(name, g.term(depth-1))
	for len(call.operands) < operations[name].arity {
		other := g.constant()
		if g.IntN(2) == 0 {
			other = g.term(g.IntN(depth))
		}
		call.operands = append(call.operands, other)
	}
	if len(call.operands) == 2 && g.IntN(3) == 0 {
		slices.Reverse(call.operands)
	}
	return call
}

// trap wraps a term in a formula that float64 gets wrong somewhere.
func (g *generator) trap(x *term) *term {
	unit, c := number(1), g.constant()
	over := func(t *term) *term { return apply("/", t, x) }
	switch g.IntN(14) {
	case 0:
		return over(apply("-", apply("sqrt", apply("+", unit, x)), unit))
	case 1:
		return over(apply("-", apply("exp", x), unit))
	case 2:
		return over(apply("log", apply("+", unit, x)))
	case 3:
		return over(over(apply("-", unit, apply(pick(g, "cos", "cosh"), x))))
	case 4:
		return over(apply(g.oneOf("sin", "sinh", "tan", "tanh", "atan", "asin", "asinh", "atanh", "erf"), x))
	case 5:
		return apply("-", apply("+", x, c), c)
	case 6:
		return apply("^", apply("+", unit, x), over(unit))
	case 7:
		return apply(g.oneOf("floor", "ceil", "round", "trunc"), pick(g, apply("log10", x), apply("sqrt", x), apply("/", x, c), apply("*", x, c)))
	case 8:
		return apply("/", g.constant(), apply("-", x, c))
	case 9:
		return apply("log", apply("-", unit, apply(g.oneOf("tanh", "erf", "normcdf", "cos"), x)))
	case 10:
		return apply("-", apply("sqrt", apply("+", apply("^", x, number(2)), c)), x)
	case 11:
		return apply("*", apply("exp", apply("neg", x)), apply(pick(g, "exp", "cosh"), x))
	case 12:
		return apply("*", c, apply("^", apply("-", x, g.constant()), number(2)))
	}
	return apply("*", c, x)
}

// oneOf picks among those of the operations that the format has.
func (g *generator) oneOf(names ...string) string {
	return pick(g, slices.DeleteFunc(names, func(name string) bool { return !slices.Contains(g.available, name) })...)
}

// constraint is met or all but met by the planted point, if it is defined there.
func (g *generator) constraint(planted []float64) constraint {
	c := constraint{body: g.term(g.IntN(3)), relation: pick(g, "<=", "<=", ">=", ">=", "==")}
	if c.limit = c.body.rough(planted); math.IsNaN(c.limit) || math.Abs(c.limit) > 1e18 {
		c.limit = g.constant().number
	}
	c.limit, _ = strconv.ParseFloat(strconv.FormatFloat(c.limit, 'g', pick(g, 2, 6, 17, 17), 64), 64)
	return c
}

// specialValues are the ends of a range, and the places within it where functions have ties, poles and edges.
func specialValues(v variable) []float64 {
	values := []float64{
		v.lower, v.upper, math.Nextafter(v.lower, inf), math.Nextafter(v.upper, -inf), v.lower + 1, v.upper - 1, v.lower + 2, v.upper - 3,
		0, 1, -1, 0.5, -0.5, 1.5, 2, 2.5, 3, -3, 10, 1000, math.Pi / 2, math.Pi, 1e-17, -1e-17, 1e-9, 1e-200, 40, 700, 1e17,
	}
	return slices.DeleteFunc(values, func(x float64) bool { return !v.admits(x) })
}

func (v variable) admits(x float64) bool {
	return v.lower <= x && x <= v.upper && !math.IsInf(x, 0) && (!v.whole || x == math.Round(x))
}

// sample draws a value, evenly or at a random order of magnitude.
func sample(v variable, random *rand.Rand) float64 {
	x := v.lower + random.Float64()*(v.upper-v.lower)
	if math.IsNaN(x-x) || random.IntN(4) == 0 {
		x = min(max(0, v.lower), v.upper) + random.NormFloat64()*math.Pow(10, 30*random.Float64()-20)
	}
	if v.whole {
		x = math.Round(x)
	}
	return min(max(x, v.lower), v.upper)
}
