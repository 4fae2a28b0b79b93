package nl

import (
	"os"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/input/structure"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
)

func sample(t testing.TB) string { return testFile(t, "every-segment.nl") }

// binarySample is sample as AMPL's solver library writes it, by "asl binary" of testdata/asl.c.
func binarySample(t testing.TB) string { return testFile(t, "every-segment-binary.nl") }

func testFile(t testing.TB, name string) string {
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// merged returns a problem file's all-in-one problem.
func merged(t testing.TB, text string) *model.Problem {
	t.Helper()
	p, _, err := problemfile.Read("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return &model.Problem{Maximize: p.Maximize, Blocks: []*model.Block{p.Merge().Block}}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(sample(f)), []byte("x\ny\nb\nn\n"))
	for _, text := range []string{
		"blocks = [{model = 'motor-goal', parameters.torque = 0.1}]",
		`models.a = {minimize = "x^2*y + sqrt(y)", variables = {x = [0, 1], y = [1, 2]}, constraints.c = "x*y >= s", parameters.s = 0}
		blocks = [{model = "a", parameters.s = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]}]
		shared.x = "1-3"
		coupling.total = "sum(y) <= 9"`,
	} {
		written := Write(merged(f, text).Blocks[0], false)
		f.Add(written.NL, written.Col)
	}
	for _, body := range []string{"o64 2 n1 n0 n2 v0", "o70 2 o24 v0 v1 o34 o22 v0 n1", "o60 3 v0 v1 n1", "o50 o37 v1", "o48 o57 v0 n2 o4 v1 o51 v0"} {
		f.Add([]byte(withObjective(body)), []byte(nil))
	}
	f.Add([]byte(orderedSet("-1", "0 -4 4")), []byte(nil))
	f.Add([]byte(strings.Replace(orderedSet("1", "3"), "ref", "block", 1)), []byte(nil))
	f.Add([]byte("ok\n\nOptions\n3\n1\n1\n0\n1\n1\n2\n2\n0\n1\n2\nobjno 0 0\nsuffix 6 1 10 0 0\nbestbound\n0 1\n"), []byte(nil))
	f.Fuzz(func(t *testing.T, data, names []byte) {
		if solution, err := ReadSolution("f.sol", data, 2); err == nil && solution.Values != nil && len(solution.Values) != 2 {
			t.Fatalf("a solution of two variables has %v", solution.Values)
		}
		checkReading(t, Files{NL: data, Col: names, Row: names})
	})
}

// FuzzBinary keeps the first letter, so that every input reaches the binary reader.
func FuzzBinary(f *testing.F) {
	f.Add([]byte(binarySample(f)[1:]))
	f.Fuzz(func(t *testing.T, rest []byte) { checkReading(t, Files{NL: append([]byte("b"), rest...)}) })
}

// checkReading wants a located error, or a sound problem that can be divided, written and read again.
func checkReading(t *testing.T, files Files) {
	file, err := Open("f.nl", files)
	if err != nil {
		if !strings.HasPrefix(err.Error(), "f.nl:") {
			t.Fatalf("the error names no place: %v", err)
		}
		return
	}
	whole := file.Problem
	modeltest.Check(t, whole)
	modeltest.Check(t, structure.Find(whole))
	if file.Blocks != nil {
		stated, _ := structure.Stated(whole, file.Blocks)
		modeltest.Check(t, stated)
	}
	again, _, err := Read("again.nl", Write(whole.Blocks[0], whole.Maximize).Files)
	if err != nil {
		t.Fatal(err)
	}
	modeltest.Check(t, again)
	if got, want := len(again.Blocks[0].Variables), len(whole.Blocks[0].Variables); got < want {
		t.Fatalf("%d variables came back as %d", want, got)
	}
}

// withObjective returns a file of two variables whose objective has a line for each word.
func withObjective(words string) string {
	return "g3 1 1 0\n2 0 1\n0 1\n0 0\n0 2 0\n0 0\n0 0\n0 0\n0 0\n0 0 0 0 0\nb\n3\n3\nO0 0\n" + strings.ReplaceAll(words, " ", "\n") + "\n"
}
