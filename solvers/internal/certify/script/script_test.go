package script

import (
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

func TestRowsAreNumberedAnewAfterASupposition(t *testing.T) {
	var terms Terms
	x := terms.Variable(1, model.Variable{Name: "x"})
	var steps, refutation Script
	refutation.Narrow(refutation.Range(x))
	steps.Above(x, 0.5, &refutation)
	steps.Narrow(steps.Range(terms.Product(x, x)), Row{}, Identity(x))
	const want = "quasisep certificate 1\nterm variable 1 x\nsuppose t1 <= 0.5\nrange t1\nnarrow r1\nend\n" +
		"term number 2\nterm pow t1 t2\nrange t3\nnarrow r1 t1\ndone\n"
	for range 2 {
		var text strings.Builder
		if err := steps.Write(&text); err != nil || text.String() != want {
			t.Errorf("%v, and the text\n%s", err, &text)
		}
	}
}

func TestOnlyADecimalThatIsAFloatIsExact(t *testing.T) {
	for x, exact := range map[float64]bool{0.375: true, -3: true, 0.1: false, 1e23: false} {
		if within := Decimal(x); within.IsPoint() != exact || !within.Contains(x) {
			t.Errorf("%v is enclosed by %v", x, within)
		}
	}
}
