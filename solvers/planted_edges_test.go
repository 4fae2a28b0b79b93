package solvers

import (
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/driver"
)

var (
	edgesFirst = flag.Int("edges.first", 0, "the seed of the first problem whose design lies on edges")
	edgesCount = flag.Int("edges.count", 400, "the number of such problems")
)

// edger writes one block around a design that has no neighbours to stand in for it: each variable is discrete or at a bound.
// In decimal arithmetic the design lies exactly on the edge of nested expressions, as limits, conditions and the domains of roots.
type edger struct {
	planter
	variables []quantity
	used      []quantity // expressions so far, which may come up again
}

func TestNoStepLosesADesignOnAnEdge(t *testing.T) {
	const rounding = 1e-5 // of the objective, which a root near zero magnifies
	tried := 0
	for seed := *edgesFirst; seed < *edgesFirst+*edgesCount; seed++ {
		e := &edger{planter: planter{Rand: rand.New(rand.NewPCG(uint64(seed), 3))}}
		source, design, cost := e.problem()
		problem := loadOrBuild(t, source)
		if objective, err := problem.Evaluate(design); err != nil || math.Abs(objective-cost) > rounding {
			continue // float64 puts the design on the other side of an edge
		}
		tried++
		hasRoot := strings.Contains(source, "sqrt") || strings.Contains(source, "^1.5") // its float64 value can be further off than the audit allows
		for _, settings := range []Settings{{}, {Method: AllInOne}, {Method: AllInOne, Relaxation: "logarithmic"}} {
			settings.Witness, settings.Threads, settings.NodeLimit, settings.TimeLimit = design, 1, plantedNodes/10, time.Second
			// A local solve may find the design although a proof has lost it. Then only the audit or the remark tells.
			result := mustSolve(t, problem, settings)
			if bound := costBound(problem, result); bound > cost+rounding || result.Audit.Alarm != "" && !hasRoot || strings.Contains(result.Message, driver.NeedsTolerance) {
				t.Errorf("seed %d, %s %s: it is %s with the bound %v (%s%s), but %v costs %v in\n%s",
					seed, settings.Method, settings.Relaxation, result.Status, bound, result.Audit.Alarm, result.Message, design[0].Variables, cost, source)
			}
		}
	}
	if 2*tried < *edgesCount-1 {
		t.Errorf("only %d of %d designs were feasible in float64", tried, *edgesCount)
	}
}

// problem returns a block for loadOrBuild, its design, and what that costs.
func (e *edger) problem() (source string, design []Block, cost float64) {
	design = []Block{{Variables: map[string]float64{}}}
	var parts []string
	objective := "0"
	declare := func(v quantity, declaration string) {
		e.variables, parts = append(e.variables, v), append(parts, v.text+" = "+declaration)
		design[0].Variables[v.text] = toFloat(v.value)
	}
	for _, name := range []string{"x", "y", "z"}[:1+e.IntN(3)] {
		v, declaration := e.isolated(name)
		declare(v, declaration)
		objective += fmt.Sprintf(" + abs(%s - %s)", name, decimal(v.value))
	}
	if e.IntN(3) == 0 {
		definition := e.expression(2)
		lower, upper := e.either("-inf", decimal(definition.value)), e.either("inf", decimal(definition.value))
		declare(quantity{"w", definition.value}, fmt.Sprintf("[%s, %s]", lower, upper))
		factor := decimal(e.number())
		parts = append(parts, e.either("w == "+definition.text, fmt.Sprintf("%s*w - %[1]s*%s == 0", factor, definition.text)))
	}
	for range 1 + e.IntN(3) {
		left, right := e.equalSides()
		if e.IntN(3) == 0 { // an expression with two readers is compiled on its own
			objective += fmt.Sprintf(" + 1e-12*%s", left)
		}
		switch e.IntN(8) {
		case 0, 1:
			objective += fmt.Sprintf(" + if(%s %s %s, 0, 50)", left, e.either("<=", ">="), right)
		case 2:
			objective += fmt.Sprintf(" + "+e.either("sqrt(%s - %s)", "(%s - %s)^1.5"), left, right)
		default:
			parts = append(parts, fmt.Sprintf("%s %s %s", left, e.either("<=", ">=", "=="), right))
		}
	}
	return "minimize " + objective + "; " + strings.Join(parts, "; "), design, 0
}

func (e *edger) either(choices ...string) string { return choices[e.IntN(len(choices))] }

// isolated returns a variable and its declaration.
func (e *edger) isolated(name string) (quantity, string) {
	value, reach := e.hundredths(1, 500), big.NewRat(int64(1+e.IntN(5)), 1)
	lower, upper := value, new(big.Rat).Add(value, reach)
	switch e.IntN(6) {
	case 0:
		return quantity{name, big.NewRat(int64(e.IntN(2)), 1)}, "{ bounds = [0, 1], integer = true }"
	case 1, 2:
		whole := e.IntN(12) - 2
		return quantity{name, big.NewRat(int64(whole), 1)}, fmt.Sprintf("{ bounds = [%d, %d], integer = true }", whole-e.IntN(3), whole+e.IntN(3))
	case 3:
		return quantity{name, value}, fmt.Sprintf("{ values = [%s, %s, %s] }", decimal(times(value, big.NewRat(1, 2))), decimal(value), decimal(upper))
	case 4:
		lower, upper = times(value, big.NewRat(int64(e.pick(-2, 0, 1)), 2)), value
	}
	return quantity{name, value}, fmt.Sprintf("[%s, %s]", decimal(lower), decimal(upper))
}

func (e *edger) number() *big.Rat {
	return times(e.hundredths(1, 300), big.NewRat(int64(e.pick(1, 1, 1, 10, 10, 10_000)), 1))
}

// equalSides returns two expressions that have one value at the design.
func (e *edger) equalSides() (left, right string) {
	first := e.expression(1 + e.IntN(3))
	if e.IntN(2) == 0 {
		return first.text, decimal(first.value)
	}
	second := e.expression(e.IntN(3))
	if second.value.Sign() != 0 && e.IntN(3) == 0 {
		return first.text, fmt.Sprintf("(%s*%s)", decimal(new(big.Rat).Quo(first.value, second.value)), second.text)
	}
	return first.text, fmt.Sprintf("(%s + %s)", second.text, decimal(new(big.Rat).Sub(first.value, second.value)))
}

func (e *edger) expression(depth int) quantity {
	if depth == 0 {
		return e.variables[e.IntN(len(e.variables))]
	}
	if len(e.used) > 0 && e.IntN(8) == 0 {
		return e.used[e.IntN(len(e.used))]
	}
	a, b, k := e.expression(depth-1), e.expression(e.IntN(depth)), e.number()
	number := quantity{decimal(k), k}
	of := func(form string, a, b quantity, op func(z, x, y *big.Rat) *big.Rat) quantity {
		return quantity{fmt.Sprintf(form, a.text, b.text), op(new(big.Rat), a.value, b.value)}
	}
	result := of("(%s + %s)", a, b, (*big.Rat).Add)
	switch kind := e.IntN(15); {
	case kind < 2:
		result = of("(%s*%s)", number, a, (*big.Rat).Mul)
	case kind == 2:
		result = of("(%s + %s)", a, number, (*big.Rat).Add)
	case kind == 3:
		result = of("(%s - %s)", a, number, (*big.Rat).Sub)
	case kind == 4:
		result = of("(%s - %s)", a, b, (*big.Rat).Sub)
	case kind == 5:
		result = of("(%s*%s)", a, b, (*big.Rat).Mul)
	case kind == 6:
		result = quantity{"(" + a.text + "^2)", times(a.value, a.value)}
	case kind == 7 && b.value.Sign() != 0:
		result = of("(%s/%s)", a, b, (*big.Rat).Quo)
	case kind == 8:
		result = of("(%s/%s)", a, number, (*big.Rat).Quo)
	case kind == 9:
		result = quantity{"abs(" + a.text + ")", new(big.Rat).Abs(a.value)}
	case kind == 10 && a.value.Cmp(b.value) >= 0:
		result = quantity{fmt.Sprintf("max(%s, %s)", a.text, b.text), a.value}
	case kind == 11 || kind == 12: // large numbers that nearly cancel leave their rounding in a small one
		large := times(e.hundredths(100, 900), big.NewRat(int64(e.pick(10, 1000)), 1))
		large.Add(large, e.hundredths(1, 99))
		larger := decimal(new(big.Rat).Add(large, k))
		result = quantity{fmt.Sprintf("(%s*%s - %s*%[2]s)", larger, a.text, decimal(large)), times(k, a.value)}
		if kind == 12 {
			result = quantity{fmt.Sprintf("(%s + %s - %s)", larger, a.text, decimal(large)), new(big.Rat).Add(k, a.value)}
		}
	}
	e.used = append(e.used, result)
	return result
}
