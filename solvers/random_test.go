package solvers

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/driver"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

var (
	randomFirst = flag.Int("random.first", 0, "the seed of the first random problem")
	randomCount = flag.Int("random.count", 160, "the number of random problems")
)

// searches are the ways to get a bound.
var searches = map[string]Settings{
	"decomposed":  {},
	"from zero":   {Multipliers: "zero", Prices: "linear", Relaxation: "classic"},
	"paper":       {Method: Paper, Iterations: 6},
	"paper, full": {Method: Paper, Iterations: 3, Subgradient: "full", Relaxation: "logarithmic"},
	"all-in-one":  {Method: AllInOne},
	"logarithmic": {Method: AllInOne, Relaxation: "logarithmic"},
}

func TestNoBoundPassesASampledPoint(t *testing.T) {
	for seed := *randomFirst; seed < *randomFirst+*randomCount; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(uint64(seed), 1))
			text, planted := randomProblem(random)
			problem := mustParse(t, text)
			sampled := leastSampledCost(problem.model, planted, random)
			for name, settings := range searches {
				settings.TimeLimit, settings.Threads = 200*time.Millisecond, 1 // a bound must hold wherever it is cut short
				if seed%10 == 9 {
					settings.Gap = 1.5 // where a better design would raise a careless cutoff
				}
				result := mustSolve(t, problem, settings)
				if bound := costBound(problem, result); bound > sampled+1e-9*(1+math.Abs(sampled)) {
					t.Errorf("%s is %s with the bound %v, but a point costs %v in\n%s", name, result.Status, bound, sampled, text)
				}
				if testing.Verbose() && !result.Status.Proved() {
					t.Logf("%s: %s %s\n%s", name, result.Status, result.Message, text)
				}
			}
		})
	}
}

// costBound is the result's bound as that of a minimisation.
func costBound(problem *Problem, result Result) float64 {
	switch {
	case result.Status == Infeasible:
		return math.Inf(1)
	case result.Bound == nil:
		return math.Inf(-1)
	}
	return problem.model.Sense() * *result.Bound
}

// leastSampledCost walks at random among the points that meet every constraint with no tolerance to speak of.
func leastSampledCost(problem *model.Problem, planted model.Design, random *rand.Rand) float64 {
	merged := problem.Merge()
	block, best, least := merged.Block, merged.Join(planted), math.Inf(1)
	x, values := append([]float64(nil), best...), []float64(nil)
	for step := range 6000 {
		values = block.Graph.Eval(x, values)
		if cost := problem.Sense() * values[block.Objective]; cost < least && block.Miss(x, values) == 0 && tame(values) {
			least = cost
			copy(best, x)
		}
		for v, variable := range block.Variables {
			switch x[v] = best[v]; {
			case step < 2000:
				x[v] = driver.RandomValue(variable, random)
			case random.IntN(2) == 0:
				x[v] += random.NormFloat64() * math.Pow(10, 1-5*random.Float64())
			}
			if variable.Integer {
				x[v] = math.Round(x[v])
			}
			x[v] = variable.Range().Clamp(x[v])
		}
	}
	return least
}

// tame reports whether the values are of sizes at which float64 tells the real function's value.
func tame(values []float64) bool {
	for _, value := range values {
		if size := math.Abs(value); size > 1e6 || size < 1e-6 && size > 0 {
			return false
		}
	}
	return true
}

// randomProblem returns a problem file, and a design that most of its constraints are fitted to.
func randomProblem(random *rand.Rand) (string, model.Design) {
	var text strings.Builder
	g := generator{Rand: random, positive: random.IntN(3) == 0}
	blocks, sense := 1+g.IntN(3), g.oneOf("minimize", "minimize", "maximize")
	planted := make(model.Design, blocks)
	bounds, common := g.variable()
	for b := range planted {
		g.names = []string{"x", "y", "z"}[:1+g.IntN(3)]
		fmt.Fprintf(&text, "[[blocks]]\nmodel = 'm%d'\n[models.m%d]\n%s = '%s + %s'\n", b, b, sense, g.expression(3), g.expression(2))
		for v, name := range g.names {
			own, value := bounds, common
			if v > 0 {
				own, value = g.variable()
			}
			planted[b] = append(planted[b], value)
			fmt.Fprintf(&text, "variables.%s = %s\n", name, own)
		}
		for c := range g.IntN(3) {
			left := g.expression(2)
			fmt.Fprintf(&text, "constraints.c%d = '%s %s'\n", c, left, g.limit(g.valueAt(left, planted[b])))
		}
	}
	switch tie := g.IntN(3); {
	case blocks == 1:
	case tie < 2:
		text.WriteString("[shared]\nx = ['all']\n")
	default:
		g.names = g.names[:1]
		term := "x + " + g.expression(1)
		fmt.Fprintf(&text, "[coupling]\ntotal = 'sum(%s) %s'\n", term, g.limit(float64(blocks)*g.valueAt(term, planted[0])))
	}
	return text.String(), planted
}

type generator struct {
	*rand.Rand
	names    []string
	positive bool // a problem that suits logarithms
}

func (g *generator) oneOf(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) variable() (declaration string, inside float64) {
	lower := float64(g.IntN(9)-5) / 2
	if g.positive {
		lower = math.Pow(10, float64(g.IntN(3)-2))
	}
	upper := lower + float64(2+g.IntN(8))/2
	inside = lower + (upper-lower)*float64(g.IntN(9))/8
	switch g.IntN(12) {
	case 0, 1:
		return fmt.Sprintf("{ bounds = [%g, %g], integer = true }", lower, upper), math.Ceil(lower)
	case 2:
		return fmt.Sprintf("[%g, inf]", lower), inside
	}
	return fmt.Sprintf("[%g, %g]", lower, upper), inside
}

func (g *generator) expression(depth int) string {
	if depth == 0 {
		return g.oneOf(append([]string{g.oneOf("0.5", "1", "2", "0.3", "3")}, append(g.names, g.names...)...)...)
	}
	form := g.oneOf("(# + #)", "(# + #)", "(# - #)", "(#*#)", "(#*#)", "(#/#)", "(#^2)", "(#^3)", "(#^-1)", "(#^0.6)", "sqrt(#)", "(2.5*#)")
	if g.IntN(3) == 0 && (!g.positive || g.IntN(3) == 0) {
		form = g.oneOf("exp(#)", "log(#)", "abs(#)", "min(#, #)", "max(#, #)", "sin(#)", "cos(#)", "(-#)", "(#^#)", "((# + x)*log(x))", "(2*x*log(0.3*x + 1))", "if(# <= #, #, #)")
	}
	for strings.Contains(form, "#") {
		form = strings.Replace(form, "#", g.expression(max(0, depth-1-g.IntN(2))), 1)
	}
	return form
}

func (g *generator) limit(value float64) string {
	if math.IsNaN(value) {
		value = 1
	}
	margin := float64(g.IntN(8)-1) / 4
	return g.oneOf(fmt.Sprint("<= ", value+margin), fmt.Sprint(">= ", value-margin), fmt.Sprint("<= ", value+margin), fmt.Sprint("== ", value))
}

func (g *generator) valueAt(expression string, x []float64) float64 {
	text := fmt.Sprintf("[[blocks]]\nmodel = 'm'\n[models.m]\nminimize = '%s'\n", expression)
	for _, name := range g.names {
		text += fmt.Sprintf("variables.%s = [0, 1]\n", name)
	}
	problem, err := Parse("value.toml", []byte(text))
	if err != nil {
		return math.NaN()
	}
	block := problem.model.Blocks[0]
	return block.Graph.Eval(x, nil)[block.Objective]
}
