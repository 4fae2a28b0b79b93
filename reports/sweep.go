package reports

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/table"
)

// sweepDocument compares any solvers on any problems.
func sweepDocument(runs []*experiments.Run, audit audit) document {
	g := newGrid(runs, audit)
	scores := g.scores()
	order := drawingOrder(g.solvers, scores)
	names := slices.DeleteFunc(distinct(runs, func(run *experiments.Run) string { return run.Experiment }), func(name string) bool { return name == "" })
	doc := document{Title: cmp.Or(listed(names, ", "), "quasisep report")}
	doc.add(
		section{Title: "Summary", Tables: []table.Table{g.summaryTable(scores)}, Figures: g.profiles(order), Printed: true},
		section{Title: "Bounds", Tables: []table.Table{g.boundTable()}, Figures: g.rootGapPlots(order), Printed: true},
		section{Title: "Timing", Tables: []table.Table{g.timingTable()}, Figures: g.timePlots(order), Printed: true},
		g.ascentSection(order),
		g.gapSection(order),
		g.stepSection(),
		section{Title: "Settings", Tables: []table.Table{g.settingsTable()}},
	)
	return doc
}
