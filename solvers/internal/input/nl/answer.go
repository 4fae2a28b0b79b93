package nl

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Frame is what a .sol file repeats from the first two lines of the .nl file that it answers.
type Frame struct {
	Variables, Rows, Objectives int

	options   []int
	tolerance float64 // on variables' bounds; AMPL sends it when the second option is withTolerance
}

const withTolerance = 3

// ReadFrame needs only the start of a file, text or binary.
func ReadFrame(name string, start []byte) (Frame, error) {
	l, err := newLines(name, start)
	if err != nil {
		return Frame{}, err
	}
	frame, _ := l.frame()
	return frame, l.err
}

// frame reads a file's first two lines, and also returns the second one's counts.
func (l *lines) frame() (Frame, [6]int) {
	if !l.more() || !l.isBinary && !strings.ContainsRune(textLetters, rune(l.line[0])) {
		l.fail(`this is not an .nl file: its first line does not start with "g" or "b" and a number`)
	}
	l.firstLetter = l.letter()
	var f Frame
	const mostOptions = 9
	for count, _ := strconv.Atoi(l.field()); len(f.options) < min(count, mostOptions); {
		option, _ := strconv.Atoi(l.field())
		f.options = append(f.options, option)
	}
	if f.tolerance = l.orNaN(); math.IsNaN(f.tolerance) {
		f.tolerance = 0
	}
	l.line = ""
	counts := l.counts(3)
	f.Variables, f.Rows, f.Objectives = counts[0], counts[1], counts[2]
	return f, counts
}

// Answer is what quasisep tells the program that called it as a solver.
type Answer struct {
	Message       string
	Code          int       // AMPL's solve_result_num
	Values, Duals []float64 // of all the file's variables and rows, or none
	// LowerDuals and UpperDuals are the rates at which the objective changes with each variable's bounds, or nil.
	LowerDuals, UpperDuals []float64
	OfObjective            map[string]float64 // suffixes
}

// Solution returns the text of the .sol file. It has no blank line after the one that ends the message, on which Pyomo would hang.
func (f Frame) Solution(answer Answer) []byte {
	var out bytes.Buffer
	line := func(value any) { fmt.Fprintln(&out, value) }
	for text := range strings.Lines(answer.Message) {
		if text = strings.TrimSpace(text); strings.HasPrefix(text, "Options") { // readers look for that line
			line(textfile.Quote(text))
		} else if text != "" {
			line(text)
		}
	}
	line("\nOptions")
	options := f.options
	if len(options) < 2 { // readers want the section, and want it whole
		options = []int{1, 1, 0}
	}
	hasTolerance := options[1] == withTolerance
	line(len(options) + 2*number(hasTolerance))
	for _, option := range options {
		line(option)
	}
	fmt.Fprintf(&out, "%d\n%d\n%d\n%d\n", f.Rows, len(answer.Duals), f.Variables, len(answer.Values))
	if hasTolerance {
		line(f.tolerance)
	}
	for _, list := range [][]float64{answer.Duals, answer.Values} {
		for _, value := range list {
			line(value + 0) // no minus sign on zero
		}
	}
	line(fmt.Sprint("objno 0 ", answer.Code))
	suffix := func(kind int, name string, entries []string) {
		if len(entries) > 0 {
			fmt.Fprintf(&out, "suffix %d %d %d 0 0\n%s\n%s\n", kind|realValued, len(entries), len(name)+1, name, strings.Join(entries, "\n"))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(answer.OfObjective)) {
		if f.Objectives > 0 {
			suffix(ofObjectives, name, []string{fmt.Sprint("0 ", answer.OfObjective[name])})
		}
	}
	// JuMP knows the duals of bounds only by Ipopt's names for them.
	suffix(ofVariables, "ipopt_zL_out", nonzeros(answer.LowerDuals))
	suffix(ofVariables, "ipopt_zU_out", nonzeros(answer.UpperDuals))
	return out.Bytes()
}

// nonzeros lists each value that is not 0 after its index.
func nonzeros(values []float64) (entries []string) {
	for i, value := range values {
		if value != 0 {
			entries = append(entries, fmt.Sprint(i, value))
		}
	}
	return entries
}

// Point returns a value for each variable of f.Written, from the values of f.Problem's by their names.
func (f *File) Point(values map[string]float64) []float64 {
	x := make([]float64, len(f.Written.Variables))
	missing := map[int32]bool{}
	for v, variable := range f.Written.Variables {
		value, given := values[variable.Name]
		if x[v] = value; !given {
			missing[int32(v)] = true
		}
	}
	// What is missing are restored angles and polylines, and the switches of restored ifs, each of which follows from its row z*(a - b) <= 0.
	// Since one may read another, it takes a pass for each level of them.
	graph := f.Written.Graph
	var nodes []float64
	for pass, changed := 0, true; changed && pass < len(missing); pass++ {
		nodes, changed = graph.Eval(x, nodes), false
		for _, t := range f.angles {
			if t.op == expr.Polyline {
				changed = t.place(x, nodes[t.operands[0]]) || changed
			} else if value := t.op.Of(nodes[t.operands[0]], nodes[t.operands[1]]); !math.IsNaN(value) && value != x[t.variable] {
				x[t.variable], changed = value, true
			}
		}
		for _, c := range f.Written.Constraints {
			row := graph.Nodes[c.Left]
			if z := graph.Nodes[row.Args[0]]; row.Op == expr.Mul && z.Op == expr.Var && missing[z.Variable] && graph.Nodes[row.Args[1]].Op == expr.Sub {
				taken := float64(number(nodes[row.Args[1]] <= 0))
				x[z.Variable], changed = taken, changed || x[z.Variable] != taken
			}
		}
	}
	return x
}

// origin is the row that a constraint of File.Written came from.
type origin struct {
	row  int
	ease float64 // by how much the constraint is eased when the row's bound rises by 1
}

// Duals returns the rate at which the objective changes with each row's bound, as AMPL defines it.
// Gains holds, for each constraint of f.Written, the rate at which the objective improves as the constraint is eased.
func (f *File) Duals(gains []float64) []float64 {
	duals := make([]float64, len(f.RowNames))
	for c, from := range f.origins {
		duals[from.row] -= f.Problem.Sense() * from.ease * gains[c]
	}
	return duals
}
