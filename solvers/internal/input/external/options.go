package external

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// option is one of the user's options. A switch has no value.
type option struct{ name, value string }

var optionWord = regexp.MustCompile(`^([^\s="]+)(?:\s*=\s*("[^"\n]*"|[^\s="]+))?(?:\s+|$)`)

// parseOptions reads NAME=VALUE words. A value with spaces stands in double quotes.
func parseOptions(text string) (options []option, err error) {
	for rest := strings.TrimSpace(text); rest != ""; {
		match := optionWord.FindStringSubmatch(rest)
		if match == nil {
			return nil, fmt.Errorf("options: %s is not NAME=VALUE", textfile.Quote(rest))
		}
		options, rest = append(options, option{match[1], match[2]}), rest[len(match[0]):]
	}
	return options, nil
}

// CheckOptions returns the reason why Solve would refuse Request.Options.
func CheckOptions(text string) error {
	_, err := parseOptions(text)
	return err
}

// spell writes options with a sign between name and value, and a separator between options.
func spell(options []option, sign, separator string) string {
	words := make([]string, len(options))
	for i, o := range options {
		words[i] = strings.TrimSuffix(o.name+sign+o.value, sign)
	}
	return strings.Join(words, separator)
}

// scipBuild is one of SCIP's two builds. Both read scip_options, and each has its own names.
// SCIP's own are tried first; AMPL's build gives itself away by its complaint, before it has begun to solve.
type scipBuild struct{ limits, sign string }

var (
	// With display/statistics, SCIP prints its bound even if the user makes it quiet.
	ownSCIP  = scipBuild{"limits/time %g limits/gap %g limits/absgap %g limits/totalnodes %d numerics/feastol %g display/statistics TRUE", " "}
	amplSCIP = scipBuild{"lim:time=%g lim:gap=%g lim:absgap=%g lim:totalnodes=%d num:feastol=%g mip:bestbound=1", "="}

	refusesOwnSCIP = regexp.MustCompile(`(?i)unknown (option|keyword).*limits/time`)
)

// gapShare is how much of the gap a solver is given, since its objective differs from ours by its tolerances.
const gapShare = 0.98

// passOptions states the limits and the tolerance in every dialect, since each solver reads only its own and an executable
// may have any name. The solver's variable in the environment comes next, and the request's options last, so that they win.
func (j job) passOptions(cmd *exec.Cmd, scip scipBuild) error {
	const endless = 1e9
	seconds, nodes := j.TimeLimit.Seconds(), j.NodeLimit
	if seconds == 0 {
		seconds = endless
	}
	if nodes == 0 {
		nodes = -1
	}
	gap, absoluteGap := gapShare*j.Gap, gapShare*j.AbsoluteGap
	baron := fmt.Sprintf("maxtime=%g epsr=%g epsa=%g maxiter=%d", seconds, gap, absoluteGap, nodes)
	name := strings.TrimSuffix(filepath.Base(j.Solver), filepath.Ext(j.Solver))
	ours := map[string]string{name: ""} // by AMPL's convention, any other solver reads the variable with its own name
	ours["scip"] = fmt.Sprintf(scip.limits, seconds, gap, absoluteGap, nodes, j.tolerance)
	ours["baron"] = baron + " objbound"
	ours["baronmp"] = baron + " mip:bestbound=1"
	// By default Ipopt widens every bound, and accepts rows that miss by 1e-4.
	ours["ipopt"] = fmt.Sprintf("max_cpu_time=%g bound_relax_factor=0 constr_viol_tol=%g", seconds, j.tolerance/10)
	ours["quasisep"] = fmt.Sprintf("time_limit=%g gap=%g absolute_gap=%g node_limit=%d threads=%d", seconds, gap, absoluteGap, j.NodeLimit, j.Threads)
	if j.tolerance != model.Tolerance { // earlier releases refuse the option
		ours["quasisep"] += fmt.Sprintf(" tolerance=%g", j.tolerance)
	}

	cmd.Env = cmd.Environ()
	for solver, limits := range ours {
		inherited, sign := os.Getenv(solver+"_options"), "="
		switch solver {
		case "scip":
			sign = scip.sign
		case "quasisep":
			inherited = "" // they may be the very options that chose this method, and would do so without end
		}
		cmd.Env = append(cmd.Env, solver+"_options="+strings.Join(slices.DeleteFunc([]string{limits, inherited, spell(j.options, sign, " ")}, isEmpty), " "))
	}
	if j.Threads > 0 { // for the linear algebra under the solver
		for _, variable := range []string{"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"} {
			cmd.Env = append(cmd.Env, variable+"="+strconv.Itoa(j.Threads))
		}
	}
	return os.WriteFile(filepath.Join(j.folder, "couenne.opt"), []byte(j.couenneOptions(seconds)), 0o600)
}

// couenneOptions is the file couenne.opt, in which no name may stand twice.
func (j job) couenneOptions(seconds float64) string {
	const printed = 1e-5 // the share of its bound that may be lost, since it prints six digits
	number := func(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
	limits := []option{
		{"time_limit", number(seconds)}, {"feas_tolerance", number(j.tolerance)},
		{"allowable_fraction_gap", number(max(0, gapShare*j.Gap-printed))}, {"allowable_gap", number(gapShare * j.AbsoluteGap)},
	}
	if j.NodeLimit > 0 {
		limits = append(limits, option{"node_limit", strconv.Itoa(j.NodeLimit)})
	}
	limits = slices.DeleteFunc(limits, func(limit option) bool { return j.hasOption(limit.name) })
	return spell(slices.Concat(j.options, limits), " ", "\n") + "\n"
}

func isEmpty(text string) bool { return text == "" }

func (j job) hasOption(name string) bool {
	return slices.ContainsFunc(j.options, func(o option) bool { return o.name == name })
}
