package transcript_test

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/certify/certifytest"
)

type examples = map[string]certifytest.Example

const wholeNumbers = "x = { bounds = [0, 9], integer = true }, y = { bounds = [0, 9], integer = true }, z = { bounds = [0, 9], integer = true }"

func TestEachKindOfCutReadsBack(t *testing.T) {
	certifytest.Run(t, examples{
		"plane": {Minimize: "x*y", Variables: "x = [-1, 2], y = [-1, 2]", Constraints: "a = 'x - y == 0.5'", Optimum: -0.0625, Shows: `^plane `},
		"plane of limited sums": {
			Minimize: "(x + y)*(x - y) - 3*x - 2*y", Variables: "x = [-4, 4], y = [-4, 4]",
			Constraints: "a = '-1 <= x + y <= 2', b = '-3 <= x - y <= 1'", Optimum: -9.5, Shows: `^plane `,
		},
		"tangent":       {Minimize: "exp(x) - 2*x", Variables: "x = [-2, 2]", Optimum: 2 - 2*math.Ln2, Shows: `^curve `},
		"wide range":    {Minimize: "(x - y)^2 + (x + y)^2 - 4*x", Variables: "x = [-1e6, 1e6], y = [-1e6, 1e6]", Optimum: -2, Shows: `^curve `},
		"secant":        {Minimize: "-x^2 - y^2", Variables: "x = [0, 2], y = [0, 2]", Constraints: "a = 'x + y <= 2.5'", Optimum: -4.25, Shows: `^curve .* at 0$`},
		"kink":          {Minimize: "abs(x - 1) + abs(x + 1)", Variables: "x = [-3, 3]", Optimum: 2, Shows: `^curve .* at -1 0 1$`},
		"wave":          {Minimize: "sin(x) + sin(y)", Variables: "x = [0, 7], y = [0, 7]", Constraints: "a = 'x + y == 8'", Optimum: 2 * math.Sin(4), Shows: `^curve .* at( \S+){47}$`},
		"joint":         {Minimize: "exp(x) - x^2/2 - x", Variables: "x = [-0.5, 2]", Optimum: math.Exp(-0.5) + 0.375, Shows: `^curve (\S+ ){8}at `},
		"whole numbers": {Minimize: "x^2 + y^2 + z^2", Variables: wholeNumbers, Constraints: "a = 'x + y + z >= 13'", Optimum: 57, Shows: `^curve .* at 4.5 4.5 4.5$`},
	})
}

func TestSplitsReadBack(t *testing.T) {
	certifytest.Run(t, examples{
		"continuous": {Minimize: "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4", Variables: "x = [-3, 3], y = [-2, 2]", Optimum: -1.0316284534898774, Shows: `^end\n(?s:.*)^end$`},
		"whole numbers": {
			Minimize: "-17*x - 23*y - 29*z", Variables: wholeNumbers,
			Constraints: "a = '12*x + 16*y + 20*z <= 103'", Optimum: -145, Shows: `^suppose t\d+ <= \d\.5$`,
		},
		"no point": {Minimize: "x", Variables: "x = [-2, 2], y = [-2, 2]", Constraints: "a = 'x^2 + y^2 == 1', b = 'x*y >= 0.51'", Optimum: math.Inf(1)},
	})
}

func TestColumnsWithoutBoundsCancelExactly(t *testing.T) {
	const free = "x = [-inf, inf], y = [-inf, inf]"
	certifytest.Run(t, examples{
		"rows": {Minimize: "0.1*x + 0.3*y", Variables: free, Constraints: "a = '0.1*x + 0.7*y >= 0.8', b = '0.3*x + 0.1*y >= 0.4'", Optimum: 0.4, Shows: `^sum `},
		"a turned square": {
			Minimize: "-x^2 - y^2", Variables: free, Constraints: "a = '-1 <= 0.3*x + 0.7*y <= 1', b = '-1 <= 0.7*x - 0.3*y <= 1'", Optimum: -2 / 0.58,
		},
		"a tiny reduced cost of the right sign stays": {
			Minimize: "u^2 + w^3 + 3*x + 2*y", Variables: "x = [0, 10], y = [-inf, inf], u = [0, inf], w = [0, inf]",
			Constraints: "a = 'w - 1/x - y^2 >= 2.5', b = 'x^2 + 2*y <= 30', c = 'u - 2*x - 2*y >= 5'", Optimum: 88.84181751692078,
		},
		"kinks":  {Minimize: "abs(0.3*x + 0.1*y - 1) + abs(0.1*x - 0.7*y) + abs(0.4*x - 0.6*y)", Variables: free, Optimum: 1, Shows: `^curve `},
		"wedged": {Minimize: "x*y", Variables: free, Constraints: "a = '-1 <= 0.3*x + 0.1*y <= 1', b = '-1 <= 0.3*x - 0.1*y <= 1'", Optimum: -25.0 / 3},
	})
}
