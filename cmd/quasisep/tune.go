package main

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/table"
)

func newTuneCommand(stdout, stderr io.Writer) *cobra.Command {
	runner := experiments.Runner{Log: stderr}
	var dryRun bool
	cmd := &cobra.Command{
		Use:   "tune CONFIG",
		Short: "Search for a method's best settings",
		Long: `Race the settings of one method that an experiment file lists, under a budget: for the tightest root bound at
equal work, the least work or time, or the best design. Then compare the winner with the defaults, on seeds and problems
that the search did not use. winner.toml has the winner if it is surely better, and else the defaults.
Stored runs are not repeated, so the same command goes on after an interruption.

Exit status: 0 for a finished search; 1 if it was interrupted, a run crashed or hung, or a claim was false; 2 for bad input.`,
		Example: "  quasisep tune configs/experiments/tune-root.toml --out results/tune-root",
		Args:    oneExperiment,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkRunner(&runner, args[0]); err != nil {
				return err
			}
			tuning, err := experiments.ReadTuning(args[0])
			if err != nil {
				return err
			}
			printNotes(stderr, tuning.Notes)
			if dryRun {
				_, err := io.WriteString(stdout, tuning.Describe())
				return err
			}
			runner.Name = tuning.Name
			tuned, err := runner.Tune(cmd.Context(), tuning)
			if err != nil {
				return explainStop(cmd.Context(), err, stderr)
			}
			_, _ = fmt.Fprintln(stderr, tuned.Summary)
			if err := tuned.Write(runner.Dir, stdout); err != nil {
				return err
			}
			for _, warning := range tuned.Warnings() {
				_, _ = fmt.Fprintln(stderr, "warning:", table.Printable(warning))
			}
			if err := reportOn([]string{runner.Dir}, runner.Dir, io.Discard, stderr); err != nil {
				return err
			}
			_, _ = fmt.Fprintln(stderr, "Report:", table.Printable(filepath.Join(runner.Dir, "report.html")))
			if tuned.Summary.Crashed > 0 {
				return errUnproved
			}
			return nil
		},
	}
	addRunnerFlags(cmd, &runner)
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "list the candidates, the budget and the held-out runs, and write nothing")
	return cmd
}
