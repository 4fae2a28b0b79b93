package reports

import (
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/table"
)

// audit is what the harness found false. A run with a fault never counts as closed.
type audit struct {
	faults  []experiments.Fault
	reasons map[*experiments.Run][]string
}

func newAudit(runs []*experiments.Run) audit {
	a := audit{faults: experiments.Audit(runs), reasons: map[*experiments.Run][]string{}}
	for _, fault := range a.faults {
		a.reasons[fault.Run] = append(a.reasons[fault.Run], fault.Reason)
	}
	return a
}

func (a audit) wrong(run *experiments.Run) bool { return a.reasons[run] != nil }

func (a audit) closed(run *experiments.Run) bool {
	return run != nil && run.Result.Status.Proved() && !a.wrong(run)
}

func (a audit) status(run *experiments.Run) string {
	if a.wrong(run) {
		return "WRONG (" + statusText(run.Result.Status) + ")"
	}
	return statusText(run.Result.Status)
}

// addAudit puts the findings before everything else, or says that there are none.
func (d *document) addAudit(a audit) {
	if len(a.faults) == 0 {
		d.Facts = append(d.Facts, "Audit: every returned design was evaluated again and is feasible, and no bound passes a design from any run.")
		return
	}
	findings := table.Table{Name: "audit", Title: "The audit found " + counted(len(a.faults), "false claim"), Header: []string{"run", "finding"}}
	for _, fault := range a.faults {
		findings.Add(fault.Run.String(), fault.Reason)
	}
	d.Sections = slices.Insert(d.Sections, 0, section{Title: "Audit", Tables: []table.Table{findings}, Prose: true, Alarm: true, Printed: true,
		Intro: "These runs are marked WRONG in the tables, and count as not closed."})
}

func problemID(run *experiments.Run) string   { return run.Problem.Fingerprint }
func versionName(run *experiments.Run) string { return run.Version }
func machineName(run *experiments.Run) string { return run.Machine.String() }

// facts say where the runs come from.
func facts(runs []*experiments.Run) []string {
	last := slices.MaxFunc(runs, func(a, b *experiments.Run) int { return a.Finished.Compare(b.Finished) })
	return []string{
		fmt.Sprintf("%s on %s, the last on %s, by quasisep %s.", counted(len(runs), "run"), counted(len(distinct(runs, problemID)), "problem"),
			last.Finished.UTC().Format("2 January 2006 at 15:04 MST"), listed(distinct(runs, versionName), "; ")),
		"Machine: " + listed(distinct(runs, machineName), "; ") + ".",
	}
}

// caveats are the reasons not to compare the runs' times.
func caveats(runs []*experiments.Run) (lines []string) {
	if n := len(distinct(runs, machineName)); n > 1 {
		lines = append(lines, fmt.Sprintf("The runs come from %d kinds of machine, so their times are not comparable.", n))
	}
	if n := len(distinct(runs, versionName)); n > 1 {
		lines = append(lines, fmt.Sprintf("The runs come from %d versions of the program.", n))
	}
	return append(lines, sharedCores(runs)...)
}

func sharedCores(runs []*experiments.Run) []string {
	shared := 0
	for _, run := range runs {
		if run.Jobs > 1 {
			shared++
		}
	}
	if shared == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s shared the cores with others (--jobs), so the times are not comparable with a quiet run's.", counted(shared, "run"))}
}
