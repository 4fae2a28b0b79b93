package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/internal/version"
	"github.com/quasisep/quasisep/solvers"
)

// solverName carries a dotted number, without which Pyomo takes a solver for absent.
const solverName = "quasisep 0.2.0"

const solverUsage = `As the solver of Pyomo, JuMP or AMPL, it reads STUB.nl and writes STUB.sol:
  quasisep STUB -AMPL [KEY=VALUE...]   the keys may also stand in $quasisep_options; quasisep -= lists them`

// actAsSolver serves the calls of AMPL's convention, whose arguments are not those of a command. It reports whether this is one.
func actAsSolver(ctx context.Context, args []string, stdout, stderr io.Writer) (status int, isCall bool) {
	switch {
	case slices.Equal(args, []string{"-v"}):
		_, _ = fmt.Fprintf(stdout, "%s (commit %s)\n", solverName, version.String())
	case slices.Equal(args, []string{"-="}):
		listCallOptions(stdout)
	case len(args) >= 2 && args[1] == "-AMPL":
		status = exitStatus(answerCall(ctx, args[0], args[2:], stdout, stderr), stderr)
	case slices.Contains(args, "-AMPL"):
		status = exitStatus(fmt.Errorf("-AMPL must follow the stub\n%s", solverUsage), stderr)
	default:
		return 0, false
	}
	return status, true
}

// answerCall returns an error only if it writes no .sol file. Any other failure is the file's message.
func answerCall(ctx context.Context, stub string, args []string, stdout, stderr io.Writer) error {
	call, err := solvers.NewCall(stub, solverName)
	if err != nil {
		return err
	}
	if err := solveCall(ctx, call, args, stdout, stderr); err != nil {
		_, _ = fmt.Fprintln(stderr, "quasisep:", err)
		return call.Fail(err)
	}
	return nil
}

func solveCall(ctx context.Context, call *solvers.Call, args []string, stdout, stderr io.Writer) error {
	options := callOptions{given: map[string]bool{}}
	if err := solvers.CallOptions(os.Getenv("quasisep_options"), args, options.set); err != nil {
		return err
	}
	if err := options.settings.Check(); err != nil {
		return err
	}
	warnOfSettings(options.settings, func(option string) bool { return options.given[option] }, stderr)
	clock := startClock(ctx, options.settings.TimeLimit)
	problem, err := clock.load(call.Load, stderr)
	if result, isStopped := solvers.Unread(err); isStopped {
		return call.Answer(ctx, result)
	} else if err != nil {
		return err
	}
	result, err := clock.solve(problem, options.settings, newProgress(options.log, stdout))
	if err != nil {
		return err
	}
	var out strings.Builder
	printSummary(&out, problem, options.settings, result)
	_, _ = io.WriteString(stdout, out.String())
	ctx, cancel := clock.afterwards()
	defer cancel()
	out.Reset()
	if result.Status == solvers.Infeasible {
		explanation, _ := solvers.Explain(ctx, problem, result) // which fails only for a design
		printConflict(&out, problem, explanation.Conflict)
	}
	return call.Answer(ctx, result, append(options.settings.Warnings(), out.String())...)
}

// callOptions are the options of a call.
type callOptions struct {
	settings solvers.Settings
	given    map[string]bool
	log      bool
}

func (o *callOptions) set(key, value string) error {
	name := textfile.Fold(key)
	switch name {
	case "log", "outlev": // the second is the name in AMPL's own solvers
		o.log = !slices.Contains([]string{"0", "false", "no"}, textfile.Fold(value))
		return nil
	case "wantsol": // callers add it for solvers that would not write a .sol file otherwise
		return nil
	case "subsolver": // Pyomo keeps the key solver for itself
		name = "solver"
	}
	known := []string{"log"}
	for _, option := range solvers.Options() {
		known = append(known, option.Name)
	}
	if !slices.Contains(known, name) {
		return fmt.Errorf("unknown option %s%s (quasisep -= lists the options)", textfile.Quote(key), textfile.Suggest(name, known))
	}
	o.given[name] = true
	if err := o.settings.Set(name, value); err != nil {
		return fmt.Errorf("option %s: %w", name, err)
	}
	return nil
}

func listCallOptions(stdout io.Writer) {
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	for _, option := range solvers.Options() {
		_, _ = fmt.Fprintf(w, "%s\t%s\n", option.Name, optionHelp(option))
	}
	_, _ = fmt.Fprintln(w, "log\t1 prints lines of time, nodes, objective, bound and gap")
	_ = w.Flush()
}
