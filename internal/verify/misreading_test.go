package verify

import (
	"cmp"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/internal/verify/problem"
)

// A trap is a file that is easily read as a narrower problem than the one that the solver solves,
// with the proof that would then show too much.
type trap struct {
	name, file, csv string // the name is p.toml unless it is given
	set             map[string]float64
	proof           string
	optimum         float64
	refusal         string // without one, the file must be read
}

const (
	oneBlock = "\n[[blocks]]\nmodel = 'm'\n"
	aboveA   = "[models.m]\nminimize = 'x'\nvariables = { x = ['a', 9000] }\n"
	negatedA = "[models.m]\nminimize = 'x'\nvariables = { x = ['-a', 0] }\n"
	// xAboveFive uses the constraint 5 <= x.
	xAboveFive = "term variable 1 x\nterm number 5\ngiven t2 t1\nnarrow r1"
	// xIsPositive uses that log(x) has a value.
	xIsPositive = "term variable 1 x\nterm log t1\nnarrow t2"
)

var traps = map[string]trap{
	"a named expression that only a side of an if reads": {
		file: `[models.m]
			minimize = 'x'
			variables = { x = [-1, 2] }
			define = { l = 'log(x)' }
			constraints = { c = 'if(x > 0, l, 0) <= 1' }` + oneBlock,
		proof: xIsPositive, optimum: -1,
	},
	"a named expression that only a side of an if in a coupling reads": {
		file: `[models.m]
			minimize = 'x'
			variables = { x = [-1, 2] }
			define = { l = 'log(x)' }` + oneBlock + "[coupling]\nc = 'sum(if(x > 0, l, 0)) <= 1'",
		proof: xIsPositive, optimum: -1,
	},
	"a hyphen for an underscore in a block's parameter": {
		file: `[models.m]
			minimize = 'x'
			parameters = { least_x = 5 }
			variables = { x = ['least_x', 9] }` + oneBlock + "parameters = { least-x = 1 }",
		optimum: 1, refusal: "least-x",
	},
	"a value that is set reaches a name in another letter case": {
		file: aboveA + "parameters = { a = 5 }" + oneBlock +
			"[models.n]\nparameters = { A = 5 }\nvariables = { y = [0, 'A'] }\n[[blocks]]\nmodel = 'n'",
		set:     map[string]float64{"A": 1},
		optimum: 1, refusal: "A in the place of a",
	},
	"a variable hides a parameter from a coupling": {
		file: `[parameters]
			p = 5
			[models.m]
			minimize = 'x'
			variables = { x = [0, 9], p = [1, 9] }` + oneBlock + "[coupling]\nc = 'x[1] >= p'",
		proof: xAboveFive, optimum: 1, refusal: "two meanings",
	},
	"a block's parameter hides pi from a coupling": {
		file:  aboveA + "parameters = { a = 0, pi = 3 }" + oneBlock + "[coupling]\nc = 'x[1] >= pi'",
		proof: "term variable 1 x\nterm pi\ngiven t2 t1\nnarrow r1", optimum: 3, refusal: "two meanings",
	},
	"a parameter replaces an inherited variable": {
		file: `[models.base]
			minimize = 'x'
			variables = { x = [0, 1], n = { bounds = [0.2, 0.8], integer = true } }
			[models.m]
			extends = 'base'
			parameters = { n = 1 }` + oneBlock,
		optimum: 0, refusal: "two meanings",
	},
	"inf in quotes is a number, even beside a parameter of that name": {
		file: `[models.m]
			minimize = 'x'
			parameters = { inf = 5 }
			variables = { x = ['-inf', 0] }
			constraints = { c = 'x >= -7' }` + oneBlock,
		optimum: -7, refusal: "inf",
	},
	"a column that no expression reads shows a decimal comma": {
		file: negatedA + "parameters = { b = 0 }" + oneBlock + "data = 'd.csv'",
		csv:  "a,b\n1.500,\"2,5\"\n", optimum: -1500, refusal: "parameter a needs",
	},
	"the headings stand below a title": {
		file: aboveA + "parameters = { a = 5 }" + oneBlock + "data = 'd.csv'",
		csv:  "Beams,new\n2020,#a\n7,1\n", optimum: 1, refusal: "may be a heading",
	},
	"a byte-order mark hides that a constraint is replaced": {
		file: "[models.base]\nminimize = 'x'\nvariables = { x = [0, 9] }\nconstraints = { c = 'x >= 5' }\n" +
			"[models.m]\nextends = 'base'\nconstraints = { 'c\ufeff' = 'x >= 1' }" + oneBlock,
		proof: xAboveFive, optimum: 1, refusal: "byte-order mark",
	},
	"a carriage return ends a comment": {
		name: "p.nl",
		file: "g3 1 1 0\n 1 0 1 0 0\n 0 1\n 0 0\n 0 1 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n" +
			"O0 0 # cost\ro16\nv0\nb\n0 1 3\n",
		optimum: -3, refusal: "carriage return",
	},
	// v0 stands in the objective only, and v1, the integer, in the row only.
	"JuMP's counts of nonlinear variables": {
		name: "p.nl",
		file: "g3 1 1 0\n 2 1 1 0 0 0\n 1 1\n 0 0\n 1 1 0\n 0 0 0 1\n 0 0 0 1 0\n 1 1\n 0 0\n 0 0 0 0 0\n" +
			"C0\no2\nv1\nv1\nO0 0\no2\nv0\nv0\nr\n1 4\nb\n0 0.5 3\n0 0 3\nk1\n0\nJ0 1\n1 0\nG0 1\n0 0\n",
		optimum: 0.25, refusal: "which variables are integers",
	},
}

func TestNoFileIsReadAsANarrowerProblem(t *testing.T) {
	for name, c := range traps {
		p, err := problem.Read(cmp.Or(c.name, "p.toml"), []byte(c.file), c.set, func(string) ([]byte, error) { return []byte(c.csv), nil })
		if err != nil {
			if c.refusal == "" || !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("%s: got %v, want %q", name, err, c.refusal)
			}
			continue
		}
		if result, err := check(p, framed(cmp.Or(c.proof, "# no steps"))); err == nil && shortfall(p, result, c.optimum) < 0 {
			t.Errorf("%s: the optimum is %v, but the proof shows %+v", name, c.optimum, result)
		}
	}
}

func TestANamedExpressionThatNothingReadsHasAValue(t *testing.T) {
	p := readModel(t, "minimize = 'x'\nvariables = { x = [-1, 2] }\ndefine = { l = 'log(x)', unread = '2*l' }")
	if result, err := check(p, framed(xIsPositive)); err != nil || result.Bound != 0 {
		t.Errorf("got %+v, %v", result, err)
	}
}
