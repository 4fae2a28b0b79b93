package problem

import (
	"fmt"
	"strings"
	"testing"
)

// In sample, v0 and v1 are nonlinear everywhere, v2 and v3 in rows, v4 and v5 in the objective,
// and v6 to v8 nowhere. The last of each pair is an integer, and so are v7 and v8.
const sample = `g3 1 1 0	# a comment
 9 4 2 1 1
 3 1
 0 0	# network rows
 4 6 2
 0 0 0 1
 1 1 1 1 1
 2 1
 0 0
 1 0 0 0 0
S0 1 block
0 1
V9 1 0
2 3
o77
v0
C0
o54
3
v9
o16
v1
o42
v3
C1
o35
o22
v0
n1
o12
2
v2
n-0.5
o54
0
C2
n0
C3
v0
O0 1
o5
v4
v5
O1 0
v0
x1
0 1
r
0 -1 1e3
4 2
1 5
3
b
0 -1 0.5
1 2
2 3
3
4 1
0 -Infinity 1
0 2 1
0 0 1
3
J2 2
6 -2
7 0
G0 1
8 1
`

func TestAnNLFileBecomesTheTermsOfTheSpecification(t *testing.T) {
	p, err := Read("p.nl", []byte(strings.ReplaceAll(sample, "\n", "\r\n")), nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	const body = "(add (add (add (pow 0@0 2) (mul 3 2@0)) (neg 1@0)) (div (log 3@0) (log 10)))"
	expectText(t, "objective", fmt.Sprint(p.Maximize, " ", show(p.Objective)), "true (add (pow 4@0 5@0) (mul 1 8@0))")
	expectText(t, "rows", showAll(p.Blocks[0].Constraints), "0: -1 <= "+body+"; 0: "+body+" <= 1000; "+
		"1: (if 1 0@0 0 (max 2@0 -0.5)) == 2; 2: (add 0 (mul -2 6@0)) <= 5")
	var variables []string
	for _, v := range p.Variables {
		variables = append(variables, fmt.Sprint(v.Bounds, p.Variable(0, v.Name).Whole))
	}
	expectText(t, "variables", strings.Join(variables, "; "), "{-1 0.5} false; {-Inf 2} true; {3 +Inf} false; "+
		"{-Inf +Inf} true; {1 1} false; {-Inf 1} true; {+Inf -Inf} false; {0 1} true; {-Inf +Inf} true")
}

func TestAnUnknownOrBrokenNLFileIsRefusedByName(t *testing.T) {
	for _, c := range [][3]string{
		{"g3", "b3", "binary"},
		{"g3", "3", "starts with g"},
		{" 9 4 2 1 1", " 9 4 2 1 1 1", "logical constraints"},
		{" 9 4 2", " 1999999 4 2", "more variables"},
		{" 3 1\n", " 3 1 1 0\n", "complementarity"},
		{" 0 0 0 1", " 0 1 0 1", "imported functions"},
		{" 4 6 2", " 1 6 2", "do not fit"},
		{"block", "sosno", "line 11: the checker does not read ordered sets"},
		{"o42", "o51", "line 23: the checker does not read the operator asin"},
		{"o42", "o99", "o99"},
		{"o22", "o24", "a condition other than"},
		{"n1\n", "h1:a\n", "in an expression"},
		{"n1\n", "nNaN\n", "not a finite"},
		{"v9", "v10", "no variable v10"},
		{"V9", "V8", "cannot be defined"},
		{"C3", "C02", "a second segment C2"},
		{"C3", "C4", "from 0 to 3"},
		{"C3\nv0\n", "", "C3 is missing"},
		{"7 0\n", "6 1\n", "a variable twice"},
		{"4 2\n", "5 1 2\n", "bounds of the kind"},
	} {
		_, err := Read("p.nl", []byte(strings.Replace(sample, c[0], c[1], 1)), nil, nil)
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q for %q: got %v, want %q", c[1], c[0], err, c[2])
		}
	}
	for n := range len(sample) - 1 {
		if _, err := Read("p.nl", []byte(sample[:n]), nil, nil); err == nil {
			t.Errorf("the first %d bytes are read", n)
		}
	}
	if _, err := Read("p.nl", []byte(sample), map[string]float64{"a": 1}, nil); err == nil {
		t.Error("a parameter can be set")
	}
}

func FuzzNL(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := Read("p.nl", []byte(text), nil, nil); err == nil {
			wellFormed(t, p)
		}
	})
}
