package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// planning is: maximise 3x + 2y - z^2 with x + y <= 4, 1 <= x - z <= 2 and y + z >= -50, for x, y in [0, 10] and z free.
// The file has z first. The optimum is 10.25 at z = 0.5, x = 2.5, y = 1.5.
const planning = `g3 1 1 0
3 3 1 1 0
0 1
0 0
0 1 0
0 0 0 1
0 0 0 0 0
6 3
0 0
0 0 0 0 0
C0
n0
C1
n0
C2
n0
O0 1
o16
o5
v0
n2
r
1 4
0 1 2
2 -50
b
3
0 0 10
0 0 10
J0 2
1 1
2 1
J1 2
0 -1
1 1
J2 2
0 1
2 1
G0 3
0 0
1 3
2 2
`

type solFile struct {
	message, suffixes string
	duals, values     []float64
	code              int
}

// call runs quasisep as a modelling system does, and reads the answer strictly.
func call(t *testing.T, nl string, options ...string) (sol solFile, stderr string) {
	t.Helper()
	stub := strings.TrimSuffix(write(t, "my.model.nl", nl), ".nl")
	_, stderr = quasisep(t, 0, append([]string{stub + strings.Repeat(".nl", len(options)%2), "-AMPL"}, options...)...)
	data, err := os.ReadFile(stub + ".sol")
	message, rest, found := strings.Cut(string(data), "\n\nOptions\n3\n1\n1\n0\n")
	if err != nil || !found || strings.Contains(message+rest, "\n\n") {
		t.Fatalf("%v in\n%s", err, data)
	}
	body, ending, _ := strings.Cut(rest, "objno 0 ")
	var numbers []float64
	for text := range strings.FieldsSeq(body) {
		number, err := strconv.ParseFloat(text, 64)
		if numbers = append(numbers, number); err != nil {
			t.Fatal(err)
		}
	}
	duals, values := int(numbers[1]), int(numbers[3])
	code, suffixes, _ := strings.Cut(ending, "\n")
	sol = solFile{message: message, suffixes: suffixes, duals: numbers[4 : 4+duals], values: numbers[4+duals:]}
	if sol.code, err = strconv.Atoi(code); err != nil || len(sol.values) != values {
		t.Fatalf("%v in\n%s", err, data)
	}
	return sol, stderr
}

func alike(got []float64, want ...float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-3 })
}

func TestACallGetsValuesDualsAndTheBound(t *testing.T) {
	t.Setenv("quasisep_options", "gap 1e-8 method=local")
	sol, _ := call(t, planning, "method=decomposed", "absolute_gap=0", "wantsol=1")
	var bound float64
	if _, err := fmt.Sscanf(sol.suffixes, "suffix 6 1 10 0 0\nbestbound\n0 %g\n", &bound); err != nil || bound < 10.25-1e-9 || bound > 10.25+1e-6 {
		t.Errorf("the suffixes are %q: %v", sol.suffixes, err)
	}
	if sol.code != 0 || !alike(sol.values, 0.5, 2.5, 1.5) || !alike(sol.duals, 2, 1, 0) {
		t.Errorf("%+v", sol)
	}
	// Minimising pushes x - z to its lower end and y to 0: z^2 + 3(1 + z) is least at z = -1, where x is 0.
	sol, _ = call(t, strings.Replace(planning, "O0 1\no16\n", "O0 0\n", 1), "method=decomposed")
	if sol.code != 0 || !alike(sol.values, -1, 0, 0) || !alike(sol.duals, 0, 2, 0) {
		t.Errorf("minimising: %+v", sol)
	}
}

func TestEveryOutcomeOfACallHasItsCode(t *testing.T) {
	for _, c := range []struct {
		nl, option, message string
		code, values        int
	}{
		{planning, "method=local", "no bound, feasible solution", 400, 3},
		{planning, "time_limit=1e-9", "time limit, no solution", 472, 0},
		{strings.Replace(planning, "2 -50", "2 50", 1), "seed=1", "infeasible problem\nin conflict", 200, 0},
		{planning, "lim:time=1e-9", "time limit, no solution", 472, 0},
		{strings.NewReplacer("o16\n", "", "0 1 2\n2 -50", "3\n2 -50").Replace(planning), "seed=1", "unbounded problem", 300, 3},
		{strings.Replace(planning, "o16", "o99", 1), "seed=1", "my.model.nl:18: unknown operator", 500, 0},
	} {
		if sol, _ := call(t, c.nl, c.option); sol.code != c.code || len(sol.values) != c.values || !strings.Contains(sol.message, c.message) {
			t.Errorf("%s: %+v", c.option, sol)
		}
	}
	exported := write(t, "tanks.nl", "")
	quasisep(t, 0, "export", tanks, "--to", exported)
	data, _ := os.ReadFile(exported)
	if sol, _ := call(t, string(data), "node_limit=1"); sol.code != map[bool]int{true: 404, false: 474}[len(sol.values) > 0] || sol.suffixes == "" {
		t.Errorf("at the node limit: %+v", sol)
	}
	quasisep(t, 2, "absent", "-AMPL")
	out, _ := quasisep(t, 0, "-v")
	requireMatches(t, out, `^quasisep \d+\.\d+\.\d+`)
}

func TestTheSuffixBlockStatesTheBlocks(t *testing.T) {
	sol, log := call(t, strings.Replace(planning, "C0\n", "S0 2 block\n1 7\n2 3\nC0\n", 1), "gap=1e-8")
	requireMatches(t, log, `the suffix block gives 2 blocks of 2 variables, 1 linking variable \(v0\) and 1 linking row \(c0\)`)
	if sol.code != 0 || !alike(sol.values, 0.5, 2.5, 1.5) || !alike(sol.duals, 2, 1, 0) {
		t.Errorf("%+v", sol)
	}
}

func TestABadOptionExitsWithOneAndNamesItself(t *testing.T) {
	stub := strings.TrimSuffix(write(t, "plan.nl", planning), ".nl")
	for option, message := range map[string]string{
		"gpa=1":          `unknown option "gpa"; did you mean "gap"\?`,
		"gap=some value": `option gap: "some value" is not`,
		"mip:gap=-1":     `option mip:gap: -1 must not be negative`,
		"objno=2":        `option objno: only the first`,
		"wantsol=99":     `option wantsol: "99" is no whole number`,
		"optionfile=" + write(t, "options.txt", "timelim 5 # seconds\nthreads=x"): `options.txt:2: option threads`,
	} {
		_, stderr := quasisep(t, 1, stub, "-AMPL", option)
		requireMatches(t, stderr, message)
	}
	if _, err := os.Stat(stub + ".sol"); err == nil {
		t.Error("a .sol file was written")
	}
}

func TestTheCallsOfAMPLsSolverLibrary(t *testing.T) {
	for _, c := range []struct {
		words, shown, hidden string
		writes               bool
	}{
		{"STUB", `status +optimal`, "variable", false},
		{"STUB.nl mipgap=1e-7 version", `^mipgap=1e-7\nversion\nquasisep \d`, "variable", false},
		{"-s STUB", `status +optimal`, "variable", true},
		{"-e -- STUB timelim 9", `^status`, "timelim", false},
		{"STUB wantsol=1", `status`, "variable", true},
		{"-e STUB wantsol=14 gap=1e-9", `^\nvariable +value\nv0 +0\.[45].*\n.*\n.*\n\nconstraint +dual value\nc0 +(2|1\.999)`, "status", false},
		{"-?", `-s +write STUB.sol`, "status", false},
		{"-=", `time_limit .*also lim:time`, "status ", false},
	} {
		stub := strings.TrimSuffix(write(t, "plan.nl", planning), ".nl")
		words := strings.Fields(c.words)
		for i := range words {
			words[i] = strings.Replace(words[i], "STUB", stub, 1)
		}
		stdout, _ := quasisep(t, 0, words...)
		requireMatches(t, stdout, c.shown)
		if _, err := os.Stat(stub + ".sol"); (err == nil) != c.writes || c.words != "-=" && strings.Contains(stdout, c.hidden) {
			t.Errorf("%s prints %q, and of its .sol file: %v", c.words, stdout, err)
		}
	}
	quasisep(t, 2, "-s")
	quasisep(t, 1, "-s", "-x", "stub")
}

func TestTheDualsOfBoundsAreInTheSuffixesThatJuMPReads(t *testing.T) {
	// With y at most 0.25 the row x + y <= 4 is slack, so more y gains its coefficient.
	sol, _ := call(t, strings.Replace(planning, "0 0 10\n0 0 10", "0 0 10\n0 0 0.25", 1), "gap=1e-9", "return_mipgap=3")
	requireMatches(t, sol.suffixes, `suffix 4 1 13 0 0\nipopt_zU_out\n2 (2|1\.9999\d*|2\.0000\d*)\n`)
	requireMatches(t, sol.suffixes, `absmipgap\n0 [^\n]+\n(.|\n)*relmipgap\n0 `)
	// Minimising puts x and y at 0. Raising y's bound costs 2, and raising x's 3 less the 2 that z^2 then saves.
	sol, _ = call(t, strings.Replace(planning, "O0 1\no16\n", "O0 0\n", 1), "gap=1e-9")
	var x, y float64
	_, rates, _ := strings.Cut(sol.suffixes, "suffix 4 2 13 0 0\nipopt_zL_out\n")
	if _, err := fmt.Sscanf(rates, "1 %g\n2 %g\n", &x, &y); err != nil || !alike([]float64{x, y}, 1, 2) {
		t.Errorf("the suffixes are %q: %v", sol.suffixes, err)
	}
}

// paired minimises (x - 1)² + (y - 2)² over [0, 4]², with a body of x + SHIFT that is complementary to y.
const paired = "g3 1 1 0\n2 1 1 0 0\n0 1 1 0 0 0\n0 0\n0 2 0\n0 0 0 1\n0 0 0 0 0\n1 2\n0 0\n0 0 0 0 0\nC0\nnSHIFT\n" +
	"O0 0\no0\no5\no0\nv0\nn-1\nn2\no5\no0\nv1\nn-2\nn2\nr\n5 FLAGS 2\nb\n0 0 4\n0 0 4\nJ0 1\n0 1\nG0 2\n0 0\n1 0\n"

func TestAComplementarityRowGoesByItsOwnFlags(t *testing.T) {
	for _, c := range []struct {
		flags, shift string
		x, y         float64
	}{
		{"1", "0", 0, 2},  // x = 0 or y = 0
		{"1", "-4", 4, 2}, // x = 4, although a negative body at y = 4 would cost less
		{"2", "-4", 1, 4}, // y = 4 or x = 4
		{"3", "-4", 1, 4},
		{"3", "1", 1, 0}, // the body is positive
		{"0", "-3", 3, 2},
	} {
		sol, _ := call(t, strings.NewReplacer("FLAGS", c.flags, "SHIFT", c.shift).Replace(paired), "gap=1e-9")
		if sol.code != 0 || !alike(sol.values, c.x, c.y) {
			t.Errorf("flags %s, shift %s: %+v", c.flags, c.shift, sol)
		}
	}
	unbounded := strings.NewReplacer("FLAGS", "2", "SHIFT", "0", "0 0 4\nJ0", "2 0\nJ0").Replace(paired)
	if sol, _ := call(t, unbounded); sol.code != 500 || !strings.Contains(sol.message, `refers to a bound that "v1" lacks`) {
		t.Errorf("%+v", sol)
	}
}

func TestEveryFirstLetterOfAHeaderIsReadOrRefusedByName(t *testing.T) {
	if sol, _ := call(t, "G"+planning[1:]); sol.code != 0 {
		t.Errorf("G: %+v", sol)
	}
	for _, letter := range []string{"z", "Z", "h", "H"} {
		if sol, _ := call(t, letter+planning[1:]); sol.code != 500 || !strings.Contains(sol.message, `binary format "`+letter+`"`) {
			t.Errorf("%s: %+v", letter, sol)
		}
	}
}
