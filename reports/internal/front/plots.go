package front

import (
	"fmt"
	"strconv"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/designview"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/solvers"
)

const designsAxis = "part designs, at most"

func objectiveAxis(problem *solvers.Problem) string {
	if problem.Maximizes() {
		return "objective (higher is better)"
	}
	return "objective (lower is better)"
}

// frontPlot draws the best designs and the bounds, and shades the band between them, which holds the true front.
func (r Report) frontPlot() chart.Lines {
	best, bounds := chart.Series{Name: "best design found"}, chart.Series{Name: "proven bound", Dashed: true}
	for _, p := range r.Points {
		x, objective, bound := float64(p.Designs), numfmt.OrNaN(p.Objective), numfmt.OrNaN(p.Bound)
		if p.Objective != nil {
			best.Points = append(best.Points, chart.Point{X: x, Y: objective, Low: min(objective, bound), High: max(objective, bound)})
		}
		if p.Bound != nil {
			bounds.Points = append(bounds.Points, chart.Point{X: x, Y: bound})
		}
	}
	title := "The best objective for each number of part designs"
	if !r.Proved() {
		title = "The front so far: the search stopped before its proof"
		best.Name = "best design so far, not proved" // the PDF has no title
	}
	return chart.Lines{
		Name: "front", Title: title, Series: []chart.Series{best, bounds},
		X: chart.Axis{Label: designsAxis, Whole: true}, Y: chart.Axis{Label: objectiveAxis(r.Problem)},
		Notes: []string{"The true front lies in the band between the two lines. Where a point is proved, the band may be too thin to see."},
	}
}

// gainPlot shows what each further design buys, which the flat end of the front hides. Its band is what the bounds allow.
func (r Report) gainPlot() chart.Lines {
	gains := chart.Series{Name: "gain over one design fewer"}
	for i, p := range r.Points[1:] {
		before := r.Points[i]
		gain := r.gain(numfmt.OrNaN(before.Objective), numfmt.OrNaN(p.Objective))
		if numfmt.Finite(gain) {
			least := max(0, r.gain(numfmt.OrNaN(before.Bound), *p.Objective))
			gains.Points = append(gains.Points, chart.Point{X: float64(p.Designs), Y: gain, Low: least, High: r.gain(*before.Objective, numfmt.OrNaN(p.Bound))})
		}
	}
	return chart.Lines{
		Name: "front-gains", Title: "What each further design buys", Series: []chart.Series{gains},
		X: chart.Axis{Label: designsAxis, Whole: true}, Y: chart.Axis{Label: "gain in the objective", Range: []float64{0}},
		Notes: []string{"A further design pays if it gains more than it costs. The true gain lies in the band."},
	}
}

// usersSection has a chart for each part, of who uses which of its designs at each point.
func (r Report) usersSection() document.Section {
	section := document.Section{
		Title: "Who uses which design",
		Intro: "Each column is one point of the front. In a column, the blocks with one letter share one design of the part. " +
			"The same letter in another column is another design.",
	}
	found := r.found()
	if len(found) == 0 {
		return section
	}
	for k, part := range r.Problem.Parts() {
		grid := chart.Groups{
			Name: fmt.Sprintf("front-part-%d-%s", k+1, words.Slug(part.Name)), Title: "The designs of " + part.Name,
			RowLabel: "block", ColumnLabel: "part designs over all parts, at most",
		}
		rows := map[int]int{}
		for row, number := range part.Blocks {
			rows[number], grid.Rows = row, append(grid.Rows, designview.BlockName(r.Problem, number))
		}
		for _, p := range found {
			cells := make([]int, len(part.Blocks))
			for design, group := range p.Platform[part.Name] {
				for _, number := range group {
					cells[rows[number]] = design
				}
			}
			grid.Columns, grid.Cells = append(grid.Columns, strconv.Itoa(p.Designs)+unprovedMark(p)), append(grid.Cells, cells)
		}
		if !r.Proved() {
			grid.ColumnLabel += "      (* not proved the best)"
		}
		section.Figures = append(section.Figures, grid.Figure())
	}
	return section
}

func unprovedMark(p solvers.FrontPoint) string {
	if p.Status.Proved() {
		return ""
	}
	return "*"
}
