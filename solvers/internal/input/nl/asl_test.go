package nl

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
)

// library is testdata/asl.c, built against AMPL's solver library, in a folder that also holds the files.
type library struct{ folder string }

func buildLibrary(t *testing.T) library {
	const headers = "/usr/include/ampl-netlib-solvers"
	if _, err := os.Stat(headers); err != nil {
		t.Skip("AMPL's solver library is absent; Debian has it as libamplsolver-dev")
	}
	if _, err := exec.LookPath("cc"); err != nil {
		t.Skip("there is no C compiler")
	}
	l := library{t.TempDir()}
	if out, err := exec.Command("cc", "-I"+headers, "testdata/asl.c", "-lamplsolver", "-lm", "-ldl", "-o", filepath.Join(l.folder, "asl")).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return l
}

func (l library) run(t *testing.T, args ...string) string {
	t.Helper()
	cmd := exec.Command(filepath.Join(l.folder, "asl"), args...)
	cmd.Dir = l.folder
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("asl %q: %v\n%s", args, err, out)
	}
	return string(out)
}

func (l library) put(t *testing.T, name string, data []byte) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(l.folder, name), data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func (l library) get(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(l.folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (l library) inBinary(t *testing.T, text []byte) []byte {
	t.Helper()
	l.put(t, "text.nl", text)
	l.run(t, "binary", "text", "binary")
	return l.get(t, "binary.nl")
}

func TestAgainstAMPLsLibrary(t *testing.T) {
	l := buildLibrary(t)
	t.Run("its binary files are the problems of the text files", func(t *testing.T) {
		texts := [][]byte{[]byte(sample(t)), []byte(orderedSet("-1", "0 -4 4"))}
		for seed := range uint64(40) {
			p := randomProblem(seed)
			texts = append(texts, Write(p.Blocks[0], p.Maximize).NL)
		}
		for _, text := range texts {
			binary := l.inBinary(t, text)
			want, _ := mustRead(t, Files{NL: text})
			got, _ := mustRead(t, Files{NL: binary})
			if modeltest.Agree(t, want, got); binary[0] != 'b' || !reflect.DeepEqual(got.Blocks[0].Variables, want.Blocks[0].Variables) {
				t.Fatalf("the variables are %+v in the binary form of\n%s", got.Blocks[0].Variables, text)
			}
		}
	})
	t.Run("each operator has its value", func(t *testing.T) { compareOperators(t, l) })
	t.Run("it reads our answers", func(t *testing.T) {
		bound := 7.5
		withTolerance := strings.Replace(sample(t), "g3 1 1 0", "g3 1 3 0 1e-7", 1)
		for _, file := range [][]byte{[]byte(sample(t)), []byte(withTolerance), l.inBinary(t, []byte(sample(t)))} {
			frame, err := ReadFrame("p.nl", file)
			if err != nil {
				t.Fatal(err)
			}
			l.put(t, "p.nl", file)
			l.put(t, "p.sol", frame.Solution(Answer{Message: "first\n\nsecond", Code: 402, Values: []float64{2, 1.5, 1, 2}, Duals: []float64{0.25, 0, 0, -3}, LowerDuals: []float64{0, 2}, OfObjective: map[string]float64{"bestbound": bound}}))
			if got := l.run(t, "read", "p"); got != "values 2 1.5 1 2\nduals 0.25 0 0 -3\ncode 402\nfirst\nsecond\n" {
				t.Errorf("for %.20q it reads\n%s", file, got)
			}
		}
	})
	t.Run("without a design we write what it writes", func(t *testing.T) { // its reader takes no code from such a file
		l.put(t, "p.nl", []byte(sample(t)))
		l.run(t, "refuse", "p")
		frame, _ := ReadFrame("p.nl", []byte(sample(t)))
		if got, want := string(frame.Solution(Answer{Message: "none", Code: 200})), string(l.get(t, "p.sol")); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	})
	t.Run("its bound of zero is read", func(t *testing.T) {
		l.put(t, "p.nl", []byte(sample(t)))
		l.run(t, "answer", "p")
		solution, err := ReadSolution("p.sol", l.get(t, "p.sol"), 4)
		if bound, has := solution.Suffixes["bestbound"]; err != nil || !has || bound != 0 || solution.Code != 402 || !slices.Equal(solution.Values, make([]float64, 4)) {
			t.Errorf("%+v, %v", solution, err)
		}
	})
}
