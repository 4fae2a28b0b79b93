package main

import (
	"fmt"
	"io"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/experiments"
)

// More runs at once would gain nothing, since the longest depend on each other.
const mostPaperJobs = 3

func newPaperCommand(stdout, stderr io.Writer) *cobra.Command {
	var out string
	var full bool
	var jobs int
	cmd := &cobra.Command{
		Use:   "paper",
		Short: "Reproduce the tables and figure of Khajavirad and Michalek (2008)",
		Long: "Solve the motor families of Khajavirad and Michalek (2008), judge the publication's claims, and write\n" +
			"its tables and figure beside ours. It takes under three minutes; with --full, about fifteen.\n" +
			"Finished runs are stored, so the same command goes on where it stopped.",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("paper takes no argument such as %q; usage: %s [--out DIR] [--full]", args[0], cmd.CommandPath())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			if jobs < 1 {
				return fmt.Errorf("--jobs: %d must be at least 1", jobs)
			}
			studies, err := experiments.PaperStudies(full)
			if err != nil {
				return err
			}
			summary, err := experiments.Runner{Dir: out, Jobs: jobs, Log: stderr}.Reproduce(cmd.Context(), studies)
			if err == nil {
				err = certifyFamilies(cmd.Context(), out, stderr)
			}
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
	cmd.Flags().BoolVar(&full, "full", false, "give the undivided search minutes for each family, until it first fails")
	cmd.Flags().IntVar(&jobs, "jobs", min(runtime.GOMAXPROCS(0), mostPaperJobs), "the `number` of runs at once; each has one thread, and is timed in CPU seconds")
	return cmd
}
