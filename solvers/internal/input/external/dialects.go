package external

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/quasisep/quasisep/solvers/internal/input/nl"
)

// SCIP comes in two builds. Both read scip_options, and each refuses the other's names.
// SCIP's own are tried first; AMPL's build gives itself away by its complaint, before it has begun to solve.
const (
	ownSCIP  = "limits/time %g limits/gap %g limits/absgap %g limits/totalnodes %d"
	amplSCIP = "lim:time=%g lim:gap=%g lim:absgap=%g lim:totalnodes=%d mip:bestbound=1"
)

var refusesOwnSCIP = regexp.MustCompile(`(?i)unknown (option|keyword).*limits/time`)

// passOptions states the limits in every dialect, since each solver reads only its own
// and an executable may have any name. The user's own options come last, and win.
func passOptions(cmd *exec.Cmd, job Job, scipDialect string) error {
	const noLimit = 1e9
	seconds, nodes := job.TimeLimit.Seconds(), job.NodeLimit
	if seconds == 0 {
		seconds = noLimit
	}
	if nodes == 0 {
		nodes = -1
	}
	cmd.Env = cmd.Environ()
	for name, options := range map[string]string{
		"scip_options":    fmt.Sprintf(scipDialect, seconds, job.Gap, job.AbsoluteGap, nodes),
		"baron_options":   fmt.Sprintf("maxtime=%g epsr=%g epsa=%g maxiter=%d objbound", seconds, job.Gap, job.AbsoluteGap, nodes),
		"baronmp_options": fmt.Sprintf("maxtime=%g epsr=%g epsa=%g maxiter=%d mip:bestbound=1", seconds, job.Gap, job.AbsoluteGap, nodes),
		// By default Ipopt widens every bound, and accepts rows that miss by 1e-4.
		"ipopt_options": fmt.Sprintf("max_cpu_time=%g bound_relax_factor=0 constr_viol_tol=1e-7", seconds),
	} {
		cmd.Env = append(cmd.Env, strings.TrimSpace(name+"="+options+" "+os.Getenv(name)))
	}
	// Here the user's own are left out: they may be the very ones that chose this method, and would do so without end.
	cmd.Env = append(cmd.Env, fmt.Sprintf("quasisep_options=time_limit=%g gap=%g absolute_gap=%g node_limit=%d", seconds, job.Gap, job.AbsoluteGap, job.NodeLimit))
	couenne := fmt.Sprintf("time_limit %g\nallowable_fraction_gap %g\nallowable_gap %g\n", seconds, job.Gap, job.AbsoluteGap)
	return os.WriteFile(filepath.Join(job.Folder, "couenne.opt"), []byte(couenne), 0o600)
}

var (
	globalSolver = regexp.MustCompile(`(?i)^(baron|couenne|scip|quasisep)`)
	timeLimit    = regexp.MustCompile(`(?i)time (limit|exceeded)`)
	nodeLimit    = regexp.MustCompile(`(?i)node limit|^baron.*iteration limit`) // an iteration of BARON is a node
	scipBound    = regexp.MustCompile(`(?m)^Dual Bound +: (\S+)`)
	scipNodes    = regexp.MustCompile(`(?m)^Solving Nodes +: (?:\d+ \(total of )?(\d+)`)
)

// interpret reads AMPL's result codes: 200 to 299 is infeasible.
// A local solver uses those too, for a search that merely failed.
func interpret(solution nl.Solution, log string, maximize bool) Answer {
	const infinite = 1e20
	answer := Answer{Message: printable(solution.Message), Values: solution.Values, Limit: limitOf(solution)}
	bound, hasBound := solution.Suffixes["bestbound"]
	if !hasBound {
		bound, hasBound = solution.Suffixes[map[bool]string{false: "obj_lb", true: "obj_ub"}[maximize]]
	}
	if match := scipBound.FindStringSubmatch(log); match != nil {
		value, err := strconv.ParseFloat(match[1], 64)
		bound, hasBound = value, err == nil
	}
	if match := scipNodes.FindStringSubmatch(log); match != nil {
		answer.Nodes, _ = strconv.ParseInt(match[1], 10, 64)
	}
	if hasBound && math.Abs(bound) < infinite {
		answer.Bound = &bound
	}
	answer.Infeasible = solution.Code/100 == 2 && (hasBound || globalSolver.MatchString(solution.Message))
	return answer
}

// limitOf names the limit behind a code from 400 to 499. Solvers agree on the words but not on the codes:
// 401 is nodes for BARON, time for Ipopt, and an interrupt for the solvers that AMPL builds.
func limitOf(solution nl.Solution) Limit {
	switch {
	case solution.Code/100 != 4:
		return None
	case timeLimit.MatchString(solution.Message):
		return Time
	case nodeLimit.MatchString(solution.Message):
		return Nodes
	}
	return Other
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
