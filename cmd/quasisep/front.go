package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/reports"
	"github.com/quasisep/quasisep/solvers"
)

// frontFlags are the flags of the command front.
type frontFlags struct {
	settings        solvers.Settings
	set             parameterFlag
	designs, points int
	out, against    string
	asJSON, log     bool
}

func newFrontCommand(stdout, stderr io.Writer) *cobra.Command {
	flags := frontFlags{set: parameterFlag{}}
	cmd := &cobra.Command{
		Use:   "front FILE",
		Short: "Find the best objective for each number of part designs, or for each limit on a second quantity",
		Long: `Find the best objective for each number of part designs of a problem with [parts], each with a bound
that is proved over all platforms. The objectives leave the parts' costs out. The limits cover the whole front.
With --out it also writes a page, and each point's platform as a plain problem file with [shared].

With --against it finds the trade-off of any problem between its objective and a second quantity, of which less is better.
The quantity is written like a side of a coupling, such as "sum(mass)".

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
	cmd.Flags().StringVar(&flags.against, "against", "", "trade the objective off against this `expression`")
	cmd.Flags().IntVar(&flags.points, "points", 10, "the `number` of limits on that expression")
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "print the points' records as JSON")
	cmd.Flags().Var(flags.set, "set", "give a parameter this value; may be repeated")
	cmd.Flags().BoolVar(&flags.log, "log", false, "print lines of progress, for the point with the widest gap, to standard error")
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
	switch isTradeOff := cmd.Flags().Changed("against"); {
	case isTradeOff && strings.TrimSpace(f.against) == "":
		return errors.New(`--against needs an expression, such as "sum(mass)"`)
	case isTradeOff && cmd.Flags().Changed("designs"):
		return errors.New("--designs counts part designs, and does not go with --against")
	case !isTradeOff && cmd.Flags().Changed("points"):
		return errors.New("--points needs --against")
	}
	warnOfSettings(f.settings, func(option string) bool { return cmd.Flags().Changed(flagName(option)) }, stderr)
	clock := startClock(cmd.Context(), f.settings.TimeLimit)
	problem, err := clock.load(func(ctx context.Context) (*solvers.Problem, error) {
		return solvers.LoadWith(ctx, file, solvers.Input{Set: f.set, Against: f.against})
	}, stderr)
	if unread, isStopped := solvers.Unread(err); isStopped {
		_, _ = fmt.Fprintf(stderr, "%s: %s\n", unread.Status, unread.Message)
		return cmp.Or(f.print(stdout, nil, solvers.Front{Points: []solvers.FrontPoint{}}), errUnproved)
	} else if err != nil {
		return err
	}
	if f.out != "" && (f.against != "" || len(problem.Parts()) > 0) { // a folder that cannot be made should not cost a long search
		if err := os.MkdirAll(f.out, 0o777); err != nil {
			return textfile.FileError(f.out, err)
		}
	}
	if f.against != "" {
		return f.runTradeOff(clock, problem, stdout, stderr)
	}
	front, err := f.solve(clock, problem, newProgress(f.log, stderr))
	if err != nil {
		return err
	}
	unprinted := f.print(stdout, problem, front) // the files are written even if the terminal is gone
	if f.out != "" {
		page, err := reports.WriteFront(f.out, problem, front)
		if err := announcePage(stderr, page, reports.FrontWarnings(problem, front), err); err != nil {
			return err
		}
	}
	if unprinted != nil {
		return unprinted
	}
	if !front.Proved() {
		return errUnproved
	}
	return nil
}

// solve searches for the time that is left. The display may be nil.
func (f *frontFlags) solve(clock clock, problem *solvers.Problem, display progress) (solvers.Front, error) {
	settings := f.settings
	if settings.TimeLimit = clock.left(); display != nil {
		defer display.clear()
		settings.Progress = display.show
	}
	return solvers.SolveFront(clock.ctx, problem, settings, f.designs)
}

// print prints the records or the table. The problem is nil if it was not read in time, and then has no table.
func (f *frontFlags) print(stdout io.Writer, problem *solvers.Problem, front solvers.Front) error {
	switch {
	case f.asJSON:
		return printJSON(stdout, front)
	case problem == nil:
		return nil
	}
	return reports.PrintFront(stdout, problem, front)
}
