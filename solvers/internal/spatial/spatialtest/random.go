package spatialtest

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// Terms for Random, in which a and b stand for two of the variables. All are defined for variables from 0 to 4.
var (
	Products = []string{"a*b", "(a - 1)*(b + 0.3)"}
	Squares  = []string{"a*b", "a*a"}
	Curves   = []string{"exp(a/2)", "log(a + 0.2)", "pow(a, 0.6)", "a*a", "pow(a, 3)/9", "1/(a + 0.5)", "abs(a - 2)", "sqrt(4.1 - a)", "sin(a)"}
)

// Shape says what a random block is made of.
type Shape struct {
	Variables, Whole int // of the variables, so many take only whole numbers
	Terms            []string
	Count            int // of terms in the objective
}

// Sample is a block with feasible points, many of them at corners of its box, the cheapest first.
type Sample struct {
	Block  *model.Block
	Points [][]float64
	Costs  []float64
}

// Random returns a block whose objective adds up random terms, under two linear constraints that the first point drawn meets narrowly.
func Random(random *rand.Rand, shape Shape) Sample {
	const draws = 40
	var declared, objective []string
	for i := range shape.Variables {
		if i < shape.Whole {
			declared = append(declared, fmt.Sprintf("x%d 0 %d whole", i, 1+random.IntN(3)))
		} else {
			declared = append(declared, fmt.Sprintf("x%d %.1f %.1f", i, random.Float64(), 2+2*random.Float64()))
		}
	}
	name := func() string { return fmt.Sprint("x", random.IntN(shape.Variables)) }
	for range shape.Count {
		term := strings.NewReplacer("abs", "abs", "a", name(), "b", name()).Replace(shape.Terms[random.IntN(len(shape.Terms))])
		objective = append(objective, fmt.Sprintf("(%.2f)*(%s) + (%.2f)*%s", random.NormFloat64(), term, random.NormFloat64(), name()))
	}
	variables := strings.Join(declared, ", ")
	domains := relaxtest.Parse(variables, "x0").Variables
	planted := draw(random, domains)
	sample := Sample{Block: relaxtest.Parse(variables, strings.Join(objective, " + "), constraint(random, planted), constraint(random, planted))}
	cost := func(x []float64) float64 { return sample.Block.Graph.Eval(x, nil)[sample.Block.Objective] }
	sample.Points = [][]float64{planted}
	for range draws {
		if x := draw(random, domains); sample.Block.Miss(x, sample.Block.Graph.Eval(x, nil)) <= 0 {
			sample.Points = append(sample.Points, x)
		}
	}
	slices.SortFunc(sample.Points, func(a, b []float64) int { return cmp.Compare(cost(a), cost(b)) })
	for _, x := range sample.Points {
		sample.Costs = append(sample.Costs, cost(x))
	}
	return sample
}

func draw(random *rand.Rand, variables []model.Variable) []float64 {
	x := make([]float64, len(variables))
	for i, v := range variables {
		x[i] = v.Nearest([...]float64{v.Lower, v.Upper, v.Lower + random.Float64()*(v.Upper-v.Lower)}[random.IntN(3)])
	}
	return x
}

func constraint(random *rand.Rand, planted []float64) string {
	const room = 1e-3
	var terms []string
	total := room
	for i, value := range planted {
		factor := float64(random.IntN(40)-10) / 10
		terms, total = append(terms, fmt.Sprintf("(%v)*x%d", factor, i)), total+factor*value
	}
	return fmt.Sprintf("%s <= %.4f", strings.Join(terms, " + "), total)
}
