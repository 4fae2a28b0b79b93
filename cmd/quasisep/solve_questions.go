package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/solvers"
)

// questions are the flags of solve that ask for more than the optimum.
type questions struct {
	from, out string
	fix       parameterFlag
	within    shareFlag
	folder    *solveFolder // once --out is opened
}

func (q *questions) addQuestions(cmd *cobra.Command) {
	cmd.Flags().StringVar(&q.from, "from", "", "begin with the design in this `file`, from --design or --json, and return none that is worse")
	cmd.Flags().Var(q.fix, "fix", "pin a variable in every block, or with NAME[3] in one; may be repeated")
	cmd.Flags().Var(&q.within, "within", "prove each variable's range over all designs that near the optimum, such as 1%")
	cmd.Flags().StringVar(&q.out, "out", "", "keep the record and the best design in this `folder` while solving, and end with a page")
}

// pose returns the problem with its variables pinned, and adds to the settings what the questions need.
func (q *questions) pose(problem *solvers.Problem, settings *solvers.Settings, stderr io.Writer) (_ *solvers.Problem, err error) {
	problem = problem.WithTolerance(settings.Tolerance)
	for _, name := range slices.Sorted(maps.Keys(q.fix)) {
		if problem, err = problem.Fix(name, q.fix[name]); err != nil {
			return nil, err
		}
	}
	if settings.From, err = readDesign(q.from, problem); err != nil {
		return nil, err
	}
	if settings.From != nil {
		evaluation, err := problem.Judge(settings.From)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", q.from, err)
		}
		if !evaluation.Feasible {
			_, _ = fmt.Fprintf(stderr, "warning: %s is not feasible, so it only guides the search: %s\n", printable(q.from), printable(evaluation.Reason))
		}
	}
	if q.out != "" {
		if q.folder, err = openSolveFolder(q.out, problem, stderr); err != nil {
			return nil, err
		}
		settings.Interim, settings.Progress = q.folder.keep, q.folder.note
	}
	return problem, nil
}

// addRanges answers --within in the time that is left.
func (q *questions) addRanges(clock clock, problem *solvers.Problem, settings solvers.Settings, result *solvers.Result, stderr io.Writer) (err error) {
	switch {
	case q.within == 0:
	case result.Objective == nil || result.Status == solvers.Unbounded:
		_, _ = fmt.Fprintln(stderr, "warning: there is no design near an optimum, so there are no ranges")
	default:
		settings.TimeLimit, result.Within = clock.left(), float64(q.within)
		result.Ranges, err = solvers.Ranges(clock.ctx, problem, settings, *result, result.Within)
	}
	return err
}

// shareFlag is a fraction above 0, which may be given in per cent.
type shareFlag float64

func (f *shareFlag) Set(text string) error {
	var asGap solvers.Settings // which is written the same way
	if err := asGap.Set("gap", text); err != nil {
		return err
	}
	if asGap.Gap <= 0 || asGap.Gap > 1 || asGap.Gap == 1 && !strings.Contains(text, "%") {
		return errors.New("give a fraction between 0 and 1, or per cent such as 1%")
	}
	*f = shareFlag(asGap.Gap)
	return nil
}

func (f *shareFlag) String() string { return numfmt.Exact(float64(*f)) }

func (*shareFlag) Type() string { return "share" }
