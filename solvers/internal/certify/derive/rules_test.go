package derive_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/certify/certifytest"
)

type examples = map[string]certifytest.Example

// The patterns below name steps and terms that the problem as it is written does not have.
const (
	expands   = `^expand `
	compares  = `^compare `
	logarithm = `^term logabs `
	softplus  = `^term softplus `
)

func TestEachFunctionIsStated(t *testing.T) {
	certifytest.Run(t, examples{
		"exp":                      {Minimize: "exp(x) - 2*x", Variables: "x = [-2, 2]", Optimum: 2 - 2*math.Ln2, Shows: `^curve `},
		"log":                      {Minimize: "x - log(x)", Variables: "x = [0.1, 5]", Optimum: 1, Shows: `^curve `},
		"log of exp":               {Minimize: "log(exp(x)) + x^2", Variables: "x = [-2, 2]", Optimum: -0.25},
		"wave":                     {Minimize: "sin(x) + cos(x)", Variables: "x = [0, 7]", Optimum: -math.Sqrt2, Shows: `^curve `},
		"entropy":                  {Minimize: "x*log(x)", Variables: "x = [0.01, 2]", Optimum: -1 / math.E, Shows: `^term xlogx `},
		"maximum":                  {Minimize: "max(x, 1 - x)", Variables: "x = [-1, 2]", Optimum: 0.5, Shows: `^term ramp `},
		"minimum":                  {Minimize: "-min(2*x, 3 - x)", Variables: "x = [-1, 2]", Optimum: -2, Shows: `^term ramp `},
		"floor":                    {Minimize: "x - 1.5*floor(x)", Variables: "x = [0, 3.5]", Optimum: -1.5},
		"condition":                {Minimize: "if(x <= 1, 3 - x, x^2 - 4*x)", Variables: "x = [0, 3]", Optimum: -4, Shows: `^suppose t\d+ <= 0$`},
		"variable exponent":        {Minimize: "x^y - y", Variables: "x = [2, 3], y = [-1, 2]", Optimum: (1 + math.Log(math.Ln2)) / math.Ln2, Shows: `^term exp `},
		"domain of an unread name": {Minimize: "x", Variables: "x = [-3, 3]", Rest: "[models.m.define]\nroot = 'sqrt(x - 1)'", Optimum: 1},
		"trivial powers":           {Minimize: "x^0 + x^1 + x^2 + b^3 - 2*b", Variables: "x = [-1, 1], b = { bounds = [0, 1], integer = true }", Optimum: -0.25},
	})
}

func TestProductsAndQuotientsAreStated(t *testing.T) {
	certifytest.Run(t, examples{
		"scaled factors":    {Minimize: "(2*x)*(3*y) + x + y", Variables: "x = [-1, 1], y = [-1, 2]", Optimum: -11, Shows: expands},
		"factors of a base": {Minimize: "(x + 1)*(x - 2)", Variables: "x = [-3, 3]", Optimum: -2.25, Shows: expands},
		"powers of a base":  {Minimize: "x^2*x - 3*x", Variables: "x = [-1.5, 2]", Optimum: -2},
		"quotient":          {Minimize: "x/(y + 2) + y", Variables: "x = [-4, 1], y = [-1, 1]", Constraints: "a = 'x + y >= -3'", Optimum: -3},
		"fixed numerator":   {Minimize: "4/(x + 2) + x", Variables: "x = [-1, 3]", Optimum: 2, Shows: `^term number -1$`},
		"row times a bound": {Minimize: "-x*y - x*z", Variables: "x = [0, 1], y = [0, 1], z = [0, 1]", Constraints: "a = 'y + z <= 1', b = 'x + y + z <= 1.5'", Optimum: -0.5625, Shows: expands},
	})
}

func TestConvexQuadraticsBecomeSquares(t *testing.T) {
	certifytest.Run(t, examples{
		"cost":       {Minimize: "x^2 + x*y + y^2 - 3*x", Variables: "x = [-5, 5], y = [-5, 5]", Optimum: -3, Shows: `^term linear 1 t\d+ 0.5 t\d+$`},
		"sums":       {Minimize: "(x + y + 1)*(x + 2*y) + y*y", Variables: "x = [-5, 5], y = [-5, 5]", Optimum: -1.0 / 3, Shows: `^term linear 1 t\d+ 1.5 t\d+$`},
		"constraint": {Minimize: "x + y", Variables: "x = [-5, 5], y = [-5, 5]", Constraints: "a = 'x^2 + x*y + y^2 <= 3'", Optimum: -2, Shows: `^term linear 1 t\d+ 0.5 t\d+$`},
		"equation for the cost": {
			Minimize: "2*z + 1", Variables: "x = [-5, 5], y = [-5, 5], z = [-inf, inf]", Constraints: "a = 'z == x^2 + x*y + y^2 - 3*x'",
			Optimum: -5, Shows: `^term linear 1 t\d+ 0.5 t\d+$`,
		},
		"no bounds":  {Minimize: "x^2 - 6*x", Variables: "x = [-inf, inf]", Optimum: -9, Shows: `^term linear 1 t\d+ -3 t\d+$`},
		"indefinite": {Minimize: "x^2 + 3*x*y + y^2", Variables: "x = [-1, 1], y = [-1, 1]", Optimum: -1},
	})
}

func TestTermsWithOneValueAreNumbers(t *testing.T) {
	certifytest.Run(t, examples{
		"variable":        {Minimize: "x^2/k - k*x + exp(k)", Variables: "x = [-5, 5], k = [2, 2]", Optimum: math.E*math.E - 2, Shows: `^range `},
		"pinned":          {Minimize: "(x + y)*z + z^2", Variables: "x = [-3, 3], y = [-3, 3], z = [-3, 3]", Constraints: "a = 'x + y == 2'", Optimum: -1, Shows: `^range `},
		"decimal weights": {Minimize: "exp(0.1*x + 0.3*y - 0.7) - 0.1*x", Variables: "x = [0, 9], y = [1, 2]", Optimum: 0.6},
		"catalogue":       {Minimize: "-x - y", Variables: "x = { values = [0.1, 0.3, 0.7] }, y = { values = [0.2, 0.6] }", Constraints: "a = 'x + y <= 0.9'", Optimum: -0.9},
	})
}

func TestPositiveTermsAreStatedInLogarithms(t *testing.T) {
	const open, boxed = "x = [0, inf], y = [0, inf], z = [0, inf]", "x = [0.1, 10], y = [0.1, 10], z = [0.1, 10]"
	var long []string
	for k := 1; k <= 9; k++ {
		long = append(long, fmt.Sprintf("x^%d*y", k), fmt.Sprintf("1/(x^%d*y)", k))
	}
	certifytest.Run(t, examples{
		"monomial":             {Minimize: "x + y + z", Variables: open, Constraints: "a = '1/(x*y*z) <= 1'", Optimum: 3, Shows: compares},
		"posynomial":           {Minimize: "1/(x*y*z)", Variables: open, Constraints: "a = 'x*y + y*z + x*z <= 3'", Optimum: 1, Shows: softplus},
		"above a positive":     {Minimize: "x + 1/x", Variables: open, Constraints: "a = 'z >= x/y'", Optimum: 2, Shows: `^suppose t\d+ <= 0$`},
		"equation":             {Minimize: "1/(x*y*z)", Variables: boxed, Constraints: "a = 'x*y + y*z + x*z == 3'", Optimum: 1, Shows: softplus},
		"sum as a factor":      {Minimize: "(x + y)*z^2/(x*y)", Variables: boxed, Constraints: "a = 'x*y <= z^4', b = 'x*y*z >= 1'", Optimum: 2, Shows: softplus},
		"equation turned":      {Minimize: "1/(x*y*z)", Variables: boxed, Constraints: "a = '3 == x*y + y*z + x*z'", Optimum: 1, Shows: softplus},
		"long sum":             {Minimize: "z", Variables: open, Constraints: "a = '" + strings.Join(long, " + ") + " <= z'", Optimum: 18, Shows: softplus},
		"root":                 {Minimize: "x + y + z", Variables: boxed, Constraints: "a = 'sqrt(x*y*z) >= 8'", Optimum: 12, Shows: compares},
		"fixed factor":         {Minimize: "x + y + z", Variables: boxed + ", k = [4, 4]", Constraints: "a = 'x*y*z*k >= 4'", Optimum: 3, Shows: compares},
		"exponential":          {Minimize: "exp(x)/(x*y*z)", Variables: boxed, Constraints: "a = 'y*z <= 1'", Optimum: math.E, Shows: logarithm},
		"variable exponent":    {Minimize: "2^x/(x*y*z)", Variables: boxed, Constraints: "a = 'y*z <= 1'", Optimum: math.E * math.Ln2, Shows: logarithm},
		"log of a product":     {Minimize: "x + y + z", Variables: boxed, Constraints: "a = 'log(x*y*z) >= 0'", Optimum: 3, Shows: logarithm},
		"function as a factor": {Minimize: "max(x, 2/x)*y*z", Variables: boxed, Constraints: "a = 'y*z >= 1'", Optimum: math.Sqrt2, Shows: logarithm},
		"condition":            {Minimize: "if(x*y*z <= 1, 9, x + y + z)", Variables: boxed, Optimum: 3, Shows: logarithm},
		"difference":           {Minimize: "1/(x*y*z*(30 - x))", Variables: "x = [1, 20], y = [1, 2], z = [1, 2]", Constraints: "a = 'y*z <= 2'", Optimum: 1.0 / 450, Shows: logarithm},
		"catalogue":            {Minimize: "x + y + z", Variables: "x = { values = [0.5, 2, 4] }, y = [0.1, 10], z = [0.1, 10]", Constraints: "a = 'x*y*z >= 8'", Optimum: 6, Shows: logarithm},
	})
}

func TestAContradictionEndsTheCompiling(t *testing.T) {
	certifytest.Run(t, examples{
		"by ranges": {Minimize: "x", Variables: "x = [0, 1], y = [0, 1]", Constraints: "a = 'x*y >= 2'", Optimum: math.Inf(1)},
		"by whole numbers": {
			Minimize: "x", Variables: "x = { bounds = [0, 3], integer = true }, y = { bounds = [0, 3], integer = true }",
			Constraints: "a = '3*x + 5*y == 7'", Optimum: math.Inf(1),
		},
	})
}
