package nl

import (
	"math"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
)

// Solution is what a solver writes into a text .sol file.
type Solution struct {
	Message  string
	Code     int                // AMPL's solve_result_num, or -1
	Values   []float64          // of all variables, or none
	Suffixes map[string]float64 // of the objective and of the problem
}

// ReadSolution reads the answer to a file with so many variables. Name stands in messages.
func ReadSolution(name string, data []byte, variables int) (Solution, error) {
	solution := Solution{Code: -1, Suffixes: map[string]float64{}}
	text, err := textfile.Decode(name, data)
	if err != nil {
		return solution, err
	}
	message, rest, found := strings.Cut("\n"+text, "\nOptions\n")
	l := &lines{name: name, rest: rest, number: strings.Count(message, "\n") + 1}
	if !found {
		l.fail("the line Options is missing")
	}
	solution.Message = strings.Join(strings.Fields(strings.ReplaceAll(message, "\b", "")), " ")
	whole := func(what string) int {
		l.next(what)
		return l.index(what, math.MaxInt32)
	}
	hasTolerance := false
	for i, options := 0, whole("the number of options"); i < options && l.err == nil; i++ {
		if whole("an option") == withTolerance && i == 1 {
			hasTolerance, options = true, options-2
		}
	}
	_, duals, _, values := whole("the number of rows"), whole("the number of duals"), whole("the number of variables"), whole("the number of values")
	if values != 0 && values != variables {
		l.fail("it has values for %d variables, but the problem has %d", values, variables)
	}
	if hasTolerance {
		l.next("the tolerance on bounds")
		l.field()
	}
	for ; duals > 0 && l.err == nil; duals-- {
		l.next("a dual value")
		l.field()
	}
	for ; values > 0 && l.err == nil; values-- {
		l.next("a variable's value")
		solution.Values = append(solution.Values, l.orNaN())
	}
	for l.more() {
		switch l.field() {
		case "objno":
			l.field()
			if code := l.orNaN(); code >= 0 && code < 1000 {
				solution.Code = int(code)
			}
		case "suffix":
			l.solutionSuffix(solution.Suffixes)
		}
	}
	return solution, l.err
}

// solutionSuffix reads the start of a suffix, which is all of one that has a single value.
// AMPL's libraries leave out every value that is 0, so a suffix without any says 0.
func (l *lines) solutionSuffix(suffixes map[string]float64) {
	kind, count, _, table := l.index("a suffix's kind", math.MaxInt32), l.field(), l.field(), l.field()
	if kind%realValued < ofObjectives || count != "0" && count != "1" || table != "0" || !l.more() {
		return
	}
	if name := l.field(); count == "0" {
		suffixes[name] = 0
	} else if l.more() {
		l.field()
		suffixes[name] = l.orNaN()
	}
}
