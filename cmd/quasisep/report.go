package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports"
)

func newReportCommand(stdout, stderr io.Writer) *cobra.Command {
	var out string
	var selection reports.Selection
	cmd := &cobra.Command{
		Use:   "report DIR...",
		Short: "Write the report again from stored runs",
		Long: "Write report.html, results.csv, tables/ and plots/ from the runs stored in result folders.\n" +
			"Several folders give one merged report. Nothing is solved, and no run is changed or moved.\n" +
			"With --solver and --problem, the report shows a part of the runs, and needs a folder of its own.\n" +
			"In a pattern, * is any text. A solver is matched by its name, its method or settings such as 'paper step_a=20'.\n" +
			"The exit status is 1 if the audit finds a false bound or an infeasible design.",
		Example: "  quasisep report results/sizes\n  quasisep report results/monday results/tuesday --out results/both\n" +
			"  quasisep report results/study --out tables/large --problem 'family-[12]*' --solver iterations=200 --reference all-in-one",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("report takes one or more result folders; usage: %s", cmd.UseLine())
			}
			return nil
		},
		RunE: func(_ *cobra.Command, dirs []string) error {
			if selection.Narrows() && (out == "" || slices.ContainsFunc(dirs, func(dir string) bool { return sameFolder(dir, out) })) {
				return errors.New("--solver and --problem need --out with another folder, so that the whole report stays")
			}
			return reportOnSelection(dirs, cmp.Or(out, dirs[0]), selection, stdout, stderr)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "write the report into this `folder` (default: the first DIR)")
	cmd.Flags().StringArrayVar(&selection.Solvers, "solver", nil, "show only the solvers that match this `pattern`; may be repeated")
	cmd.Flags().StringArrayVar(&selection.Problems, "problem", nil, "show only the problems that match this `pattern`; may be repeated")
	cmd.Flags().StringVar(&selection.Reference, "reference", "", "give ratios to the solver with this `label` (default: the best)")
	return cmd
}

func sameFolder(a, b string) bool {
	x, errA := os.Stat(a)
	y, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(x, y)
}

// reportOn writes the report of some result folders. It returns errUnproved if the audit has a finding.
func reportOn(dirs []string, out string, stdout, stderr io.Writer) error {
	return reportOnSelection(dirs, out, reports.Selection{}, stdout, stderr)
}

func reportOnSelection(dirs []string, out string, selection reports.Selection, stdout, stderr io.Writer) error {
	stored, err := experiments.Load(dirs...)
	if err != nil {
		return err
	}
	for _, warning := range stored.Warnings {
		_, _ = fmt.Fprintln(stderr, "warning:", table.Printable(warning))
	}
	if err := reports.WriteSelection(out, stored, selection, stdout); err != nil {
		return err
	}
	if faults := experiments.Audit(stored.Runs); len(faults) > 0 {
		_, _ = fmt.Fprintf(stderr, "the audit found false claims (%d); the first: %s\n", len(faults), table.Printable(faults[0].String()))
		return errUnproved
	}
	return nil
}
