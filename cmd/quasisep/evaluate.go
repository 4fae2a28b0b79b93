package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/solvers"
)

// evaluateFlags are the flags of the command evaluate.
type evaluateFlags struct {
	settings solvers.Settings
	set      parameterFlag
	asJSON   bool
}

func newEvaluateCommand(stdout, stderr io.Writer) *cobra.Command {
	flags := evaluateFlags{set: parameterFlag{}}
	cmd := &cobra.Command{
		Use:   "evaluate FILE DESIGN",
		Short: "Judge a given design, with the margin of each constraint",
		Long: `Judge a given design: its objective, whether it is feasible, and the room that it leaves in each constraint.
DESIGN is a table as solve --design writes it, with a row for each block and a column for each variable, or a record from solve --json.

Exit status: 0 for a feasible design, 1 for one that is not, 2 for bad input.`,
		Example: "  quasisep evaluate tanks.toml today.csv",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("evaluate takes a problem file and a design; usage: %s", cmd.UseLine())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return flags.run(cmd.Context(), args[0], args[1], stdout, stderr)
		},
	}
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "print the judgement as JSON")
	cmd.Flags().Var(flags.set, "set", "give a parameter this value; may be repeated")
	for _, option := range solvers.Options() {
		if option.Name == "tolerance" {
			cmd.Flags().Var(settingFlag{option, &flags.settings}, option.Name, optionHelp(option))
		}
	}
	return cmd
}

func (f *evaluateFlags) run(ctx context.Context, file, designFile string, stdout, stderr io.Writer) error {
	problem, err := startClock(ctx, 0).load(fromFile(file, f.set), stderr)
	if err != nil {
		return err
	}
	design, err := readDesign(designFile, problem)
	if err != nil {
		return err
	}
	evaluation, err := problem.WithTolerance(f.settings.Tolerance).Judge(design)
	if err != nil {
		return fmt.Errorf("%s: %w", designFile, err)
	}
	if f.asJSON {
		err = printJSON(stdout, evaluation)
	} else {
		err = printEvaluation(stdout, problem, evaluation)
	}
	if err == nil && !evaluation.Feasible {
		return errUnproved
	}
	return err
}

// mostMargins is the number of rows printed. --json has all.
const mostMargins = 40

// printEvaluation lists the margins with the least room first.
func printEvaluation(stdout io.Writer, problem *solvers.Problem, evaluation solvers.Evaluation) error {
	verdict := "yes"
	if !evaluation.Feasible {
		verdict = "no: " + printable(evaluation.Reason)
	}
	if _, err := fmt.Fprintf(stdout, "feasible   %s\nobjective  %s\n\n", verdict, numberOr(evaluation.Objective, "undefined")); err != nil || len(evaluation.Margins) == 0 {
		return err
	}
	margins := slices.Clone(evaluation.Margins)
	slices.SortStableFunc(margins, func(a, b solvers.Margin) int { return cmp.Compare(numfmt.OrNaN(a.Relative), numfmt.OrNaN(b.Relative)) })
	t := table.Table{Header: []string{"constraint", "margin", "of its size", "state"}}
	for _, m := range lists.First(margins, mostMargins) {
		const reached = 1e-5 // as for the active constraints of a solve
		state, relative := "", table.Missing
		if m.Relative != nil {
			relative = numfmt.Percent(*m.Relative)
		}
		switch {
		case m.Margin == nil:
			state = "undefined"
		case *m.Margin < 0:
			state = "violated"
		case *m.Relative <= reached:
			state = "active"
		}
		t.Add(m.Name+inBlocks(problem, []int{m.Block}), numfmt.Short(numfmt.OrNaN(m.Margin), 4), relative, state)
	}
	if len(margins) > mostMargins {
		t.Notes = []string{fmt.Sprintf("These %d of %d have the least room; --json prints them all.", mostMargins, len(margins))}
	}
	return t.Text(stdout)
}
