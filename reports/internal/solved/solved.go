// Package solved reports one solve for a reader who did not run it: the answer first, then the design,
// what binds, which choices are free, and how the gap closed.
package solved

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/designview"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/solvers"
)

// Report is a problem's result.
type Report struct {
	Problem *solvers.Problem
	solvers.Result
}

const (
	digits = 7
	// mostRows keeps a page quick to open. The record has everything.
	mostRows = 500
)

// Document is the page. The trace is the solve's progress.
func (r Report) Document(trace []solvers.Progress) document.Document {
	name := filepath.Base(r.Problem.Name())
	doc := document.Document{Title: "The answer to " + name, Name: strings.TrimSuffix(name, filepath.Ext(name))}
	doc.Answer.Sentences = slices.DeleteFunc([]string{r.verdict(), r.pins(), r.StartSentence(), r.note()}, func(text string) bool { return text == "" })

	doc.Add(document.Section{Title: "What holds the gap", Tables: []table.Table{r.obstacleTable()}, Prose: true})
	design := document.Section{Title: "The design", Tables: designview.BlockTables(r.Problem, lists.First(r.Blocks, mostRows))}
	if len(r.Blocks) > mostRows {
		design.Intro = fmt.Sprintf("These are the first %d of %d blocks. design.csv has all.", mostRows, len(r.Blocks))
	}
	design.Tables = append(design.Tables, r.platformTable(), r.directionTable())
	doc.Add(design)
	doc.Add(document.Section{Title: "What binds", Tables: []table.Table{r.WorthTable(mostRows), r.couplingTable(), r.limitTable()}})
	doc.Add(document.Section{Title: "Which choices matter", Tables: []table.Table{r.RangeTable(mostRows)}})
	if gaps := gapPlot(trace); !gaps.Empty() {
		doc.Add(document.Section{Title: "The gap over time", Figures: []chart.Figure{gaps.Figure()}})
	}
	doc.Facts = []string{fmt.Sprintf("The solve took %s, %s and %s s. record.json has the whole record.",
		words.Counted(int(r.Nodes), "node"), words.Counted(int(r.LPSolves), "LP"), numfmt.Short(r.Seconds, 3))}
	return doc
}

func (r Report) verdict() string {
	switch r.Status {
	case solvers.Infeasible:
		return "No design meets the constraints. That is proved."
	case solvers.Unbounded:
		return "The objective improves without end. That is proved by the design and the direction below."
	}
	objective, side := numfmt.Short(numfmt.OrNaN(r.Objective), digits), "below"
	if r.Problem.Maximizes() {
		side = "above"
	}
	bound := "No bound is proved."
	if r.Bound != nil {
		bound = fmt.Sprintf("It is proved that no design is %s %s.", side, numfmt.Bound(*r.Bound, digits, r.Problem.Maximizes()))
	}
	ending := strings.ReplaceAll(string(r.Status), "_", " ")
	switch {
	case r.Status == solvers.Optimal:
		return fmt.Sprintf("The optimum is %s. %s", objective, bound)
	case r.Objective == nil:
		return fmt.Sprintf("No design was found before the search ended (%s). %s", ending, bound)
	}
	return fmt.Sprintf("The best design found has the objective %s, and is not proved optimal (%s). %s", objective, ending, bound)
}

func (r Report) pins() string {
	if len(r.Problem.Fixed()) == 0 {
		return ""
	}
	return "All of this holds with these variables fixed: " + strings.Join(r.Problem.Fixed(), ", ") + "."
}

func (r Report) note() string {
	if r.Message == "" {
		return ""
	}
	return "Note: " + r.Message + "."
}

// StartSentence compares the result with the design that it began with. It is empty if there was none.
func (r Report) StartSentence() string {
	switch {
	case r.Start == nil:
		return ""
	case r.Start.Objective == nil:
		return "The starting design is not feasible: " + r.Start.Reason + "."
	}
	from := *r.Start.Objective
	by := func(to float64) string {
		if from == 0 {
			return numfmt.Short(math.Abs(to), 4)
		}
		return fmt.Sprintf("%s (%s)", numfmt.Short(math.Abs(to-from), 4), numfmt.Percent(math.Abs(to/from-1)))
	}
	sentence := "The starting design has the objective " + numfmt.Short(from, digits) + ". "
	switch {
	case r.Status == solvers.Unbounded:
		return sentence + "Any amount better is possible."
	case *r.Objective != from:
		return sentence + "This one is better by " + by(*r.Objective) + "."
	case r.Bound != nil:
		return sentence + "None was found that is better, and none is by more than " + by(*r.Bound) + "."
	}
	return sentence + "None was found that is better."
}

// gapPlot leaves out the times at which there was no design or no bound.
func gapPlot(trace []solvers.Progress) chart.Lines {
	gaps := chart.Series{Name: "gap between the best design and the proven bound"}
	for _, p := range trace {
		objective, bound := numfmt.OrNaN(p.Objective), numfmt.OrNaN(p.Bound)
		if gap := 100 * math.Abs(1-bound/objective); numfmt.Finite(gap) && gap > 0 {
			gaps.Points = append(gaps.Points, chart.Point{X: p.Elapsed.Seconds(), Y: gap})
		}
	}
	return chart.Lines{
		Name: "gap", Title: "The gap over time", Series: []chart.Series{gaps}, Steps: true,
		X: chart.Axis{Label: "time (s)", Range: []float64{0}}, Y: chart.Axis{Label: "gap (% of the objective)", Log: true},
		Notes: []string{"The line starts once there is both a design and a bound."},
	}
}
