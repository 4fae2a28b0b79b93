package formula

import (
	"math"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// values evaluates a formula at x = 2 and y = 3.
func values(f *Formula) []float64 {
	point := make([]float64, len(f.Symbols))
	for i, symbol := range f.Symbols {
		point[i] = map[string]float64{"x": 2, "y": 3, "größe": 5}[symbol.Name]
	}
	return f.Graph.Eval(point, nil)
}

var expressions = map[string]float64{
	"1 + x*y": 7, "x - y - 1": -2, "12/x/y": 2, "-x^2": -4, "x^y^2": 512, "x^-1": 0.5, "(-x)^2": 4, "x*-y": -6, "+x": 2,
	"x**y": 8, "y − x": 1, "y – x": 1, "1e−1": 0.1, "x × y ÷ 2": 3, "y²": 9, "x\u00a0+\u200b y": 5, "größe": 5, ".5 + 5.": 5.5,
	"exp(log(x))": 2, "LN(1)": 0, "Sqrt(x*8)": 4, "abs(x - y)": 1, "sin(0) + cos(0)": 1, "min(y, x, 7)": 2, "max(x,y)": 3,
	"if(x <= 2, 1, 0)": 1, "if(x < 2, 1, 0)": 0, "if(x >= 2, 1, 0)": 1, "if(x > 2, 1, 0)": 0, "if(x ≤ y, x, log(-x))": 2,
	"log10(50*x)": 2, "tan(atan(x))": 2, "sin(asin(1/x))": 0.5, "acos(1 - x)": math.Pi, "cosh(x)^2 - sinh(x)^2": 1,
	"tanh(log(y))": 0.8, "floor(-y/x)": -2, "ceil(y/x)": 2, "asin(x)": math.NaN(),
	"log(-x)": math.NaN(), "0*log(-x)": math.NaN(), "x/0": math.NaN(), "(-x)^0.5": math.NaN(),
}

func TestExpressions(t *testing.T) {
	for source, want := range expressions {
		f, err := ParseExpression(source)
		if err != nil {
			t.Errorf("%s: %v", source, err)
		} else if got := values(f)[f.Root]; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-12 {
			t.Errorf("%s = %g, want %g", source, got, want)
		}
	}
}

// relations holds left - right of each comparison, once it reads left <= right or left == right.
var relations = map[string][]float64{
	"x <= y": {-1}, "x ≥ y": {1}, "x == y": {-1}, "x = y": {-1}, "0 <= x <= 7": {-2, -5}, "7 >= x >= 0": {-5, -2},
}

func TestRelations(t *testing.T) {
	for source, want := range relations {
		f, err := ParseRelation(source)
		if err != nil || len(f.Comparisons) != len(want) {
			t.Fatalf("%s: %+v, %v", source, f, err)
		}
		for i, c := range f.Comparisons {
			equal := !strings.ContainsAny(source, "<>≥")
			if got := values(f)[c.Left] - values(f)[c.Right]; got != want[i] || c.Equal != equal {
				t.Errorf("%s: comparison %d is %+v with a difference of %g", source, i, c, got)
			}
		}
	}
}

var mistakes = map[string]string{
	"":                      "expected a number",
	"x + <= 1":              "at character 5",
	"2 x <= 1":              `expected an operator, found "x"`,
	"(x <= 1":               `expected ")"`,
	"x <= 1)":               `found ")"`,
	"x <= 0,5":              "decimal comma",
	"max(0,5, x) <= 1":      "decimal comma",
	"if(x <= 1,5, 2, 3)":    "decimal comma",
	"x <= 1.2.3":            "not a finite number",
	"x <= 1e999":            "not a finite number",
	"sqr(x) <= 1":           `did you mean "sqrt"?`,
	"log2(x) <= 1":          "write log(x)/log(2)",
	"arccos(x) <= 1":        "write acos(x)",
	"gamma(x) <= 1":         "the functions are abs, acos",
	"min(x) <= 1":           "two or more arguments",
	"log(x, y) <= 1":        "one argument",
	"if(x == 1, 1, 0) <= 1": "as in if(a <= b, x, y)",
	"x < 1":                 "write <= for <",
	"x != 1":                "compares with",
	"0 <= x >= 1":           "a chain of comparisons",
	"x + y":                 "needs <=, >= or ==",
	"x[0] <= 1":             "numbered from 1",
}

func TestMistakes(t *testing.T) {
	check := func(source, want string) {
		if _, err := ParseRelation(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: %v, want %q", source, err, want)
		}
	}
	for source, want := range mistakes {
		check(source, want)
	}
	check(strings.Repeat("(", 100_000), "nested deeper than the limit of 500")
	check(strings.Repeat("-", 100_000), "nested deeper than the limit of 500")
	check(strings.Repeat("x+", MaxLength), "longer than the limit of 1 MB")
}

// FuzzParse wants a located error, or a graph that can be evaluated.
func FuzzParse(f *testing.F) {
	for source := range expressions {
		f.Add(source)
	}
	for source := range relations {
		f.Add(source)
	}
	for source := range mistakes {
		f.Add(source)
	}
	f.Add("sum(x^2) - 2*h[3] <= sum(sum(y))")
	f.Fuzz(func(t *testing.T, source string) {
		expression, expressionErr := ParseExpression(source)
		relation, relationErr := ParseRelation(source)
		if expressionErr == nil && relationErr == nil {
			t.Fatal("it is both an expression and a relation")
		}
		for _, err := range []error{expressionErr, relationErr} {
			if err != nil && len(source) <= MaxLength && !strings.HasPrefix(err.Error(), "at ") {
				t.Fatalf("the error names no place: %v", err)
			}
		}
		if relationErr == nil {
			checkGraph(t, relation)
		}
		if expressionErr == nil {
			checkGraph(t, expression)
		}
	})
}

func checkGraph(t *testing.T, f *Formula) {
	roots := []expr.ID{f.Root}
	for _, c := range f.Comparisons {
		roots = append(roots, c.Left, c.Right)
	}
	for _, root := range roots {
		if value := values(f)[root]; math.IsInf(value, 0) {
			t.Fatalf("node %d is %g", root, value)
		}
	}
	for _, symbol := range f.Symbols {
		if symbol.Sum != nil {
			checkGraph(t, symbol.Sum)
		} else if !IsName(symbol.Name) {
			t.Fatalf("%q is no name", symbol.Name)
		}
	}
}
