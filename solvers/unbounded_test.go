package solvers

import (
	"maps"
	"testing"
)

func TestAnUnboundedProblemComesWithADesignAndADirection(t *testing.T) {
	const tied = `[models.m]
maximize = "x - y^2"
variables = { x = [0, inf], y = [-2, 2], w = [1, inf] }
constraints = { c = "x <= 3*w + y" }
[[blocks]]
model = "m"
count = 2
`
	problems := []*Problem{
		mustParse(t, tied), mustParse(t, tied+"[shared]\nw = ['all']\n[coupling]\nc = 'x[1] == 2*x[2]'"),
		loadOrBuild(t, "minimize x; x = [-inf, inf]"),
		loadOrBuild(t, "maximize x*y; x = [1, inf]; y = [1, 5]"),
		loadOrBuild(t, "maximize log(x) - y; x = [1, inf]; y = [0, 5]; y >= 1/x"),
		loadOrBuild(t, "minimize x - n; x = [0, 1]; n = { bounds = [0, inf], integer = true }; z = [-inf, inf]; x^3 == 0.3; 0.7*n + z == 2"),
	}
	for i, problem := range problems {
		for _, method := range []Method{Decomposed, AllInOne, Paper} {
			result := mustSolve(t, problem, Settings{Method: method, Iterations: 5})
			if result.Status != Unbounded || result.Bound != nil || len(result.Direction) != problem.Blocks() {
				t.Errorf("problem %d is %s by %s: %s", i, result.Status, method, result.Message)
				continue
			}
			var far []Block
			for b, block := range result.Blocks {
				far = append(far, Block{Variables: maps.Clone(block.Variables)})
				for name, step := range result.Direction[b] {
					far[b].Variables[name] += 1e6 * step
				}
			}
			if objective, err := problem.Evaluate(far); err != nil || problem.model.Sense()*(*result.Objective-objective) < 0.01 {
				t.Errorf("problem %d by %s goes from %v to %v along %v: %v", i, method, *result.Objective, objective, result.Direction, err)
			}
		}
	}
	if result := mustSolve(t, mustParse(t, tied+"[parts]\np = { variables = ['y'], cost = 1 }"), Settings{}); result.Status != Unbounded {
		t.Errorf("with parts it is %s: %s", result.Status, result.Message)
	}
}
