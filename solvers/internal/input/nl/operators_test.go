package nl

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
)

// hardArguments are ties, poles, edges of domains, and tiny and large numbers. Each is also tried with a minus.
var hardArguments = []float64{0, 1e-300, 1e-20, 1e-9, 0.1, 0.25, 0.3, 0.35, 0.5, 1 - 0x1p-53, 1, 1 + 0x1p-52, 1.5, math.Pi / 2, 2, 2.5, 2.675, 3, 5, 25, 50, 999.5, 1000, 1e15}

// operatorBodies has an expression of v0 and v1 for each operator that both the reader and AMPL's library know. That lacks o79 and o80.
func operatorBodies() []string {
	var bodies []string
	for _, code := range []int{13, 14, 15, 16, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 49, 50, 51, 52, 53} {
		bodies = append(bodies, fmt.Sprintf("o%d v0", code))
	}
	for _, code := range []int{0, 1, 2, 3, 4, 5, 6, 48, 55} {
		bodies = append(bodies, fmt.Sprintf("o%d v0 v1", code))
	}
	for _, code := range []int{56, 57, 58} {
		for _, digits := range []string{"-2", "-1", "0", "1", "2", "2.9"} {
			bodies = append(bodies, fmt.Sprintf("o%d v0 n%s", code, digits))
		}
	}
	const a, b = "o23 v0 n1", "o29 v1 n0"
	for _, condition := range []string{
		"o22 v0 v1", "o23 v0 v1", "o24 v0 v1", "o28 v0 v1", "o29 v0 v1", "o30 v0 v1", "o34 " + a, "o20 " + a + " " + b, "o21 " + a + " " + b,
		"o73 " + a + " " + b, "o72 " + a + " " + b + " o24 v0 v1", "o70 3 " + a + " " + b + " o30 v0 v1", "o71 3 " + a + " " + b + " o24 v0 v1",
		"o74 3 v0 v1 n2", "o75 3 v0 v1 n2",
	} {
		bodies = append(bodies, "o35 "+condition+" n7 n9")
	}
	for _, code := range []int{62, 63, 66, 67, 68, 69} {
		bodies = append(bodies, fmt.Sprintf("o35 o%d n1 o59 2 %s %s n7 n9", code, a, b))
	}
	return append(bodies, "o11 3 v0 v1 n2", "o12 3 v0 v1 n2", "o54 3 v0 v1 n2", "o5 v0 n2", "o5 v0 n-0.5", "o5 n2 v0", "o59 2 "+a+" "+b, "o60 3 v0 v1 n2",
		"o64 3 n-1 n0 n2 n1 n5 v0", "o64 3 n3 n-1 n4 n1 n2 v0", "o35 o29 v0 n0 o43 v0 n0")
}

// freeRows returns a file with a row for each body.
func freeRows(bodies []string) []byte {
	text := fmt.Sprintf("g3 1 1 0\n 2 %d 0 0 0\n %[1]d 0\n 0 0\n 2 0 0\n 0 0 0 1\n 0 0 0 0 0\n %d 0\n 0 0\n 0 0 0 0 0\n", len(bodies), 2*len(bodies))
	for i, body := range bodies {
		text += fmt.Sprintf("C%d\n%s\n", i, strings.ReplaceAll(body, " ", "\n"))
	}
	text += fmt.Sprintf("r\n%sb\n3\n3\nk1\n%d\n", strings.Repeat("1 1e300\n", len(bodies)), len(bodies))
	for i := range bodies {
		text += fmt.Sprintf("J%d 2\n0 0\n1 0\n", i)
	}
	return []byte(text)
}

// mended returns the library's value, and how far ours may lie from it. Where the library is plainly wrong, it gives the right value.
func mended(body string, x []float64, value float64) (want, slack float64) {
	words := strings.Fields(body)
	switch code := words[0]; {
	case code == "o47" || code == "o50" || code == "o52": // it takes logarithms of numbers near 1
		return value, 1e-15 + 1e-14*math.Abs(value)
	case code == "o5" && (words[1] == "n2" && math.Abs(x[0]) > math.MaxInt32 || words[2] == "v1" && x[1] > math.MaxInt32): // its exponent wraps around
		if words[1] == "n2" {
			return math.Exp2(x[0]), 0
		}
		return math.Pow(x[0], x[1]), 0
	case code == "o58" && value*x[0] < 0: // it cuts a number off past zero
		return 0, 0
	case code == "o57" && words[2][1] == '-' && math.Abs(x[0]) <= math.Abs(value)/2: // it rounds 1 to the nearest ten as 10
		return 0, 0
	case code == "o64" && words[3] == "n-1" && x[0] < 0 && x[0] > -1: // it takes the slope from beyond the breakpoint, and so jumps at zero
		return 4 * x[0], 1e-15
	case code == "o56" || code == "o57" || code == "o58" || code == "o4":
		return value, 0
	}
	return value, 2e-14 * math.Abs(value)
}

func compareOperators(t *testing.T, l library) {
	bodies, args := operatorBodies(), []string{"rows", "operators"}
	var points [][]float64
	for _, size := range hardArguments {
		for _, other := range []float64{0, 1e-20, 0.1, 0.5, 1, 2, 3, -1, -2, size} {
			for _, x := range []float64{size, 0 - size} {
				points, args = append(points, []float64{x, other}), append(args, fmt.Sprint(x), fmt.Sprint(other))
			}
		}
	}
	file := freeRows(bodies)
	l.put(t, "operators.nl", file)
	theirs := strings.Fields(l.run(t, args...))
	problem, _ := mustRead(t, Files{NL: file})
	block, reported := problem.Blocks[0], map[string]bool{}
	for p, x := range points {
		values := block.Graph.Eval(x, nil)
		for i, body := range bodies {
			want, err := strconv.ParseFloat(theirs[p*len(bodies)+i], 64)
			got := values[block.Constraints[i].Left]
			want, slack := mended(body, x, want)
			if same := math.IsNaN(want-want) == math.IsNaN(got) && !(math.Abs(got-want) > slack); (err != nil || !same) && !reported[body] {
				reported[body] = true
				t.Errorf("%s at %v is %v, and %s in AMPL's library", body, x, got, theirs[p*len(bodies)+i])
			}
		}
	}
}
