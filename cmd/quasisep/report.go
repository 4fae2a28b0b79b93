package main

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports"
)

func newReportCommand(stdout, stderr io.Writer) *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "report DIR...",
		Short: "Write the report again from stored runs",
		Long: "Write report.html, results.csv, tables/ and plots/ from the runs stored in result folders.\n" +
			"Several folders give one merged report. Nothing is solved, and no run is changed or moved.\n" +
			"The exit status is 1 if the audit finds a false bound or an infeasible design.",
		Example: "  quasisep report results/sizes\n  quasisep report results/monday results/tuesday --out results/both",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("report takes one or more result folders; usage: %s", cmd.UseLine())
			}
			return nil
		},
		RunE: func(_ *cobra.Command, dirs []string) error {
			return reportOn(dirs, cmp.Or(out, dirs[0]), stdout, stderr)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "write the report into this `folder` (default: the first DIR)")
	return cmd
}

// reportOn writes the report of some result folders. It returns errUnproved if the audit has a finding.
func reportOn(dirs []string, out string, stdout, stderr io.Writer) error {
	stored, err := experiments.Load(dirs...)
	if err != nil {
		return err
	}
	for _, warning := range stored.Warnings {
		_, _ = fmt.Fprintln(stderr, "warning:", table.Printable(warning))
	}
	if err := reports.Write(out, stored, stdout); err != nil {
		return err
	}
	if faults := experiments.Audit(stored.Runs); len(faults) > 0 {
		_, _ = fmt.Fprintf(stderr, "the audit found false claims (%d); the first: %s\n", len(faults), table.Printable(faults[0].String()))
		return errUnproved
	}
	return nil
}
