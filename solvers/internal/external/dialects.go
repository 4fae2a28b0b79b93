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

	"github.com/quasisep/quasisep/solvers/internal/nl"
)

// passOptions states the limits in every dialect, since each solver reads only its own
// and an executable may have any name. The user's own options come last, and win.
func passOptions(cmd *exec.Cmd, job Job) error {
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
		"scip_options":  fmt.Sprintf("limits/time %g limits/gap %g limits/absgap %g limits/totalnodes %d", seconds, job.Gap, job.AbsoluteGap, nodes),
		"baron_options": fmt.Sprintf("maxtime=%g epsr=%g epsa=%g maxiter=%d objbound", seconds, job.Gap, job.AbsoluteGap, nodes),
		// By default Ipopt widens every bound, and accepts rows that miss by 1e-4.
		"ipopt_options": fmt.Sprintf("max_cpu_time=%g bound_relax_factor=0 constr_viol_tol=1e-7", seconds),
	} {
		cmd.Env = append(cmd.Env, strings.TrimSpace(name+"="+options+" "+os.Getenv(name)))
	}
	couenne := fmt.Sprintf("time_limit %g\nallowable_fraction_gap %g\nallowable_gap %g\n", seconds, job.Gap, job.AbsoluteGap)
	return os.WriteFile(filepath.Join(job.Folder, "couenne.opt"), []byte(couenne), 0o600)
}

var (
	globalSolver = regexp.MustCompile(`(?i)^(baron|couenne)`)
	scipBound    = regexp.MustCompile(`(?m)^Dual Bound +: (\S+)`)
	scipNodes    = regexp.MustCompile(`(?m)^Solving Nodes +: (?:\d+ \(total of )?(\d+)`)
)

// interpret reads AMPL's result codes: 200 to 299 is infeasible, and 400 to 499 a limit.
// A local solver uses the former too, for a search that merely failed.
func interpret(solution nl.Solution, log string, maximize bool) Answer {
	const infinite = 1e20
	answer := Answer{Message: printable(solution.Message), Values: solution.Values, Limited: solution.Code/100 == 4}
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

// printable shortens a solver's text, and keeps it from steering a terminal.
func printable(text string) string {
	const longest = 300
	runes := []rune(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " "))
	if len(runes) > longest {
		return string(runes[:longest]) + "..."
	}
	return string(runes)
}
