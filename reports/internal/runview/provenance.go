package runview

import (
	"fmt"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/words"
)

func problemID(run *experiments.Run) string   { return run.Problem.Fingerprint }
func versionName(run *experiments.Run) string { return run.Version }
func machineName(run *experiments.Run) string { return run.Machine.String() }

// Facts say where the runs come from.
func Facts(runs []*experiments.Run) []string {
	last := slices.MaxFunc(runs, func(a, b *experiments.Run) int { return a.Finished.Compare(b.Finished) })
	return []string{
		fmt.Sprintf("%s on %s, the last on %s, by quasisep %s.", words.Counted(len(runs), "run"), words.Counted(len(lists.Distinct(runs, problemID)), "problem"),
			last.Finished.UTC().Format("2 January 2006 at 15:04 MST"), words.Listed(lists.Distinct(runs, versionName), "; ")),
		"Machine: " + words.Listed(lists.Distinct(runs, machineName), "; ") + ".",
	}
}

// Caveats are the reasons not to compare the runs' times.
func Caveats(runs []*experiments.Run) (lines []string) {
	if n := len(lists.Distinct(runs, machineName)); n > 1 {
		lines = append(lines, fmt.Sprintf("The runs come from %d kinds of machine, so their times are not comparable.", n))
	}
	if n := len(lists.Distinct(runs, versionName)); n > 1 {
		lines = append(lines, fmt.Sprintf("The runs come from %d versions of the program.", n))
	}
	if len(lists.Distinct(runs, (*experiments.Run).Span)) > 1 {
		lines = append(lines, "The solvers' clocks cover different spans, so their times are not comparable.")
	}
	if len(lists.Distinct(runs, (*experiments.Run).Tolerance)) > 1 {
		lines = append(lines, "The runs have different feasibility tolerances, so some solvers had an easier task.")
	}
	return append(lines, SharedCores(runs)...)
}

// ClockNotes say, for a caption, what the runs' times cover, and why they may not be comparable.
func ClockNotes(runs []*experiments.Run) []string {
	spans, bySpan := lists.Group(runs, (*experiments.Run).Span)
	note := fmt.Sprintf("Times are %s.", spans[0])
	if len(spans) > 1 {
		note = "The times are not comparable."
		for _, span := range spans {
			methods := lists.Distinct(bySpan[span], func(run *experiments.Run) string { return run.Settings["method"] })
			note += fmt.Sprintf(" With the method %s they are %s.", strings.Join(methods, " or "), span)
		}
	}
	return append([]string{note}, SharedCores(runs)...)
}

// SharedCores has a note if runs that were timed by the wall clock ran beside others.
func SharedCores(runs []*experiments.Run) []string {
	shared := len(lists.Filter(runs, func(run *experiments.Run) bool { return run.Jobs > 1 && !run.CPUClock }))
	if shared == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s shared the cores with others (--jobs), so the times are not comparable with a quiet run's.", words.Counted(shared, "run"))}
}
