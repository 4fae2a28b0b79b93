package script

import (
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

func TestEachStepIsSpeltAsTheSpecificationSays(t *testing.T) {
	var terms Terms
	x, y := terms.Variable(1, model.Variable{Name: "x"}), terms.Variable(2, model.Variable{Name: "y"})
	var steps, later, refutation Script
	given, place := steps.Given(x, y), steps.Reserve()
	plane := steps.Plane(Corner{Factor: x, At: 0.5}, Corner{Factor: y, End: 1})
	var sum Sum
	sum.Add(-2, plane)
	sum.Cancel(x, given)
	sum.Cancel(y, Row{})
	steps.Compare(steps.Sum(sum), x, y)
	steps.Curve(x, 3, []Summand{{Weight: -1, Term: terms.Apply(Exp, x)}}, []float64{0, 1, 2})
	steps.Contract([]*Term{x}, []Row{steps.Stated(Identity(terms.Scaled(4, x)))})
	refutation.Narrow(plane)
	steps.Below(y, 7, &refutation)
	later.Expand(x, given, y, Row{})
	place.Fill(&later)
	const want = `quasisep certificate 1
term variable 1 x
term variable 2 y
given t1 t2
expand t1 r1 t2 -
plane t1 t2 0.5 hi
sum -2 r3 t1 r1
compare r4 t1 t2
term exp t1
curve t1 3 -1 t3 - at 0 1 2
term linear 4 t1
sum 1 t4
contract t1 r7
suppose t2 >= 7
narrow r3
end
done
`
	var text strings.Builder
	if err := steps.Write(&text); err != nil || text.String() != want {
		t.Errorf("%v, and the text\n%s", err, &text)
	}
}
