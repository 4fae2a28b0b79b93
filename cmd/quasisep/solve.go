package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/reports"
	"github.com/quasisep/quasisep/solvers"
)

// solveFlags are the flags of the command solve.
type solveFlags struct {
	settings        solvers.Settings
	set             parameterFlag
	design, witness string
	certificate     string
	questions
	asJSON, explain, log bool
}

func newSolveCommand(stdout, stderr io.Writer) *cobra.Command {
	flags := solveFlags{set: parameterFlag{}, questions: questions{fix: parameterFlag{}}}
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve one .toml or .nl problem",
		Long: `Solve one .toml or .nl problem, and print the status, the enclosure of the optimum, the design and what holds it there.
A limit or Ctrl-C ends the search with the best design so far and a valid bound.

Exit status: 0 for a proved answer (optimal, infeasible or unbounded), 1 for any other, 2 for bad input.`,
		Example: "  quasisep init tanks\n  quasisep solve tanks.toml --gap 1e-6 --time-limit 2m --design design.csv",
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if !cmd.Flags().Changed("explain") {
				flags.explain = !flags.asJSON
			}
			if err := flags.settings.Check(); err != nil {
				return fmt.Errorf("--%w", err)
			}
			warnOfSettings(flags.settings, func(option string) bool { return cmd.Flags().Changed(flagName(option)) }, stderr)
			return flags.run(cmd.Context(), args[0], stdout, stderr)
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "print the result record as JSON")
	cmd.Flags().Var(flags.set, "set", "give a parameter this value; may be repeated")
	cmd.Flags().StringVar(&flags.design, "design", "", "write the design to this .csv, .tsv or .xlsx `file`, one row a block")
	flags.addQuestions(cmd)
	cmd.Flags().BoolVar(&flags.log, "log", false, "print lines of time, nodes, objective, bound and gap to standard error")
	cmd.Flags().BoolVar(&flags.explain, "explain", false, "name the active or the conflicting constraints (default true, unless with --json)")
	cmd.Flags().StringVar(&flags.witness, "witness", "", "check every step of the search against the design in this `file`, from --json or --design")
	cmd.Flags().StringVar(&flags.certificate, "certificate", "", "write a proof of the bound to this `file`, for the command verify")
	for _, option := range solvers.Options() {
		cmd.Flags().Var(settingFlag{option, &flags.settings}, flagName(option.Name), optionHelp(option))
	}
	return cmd
}

func (f *solveFlags) run(ctx context.Context, path string, stdout, stderr io.Writer) (err error) {
	clock := startClock(ctx, f.settings.TimeLimit)
	problem, err := clock.load(fromFile(path, f.set), stderr)
	if result, isStopped := solvers.Unread(err); isStopped {
		return f.report(clock, nil, result, stdout, stderr)
	} else if err != nil {
		return err
	}
	if problem, err = f.pose(problem, &f.settings, stderr); err != nil {
		return err
	}
	if err := checkDesignPath(f.design, problem); err != nil {
		return err
	}
	if f.settings.Certify = f.certificate != ""; f.settings.Certify {
		if err := checkCertificatePath(f.certificate, problem); err != nil {
			return err
		}
	}
	if f.settings.Witness, err = readDesign(f.witness, problem); err != nil {
		return err
	}
	if f.settings.Witness != nil {
		if _, err := problem.Evaluate(f.settings.Witness); err != nil {
			return fmt.Errorf("%s: this is no feasible design of %s: %w", f.witness, path, err)
		}
	}
	result, err := clock.solve(problem, f.settings, newProgress(f.log, stderr))
	if err != nil {
		return err
	}
	return f.report(clock, problem, result, stdout, stderr)
}

// report writes the design and prints the result. In the text the verdict comes at once, and the explanation when it is found.
// The problem is nil if it was not read in time.
func (f *solveFlags) report(clock clock, problem *solvers.Problem, result solvers.Result, stdout, stderr io.Writer) (err error) {
	switch {
	case f.design == "":
	case result.Objective == nil:
		_, _ = fmt.Fprintf(stderr, "warning: there is no design, so %s is not written\n", printable(f.design))
	default:
		err = writeDesign(f.design, problem, result.Blocks)
	}
	err = errors.Join(err, writeCertificate(f.certificate, result, stderr))
	say := func(text string) {
		_, failed := io.WriteString(stdout, text)
		err = cmp.Or(err, failed)
	}
	if !f.asJSON {
		say(describeResult(problem, f.settings, result))
	}
	if problem != nil && (f.explain || f.folder != nil) {
		result.Explanation = clock.explain(problem, result)
	}
	err = errors.Join(err, f.addRanges(clock, problem, f.settings, &result, stderr))
	if f.folder != nil {
		err = errors.Join(err, f.folder.finish(result))
	}
	if !f.explain {
		result.Explanation = nil
	}
	if f.asJSON {
		err = errors.Join(err, printRecord(stdout, result))
	} else {
		var explanation strings.Builder
		printExplanation(&explanation, problem, result)
		_ = reports.PrintDecision(&explanation, problem, result) // a builder takes every write
		say(explanation.String())
	}
	if err == nil && (!result.Status.Proved() || result.Audit != nil && result.Audit.Alarm != "") {
		return errUnproved
	}
	return err
}

// mostIndented is the number of blocks past which only a program reads a record, and indenting it would delay the answer.
const mostIndented = 5000

func printRecord(w io.Writer, result solvers.Result) error {
	if result.Blocks == nil {
		result.Blocks = []solvers.Block{}
	}
	if len(result.Blocks) <= mostIndented {
		return printJSON(w, result)
	}
	return newEncoder(w).Encode(result)
}

func printJSON(w io.Writer, value any) error {
	encoder := newEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

func newEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}
