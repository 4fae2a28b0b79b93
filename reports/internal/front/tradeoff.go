package front

import (
	"fmt"
	"path/filepath"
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

// TradeOff is the report on the best objective for each limit on a second quantity.
type TradeOff struct {
	Problem *solvers.Problem
	solvers.TradeOff
}

// Table has a row for each point.
func (r TradeOff) Table() table.Table {
	t := table.Table{
		Name: "trade-off", Title: "The best objective for each limit on " + r.Against,
		Header: []string{"limit", "at the design", "objective", "proven bound", "status"},
	}
	for _, p := range r.Points {
		t.Add(numfmt.Short(numfmt.OrNaN(p.Limit), digits), numfmt.Short(numfmt.OrNaN(p.Quantity), digits), numfmt.Digits(numfmt.OrNaN(p.Objective), digits),
			numfmt.Bound(numfmt.OrNaN(p.Bound), digits, r.Problem.Maximizes()), strings.ReplaceAll(string(p.Status), "_", " "))
	}
	return t
}

// Sentences say what the trade-off shows, and how far it is proved.
func (r TradeOff) Sentences() []string {
	first, last := r.Points[0], r.Points[len(r.Points)-1]
	short := func(x *float64) string { return numfmt.Short(numfmt.OrNaN(x), designview.ValueDigits) }
	var finding string
	switch {
	case first.Status == solvers.Infeasible:
		return []string{"The problem has no design. That is proved."}
	case first.Limit == nil:
		return []string{fmt.Sprintf("No design was found before the search ended as %s.", first.Status)}
	case len(r.Points) == 1:
		finding = fmt.Sprintf("No trade-off was found: the best design, at %s, also has the least %s that was found, %s.", short(last.Objective), r.Against, short(last.Quantity))
	default:
		finding = fmt.Sprintf("Holding %s to %s, where the best design has %s, changes the objective from %s to %s.",
			r.Against, short(first.Limit), short(last.Quantity), short(last.Objective), short(first.Objective))
	}
	if open := lists.Filter(r.Points, func(p solvers.TradeOffPoint) bool { return !p.Status.Proved() }); len(open) > 0 {
		return []string{finding, fmt.Sprintf("Not proved: %d of %s stopped early. Their designs and bounds hold, and better designs may exist.", len(open), words.Counted(len(r.Points), "point"))}
	}
	return []string{finding, "Each point is proved optimal for its limit."}
}

// plot draws stairs, since nothing more is proved between two limits: a design stays feasible as the limit rises,
// and a bound holds for every lower limit.
func (r TradeOff) plot() chart.Lines {
	solved := chart.Series{Name: "optimum at a limit", Apart: true}
	designs, bounds := chart.Series{Name: "best design known", Dashed: true}, chart.Series{Name: "proven bound", Dashed: true}
	for i, p := range r.Points {
		if p.Limit == nil || p.Objective == nil {
			continue
		}
		solved.Points = append(solved.Points, chart.Point{X: *p.Limit, Y: *p.Objective})
		bound := numfmt.OrNaN(r.Points[min(i+1, len(r.Points)-1)].Bound)
		designs.Points = append(designs.Points, chart.Point{X: *p.Limit, Y: *p.Objective, Low: min(*p.Objective, bound), High: max(*p.Objective, bound)})
		if numfmt.Finite(bound) {
			bounds.Points = append(bounds.Points, chart.Point{X: *p.Limit, Y: bound})
		}
	}
	if !r.Proved() {
		solved.Name = "best so far, not proved" // the PDF has no title
	}
	return chart.Lines{
		Name: "trade-off", Title: "The best objective for each limit", Series: []chart.Series{solved, designs, bounds}, Steps: true,
		X: chart.Axis{Label: "limit on " + r.Against}, Y: chart.Axis{Label: objectiveAxis(r.Problem)},
		Notes: []string{"The true trade-off lies in the band, at every limit and not only at those that were solved. More points make the band narrower."},
	}
}

// Document is the page.
func (r TradeOff) Document() document.Document {
	name := filepath.Base(r.Problem.Name())
	doc := document.Document{Title: "A trade-off of " + name, File: PageFile, Name: strings.TrimSuffix(name, filepath.Ext(name))}
	doc.Answer = document.Answer{Sentences: r.Sentences(), Tables: []table.Table{r.Table()}}
	if lines := r.plot(); !lines.Empty() {
		doc.Answer.Figures = []chart.Figure{lines.Figure()}
	}
	const mostShown = 2000 // rows of designs
	designs := document.Section{Title: "The designs"}
	for _, p := range lists.First(r.Points, mostShown/r.Problem.Blocks()) {
		for _, t := range designview.BlockTables(r.Problem, p.Blocks) {
			t.Title = "For the limit " + numfmt.Short(numfmt.OrNaN(p.Limit), digits)
			designs.Tables = append(designs.Tables, t)
		}
	}
	doc.Add(designs)
	doc.Facts = []string{"The file " + RecordFile + " has every record."}
	return doc
}

// Save writes the page and the records.
func (r TradeOff) Save(dir string) error {
	if err := saveRecords(dir, r.TradeOff); err != nil {
		return err
	}
	doc := r.Document()
	return doc.Save(dir)
}
