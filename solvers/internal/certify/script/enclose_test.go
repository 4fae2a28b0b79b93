package script

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

func TestEachOperationHasItsValue(t *testing.T) {
	var terms Terms
	x, y := terms.Variable(1, model.Variable{Name: "x"}), terms.Variable(0, model.Variable{Name: "7"})
	const a, b = 2.5, -2
	for term, want := range map[*Term]float64{
		terms.Apply(Neg, x): -a, terms.Apply(Sqrt, x): math.Sqrt(a), terms.Apply(Exp, x): math.Exp(a), terms.Apply(Log, x): math.Log(a),
		terms.Apply(Sin, x): math.Sin(a), terms.Apply(Cos, x): math.Cos(a), terms.Apply(Abs, y): -b, terms.Apply(Floor, x): 2,
		terms.Apply(LogAbs, y): math.Ln2, terms.Apply(Ramp, y): 0, terms.Apply(Softplus, x): math.Log1p(math.Exp(a)),
		terms.Apply(Add, x, y): a + b, terms.Apply(Sub, x, y): a - b, terms.Product(x, y): a * b, terms.Apply(Div, x, y): a / b,
		terms.Apply(Max, x, y): a, terms.Apply(Min, x, y): b, terms.Apply(Pow, x, y): 1 / (a * a),
		terms.Apply(If, x, y, x, y): b, terms.Apply(If, y, x, x, y): a, terms.Scaled(3, terms.Pi()): 3 * math.Pi,
	} {
		if got := (Estimates{x: a, y: b}).Of(term); !(math.Abs(got-want) <= 1e-13) {
			t.Errorf("%s is %v, and not %v", term, got, want)
		}
	}
	undefined := terms.Apply(Exp, terms.Apply(Add, terms.Apply(Sqrt, y), terms.Number(0.5)))
	if got := (Estimates{y: b}).Of(undefined); !math.IsNaN(got) || undefined.String() != "exp(add(sqrt(v7), 0.5))" {
		t.Errorf("%s is %v", undefined, got)
	}
}
