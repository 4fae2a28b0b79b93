package problem

import (
	"fmt"
	"io/fs"
	"math"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/configs"
	"github.com/quasisep/quasisep/internal/verify/interval"
)

// show writes a term in prefix form. A variable is its name and its block.
func show(t *Term) string {
	switch t.Op {
	case Number:
		return fmt.Sprint(t.Number)
	case Var:
		return fmt.Sprintf("%s@%d", t.Variable.Name, t.Variable.Block)
	}
	parts := []string{t.Op.String()}
	for _, operand := range t.Operands {
		parts = append(parts, show(operand))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func showAll(constraints []Constraint) string {
	var parts []string
	for _, c := range constraints {
		relation := map[bool]string{false: "<=", true: "=="}[c.Equal]
		parts = append(parts, fmt.Sprintf("%s: %s %s %s", c.Name, show(c.Left), relation, show(c.Right)))
	}
	return strings.Join(parts, "; ")
}

func readText(text, csv string, set map[string]float64) (*Problem, error) {
	return Read("p.toml", []byte(text), set, func(string) ([]byte, error) { return []byte(csv), nil })
}

func mustRead(t *testing.T, text, csv string, set map[string]float64) *Problem {
	t.Helper()
	p, err := readText(text, csv, set)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func expectText(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %s\nwant %s", what, got, want)
	}
}

// minimizing is a file of one model, which ends within its [[blocks]] table.
func minimizing(objective string) string {
	return "[models.m]\nminimize = '" + objective + `'
		parameters = { a = 2, exp = 7 }
		variables = { x = [0, 1], y = [0, 1] }
		define = { e = "d*d", d = "x + a" }
		[[blocks]]
		model = "m"
	`
}

func TestExpressionsBecomeTheTermsOfTheSpecification(t *testing.T) {
	for text, want := range map[string]string{
		"x - y - 1 + .5e1":     "(add (sub (sub x y) 1) 5)",
		"x/y/2*a":              "(mul (div (div x y) 2) 2)",
		"-x^2":                 "(neg (pow x 2))",
		"x^y**3":               "(pow x (pow y 3))",
		"x^-y*3":               "(mul (pow x (neg y)) 3)",
		"+x × −1":              "(mul x (neg 1))",
		"e + pi":               "(add (mul (add x 2) (add x 2)) (pi))",
		"exp(exp)":             "(exp 7)",
		"min(x, y, ln(x))":     "(min (min x y) (log x))",
		"log10(x)":             "(div (log x) (log 10))",
		"ceil(x)":              "(neg (floor (neg x)))",
		"tan(x)":               "(div (sin x) (cos x))",
		"sinh(x)":              "(div (sub (exp x) (exp (neg x))) 2)",
		"cosh(x)":              "(div (add (exp x) (exp (neg x))) 2)",
		"tanh(x)":              "(sub 1 (div 2 (add (exp (mul 2 x)) 1)))",
		"if(x <= y, 1, 3)":     "(if x y 1 3)",
		"if(x >= y, 1, 3)":     "(if y x 1 3)",
		"if(x < y, 1, 3)":      "(if y x 3 1)",
		"if(x > y, 1, 3)":      "(if x y 3 1)",
		"max(sqrt(x), abs(y))": "(max (sqrt x) (abs y))",
	} {
		got := show(mustRead(t, minimizing(text), "", nil).Objective)
		expectText(t, text, strings.ReplaceAll(got, "@1", ""), want)
	}
}

const family = `
[parameters]
top = 9
a = 100
b = 4
[models.base]
minimize = "x"
parameters = { a = 1, b = nan }
variables = { x = ["a", "top"], n = { bounds = [0, 5], integer = true } }
constraints = { z = "1 <= x <= b", c = "x == 0" }
[models.m]
extends = "base"
maximize = "a*x"
constraints = { c = "x >= n" }
[models.other]
variables = { y = { binary = true } }
define = { unread = "log(y)" }

[[blocks]]
model = "m"
parameters = { a = [2, 3] }
variables = { n = [1, 4], x = { step = 0.5 } }
weight = "a/10"
[[blocks]]
model = "other"
count = 2
[[blocks]]
model = "m"
data = "d.csv"

[shared]
x = ["2,5", "1-2"]
y = ["all"]
[coupling]
second = "sum(a*n) + sum(1) <= top"
first = "n[5] = b[5]"
`

const familyData = "\ufeffname, b ,note\r\nlast,8,\"any, text\"\r\n"

func TestBlocksAndTiesMeanWhatTheDocsSay(t *testing.T) {
	p := mustRead(t, family, familyData, nil)
	expectText(t, "objective", show(p.Objective),
		"(add (add (add (add (mul (mul 2 x@1) (div 2 10)) (mul (mul 3 x@1) (div 3 10))) 0) 0) (mul 1 x@1))")
	expectText(t, "block 1", showAll(p.Blocks[0].Constraints), "z: 1 <= x@1; z: x@1 <= 4; c: n@1 <= x@1")
	expectText(t, "block 5", showAll(p.Blocks[4].Constraints), "z: 1 <= x@1; z: x@1 <= 8; c: n@5 <= x@1")
	expectText(t, "valued", show(p.Blocks[3].Valued[0]), "(log y@3)")
	expectText(t, "couplings", showAll(p.Couplings), "second: (add (add (add (mul 2 n@1) (mul 3 n@2)) (mul 1 n@5)) "+
		"(add (add (add (add 1 1) 1) 1) 1)) <= 9; first: n@5 == 8")
	var variables []string
	for _, v := range p.Variables {
		variables = append(variables, fmt.Sprint(show(v.Term), v.Bounds, v.Term.Whole, v.Steps))
	}
	expectText(t, "variables", strings.Join(variables, "; "),
		"x@1{3 9} false [{0.5 0.5}]; n@1{1 4} true []; n@2{1 4} true []; y@3{0 1} true []; n@5{0 5} true []")
	if !p.Maximize || p.Variable(5, "x") != p.Variable(1, "x") || p.Variable(0, "x") != nil || p.Variable(6, "x") != nil {
		t.Error("the direction, or the blocks that name a variable, are wrong")
	}

	p = mustRead(t, family, familyData, map[string]float64{"b": 6, "top": 7})
	expectText(t, "with --set", showAll(p.Blocks[4].Constraints[1:2])+fmt.Sprint(p.Variables[0].Bounds), "z: x@1 <= 6{3 7}")
	if _, err := readText(family, familyData, map[string]float64{"B": 6}); err == nil {
		t.Error("an unknown parameter can be set")
	}
}

func TestRoundingKeepsEveryAdmittedValue(t *testing.T) {
	p := mustRead(t, minimizing("x")+`variables = { x = { values = [0.7, "1/3", 0.125] }, y = { step = 0.1 } }`, "", nil)
	x, y := p.Variables[0], p.Variables[1]
	for _, c := range []struct {
		v         *Variable
		r, within interval.Interval
	}{
		{x, interval.Between(0, 0.3), interval.Point(0.125)},
		{x, interval.Between(0.34, 0.69), interval.Empty},
		{x, interval.Between(0.2, 1), interval.Between(1./3, interval.Decimal(0.7).Hi)},
		{y, interval.Between(0.31, 0.39), interval.Empty},
		{y, interval.Point(0.5), interval.Point(0.5)},
		{y, interval.AtLeast(-0.05), interval.AtLeast(0)},
	} {
		if got := c.v.Round(c.r); got != c.within {
			t.Errorf("%s rounds %v to %v, want %v", c.v.Name, c.r, got, c.within)
		}
	}
}

func TestEqualTermsAreOne(t *testing.T) {
	p := mustRead(t, minimizing("x"), "", nil)
	terms, x, y := p.Terms.Clone(), p.Variable(1, "x"), p.Variable(1, "y")
	linear := func(w float64) *Term { return terms.Linear([]float64{w, 1}, []*Term{x, y}) }
	known, three := len(p.Terms.All), linear(3)
	switch {
	case terms.Make(Mul, x, y) != terms.Make(Mul, y, x), terms.Number(math.Copysign(0, -1)) != terms.Number(0), three != linear(3):
		t.Error("equal terms differ")
	case terms.Make(Add, x, y) == terms.Make(Add, y, x), three == linear(4), terms.Make(If, x, y, x, y) == terms.Make(If, x, y, y, x):
		t.Error("different terms are equal")
	case len(p.Terms.All) != known:
		t.Error("a clone adds to its original")
	}
}

func TestTheBuiltInProblemsAreRead(t *testing.T) {
	files, _ := fs.Glob(configs.Files, "paper/family-*.toml")
	for _, file := range append(files, "problems/tanks.toml") {
		data, _ := configs.Files.ReadFile(file)
		if p, err := Read(file, data, nil, nil); err != nil || len(p.Blocks) < 3 {
			t.Errorf("%s: %v", file, err)
		}
	}
}

func TestWhatIsUnknownOrInDoubtIsRefusedByName(t *testing.T) {
	plain := minimizing("x")
	for text, want := range map[string]string{
		minimizing("atan(x)"):          "the function atan",
		minimizing("exp(x, y)"):        "one argument",
		minimizing("2x"):               `found "x"`,
		minimizing("1,5"):              `found ","`,
		minimizing("(x"):               "found the end",
		minimizing("X"):                "unknown name X",
		minimizing("1e999"):            "not a finite",
		minimizing("if(x == y, 1, 2)"): `condition with "=="`,
		minimizing("sum(x)"):           "in a block",
		minimizing("x[1]"):             "in a block",
		minimizing(strings.Repeat("-", maxNesting) + "x"):                    "nested",
		strings.Replace(plain, "x + a", "e", 1):                              "leads back to itself",
		strings.Replace(plain, "a = 2", "a = nan", 1):                        "parameter a needs",
		strings.Replace(plain, "minimize", "Minimize", 1):                    "the key models.m.Minimize",
		strings.Replace(plain, "minimize =", "extends = 'm'\nminimize =", 1): "extend each other",
		plain + "[parts]":                                             "the key parts",
		plain + "[curves.f]":                                          "the key curves",
		plain + "sheet = 'a'":                                         "the key blocks.sheet",
		plain + "data = 'd'\ndecimal = ','":                           "decimal comma",
		plain + "variables = { x = { rows = 'r.csv' } }":              "x.rows",
		plain + "variables = { z = [0, 1] }":                          "no such variable",
		plain + "variables = { x = ['y', 1] }":                        "unknown name y",
		plain + "variables = { x = ['1/0', 1] }":                      "no finite value",
		plain + "variables = { x = [inf, inf] }":                      "finite number",
		plain + "variables = { x = { step = 0 } }":                    "positive",
		plain + "variables = { x = { step = 1, values = [1] } }":      "together with a step",
		plain + "parameters = { A = 3 }":                              "A in the place of a",
		plain + "parameters = { x = 3 }":                              "two meanings",
		plain + "parameters = { a = [1, 2], exp = [1] }":              "one for each block",
		plain + "parameters = { a = [1, 2] }\ncount = 2":              "more than one of",
		plain + "name = ['a', 'b']":                                   "one label",
		plain + "count = 100001":                                      "from 1 to 100000",
		plain + "[shared]\nx = ['1-2']":                               "not a block",
		plain + "[shared]\nz = ['all']":                               "no block has",
		plain + "[coupling]\nc = 'x[i] <= x[i-1]'":                    "chains",
		plain + "[coupling]\nc = 'x[2] <= 1'":                         "no block 2",
		plain + "[coupling]\nc = 'sum(z) <= 1'":                       "no block has",
		plain + "[coupling]\nc = 'sum(x) < 1'":                        `found "<"`,
		plain + "[coupling]\nc = '0 <= sum(x) >= 1'":                  `found ">="`,
		plain + "[models.motor]":                                      "built-in motor",
		plain + "[models.n]\nmaximize = '1'\n[[blocks]]\nmodel = 'n'": "another maximizes",
		plain + "# \xff":                                              "UTF-8",
		"a = " + strings.Repeat("[']',", 17):                          "nested",
		strings.Repeat("a.", 17) + "a = 1":                            "nested",
		"":                                                            "blocks: expected",
	} {
		if _, err := readText(text, "", nil); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "p.toml: ") {
			t.Errorf("%.300q: got %v, want %q", text, err, want)
		}
	}
}

func TestOnlyPlainCSVIsRead(t *testing.T) {
	for csv, want := range map[string]string{
		"a;b\n1;2\n":                `heading "a;b"`,
		"a (mm)\n1\n":               `heading "a (mm)"`,
		"A\n1\n":                    "A in the place of a",
		"a,A\n1,2\n":                `heading "A"`,
		"a,b\n\"1,5\",2\n":          "parameter a needs",
		"a,b\n1.500,2\n2 %,2\n":     "block 1: define.e: the parameter a needs",
		"a,b\n,2\n":                 "parameter a needs",
		"a,b\n1,2,3\n":              "wrong number of fields",
		"name,a\n# old,2\n":         "line 2: the checker does not read a row that starts with #",
		"a,b\n1,2\n,\n":             "without a plain number",
		"Beams,new\nA (m),2\n3,4\n": "may be a heading",
		"a\r1\r":                    "carriage return",
		"a\n":                       "no rows",
		"PK\x03\x04":                "workbooks",
		"a\n\xe9\n":                 "UTF-8",
	} {
		if _, err := readText(minimizing("x")+"data = 'd.csv'", csv, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", csv, err, want)
		}
	}
}

// wellFormed checks what the rules rely on in any problem that is read.
func wellFormed(t *testing.T, p *Problem) {
	for id, term := range p.Terms.All {
		for _, operand := range term.Operands {
			if operand.ID >= id {
				t.Errorf("term %d has the operand %d", id, operand.ID)
			}
		}
		if math.IsNaN(term.Value.Lo) || math.IsNaN(term.Value.Hi) {
			t.Errorf("term %d has the value %v", id, term.Value)
		}
	}
	if p.Objective == nil || len(p.Blocks) == 0 {
		t.Error("there is no objective, or no block")
	}
}

func FuzzProblemFile(f *testing.F) {
	f.Add(family, familyData)
	f.Fuzz(func(t *testing.T, text, csv string) {
		if p, err := readText(text, csv, nil); err == nil {
			wellFormed(t, p)
		}
	})
}

func FuzzExpression(f *testing.F) {
	f.Add("if(x < 2^-a, max(e, 1e3, tanh(pi)), 1/0)", "0 <= sum(x*a) - d[1] <= 4")
	f.Fuzz(func(t *testing.T, objective, coupling string) {
		if p, err := readText(minimizing(objective)+"[coupling]\nc = '"+coupling+"'", "", nil); err == nil {
			wellFormed(t, p)
		}
	})
}

func TestASmallFileCannotAskForEndlessWork(t *testing.T) {
	long := strings.Repeat("a", 100_000)
	var keys, steps strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&keys, "k%d = 1\n", i)
	}
	for i := range 2 * maxDomains {
		fmt.Fprintf(&steps, "%d,", i+1)
	}
	for _, c := range [][2]string{
		{minimizing("x"+strings.Repeat(" ", 100_000)) + "count = 6000", "operations"},
		{minimizing("x") + "[coupling]\nc = 'sum(" + long + ") <= 1'", "a name or a number of more than"},
		{minimizing("x") + "parameters = { " + long + " = 1 }", "a key of more than"},
		{"[" + long + "]\n" + keys.String(), "so many keys"},
		{"'" + long + "' = {" + strings.ReplaceAll(keys.String(), "\n", ",") + "z = 1}", "so many keys"},
		{minimizing("x") + "parameters = { a = [" + steps.String() + "] }\nvariables = { x = { step = 'a' } }\n[shared]\nx = 'all'", "different catalogues and steps"},
	} {
		if _, err := readText(c[0], "", nil); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.100q: got %.200v, want %q", c[0], err, c[1])
		}
	}
	blank := "a\n1\n" + strings.Repeat("\n", 10*bytesPerOperation)
	if _, err := readCSV([]byte(blank), nil, 1, false, &budget{operations: maxOperations - 5}); err == nil {
		t.Error("blank lines cost nothing, though any number of tables may read them")
	}
}

func TestANumberWithThreeDecimalsIsReadUnlessTheFileShowsADecimalComma(t *testing.T) {
	for _, c := range [][2]string{
		{"a,b\n1.500,\"any, text\"\n", ""},
		{"a,b\n1.500,\"2,5\"\n", "decimal = '.'"},
		{"a,b\n1.5,\"2,5\"\n", ""},
	} {
		p := mustRead(t, minimizing("a")+"data = 'd.csv'\n"+c[1], c[0], nil)
		expectText(t, c[0], show(p.Objective), "1.5")
	}
}
