package sweep

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// parameterPlots show the best objective against each parameter that the sweep varies. A series is
// one problem file with one choice of the other parameters.
func (r *report) parameterPlots() (plots []chart.Lines) {
	swept := lists.Filter(r.Problems, func(p *runview.Problem) bool { return p.Set != "" })
	values := map[string]map[float64]bool{}
	for _, p := range swept {
		for name, value := range p.Parameters() {
			if values[name] == nil {
				values[name] = map[float64]bool{}
			}
			values[name][value] = true
		}
	}
	files := document.FileNames{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if len(values[name]) > 1 {
			plot := r.parameterPlot(name, swept)
			plot.Name = files.New("parameter-" + name)
			plots = append(plots, plot)
		}
	}
	return plots
}

func (r *report) parameterPlot(name string, swept []*runview.Problem) chart.Lines {
	plot := chart.Lines{Title: "The optimum against " + name, X: chart.Axis{Label: name}, Y: chart.Axis{Label: "objective"},
		Toward: chart.Down, Unfinished: "not proved: the optimum is at most this", Notes: []string{"The best design of any run. A value without a design has no point."}}
	if swept[0].Maximize {
		plot.Toward, plot.Unfinished = chart.Up, "not proved: the optimum is at least this"
	}
	labels, groups := lists.Group(swept, func(p *runview.Problem) string {
		return strings.Join(lists.Filter(strings.Fields(p.Name), func(word string) bool { return !strings.HasPrefix(word, name+"=") }), " ")
	})
	for _, label := range labels {
		series := chart.Series{Name: label}
		for _, p := range groups[label] {
			if value, has := p.Parameters()[name]; has && p.BestRun != nil {
				series.Points = append(series.Points, chart.Point{X: value, Y: p.Best, Unfinished: !r.Proved(p)})
			}
		}
		slices.SortFunc(series.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
		plot.Series = append(plot.Series, series)
	}
	return plot
}

// parameterSentences say how far the optimum moves along the first series of the first plot.
func (r *report) parameterSentences() (sentences []string) {
	plots := r.parameterPlots()
	if len(plots) == 0 || len(plots[0].Series[0].Points) < 2 {
		return nil
	}
	series, name := plots[0].Series[0], plots[0].X.Label
	first, last, subject := series.Points[0], series.Points[len(series.Points)-1], "optimum"
	if first.Unfinished || last.Unfinished {
		subject = "best objective found"
	}
	sentences = []string{fmt.Sprintf("As %s goes from %s to %s, the %s of %s goes from %s to %s.",
		name, numfmt.Exact(first.X), numfmt.Exact(last.X), subject, series.Name, numfmt.Digits(first.Y, 5), numfmt.Digits(last.Y, 5))}
	if infeasible := lists.Filter(r.Problems, func(p *runview.Problem) bool { return p.BestRun == nil && r.Proved(p) }); infeasible != nil {
		sentences = append(sentences, "Proved infeasible: "+words.Listed(lists.Map(infeasible, func(p *runview.Problem) string { return p.Name }), ", ")+".")
	}
	return sentences
}
