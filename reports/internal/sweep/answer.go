package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// answer says which solver won, by how much and how surely, beside the plot and the table that show it.
// With only one solver, the question is how the problems came out.
func (r *report) answer() document.Answer {
	a := document.Answer{Figures: r.leadingPlot()}
	if len(r.Solvers) == 1 {
		a.Sentences, a.Tables = append(r.parameterSentences(), r.loneSentence()), []table.Table{r.outcomeTable()}
	} else {
		a.Sentences, a.Tables = r.winnerSentences(), []table.Table{r.rankingTable()}
	}
	a.Sentences = append(a.Sentences, r.growthSentences()...)
	return a
}

// leadingPlot shows the criterion against what the sweep varies.
func (r *report) leadingPlot() []chart.Figure {
	var candidates []chart.Figure
	switch {
	case len(r.Solvers) == 1 && len(r.parameterPlots()) > 0:
		candidates = figures(r.parameterPlots())
	case r.criterion.name == byTime:
		candidates = figures(r.timePlots())
	case r.criterion.name == byRootGap:
		winner := r.standings[0].solver
		heatMaps := lists.Filter(r.stepMaps(), func(m stepMap) bool { return m.has(winner) })
		if len(heatMaps) > 0 {
			return []chart.Figure{r.drawSteps(heatMaps[0])}
		}
		if len(r.Solvers) > 1 {
			candidates = figures(lists.First(r.ascentPlots(), 1))
		} else {
			candidates = figures(r.rootGapPlots())
		}
	}
	if ranking := r.rankingPlot(); !ranking.Empty() {
		candidates = append(candidates, ranking.Figure())
	}
	return lists.First(candidates, 1)
}

func (r *report) reachedText(s standing) string {
	return fmt.Sprintf("%s %d of %s", r.criterion.verb, s.reached, words.Counted(s.runs, "run"))
}

func (r *report) loneSentence() string {
	s := r.standings[0]
	text := quoted(s.solver) + " " + r.reachedText(s)
	var values []float64
	for _, c := range s.solver.Cells {
		if mean := r.criterion.mean(c.Problem, lists.Filter(c.Runs, r.criterion.reached)); numfmt.Finite(mean) {
			values = append(values, mean)
		}
	}
	if values != nil {
		ends := slices.Compact([]string{numfmt.Digits(slices.Min(values), 2), numfmt.Digits(slices.Max(values), 2)})
		text += fmt.Sprintf(", with a %s of %s %s", r.criterion.name, strings.Join(ends, " to "), r.criterion.unit)
	}
	return text + "."
}

func (r *report) winnerSentences() []string {
	first, second, last := r.standings[0], r.standings[1], r.standings[len(r.standings)-1]
	if first.reached == 0 {
		return []string{"No solver won: no run has a proved answer or a design."}
	}
	lead := r.contrast(first.solver, second.solver)
	name := quoted(first.solver)
	var headline string
	switch {
	case compareSolved(first, second) > 0:
		headline = fmt.Sprintf("%s wins: it %s, and the next best %d of %d.", name, r.reachedText(first), second.reached, second.runs)
	case !lead.sure():
		headline = fmt.Sprintf("There is no clear winner: %s leads, but these runs cannot tell it from %s.", name, r.closeBehind())
	case first.reached < first.runs:
		headline = fmt.Sprintf("%s wins on %s, and %s.", name, r.criterion.name, r.reachedText(first))
	default:
		headline = fmt.Sprintf("%s wins, with a mean %s of %s %s.", name, r.criterion.name, numfmt.Digits(first.value.Median, 3), r.criterion.unit)
	}
	if r.criterion.name == byGap || r.criterion.name == byDesign {
		headline = "No run closed. " + headline
	}
	sentences := []string{headline, r.describe(lead, "next best")}
	switch {
	case len(r.standings) == 3 && second.reached > 0: // each step of the chain may have a cause of its own
		sentences = append(sentences, r.describe(r.contrast(second.solver, last.solver), "last"))
	case len(r.standings) > 2:
		sentences = append(sentences, r.describe(r.contrast(first.solver, last.solver), "last of "+numfmt.Whole(len(r.standings))))
	}
	return append(sentences, r.workSentence(first.solver, second.solver)...)
}

// closeBehind names the solvers that the leader has not surely beaten.
func (r *report) closeBehind() string {
	first, others := r.standings[0], r.standings[1:]
	level := lists.Filter(others, func(s standing) bool {
		return compareSolved(first, s) == 0 && !r.contrast(first.solver, s.solver).sure()
	})
	if len(level) == 1 {
		return "the next best"
	}
	return fmt.Sprintf("%d of the %d others", len(level), len(others))
}

// unequalWork is the ratio of LP counts from which a tighter bound may have been bought rather than earned.
const unequalWork = 1.5

// workSentence warns where the winner of a comparison of bounds did more work for its lead.
func (r *report) workSentence(winner, next *runview.Solver) []string {
	var ratios []float64
	for _, ours := range winner.Cells {
		if theirs := ours.Problem.Cell(next); theirs != nil {
			ratios = append(ratios, max(1, ours.Cost(runview.LPSolves).Median)/max(1, theirs.Cost(runview.LPSolves).Median))
		}
	}
	if ratio := stats.GeometricMean(ratios); r.criterion.name == byRootGap && ratio > unequalWork {
		return []string{fmt.Sprintf("The work is not equal: the leader solves %s times the LPs of the next best.", factorText(ratio))}
	}
	return nil
}
