package sensitivity

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// problemOf reads "minimize x*y; x + y >= 1", with x and y from 0 to 10 and a whole n.
func problemOf(t *testing.T, source string) *model.Problem {
	t.Helper()
	parts := strings.Split(source, "; ")
	sense, objective, _ := strings.Cut(parts[0], " ")
	text := fmt.Sprintf("[[blocks]]\nmodel = 'm'\n[models.m]\n%s = '%s'\nvariables = { x = [0, 10], y = [0, 10], n = { bounds = [0, 9], integer = true } }\n", sense, objective)
	for i, part := range parts[1:] {
		text += fmt.Sprintf("constraints.c%d = '%s'\n", i, part)
	}
	problem, _, err := problemfile.Read("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestGainsAreTheDerivativesOfTheOptimum(t *testing.T) {
	for source, c := range map[string]struct{ x, gains []float64 }{
		"maximize 3*x + 2*y; x + y <= 4; x + 3*y <= 9; x <= 3": {[]float64{3, 1, 0}, []float64{2, 0, 1}},
		"minimize x^2 + y^2; x + y >= 2":                       {[]float64{1, 1, 0}, []float64{2}},
		"minimize x^2 + y^2; x + y == 2":                       {[]float64{1, 1, 0}, []float64{-2}},
		"minimize 1e9*(x + y); 1e-9*x*y >= 4e-9":               {[]float64{2, 2, 0}, []float64{0.5e18}},
		"maximize x*n - y; x + n <= 5":                         {[]float64{3, 0, 2}, []float64{2}},
		"minimize 5*abs(x - 1) + y^2; x + y >= 3":              {[]float64{1, 2, 0}, []float64{4}},
		"minimize max(x, 2*y); x + y >= 3":                     {[]float64{2, 1, 0}, []float64{2.0 / 3}},
		"maximize min(x, 2*y); x + y <= 3":                     {[]float64{2, 1, 0}, []float64{2.0 / 3}},
		"minimize if(x <= 1, x, 50) + 3*y; x + y >= 3":         {[]float64{1, 2, 0}, []float64{3}},
		"maximize 9*floor(x) + y; x + y <= 2.5":                {[]float64{2, 0.5, 0}, []float64{1}},
		"minimize sqrt(x) + 0.1*y; x + y >= 2":                 {[]float64{0, 2, 0}, []float64{0.1}},
		"minimize (x - 1)^2 + (y - 2)^2; x + y <= 8":           {[]float64{1 + 1e-9, 2, 0}, []float64{0}},
		"minimize x^2 + 2*y^2; x + y >= 2":                     {[]float64{1.5, 0.5, 0}, nil}, // not stationary
	} {
		problem := problemOf(t, source)
		gains, ok := At(problem.Blocks[0], c.x).Gains(work.New(t.Context(), 1), problem.Sense())
		if ok != (c.gains != nil) || !slices.EqualFunc(gains, c.gains, func(a, b float64) bool { return math.Abs(a-b) <= 1e-7*math.Abs(b) }) {
			t.Errorf("%s: the gains are %v, %v; want %v", source, gains, ok, c.gains)
		}
	}
}

func TestActivityDoesNotDependOnUnits(t *testing.T) {
	block := problemOf(t, "minimize x; 1e-9*y <= 2e-9; 1e-9*y <= 3e-9; 1e9*y <= 2e9; x <= 100*n; y - 2.01 <= 0").Blocks[0]
	point := At(block, []float64{1e-9, 2 - 1e-7, 0})
	var active []bool
	for _, c := range block.Constraints {
		active = append(active, point.Active(c))
	}
	if want := []bool{true, false, true, true, false}; !slices.Equal(active, want) {
		t.Errorf("active are %v, want %v", active, want)
	}
	for v, want := range []bool{true, false, true} {
		if lower, upper := point.AtBounds(v); lower != want || upper {
			t.Errorf("variable %d is at its bounds: %v, %v", v, lower, upper)
		}
	}
}
