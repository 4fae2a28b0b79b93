package main

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/experiments"
)

func newPaperCommand(stdout, stderr io.Writer) *cobra.Command {
	var out string
	var full bool
	cmd := &cobra.Command{
		Use:   "paper",
		Short: "Reproduce the paper's tables and figure",
		Long: "Solve the motor families of Khajavirad and Michalek (2008), judge the paper's claims, and write\n" +
			"its tables and figure beside ours. It takes about two minutes; with --full, some hours.\n" +
			"Finished runs are stored, so the same command goes on where it stopped.",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("paper takes no argument such as %q; usage: %s [--out DIR] [--full]", args[0], cmd.CommandPath())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			studies, err := experiments.PaperStudies(full)
			if err != nil {
				return err
			}
			summary, err := experiments.Runner{Dir: out, Log: stderr}.Reproduce(cmd.Context(), studies)
			if err != nil {
				return explainStop(cmd.Context(), err, stderr)
			}
			_, _ = fmt.Fprintf(stderr, "%s\n\n", summary)
			if err := reportOn([]string{out}, out, stdout, stderr); err != nil || summary.Crashed == 0 {
				return err
			}
			return errUnproved
		},
	}
	cmd.Flags().StringVar(&out, "out", filepath.Join("results", "paper"), "the result `folder`")
	cmd.Flags().BoolVar(&full, "full", false, "give the slow methods the paper's own times")
	return cmd
}
