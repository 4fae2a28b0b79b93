package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/version"
	"github.com/quasisep/quasisep/solvers"
)

// solverName carries a dotted number, without which Pyomo takes a solver for absent.
const solverName = "quasisep 0.2.0"

const solverUsage = `As the solver of Pyomo, JuMP or AMPL, it reads STUB.nl and writes STUB.sol:
  quasisep [SWITCH...] STUB [-AMPL] [KEY=VALUE...]   the keys may also stand in $quasisep_options
    -s  write STUB.sol without -AMPL    -e  do not echo the options    --  end of the switches
    -=  list the keys                   -v  print the version          -?  print this`

// badOption ends a call with exit status 1, as it does in AMPL's own solvers.
type badOption struct{ error }

// solverCall is a command line in the convention of AMPL's solver library.
type solverCall struct {
	stub             string
	options          []string
	writesSol, quiet bool
}

// actAsSolver serves the calls of AMPL's convention, whose arguments are not those of a command. It reports whether this is one.
func actAsSolver(ctx context.Context, args []string, isCommand func(string) bool, stdout, stderr io.Writer) (status int, isCall bool) {
	var call solverCall
	for ended := false; len(args) > 0 && !ended && len(args[0]) == 2 && args[0][0] == '-'; args, isCall = args[1:], true {
		switch args[0] {
		case "-v":
			printSolverVersion(stdout)
			return 0, true
		case "-=":
			listCallOptions(stdout)
			return 0, true
		case "-?":
			_, _ = fmt.Fprintln(stdout, solverUsage)
			return 0, true
		case "-s":
			call.writesSol = true
		case "-e":
			call.quiet = true
		case "--":
			ended = true
		default:
			if !isCall {
				return 0, false
			}
			return exitStatus(badOption{fmt.Errorf("unknown switch %s\n%s", printable(args[0]), solverUsage)}, stderr), true
		}
	}
	switch place := slices.Index(args, "-AMPL"); {
	case place == 1:
		call.stub, call.options, call.writesSol = args[0], args[2:], true
	case place >= 0:
		return exitStatus(fmt.Errorf("-AMPL must follow the stub\n%s", solverUsage), stderr), true
	case len(args) > 0 && (isCall || !isCommand(args[0]) && isStub(args[0])):
		call.stub, call.options = args[0], args[1:]
	case isCall:
		return exitStatus(fmt.Errorf("the stub is missing\n%s", solverUsage), stderr), true
	default:
		return 0, false
	}
	return exitStatus(call.answer(ctx, stdout, stderr), stderr), true
}

// isStub tells a stub from a mistyped command.
func isStub(word string) bool {
	_, err := os.Stat(word + ".nl")
	return err == nil || strings.EqualFold(filepath.Ext(word), ".nl")
}

func printSolverVersion(stdout io.Writer) {
	_, _ = fmt.Fprintf(stdout, "%s (commit %s)\n", solverName, version.String())
}

// readOptions returns a badOption for anything that is wrong with them.
func (c solverCall) readOptions(stdout, stderr io.Writer) (*callOptions, error) {
	options := &callOptions{given: map[string]bool{}, echo: stdout}
	if c.quiet {
		options.echo = io.Discard
	}
	if err := solvers.CallOptions(os.Getenv("quasisep_options"), c.options, options.set); err != nil {
		return nil, badOption{err}
	}
	if err := options.settings.Check(); err != nil {
		return nil, badOption{fmt.Errorf("option %w", err)}
	}
	if options.version {
		printSolverVersion(stdout)
	}
	warnOfSettings(options.settings, func(option string) bool { return options.given[option] }, stderr)
	return options, nil
}

// answer returns an error only if it writes no .sol file. Any other failure is the file's message.
func (c solverCall) answer(ctx context.Context, stdout, stderr io.Writer) error {
	options, err := c.readOptions(stdout, stderr)
	if err != nil {
		return err
	}
	call, err := solvers.NewCall(c.stub, solverName)
	if err != nil {
		return err
	}
	call.Wishes = solvers.Wishes{
		NoFile:      !c.writesSol && options.wantsol&wantFile == 0,
		RelativeGap: options.returnGap&returnRelative != 0, AbsoluteGap: options.returnGap&returnAbsolute != 0,
	}
	if options.wantsol&wantValues != 0 {
		call.Wishes.Values = stdout
	}
	if options.wantsol&wantDuals != 0 {
		call.Wishes.Duals = stdout
	}
	if err = solveCall(ctx, call, options, stdout, stderr); err == nil || call.Wishes.NoFile {
		return err
	}
	_, _ = fmt.Fprintln(stderr, "quasisep:", err)
	return call.Fail(err)
}

func solveCall(ctx context.Context, call *solvers.Call, options *callOptions, stdout, stderr io.Writer) error {
	summarise := func(problem *solvers.Problem, result solvers.Result) {
		if options.wantsol&wantSilence == 0 {
			var summary strings.Builder
			printSummary(&summary, problem, options.settings, result)
			_, _ = io.WriteString(stdout, summary.String())
		}
	}
	clock := startClock(ctx, options.settings.TimeLimit)
	problem, err := clock.load(call.Load, stderr)
	if result, isStopped := solvers.Unread(err); isStopped {
		summarise(nil, result)
		return call.Answer(ctx, result)
	} else if err != nil {
		return err
	}
	result, err := clock.solve(problem, options.settings, newProgress(options.log, stdout))
	if err != nil {
		return err
	}
	summarise(problem, result)
	ctx, cancel := clock.afterwards()
	defer cancel()
	var conflict strings.Builder
	if result.Status == solvers.Infeasible {
		explanation, _ := solvers.Explain(ctx, problem, result) // which fails only for a design
		printConflict(&conflict, problem, explanation.Conflict)
	}
	return call.Answer(ctx, result, append(options.settings.Warnings(), conflict.String())...)
}
