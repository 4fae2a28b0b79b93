package problemfile

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
)

const tanks = `[models.tank] # Größe
minimize = "cost"

[models.tank.parameters]
demand = 1.0

[models.tank.variables]
r = [0.1, 5.0]
h = [-inf, 10]
ribs = { bounds = [1, 20], integer = true }

[models.tank.define]
cost = "area + 3*ribs"
area = "2*pi*r*(r + h)"
volume = "pi*r^2*h"

[models.tank.constraints]
holds = "volume >= demand"
stiff = "0 <= h - 1 <= 1.5*ribs"

[[blocks]]
model = "tank"
parameters = { demand = [4, 9, 20] }
variables = { h = { bounds = [1, 6] } }

[shared]
r = ["1-2"]

[coupling]
floor = "sum(r^2) - h[2]/2 <= 6"
`

func mustRead(t *testing.T, text string) *model.Problem {
	t.Helper()
	p, _, err := Read("p.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func edited(t testing.TB, pairs ...string) string {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(tanks, pairs[i]) {
			t.Fatalf("the file has no %q", pairs[i])
		}
	}
	return strings.NewReplacer(pairs...).Replace(tanks)
}

func TestMeaning(t *testing.T) {
	p := mustRead(t, tanks)
	objective, err := p.Evaluate(model.Design{{1, 2, 1}, {1, 3, 2}, {2, 2, 1}})
	if want := 2*math.Pi*(3+4+8) + 12; err != nil || math.Abs(objective-want) > 1e-12 {
		t.Errorf("objective %g, %v; want %g", objective, err, want)
	}
	for want, design := range map[string]model.Design{
		"block 2: constraint holds": {{1, 2, 1}, {1, 2, 2}, {2, 2, 1}},
		"block 2: constraint stiff": {{1, 2, 1}, {1, 3, 1}, {2, 2, 1}},
		"h = 7 is outside":          {{1, 7, 9}, {1, 3, 2}, {2, 2, 1}},
		"ribs = 1.5 is outside":     {{1, 2, 1.5}, {1, 3, 2}, {2, 2, 1}},
		"copies of r[1-2] differ":   {{1, 2, 1}, {1.1, 3, 2}, {2, 2, 1}},
		"coupling floor":            {{1, 2, 1}, {1, 3, 2}, {2.4, 2, 1}},
	} {
		if _, err := p.Evaluate(design); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: %v, want %q", design, err, want)
		}
	}
}

func TestSeveralModels(t *testing.T) {
	p := mustRead(t, `
		models.a = { maximize = "x", variables.x = [0, 9], define.unread = "log(x - 1)" }
		models.b = { maximize = "2*x + y", variables = { x = [0, 9], y = [0, 9] } }
		models.c = { extends = "b", maximize = "10*y" }
		blocks = [{ model = "a" }, { model = "b", count = 2 }, { model = "c" }]
		shared.y = "all"
		coupling.total = "sum(y) + x[1] == 5"`)
	if objective, err := p.Evaluate(model.Design{{2}, {0, 1}, {3, 1}, {0, 1}}); err != nil || objective != 20 || !p.Maximize {
		t.Errorf("objective %g, %v; want a maximised 20", objective, err)
	}
	if _, err := p.Evaluate(model.Design{{0.5}, {0, 1.5}, {3, 1.5}, {0, 1.5}}); err == nil || !strings.Contains(err.Error(), "unread is undefined") {
		t.Errorf("an undefined named expression gave %v", err)
	}
}

func TestBuiltInMotor(t *testing.T) {
	block := mustRead(t, "blocks = [{ model = 'motor', parameters.torque = 0.2 }]").Blocks[0]
	values := block.Graph.Eval([]float64{1000, 60, 0.25, 0.35, 25, 7, 4, 25}, nil)
	got := map[string]float64{}
	for _, named := range block.Named {
		got[named.Name] = values[named.Expr]
	}
	for name, want := range map[string]float64{"T": 0.200594, "mass": 0.683020, "P": 311.763, "H": 3823.62} {
		if math.Abs(got[name]/want-1) > 3e-6 {
			t.Errorf("%s = %g, want %g", name, got[name], want)
		}
	}
}

func wide(text string, mark, bigEndian bool) string {
	if mark {
		text = "\ufeff" + text
	}
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if bigEndian {
			unit = unit<<8 | unit>>8
		}
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

func savedForms(t testing.TB) map[string]string {
	return map[string]string{
		"byte-order mark":     "\ufeff" + tanks,
		"UTF-16":              wide(edited(t, "\n", "\r\n", ">=", "≥"), true, false),
		"UTF-16, big-endian":  wide(tanks, true, true),
		"UTF-16 without mark": wide(tanks, false, false),
		"Windows-1252":        edited(t, "Größe", "Gr\xf6\xdfe", "h - 1", "h \x96 1"),
		"Windows-1251":        edited(t, "Größe", "\xd0\xe0\xe7\xec\xe5\xf0 \x98"),
		"CRLF":                edited(t, "\n", "\r\n"),
		"CR":                  edited(t, "\n", "\r"),
		"letter case": edited(t, "[models.tank]", "[Models.tank]", "minimize", "MINIMIZE", "[[blocks]]", "[[Blocks]]", "bounds", "Bounds",
			"true", "True", `model = "tank"`, `Model = "Tank"`, "{ demand", "{ Demand", "-inf", "-Inf", "sum(", "SUM(", `r = ["`, `R = ["`),
		"numbers":      edited(t, "1.0", "1", "5.0", "5", "[4, 9, 20]", "[4.0, 9e0, '20']", "0.1", ".1"),
		"two stars":    edited(t, "^", "**"),
		"pasted signs": edited(t, "<=", "≤", ">=", "≥", "h - 1", "h − 1", "-inf", "−inf", "1-2", "1–2", ") - h", ") – h"),
		"curly quotes": edited(t, `"cost"`, "“cost”", "demand = 1", "demand\u00a0=\u00a01"),
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := mustRead(t, tanks)
	for name, text := range savedForms(t) {
		if got, _, err := Read("p.toml", []byte(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives another problem: %v", name, err)
		}
	}
}

// mistakes are a text of the file, what replaces it, and the start and the cause in the message.
var mistakes = [][4]string{
	{"minimize", "minimise", "p.toml:2: models.tank.minimise", `did you mean "minimize"?`},
	{"[shared]", "[shard]", "p.toml:26: shard", `did you mean "shared"?`},
	{"integer =", "integr =", "p.toml:10: models.tank.variables.ribs.integr", `did you mean "integer"?`},
	{"{ demand", "{ demnad", "p.toml:23: blocks[1].parameters.demnad", `did you mean "demand"?`},
	{`model = "tank"`, `model = "tnak"`, "p.toml:22: blocks[1].model", `did you mean "tank"?`},
	{"volume >=", "volme >=", "p.toml:18: models.tank.constraints.holds", `unknown name "volme"; did you mean "volume"?`},
	{"3*ribs", "3*Ribs", "p.toml:13: models.tank.define.cost", "case-sensitive"},
	{"(r + h)", "(r + h", "p.toml:14: models.tank.define.area", `expected ")"`},
	{"(r + h)", "(r + cost)", "p.toml:13: models.tank.define.cost", "circular definition: cost -> area -> cost"},
	{"[0.1, 5.0]", "[5, 0.1]", "p.toml:8: models.tank.variables.r", "the bounds cross"},
	{"[1, 6]", "[7, 6]", "p.toml:24: blocks[1].variables.h.bounds", "the bounds cross"},
	{"[0.1, 5.0]", "[nan, 5]", "p.toml:8:", "nan is not a bound"},
	{"[0.1, 5.0]", "5", "p.toml:8:", "expected [lower, upper]"},
	{"20] }\nvar", "20] }\ncount = 2\nvar", "p.toml:23: blocks[1].parameters.demand", "lists of unequal length"},
	{"[4, 9, 20]", "[]", "p.toml:23:", "the list is empty"},
	{"[4, 9, 20]", "[4, inf]", "p.toml:23:", "must be finite"},
	{"1-2", "1-4", "p.toml:27: shared.r[1]", "4 is out of range: numbers run from 1 to 3"},
	{"1-2", "0-2", "p.toml:27: shared.r[1]", "0 is out of range"},
	{"1-2", "2-1", "p.toml:27: shared.r[1]", "runs backwards"},
	{`r = ["`, `area = ["`, "p.toml:27: shared.area", "is a named expression"},
	{"h[2]", "h[4]", "p.toml:30: coupling.floor", "out of range"},
	{"h[2]", "h", "p.toml:30: coupling.floor", "3 blocks have h"},
	{"h[2]", "h[2]*h[1]", "p.toml:30: coupling.floor", "not additive"},
	{"volume >=", "sum(volume) >=", "p.toml:18:", "belong under [coupling]"},
	{"area =", "r =", "p.toml:14:", "already a variable, on line 8"},
	{`"cost"`, "cost", "p.toml:2:", `need "quotes"`},
	{`"cost"`, "'cost'\nmaximize = 'r'", "p.toml:3:", "not both"},
	{"1.0", "1,5", "p.toml:5:", "decimal comma"},
	{"[0.1, 5.0]", "[0,1, 5]", "p.toml:8:", "decimal comma"},
	{"[4, 9, 20]", "[4,5, 9, 20]", "p.toml:23:", "decimal comma"},
	{"1.5*ribs", "1,5*ribs", "p.toml:19:", "decimal comma"},
	{"Größe", "\x00", "p.toml:1:", "not a text file"},
	{"[4, 9, 20] }", "4 }\ncount = 100001", "p.toml:21:", "limit of 100000 blocks"},
	{"[4, 9, 20]", strings.Repeat("[", 1000), "p.toml:23:", "nested deeper than the limit of 16"},
}

func TestMistakes(t *testing.T) {
	for _, m := range mistakes {
		_, _, err := Read("p.toml", []byte(edited(t, m[0], m[1])))
		if err == nil || !strings.HasPrefix(err.Error(), m[2]) || !strings.Contains(err.Error(), m[3]) {
			t.Errorf("%.30q for %q: %v\nwant %s ... %s", m[1], m[0], err, m[2], m[3])
		}
	}
}

func TestLimits(t *testing.T) {
	var chain strings.Builder
	for i := range maxChain + 1 {
		fmt.Fprintf(&chain, "d%d = 'd%d'\n", i, i+1)
	}
	for want, text := range map[string]string{
		"has no blocks":           "",
		"limit of 16 MB":          strings.Repeat("# comment\n", 2<<20),
		"20 million operations":   edited(t, "3*ribs", strings.Repeat("r+", 300)+"r", "[4, 9, 20] }", "4 }\ncount = 100000"),
		"deeper than the limit":   edited(t, "[models.tank.define]\n", "[models.tank.define]\n"+chain.String()),
		"extend each other":       "models = { a.extends = 'b', b.extends = 'a' }",
		"torque of the model":     "blocks = [{ model = 'motor' }]",
		"minimises and one maxim": tanks + "[[blocks]]\nmodel = 'b'\n[models.b]\nmaximize = 'x'\nvariables.x = [0, 1]",
	} {
		if _, _, err := Read("p.toml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

// FuzzRead wants an error that names the file, or a sound problem.
func FuzzRead(f *testing.F) {
	for _, text := range savedForms(f) {
		f.Add([]byte(text))
	}
	for _, m := range mistakes {
		f.Add([]byte(edited(f, m[0], m[1])))
	}
	f.Add([]byte("models.m = { extends = 'motor', define.mu = '''1000''' }\nblocks = [{ model = 'm', count = 2, parameters.torque = 0.1 }]\nshared.t = 'all'"))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, _, err := Read("f.toml", data)
		switch {
		case err == nil && len(p.Blocks) <= 1000: // more take seconds, and are alike
			modeltest.Check(t, p)
		case err != nil && !strings.HasPrefix(err.Error(), "f.toml:") && !strings.HasPrefix(err.Error(), "built-in"):
			t.Fatalf("the error names no place: %v", err)
		}
	})
}
