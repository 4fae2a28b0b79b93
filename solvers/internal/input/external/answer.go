package external

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/quasisep/quasisep/solvers/internal/input/nl"
)

// answer is what a solver claims. None of it is checked.
type answer struct {
	message, version string
	values           []float64 // of the file's variables, or none
	bound            *float64  // by the word of a solver that searches globally
	infeasible       bool      // likewise
	limit            limit
	nodes            int64
	elapsed          time.Duration
}

// limit is the limit at which a solver says that it stopped.
type limit int

const (
	noLimit limit = iota
	timeLimit
	nodeLimit
	otherLimit // or one that it does not name
)

var (
	globalSolver = regexp.MustCompile(`(?i)^(baron|couenne|scip|quasisep)`)
	// These search locally, or prove only what is convex. Some give a bound all the same.
	localSolver = regexp.MustCompile(`(?i)^(artelys )?(ipopt|bonmin|knitro|conopt|minos|snopt|loqo|lancelot|filter|worhp|uno|minlp|shot)\b`)

	saysTimeLimit = regexp.MustCompile(`(?i)time (limit|exceeded)`)
	saysNodeLimit = regexp.MustCompile(`(?i)node limit|^baron.*iteration limit`) // an iteration of BARON is a node

	// SCIP's summary has its bound at the start of a line, and its statistics have it indented.
	scipBound    = regexp.MustCompile(`(?m)^ *Dual Bound +: +([-+]?\d\S*)`)
	couenneBound = regexp.MustCompile(`(?m)^Lower bound: +(\S+)`)
	nodeCount    = regexp.MustCompile(`(?m)^(?:Solving Nodes +: (?:\d+ \(total of )?| +nodes \(total\) +: +|Branch-and-bound nodes: +)(\d+)`)
)

// interpret reads a .sol file and the end of the log, of a solver whose version may be known. Of AMPL's result codes, 200 to 299 is infeasible.
// A local solver uses those too, for a search that merely failed.
func interpret(solution nl.Solution, log, version string, maximize bool) answer {
	said := answer{message: printable(solution.Message), version: version, values: solution.Values, limit: limitOf(solution)}
	said.nodes, _ = strconv.ParseInt(lastMatch(nodeCount, log), 10, 64) // none is 0
	name := cmp.Or(version, solution.Message)
	if localSolver.MatchString(name) {
		return said
	}
	bound, hasBound := boundOf(solution, log, maximize)
	if hasBound && math.Abs(bound) < infinite {
		said.bound = &bound
	}
	said.infeasible = solution.Code/100 == 2 && (hasBound || globalSolver.MatchString(name))
	return said
}

// boundOf returns a bound in the problem's own sense, which may be infinite.
func boundOf(solution nl.Solution, log string, maximize bool) (bound float64, found bool) {
	if bound, err := strconv.ParseFloat(lastMatch(scipBound, log), 64); err == nil {
		return bound, true
	}
	for _, suffix := range []string{"bestbound", map[bool]string{false: "obj_lb", true: "obj_ub"}[maximize]} {
		if bound, found = solution.Suffixes[suffix]; found {
			return bound, true
		}
	}
	bound, err := strconv.ParseFloat(lastMatch(couenneBound, log), 64)
	if err != nil || math.IsInf(bound, 0) {
		return 0, false
	}
	if maximize { // Couenne prints the bound of the minimised form
		bound = -bound
	}
	return loosened(bound, couenneDigits, maximize), true
}

// lastMatch returns the pattern's first group where it last matches, or nothing.
func lastMatch(pattern *regexp.Regexp, text string) string {
	matches := pattern.FindAllStringSubmatch(text, -1)
	if matches == nil {
		return ""
	}
	return matches[len(matches)-1][1]
}

var (
	// A message begins as "BARON 24.5.8 (2024.05.08): ...".
	versionAtStart = regexp.MustCompile(`^\s*([A-Za-z][\w/-]*(?: [A-Z]\w+)??),? (?:[Vv]ersion |v)?(\d+(?:\.\d+)+)`)
	// A log may name other programs too, such as the Ipopt within Couenne.
	versionInLog = regexp.MustCompile(`(?m)^(SCIP|Couenne|Bonmin|BARON) (?:version )?(\d+(?:\.\d+)+)`)
)

// versionIn returns a name and a version, such as "SCIP 10.1.0", or nothing.
func versionIn(pattern *regexp.Regexp, text string) string {
	if match := pattern.FindStringSubmatch(text); match != nil {
		return printable(match[1] + " " + match[2])
	}
	return ""
}

// limitOf names the limit behind a code from 400 to 499. Solvers agree on the words but not on the codes:
// 401 is nodes for BARON, time for Ipopt, and an interrupt for the solvers that AMPL builds.
func limitOf(solution nl.Solution) limit {
	switch {
	case solution.Code/100 != 4:
		return noLimit
	case saysTimeLimit.MatchString(solution.Message):
		return timeLimit
	case saysNodeLimit.MatchString(solution.Message):
		return nodeLimit
	}
	return otherLimit
}

// printable shortens a solver's text, and keeps it from steering a terminal.
func printable(text string) string {
	const longest = 300
	runes := []rune(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " "))
	if len(runes) > longest {
		return string(runes[:longest]) + "..."
	}
	return string(runes)
}
