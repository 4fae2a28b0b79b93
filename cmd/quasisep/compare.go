package main

import (
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/experiments"
)

func newCompareCommand(stdout, _ io.Writer) *cobra.Command {
	var work, time float64
	cmd := &cobra.Command{
		Use:   "compare OLD NEW",
		Short: "Check that the runs of one result folder are no worse than another's",
		Long: `Match the runs of two result folders by problem, settings and seed, and print a Markdown table.
The gate fails on a false bound, a lost optimum, a worse status, a crash or a missing run; then on work
counters; and on time only with four repeats or more, on like machines, and with statistical evidence.

Exit status: 0 if the gate passes, 1 if it fails, 2 for bad input or folders with no run in common.`,
		Example: "  quasisep compare results/before results/after --threshold 5",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("compare takes two result folders, not %d; usage: %s", len(args), cmd.UseLine())
			}
			return nil
		},
		RunE: func(_ *cobra.Command, dirs []string) error {
			if !(min(work, time) >= 0) || math.IsInf(max(work, time), 0) {
				return fmt.Errorf("the thresholds %g and %g must be finite and not negative", work, time)
			}
			comparison, err := experiments.Gate{Work: work / 100, Time: time / 100}.Compare(dirs[0], dirs[1])
			if err != nil {
				return err
			}
			if err = comparison.Markdown(stdout); err == nil && !comparison.Passed() {
				return errUnproved
			}
			return err
		},
	}
	cmd.Flags().Float64Var(&work, "threshold", 10, "by how many `percent` a work counter may grow")
	cmd.Flags().Float64Var(&time, "time-threshold", 25, "by how many `percent` a time may grow")
	return cmd
}
