package runview

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
)

// Audit is what the harness found false. A run with a fault never counts as closed.
type Audit struct {
	faults    []experiments.Fault
	reasons   map[*experiments.Run][]string
	rechecked bool // every design was evaluated when its run was read
}

// NewAudit holds the runs' claims against each other.
func NewAudit(runs []*experiments.Run) Audit {
	a := Audit{experiments.Audit(runs), map[*experiments.Run][]string{}, lists.All(runs, func(run *experiments.Run) bool { return run.Rechecked })}
	for _, fault := range a.faults {
		a.reasons[fault.Run] = append(a.reasons[fault.Run], fault.Reason)
	}
	return a
}

// Wrong reports whether the run made a false claim.
func (a Audit) Wrong(run *experiments.Run) bool { return a.reasons[run] != nil }

// Closed reports whether the run is there, and has a proved answer that stood the audit.
func (a Audit) Closed(run *experiments.Run) bool {
	return run != nil && run.Result.Status.Proved() && !a.Wrong(run)
}

// Status is the run's status in words, marked if it is wrong.
func (a Audit) Status(run *experiments.Run) string {
	switch {
	case a.Wrong(run):
		return "wrong (" + statusText(run.Result.Status) + ")"
	case a.Rejected(run):
		return "design rejected"
	}
	return statusText(run.Result.Status)
}

// countsAs is one word for how the run counts: closed, wrong, rejected, limit or open.
func (a Audit) countsAs(run *experiments.Run) string {
	switch {
	case a.Closed(run):
		return "closed"
	case a.Wrong(run):
		return "wrong"
	case a.Rejected(run):
		return "rejected"
	case HitLimit(run):
		return "limit"
	}
	return "open"
}

// Outcome counts the runs of each status, unless all have the same.
func (a Audit) Outcome(runs []*experiments.Run) string {
	statuses, groups := lists.Group(runs, a.Status)
	if len(statuses) == 1 {
		return statuses[0]
	}
	slices.SortFunc(statuses, func(x, y string) int { return cmp.Or(cmp.Compare(len(groups[y]), len(groups[x])), cmp.Compare(x, y)) })
	return words.Joined(statuses, func(status string) string { return status + " ×" + numfmt.Whole(len(groups[status])) })
}

// Report puts the findings against the shown runs before everything else on the page, or says at its foot that there are none.
func (a Audit) Report(doc *document.Document, shown []*experiments.Run) {
	faults := lists.Filter(a.faults, func(fault experiments.Fault) bool { return slices.Contains(shown, fault.Run) })
	switch {
	case len(faults) > 0:
		findings := table.Table{Name: "audit", Title: "The audit found " + words.Counted(len(faults), "false claim"), Header: []string{"run", "finding"}}
		for _, fault := range faults {
			findings.Add(fault.Run.String(), fault.Reason)
		}
		doc.Alarms = append(doc.Alarms, document.Section{Title: "Audit", Tables: []table.Table{findings}, Prose: true,
			Intro: "These runs are marked “wrong” in the tables, and never count as closed."})
	case len(a.faults) > 0:
		doc.Facts = append(doc.Facts, "Audit: no run of this report made a false claim, but some that it leaves out did.")
	case a.rechecked:
		doc.Facts = append(doc.Facts, "Audit: every stored design was evaluated again and is feasible, and no bound passes a design from any run.")
	default:
		doc.Facts = append(doc.Facts, "Audit: no bound passes a design from any run. Some designs could not be evaluated again; see the warnings.")
	}
}
