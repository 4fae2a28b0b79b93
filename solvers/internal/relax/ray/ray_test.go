package ray

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
)

// blockOf reads "objective; constraint; ..." over x >= 0, a free y, a whole n >= 0, a multiple s of 0.25 and u in [-1, 1].
func blockOf(t *testing.T, source string) *model.Block {
	t.Helper()
	parts := strings.Split(source, "; ")
	text := fmt.Sprintf(`[[blocks]]
model = "m"
[models.m]
minimize = %q
variables = { x = [0, inf], y = [-inf, inf], n = { bounds = [0, inf], integer = true }, s = { bounds = [0, inf], step = 0.25 }, u = [-1, 1] }
`, parts[0])
	for i, constraint := range parts[1:] {
		text += fmt.Sprintf("constraints.c%d = %q\n", i, constraint)
	}
	problem, _, err := problemfile.ReadWith("test.toml", []byte(text), problemfile.Input{})
	if err != nil {
		t.Fatal(err)
	}
	return problem.Blocks[0]
}

func never() bool { return false }

func TestARayIsFoundWhereThereIsOne(t *testing.T) {
	for source, start := range map[string][]float64{
		"y":                                    {0, 0, 0, 0, 0},
		"-x - y; 0.1*x + 0.3*y == 0":           {0, 0, 0, 0, 0},
		"-n; x == n/3; y <= -7*x":              {0, 0, 0, 0, 0},
		"-s; 3*s <= n":                         {0, 0, 0, 0, 0},
		"u - x; u^2 == 0.5; x <= y + exp(u)":   {0, 0, 0, 0, math.Sqrt(0.5)},
		"5*y - y^2; y^3 >= 1":                  {0, 1, 0, 0, 0},
		"-x*y; x == y":                         {1, 1, 0, 0, 0},
		"-log(1 + x)":                          {0, 0, 0, 0, 0},
		"10*sqrt(x) - x + sin(x)":              {0, 0, 0, 0, 0},
		"x^3 - exp(x)":                         {0, 0, 0, 0, 0},
		"1/(1 + x) - x^2/(x + 2) - abs(y)":     {0, 0, 0, 0, 0},
		"max(-x, 3 - 2^x) + u; min(x, 2) >= 1": {1, 0, 0, 0, 0},
	} {
		block := blockOf(t, source)
		ray, found := Find(block, 1, [][]float64{start}, never)
		if !found {
			t.Errorf("%s has no ray", source)
			continue
		}
		if near, far := valuesAt(block.Graph, ray, 0), valuesAt(block.Graph, ray, 500); !(far[block.Objective] < near[block.Objective]-5) {
			t.Errorf("%s does not fall along %+v", source, ray)
		}
	}
}

func valuesAt(graph *expr.Graph, ray Ray, t float64) []float64 {
	x := make([]float64, len(ray.Start))
	for v := range x {
		x[v] = ray.Start[v] + t*ray.Direction[v]
	}
	return graph.Eval(x, nil)
}

func TestNoRayIsFoundForAProblemWithABound(t *testing.T) {
	for source, start := range map[string][]float64{
		"exp(-x)":                                {0, 0, 0, 0, 0},
		"1e-30*x^2 - x":                          {0, 0, 0, 0, 0},
		"-x; 1e-30*x <= 1":                       {0, 0, 0, 0, 0},
		"-x; x <= y; y <= 1 + 0.9999999999999*x": {0, 0, 0, 0, 0},
		"-x*u; u == 0":                           {0, 0, 0, 0, 1e-9}, // a gain from the tolerance
		"0.3*x - (0.1 + 0.2)*x":                  {0, 0, 0, 0, 0},
		"0*sqrt(1e9 - x) - x":                    {0, 0, 0, 0, 0},
		"-x/(1 + x)":                             {0, 0, 0, 0, 0},
		"x - log(1 + x)":                         {0, 0, 0, 0, 0},
		"x^1.0001 - 1000*x":                      {0, 0, 0, 0, 0},
		"-n; n == 2*x; sin(x) == 0":              {0, 0, 0, 0, 0},
		"max(-x, -1e9)":                          {0, 0, 0, 0, 0},
		"if(x <= 1e9, -x, 0)":                    {0, 0, 0, 0, 0},
	} {
		if ray, found := Find(blockOf(t, source), 1, [][]float64{start}, never); found {
			t.Errorf("%s has the ray %+v", source, ray)
		}
	}
}

func TestEveryCourseHoldsAtPointsOfTheRay(t *testing.T) {
	random, limits := rand.New(rand.NewPCG(3, 3)), 0
	for range 1500 {
		graph := &expr.Graph{}
		modeltest.Expression(random, graph, []int{0, 1}, 3)
		ray := Ray{[]float64{float64(random.IntN(4)), 0.5}, []float64{1, float64(random.IntN(3) - 1)}}
		start, far := valuesAt(graph, ray, 0), valuesAt(graph, ray, 1e12)
		for id, c := range follow(graph, ray) {
			if c.doubtful || math.IsNaN(start[id]) {
				continue
			}
			for _, distance := range []float64{0, 0.7, 2, 3} {
				if value := valuesAt(graph, ray, distance)[id]; math.Abs(c.within.Clamp(value)-value) > 1e-9*(1+math.Abs(value)) {
					t.Fatalf("node %d of %+v is %v at %v on %v, outside %v", id, graph.Nodes, value, distance, ray, c.within)
				}
			}
			if c.limit != 0 && c.slowest >= 0.5 {
				if limits++; float64(c.limit)*far[id] < 100 {
					t.Fatalf("node %d of %+v is only %v far out on %v", id, graph.Nodes, far[id], ray)
				}
			}
		}
	}
	if limits < 1000 {
		t.Errorf("only %d limits were checked", limits)
	}
}
