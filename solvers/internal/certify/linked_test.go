package certify_test

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/certify/certifytest"
)

func TestProblemsOfSeveralBlocksAreCertified(t *testing.T) {
	const second = "[[blocks]]\nmodel = 'm'\nweight = 2\n"
	const other = "[[blocks]]\nmodel = 'n'\n[models.n]\n"
	certifytest.Run(t, map[string]certifytest.Example{
		"components": {Minimize: "(x - 1)^2 + x", Variables: "x = [-3, 3]", Rest: second, Optimum: 2.25},
		"coupling":   {Minimize: "x^2", Variables: "x = [-4, 4]", Rest: second + "[coupling]\nall = 'sum(x) == 3'", Optimum: 6},
		"coupling with a duality gap": {
			Minimize: "sqrt(x) - x/4", Variables: "x = [0, 4]", Rest: second + "[coupling]\nall = '2*sum(x) >= 10'", Optimum: 2.5,
		},
		"coupling of scaled blocks": {Minimize: "x^2", Variables: "x = [-4, 4]", Rest: second + "[coupling]\nall = '2*(x[1] + x[2]) + 1 >= 7'", Optimum: 6},
		"shared variable with a duality gap": {
			Minimize: "-x^2 + y", Variables: "x = [-1, 2], y = [0, 1]",
			Rest: other + "minimize = '2*x^2 - x + y'\nvariables = { x = [-1, 2], y = [0, 1] }\n[shared]\nx = ['all']", Optimum: -0.25,
		},
		"shared variable": {
			Minimize: "(x - y)^2 + y^2", Variables: "x = [-3, 3], y = [-3, 3]",
			Rest: other + "minimize = 'y - 3*x'\nvariables = { x = [-3, 3], y = [0, 1] }\n[shared]\nx = ['all']", Optimum: -4.5,
		},
		"shared variable in logarithms": {
			Minimize: "x*y + x/y", Variables: "x = [0.1, 10], y = [0.1, 10]",
			Rest: other + "minimize = 'y/x + 16/(x*y)'\nvariables = { x = [0.1, 10], y = [0.1, 10] }\n[shared]\nx = ['all']", Optimum: 8, Shows: `^term logabs `,
		},
		"condition, catalogue and step": {
			Minimize: "if(x <= 0.2, 1, x) + (y - 0.6)^2", Variables: "x = { values = [0.1, 0.3, 0.7] }, y = { bounds = [0, 1], step = 0.25 }", Optimum: 0.31,
		},
		"infeasible block": {
			Minimize: "x", Variables: "x = [0, 1]", Optimum: math.Inf(1),
			Rest: other + "minimize = 'x'\nvariables = { x = [0, 2], y = [0, 2] }\nconstraints = { a = 'x*y >= 1.1', b = 'x + y <= 2' }",
		},
		"infeasible coupling": {
			Minimize: "x", Variables: "x = [0, 2]", Constraints: "a = 'x^2 >= 1'", Rest: second + "[coupling]\nall = 'sum(x) <= 1.9'", Optimum: math.Inf(1),
		},
	})
}
