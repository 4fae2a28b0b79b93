package nl

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

func mustRead(t *testing.T, files Files) (*model.Problem, []string) {
	t.Helper()
	p, notes, err := Read("p.nl", files)
	if err != nil {
		t.Fatal(err)
	}
	return p, notes
}

func TestEverySegment(t *testing.T) {
	p, notes := mustRead(t, Files{[]byte(sample(t)), []byte("x\r\ny['a b']\r\nb\r\nn\r\neliminated\r\n"), []byte("band\ncap\nfree\npick\nprofit\nother\n")})
	want := []model.Variable{{Name: "x", Lower: -1, Upper: 2, Start: 0.5, HasStart: true}, {Name: "y['a b']", Upper: math.Inf(1)}, {Name: "b", Upper: 1, Integer: true}, {Name: "n", Upper: 5, Integer: true}}
	if got := p.Blocks[0].Variables; !reflect.DeepEqual(got, want) {
		t.Errorf("variables %+v, want %+v", got, want)
	}
	if len(notes) != 1 || !strings.Contains(notes[0], `only the first, "profit", is used`) {
		t.Errorf("notes %q", notes)
	}
	if objective, err := p.Evaluate(model.Design{{2, 1.5, 1, 2}}); err != nil || objective != 7 || !p.Maximize {
		t.Errorf("objective %g, %v; want a maximised 7", objective, err)
	}
	for _, x := range [][]float64{{2, 2, 1, 2}, {0, 0, 1, 2}} {
		if _, err := p.Evaluate(model.Design{x}); err == nil || !strings.Contains(err.Error(), "band") {
			t.Errorf("%v is outside the range, but gave %v", x, err)
		}
	}
	if _, err := p.Evaluate(model.Design{{2, 1, 1, 3}}); err == nil || !strings.Contains(err.Error(), "pick") {
		t.Errorf("the equality gave %v", err)
	}
}

func TestNameFilesOfAnotherProblemAreIgnored(t *testing.T) {
	for _, names := range []string{"x\ny\n", "x\nx\nb\nn\n"} {
		p, notes := mustRead(t, Files{NL: []byte(sample(t)), Col: []byte(names)})
		if name := p.Blocks[0].Variables[0].Name; name != "v0" || !strings.Contains(notes[0], ".col file is ignored") {
			t.Errorf("%q: the first variable is %s; notes %q", names, name, notes)
		}
	}
}

func TestOperators(t *testing.T) {
	const x, y = 0.5, 2.0
	for body, want := range map[string]float64{
		"o1 v0 v1": x - y, "o3 v0 v1": x / y, "o5 v0 v1": x * x, "o6 v1 v0": y - x, "o6 v0 v1": 0, "o11 3 v1 v0 n7": x, "o12 2 v0 v1": y,
		"o15 o16 v0": x, "o37 v0": math.Tanh(x), "o37 o2 n1000 v1": 1, "o38 v0": math.Tan(x), "o39 v1": math.Sqrt2, "o40 v0": math.Sinh(x),
		"o41 v0": math.Sin(x), "o42 v1": math.Log10(y), "o43 v1": math.Ln2, "o44 v0": math.Exp(x), "o45 v0": math.Cosh(x), "o46 v0": math.Cos(x),
		"o47 v0": math.Atanh(x), "o50 o16 v1": math.Asinh(-y), "o52 v1": math.Acosh(y), "o54 3 v0 v1 s4": 6.5, "o76 v1 n3": 8, "o77 v1": 4, "o78 n3 v1": 9,
		"o35 o22 v1 n2 n1 n0": 0, "o35 o23 v1 n2 n1 n0": 1, "o35 o24 v1 n2 n1 n0": 1, "o35 o28 v0 n1 n1 n0": 0, "o35 o29 v1 n2 n1 n0": 0,
		"o35 o30 v1 n2 n1 n0": 0, "o35 o21 o23 v0 n1 o28 v1 n3 n1 n0": 0, "o35 o20 o23 v0 n1 o23 o43 n-1 n0 v1 n0": y, "o35 o34 o23 v0 n1 n1 n0": 0,
		"o64 3 n-1 n0 n2 n1 n5 v1": 2 + 5, "o64 2 n3 n-1 n4 v0": 4 * x,
		"o13 o16 v0": -1, "o14 v0": 1, "o14 v1": y, "o49 v1": math.Atan(y), "o51 v0": math.Asin(x), "o53 v0": math.Acos(x),
		"o48 v0 v1": math.Atan2(x, y), "o48 v0 o16 v1": math.Atan2(x, -y), "o48 o16 v0 o16 v1": math.Atan2(-x, -y), "o48 n0 o16 v1": math.Pi,
		"o48 v0 n0": math.Pi / 2, "o4 n-7.5 v1": -1.5, "o55 n-7.5 v1": -3, "o57 o3 v1 n3 n2": 0.67, "o57 o16 v0 n0": 0, "o58 o3 v1 n-3 n1": -0.6,
		"o56 o3 n2000 o0 v1 n1 n2": 670, "o35 o74 3 v0 v1 n2 n1 n0": 0, "o35 o74 3 v0 v1 n3 n1 n0": 1, "o35 o75 2 v0 v0 n1 n0": 1,
		"o79 v1": 1 / (1 + math.Exp(-y)), "o80 o16 v1 n2": -4,
	} {
		p, _ := mustRead(t, Files{NL: []byte(withObjective(body))})
		if got, err := p.Evaluate(model.Design{{x, y}}); err != nil || math.Abs(got-want) > 1e-12 {
			t.Errorf("%s = %g, %v; want %g", body, got, err, want)
		}
	}
}

// The format tells integers by their places, and its writers count the classes differently.
func TestIntegersAmongNonlinearVariables(t *testing.T) {
	const body = "C0\no2\nv0\nv1\nO0 0\no2\nv2\nv3\nr\n1 1\nb\n3\n3\n3\n3\n3\n"
	for writer, counts := range map[string]string{"AMPL": "2 4 0 # a comment", "JuMP": "2 2 0"} {
		text := "g3 1 1 0\n5 1 1\n1 1\n0 0\n" + counts + "\n0 0\n0 0 0 1 1\n0 0\n0 0\n0 0 0 0 0\n" + body
		if writer == "JuMP" {
			text = strings.NewReplacer("v0\nv1", "v2\nv3", "v2\nv3", "v0\nv1").Replace(text)
		}
		p, _ := mustRead(t, Files{NL: []byte(text)})
		for v, variable := range p.Blocks[0].Variables {
			if variable.Integer != (v == 1 || v == 3) {
				t.Errorf("%s: %+v", writer, variable)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range [][3]string{
		{"g3 1 1 0", "[[blocks]]", "p.nl:1: this is not an .nl file"},
		{"o39", "o65", "p.nl:34: the operator if over strings (o65) is not supported"},
		{"o39", "o99", "p.nl:34: unknown operator o99"},
		{"S4 1", "F0 1 -1 gamma\nS4 1", `p.nl:11: the imported function "gamma"`},
		{"g3", "z3", `the binary format "z"`},
		{" 4 4 2 1 1", " 4 4 2 1 1 1", "p.nl:2: a logical constraint"},
		{" 4 4 2 1 1", " 999999999 4 2 1 1", "p.nl:2: the file is too short"},
		{"C0\nv4", "C0\nv5", `p.nl:21: "5" is out of range`},
		{"o5\nv0", "o5\nv4", "p.nl:18: variable 4 is used before"},
		{"C2", "C1", "p.nl:33: this C segment is given twice"},
		{"0 1 9", "0 1,5 9", "decimal comma"},
		{"n2", "nNaN", "p.nl:19: expected a number"},
		{"o39\n", strings.Repeat("o39\n", MaxDepth+1), "nested deeper than the limit"},
	} {
		_, _, err := Read("p.nl", Files{NL: []byte(strings.Replace(sample(t), c[0], c[1], 1))})
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.20q: %v, want %q", c[1], err, c[2])
		}
	}
}

func TestAFileThatIsCutOffIsRefused(t *testing.T) {
	for _, text := range []string{strings.TrimSpace(sample(t)), binarySample(t)} {
		for end := range len(text) {
			if _, _, err := Read("p.nl", Files{NL: []byte(text[:end])}); err == nil {
				t.Fatalf("read a file that ends in %q", text[max(0, end-20):end])
			}
		}
	}
}

func TestABinaryFileIsItsTextFile(t *testing.T) {
	want, _ := mustRead(t, Files{NL: []byte(sample(t))})
	got, _ := mustRead(t, Files{NL: []byte(binarySample(t))})
	if !slices.Equal(shapes(got.Blocks[0]), shapes(want.Blocks[0])) || !reflect.DeepEqual(got.Blocks[0].Variables, want.Blocks[0].Variables) {
		t.Errorf("the binary file has %q\nand %+v", shapes(got.Blocks[0]), got.Blocks[0].Variables)
	}
}
