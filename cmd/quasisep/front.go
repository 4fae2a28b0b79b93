package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/reports"
	"github.com/quasisep/quasisep/solvers"
)

// frontFlags are the flags of the command front.
type frontFlags struct {
	settings solvers.Settings
	designs  int
	out      string
	asJSON   bool
}

func newFrontCommand(stdout, stderr io.Writer) *cobra.Command {
	var flags frontFlags
	cmd := &cobra.Command{
		Use:   "front FILE",
		Short: "Find the best objective for each number of part designs",
		Long: `Find the best objective for each number of part designs of a problem with [parts], each with a bound
that is proved over all platforms. The objectives leave the parts' costs out. The limits cover the whole front.
With --out it also writes a page, and each point's platform as a plain problem file with [shared].

Exit status: 0 if every point is proved, 1 if not, 2 for bad input.`,
		Example: "  quasisep init beams\n  quasisep front beams.toml --out front",
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			return flags.run(cmd, args[0], stdout, stderr)
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&flags.out, "out", "", "the `folder` for the page, the plots and each point's problem file")
	cmd.Flags().IntVar(&flags.designs, "designs", 0, "end the front at this `number` of part designs")
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "print the points' records as JSON")
	for _, option := range solvers.Options() {
		if option.AppliesTo(solvers.Decomposed) || option.Name == "seed" {
			cmd.Flags().Var(settingFlag{option, &flags.settings}, flagName(option.Name), optionHelp(option))
		}
	}
	return cmd
}

func (f *frontFlags) run(cmd *cobra.Command, file string, stdout, stderr io.Writer) error {
	if err := f.settings.Check(); err != nil {
		return fmt.Errorf("--%w", err)
	}
	if cmd.Flags().Changed("designs") && f.designs < 1 {
		return fmt.Errorf("--designs must be at least 1, not %d", f.designs)
	}
	problem, err := loadProblem(file, stderr)
	if err != nil {
		return err
	}
	if f.out != "" && len(problem.Parts()) > 0 { // a folder that cannot be made should not cost a long search
		if err := os.MkdirAll(f.out, 0o777); err != nil {
			return textfile.FileError(f.out, err)
		}
	}
	progress := newProgressLine(stderr)
	if progress != nil {
		f.settings.Progress = progress.show
	}
	front, err := solvers.SolveFront(cmd.Context(), problem, f.settings, f.designs)
	progress.clear()
	if err != nil {
		return err
	}
	if f.asJSON {
		encoder := json.NewEncoder(stdout)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		err = encoder.Encode(front)
	} else {
		err = reports.PrintFront(stdout, problem, front)
	}
	if err != nil {
		return err
	}
	if f.out != "" {
		page, err := reports.WriteFront(f.out, problem, front)
		if err != nil {
			return err
		}
		_, _ = fmt.Fprintln(stderr, "wrote", printable(page))
	}
	if !front.Proved() {
		return errUnproved
	}
	return nil
}
