package solvers

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/driver"
)

var decimalCount = flag.Int("decimal.count", 120, "the number of random families whose values are decimal fractions")

// decimalFamily is three blocks whose variables take a few multiples of one decimal unit, which float64 cannot hold.
// Counted in that unit everything is whole, so enumeration is exact where float64 misses a coupling by a rounding.
type decimalFamily struct {
	text    string
	blocks  [3][]decimalPoint
	meets   func(design [3]decimalPoint) bool
	hasPart bool // y is a part
}

type decimalPoint struct{ x, y, cost int }

const decimalPartCost = 2

func newDecimalFamily(random *rand.Rand) decimalFamily {
	unit := pick(random, []struct{ digits, exponent int }{{1, -1}, {11, -1}, {7, -2}, {10_000_003, -1}})
	number := func(units int) string { return fmt.Sprintf("%de%d", units*unit.digits, unit.exponent) }
	domain := func() ([]int, string) {
		first := random.IntN(4)
		if random.IntN(2) == 0 {
			return []int{first, first + 1, first + 2}, fmt.Sprintf("{ bounds = [%s, %s], step = %s }", number(first), number(first+2), number(1))
		}
		second := first + 1 + random.IntN(3)
		third := second + 1 + random.IntN(3)
		return []int{first, second, third}, fmt.Sprintf("{ values = [%s, %s, %s] }", number(first), number(second), number(third))
	}
	var f decimalFamily
	for b := range f.blocks {
		xs, xDomain := domain()
		ys, yDomain := domain()
		ofX, ofY, ofBoth := random.IntN(9)-4, random.IntN(9)-4, random.IntN(5)-2
		f.text += fmt.Sprintf("[[blocks]]\nmodel = 'm%d'\n[models.m%[1]d]\nvariables = { x = %s, y = %s }\n", b, xDomain, yDomain)
		f.text += strings.ReplaceAll(fmt.Sprintf("minimize = '(%d)*x/U + (%d)*y/U + (%d)*(x/U)*(y/U)'\n", ofX, ofY, ofBoth), "U", number(1))
		for _, x := range xs {
			for _, y := range ys {
				f.blocks[b] = append(f.blocks[b], decimalPoint{x, y, ofX*x + ofY*y + ofBoth*x*y})
			}
		}
	}
	coupling := pick(random, []struct {
		text  string
		meets func(d [3]decimalPoint) bool
	}{
		{"x[1] + x[2] <= x[3]", func(d [3]decimalPoint) bool { return d[0].x+d[1].x <= d[2].x }},
		{"x[1] + x[2] == x[3]", func(d [3]decimalPoint) bool { return d[0].x+d[1].x == d[2].x }},
		{"3*x[1] >= x[2] + y[3]", func(d [3]decimalPoint) bool { return 3*d[0].x >= d[1].x+d[2].y }},
		{"sum(x) >= sum(y)", func(d [3]decimalPoint) bool { return d[0].x+d[1].x+d[2].x >= d[0].y+d[1].y+d[2].y }},
		{"sum(x - y) == 0", func(d [3]decimalPoint) bool { return d[0].x+d[1].x+d[2].x == d[0].y+d[1].y+d[2].y }},
	})
	f.text += fmt.Sprintf("[coupling]\nc = '%s'\n", coupling.text)
	f.meets, f.hasPart = coupling.meets, random.IntN(3) == 0
	if f.hasPart {
		f.text += fmt.Sprintf("[parts]\np = { variables = ['y'], cost = %d }\n", decimalPartCost)
	}
	return f
}

func (f decimalFamily) optimum() float64 {
	least := none
	for _, a := range f.blocks[0] {
		for _, b := range f.blocks[1] {
			for _, c := range f.blocks[2] {
				cost := a.cost + b.cost + c.cost
				if f.hasPart {
					cost += decimalPartCost * len(map[int]bool{a.y: true, b.y: true, c.y: true})
				}
				if f.meets([3]decimalPoint{a, b, c}) {
					least = min(least, float64(cost))
				}
			}
		}
	}
	return least
}

func TestACouplingWithoutAConstantHoldsUpToRounding(t *testing.T) {
	for seed := range *decimalCount {
		family := newDecimalFamily(rand.New(rand.NewPCG(uint64(seed), 7)))
		problem, optimum := mustParse(t, family.text), family.optimum()
		methods := []Settings{{}, {Search: "divided"}, {Method: AllInOne}}
		if !family.hasPart {
			methods = append(methods, Settings{Method: Paper, Iterations: 10})
		}
		for _, settings := range methods {
			result := mustSolve(t, problem, settings)
			if requireEncloses(t, problem, result, optimum); strings.Contains(result.Message, driver.NeedsTolerance) {
				t.Error("a proof lost every exact design")
			}
			if t.Failed() {
				t.Fatalf("seed %d, %s %s, in\n%s", seed, settings.Method, settings.Search, family.text)
			}
		}
	}
}
