package verify

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/internal/verify/problem"
)

func read(t testing.TB, text string) *problem.Problem {
	t.Helper()
	p, err := problem.Read("test.toml", []byte(text), nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func readModel(t testing.TB, model string) *problem.Problem {
	t.Helper()
	return read(t, "[models.m]\n"+model+"\n[[blocks]]\nmodel = 'm'\n")
}

func pack(text string, level int) []byte {
	var packed bytes.Buffer
	w := packers[level]
	if w == nil {
		w, _ = gzip.NewWriterLevel(nil, level)
		packers[level] = w
	}
	w.Reset(&packed)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return packed.Bytes()
}

var packers = map[int]*gzip.Writer{} // a new one costs more than a check

func framed(proof string) string {
	return firstLine + "\n" + strings.ReplaceAll(proof, "\t", "") + "\ndone\n"
}

func check(p *problem.Problem, text string) (Result, error) {
	return Check(p, bytes.NewReader(pack(text, gzip.NoCompression)))
}

// shortfall is by how much a result stays on the right side of the optimum. It is negative if the result is false.
func shortfall(p *problem.Problem, r Result, optimum float64) float64 {
	const rounding = 2e-16 // of the optimum in the test itself
	switch {
	case r.Infeasible && math.IsInf(optimum, 1):
		return 0
	case r.Infeasible:
		return -1
	case p.Maximize:
		return r.Bound - optimum + rounding
	}
	return optimum - r.Bound + rounding
}

func TestTheExamplesProveTheirOptima(t *testing.T) {
	for name, e := range examples {
		p := readModel(t, e.model)
		for range 2 { // the first check must leave the problem as it was
			result, err := check(p, framed(e.proof))
			if gap := shortfall(p, result, e.optimum); err != nil || gap < 0 || gap > 2e-6 {
				t.Errorf("%s: got %+v, %v, want %v", name, result, err, e.optimum)
			}
		}
	}
}

func TestTheSpecificationsExampleHolds(t *testing.T) {
	page, err := os.ReadFile("../../docs/certificate.md")
	if err != nil {
		t.Fatal(err)
	}
	text := regexp.MustCompile(`(?ms)^` + firstLine + `\n.*?^done\n`).Find(page)
	if result, err := check(readModel(t, examples["tangent"].model), string(text)); err != nil || result.Bound != -0.25 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestAProofShowsNothingFalseOfAnEasierProblem(t *testing.T) {
	for name, e := range examples {
		p := readModel(t, strings.Replace(e.model, e.from, e.to, 1))
		for proofName, other := range examples {
			if result, err := check(p, framed(other.proof)); err == nil && shortfall(p, result, e.easier) < 0 {
				t.Errorf("the proof %q shows %+v of the easier %q, whose optimum is %v", proofName, result, name, e.easier)
			}
		}
	}
}

// corruptions returns the proof with each line dropped, doubled or moved, and each field changed.
func corruptions(proof string) (all []string) {
	lines := strings.Split(strings.ReplaceAll(proof, "\t", ""), "\n")
	with := func(i, j int, replacement ...string) {
		all = append(all, strings.Join(slices.Replace(slices.Clone(lines), i, j, replacement...), "\n"))
	}
	for i, line := range lines {
		with(i, i+1)
		with(i, len(lines))
		with(i, i, line)
		with(i, i, "end")
		if i > 0 {
			with(i-1, i+1, line, lines[i-1])
		}
		fields := strings.Fields(line)
		for j, field := range fields {
			with(i, i+1, strings.Join(slices.Delete(slices.Clone(fields), j, j+1), " "))
			for _, other := range otherFields(field) {
				with(i, i+1, strings.Join(slices.Replace(slices.Clone(fields), j, j+1, other), " "))
			}
		}
	}
	return all
}

func otherFields(field string) (others []string) {
	if x, err := strconv.ParseFloat(field, 64); err == nil {
		for _, y := range []float64{0, -x, x + 0.01, x - 0.01, 3 * x, 1e308, -1e308, 5e-324, math.NaN(), math.Inf(1)} {
			others = append(others, fmt.Sprint(y))
		}
		return others
	}
	if n, err := strconv.Atoi(field[1:]); err == nil {
		return []string{fmt.Sprint(field[:1], n-1), fmt.Sprint(field[:1], n+1), "t1", "t2", "r1", "r2", "-"}
	}
	return []string{"<=", ">=", "lo", "hi", "t1", "add", "mul", "div", "exp", "sqrt", "sum", "narrow", "y"}
}

func TestACorruptProofShowsNothingFalse(t *testing.T) {
	accepted, rejected := 0, 0
	for name, e := range examples {
		problems := map[*problem.Problem]float64{
			readModel(t, e.model): e.optimum,
			readModel(t, strings.Replace(e.model, e.from, e.to, 1)): e.easier,
		}
		for _, proof := range corruptions(e.proof) {
			packed := pack(framed(proof), gzip.NoCompression)
			for p, optimum := range problems {
				result, err := Check(p, bytes.NewReader(packed))
				if err != nil {
					rejected++
					continue
				}
				if accepted++; !(shortfall(p, result, optimum) >= 0) {
					t.Fatalf("%s: the optimum is %v, but this proves %+v:\n%s", name, optimum, result, proof)
				}
			}
		}
	}
	if t.Logf("%d accepted, %d rejected", accepted, rejected); min(accepted, rejected) < 500 {
		t.Error("the corruptions do not reach both outcomes often")
	}
}

func TestAFileThatIsCutShortOrDamagedIsRejected(t *testing.T) {
	e := examples["cases"]
	p, text := readModel(t, e.model), framed(e.proof)
	for n := range len(text) {
		if _, err := check(p, text[:n]); err == nil {
			t.Errorf("the first %d bytes of the text are accepted", n)
		}
	}
	packed := pack(text, gzip.BestSpeed)
	for n := range packed {
		if _, err := Check(p, bytes.NewReader(packed[:n])); err == nil {
			t.Errorf("the first %d bytes of the file are accepted", n)
		}
	}
	packed[len(packed)-6]++
	if _, err := Check(p, bytes.NewReader(packed)); err == nil {
		t.Error("a wrong checksum is accepted")
	}
}

func TestARejectionNamesTheLineAndTheCause(t *testing.T) {
	p := readModel(t, "minimize = 'x'\nvariables = { x = [-inf, 1], y = [0, 2] }")
	const terms = "term variable 1 x\nterm variable 1 y\n"
	for steps, want := range map[string]string{
		"# nothing":                           "line 5: the steps give the objective no finite bound",
		"prove t1":                            `line 4: there is no step "prove"`,
		"":                                    "line 4: a field is missing",
		"range t1 ":                           "ends with a space",
		"range t1\r":                          "is not the name of a term",
		"range t1 t2":                         "too many fields",
		"range t3":                            `"t3" is not the name of a term`,
		"narrow r1":                           `"r1" is not the name of a row`,
		"# \xff":                              "not UTF-8",
		"term number 0x1p3":                   "not a finite decimal number",
		"term number 1e999":                   "not a finite decimal number",
		"term variable 2 x":                   `no variable "x" in block 2`,
		"term atan t1":                        `no operation "atan"`,
		"term log t2\nrange t3":               "line 5: nothing shows that t3 (log) has a value",
		"term sqrt t1\nrange t3":              "has a value",
		"term div t1 t2\nrange t3":            "has a value",
		"term pow t1 t2\nrange t3":            "has a value",
		"term if t1 t2 t1 t2\nrange t3":       "has a value",
		"given t1 t2":                         "no constraint",
		"sum 1 t1":                            "no identity fits t1",
		"range t1\nrange t2\nsum 1 r1 t1 r2":  "the row does not hold t1",
		"plane t1 t2 lo lo":                   "is infinite",
		"curve t1 0 1 t2 - at 0":              "does not know the function",
		"term exp t2\ncurve t1 0 1 t3 - at 0": "not a function of t1",
		"curve t1 0 at 0 2 0 1 0":             "breaks do not rise",
		"range t1\ncontract t1 r1":            "no row bounds an end of t1",
		"range t1\ncompare r1 t1 t2":          "neither a `linear` nor an `add`",
		"suppose t1 <= 0\nend":                "has not led to a contradiction",
		"suppose t1 >= 2":                     "still open",
		"suppose t1 < 0":                      "expected <= or >=",
		"end":                                 "no supposition to end",
		"suppose t1 <= 0\nsuppose t1 >= 2\nend\nend": "line 7: the supposition has not led",
	} {
		if _, err := check(p, framed(terms+steps)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", steps, err, want)
		}
	}
	p = readModel(t, examples["tangent"].model)
	for text, want := range map[string]string{
		"quasisep certificate 2\ndone\n": "line 1: expected",
		firstLine + "\ndone\ndone\n":     "line 3: there is a line after `done`",
	} {
		if _, err := check(p, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	if _, err := Check(p, strings.NewReader(framed("# plain"))); err == nil || !strings.Contains(err.Error(), "gzip") {
		t.Errorf("plain text: got %v", err)
	}
}

func TestOversizedFilesAreRefused(t *testing.T) {
	var sums strings.Builder // ends with a long row
	sums.WriteString("term variable 1 x\n")
	const n = 3000
	linear := "term linear"
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&sums, "term sin t%d\n", i)
		linear += fmt.Sprint(" 1 t", i)
	}
	long := fmt.Sprint("t", n+2)
	sums.WriteString(linear + "\nsum 1 " + long + "\n")

	p := readModel(t, examples["tangent"].model)
	for want, proof := range map[string]string{
		"unpacks to more than": strings.Repeat("#"+strings.Repeat("x", 1000)+"\n", 20_000),
		"longer than 4 MB":     strings.Repeat("#", maxLine+1),
		"MB of memory":         sums.String() + fmt.Sprintf("expand %s r1 %[1]s r1", long),
		"too much work":        sums.String() + "sum" + strings.Repeat(" 0 r1", 100_000),
	} {
		if _, err := Check(p, bytes.NewReader(pack(framed(proof), gzip.BestSpeed))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestABoundIsTrueAsItIsPrinted(t *testing.T) {
	// The float64 that is printed as 0.3 is less than 0.3, and here it is the exact optimum.
	p := readModel(t, "minimize = 'x'\nvariables = { x = ['5404319552844595/2^54', 1] }")
	if result, err := check(p, framed("#")); err != nil || fmt.Sprint(result.Bound) != "0.29999999999999993" {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestAWholeTermIsNotRoundedPastItsNextValue(t *testing.T) {
	const limit = 1<<53 + 2 // the float64 nearest to limit + 1 is limit + 2
	if got := beyond(&term{Whole: true}, limit); got.Lo != limit {
		t.Errorf("got %v", got)
	}
}

func TestTheCheckerHoldsNoneOfTheSolversCode(t *testing.T) {
	const module = "github.com/quasisep/quasisep/"
	listed, err := exec.Command("go", "list", "-deps", module+"cmd/quasisep-verify").Output()
	if err != nil || !bytes.Contains(listed, []byte(module+"internal/verify/problem")) {
		t.Fatalf("go list: %v\n%s", err, listed)
	}
	allowed := regexp.MustCompile(`^(internal/verify(/.*)?|cmd/quasisep-verify|configs)$`)
	for path := range strings.FieldsSeq(string(listed)) {
		if own, ok := strings.CutPrefix(path, module); ok && !allowed.MatchString(own) {
			t.Errorf("the checker imports %s", own)
		}
	}
}

// FuzzCheck looks for a text that crashes the checker, or proves something false of an example.
func FuzzCheck(f *testing.F) {
	problems := map[string]*problem.Problem{}
	for name, e := range examples {
		problems[name] = readModel(f, e.model)
		f.Add(framed(e.proof))
	}
	f.Fuzz(func(t *testing.T, text string) {
		packed := pack(text, gzip.NoCompression)
		for name, p := range problems {
			if result, err := Check(p, bytes.NewReader(packed)); err == nil && !(shortfall(p, result, examples[name].optimum) >= 0) {
				t.Errorf("%s: %+v", name, result)
			}
		}
	})
}
