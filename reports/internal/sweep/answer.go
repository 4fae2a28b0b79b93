package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

// answer says which solver won, by how much and how surely, beside the plots and the tables that show it.
// With only one solver, the question is how the problems came out.
func (r *report) answer() (a document.Answer) {
	if len(r.Solvers) == 1 {
		a.Sentences, a.Tables = append(r.parameterSentences(), r.loneSentence()), []table.Table{r.outcomeTable()}
	} else {
		a.Sentences, a.Tables = r.winnerSentences(), []table.Table{r.rankingTable()}
	}
	if r.comparesMethodsOverSizes() {
		a.Sentences = append(a.Sentences, r.rootGapSentence()...)
		a.Tables = slices.Insert(a.Tables, 0, r.boundTables()[0])
		a.Figures = figures([]chart.Lines{r.timePlots()[0], r.rootGapPlots()[0]})
	} else {
		a.Figures = r.leadingPlot()
	}
	a.Sentences = slices.Concat(a.Sentences, r.rejectionSentence(), r.growthSentences(), r.baselineNote(r.all))
	return a
}

// comparesMethodsOverSizes reports whether several methods have root bounds on several sizes of a built-in family.
// The question is then the publication's: how tight are the bounds, and how long does it take?
func (r *report) comparesMethodsOverSizes() bool {
	families := r.families()
	return len(families) > 0 && families[0].builtIn() && len(lists.Distinct(lists.Filter(r.Solvers, hasRootBound), (*runview.Solver).Method)) > 1
}

// leadingPlot shows the criterion against what the sweep varies.
func (r *report) leadingPlot() []chart.Figure {
	var candidates []chart.Figure
	families := r.families()
	switch {
	case len(r.Solvers) == 1 && len(r.parameterPlots()) > 0:
		candidates = figures(r.parameterPlots())
	case r.criterion.name == byTime && len(families) > 0 && (families[0].builtIn() || len(r.Solvers) == 1):
		candidates = figures(r.timePlots())
	case r.criterion.name == byTime:
		candidates = figures(r.profiles())
	case r.criterion.name == byRootGap:
		winner := r.standings[0].solver
		heatMaps := lists.Filter(r.stepMaps(), func(m stepMap) bool { return slices.Contains(m.solvers, winner) })
		if len(heatMaps) > 0 && len(lists.Distinct(r.Solvers, (*runview.Solver).Method)) == 1 {
			return []chart.Figure{r.drawSteps(heatMaps[0])}
		}
		if candidates = figures(r.rootGapPlots()); len(r.Problems) == 1 && len(r.Solvers) > 1 {
			candidates = figures(r.ascentPlots())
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
	text := r.all.quoted(s.solver) + " " + r.reachedText(s)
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

// winnerSentences compare the methods, each at its best settings, and then the winner's settings.
// In a sweep of one method they compare its settings.
func (r *report) winnerSentences() []string {
	l := r.brief
	if len(lists.Distinct(r.Solvers, (*runview.Solver).Kind)) == 1 {
		l = r.all
	}
	field := r.standingsOf(l)
	first, second, last := field[0], field[1], field[len(field)-1]
	if first.reached == 0 {
		return []string{"No solver won: no run has a proved answer or a design."}
	}
	sentences := []string{r.headline(l), r.describe(l, r.contrast(first.solver, second.solver), "next best")}
	switch {
	case r.reference != nil && r.reference != first.solver && r.reference != second.solver:
		sentences = append(sentences, r.describe(l, r.contrast(first.solver, r.reference), "reference"))
	case len(field) == 3 && second.reached == second.runs: // each step of the chain may have a cause of its own
		sentences = append(sentences, r.describe(l, r.contrast(second.solver, last.solver), "last"))
	case len(field) > 2:
		sentences = append(sentences, r.describe(l, r.contrast(first.solver, last.solver), "last of "+numfmt.Whole(len(field))))
	}
	if i := slices.IndexFunc(sentences, func(text string) bool { return strings.Contains(text, " times the "+r.criterion.name) }); i >= 0 {
		sentences[i] += " Ratios are of the " + r.criterion.meanName() + "."
	}
	return slices.Concat(sentences, r.settingsSentence(l), r.workSentence(first.solver, second.solver))
}

func (r *report) headline(l lineup) string {
	field := r.standingsOf(l)
	first, second := field[0], field[1]
	name := l.quoted(first.solver)
	// A rejected design may be right but for its last digits, so a lead that rests on rejections is no win.
	spoiled := slices.IndexFunc(field[1:], func(s standing) bool {
		return r.criterion.name == byTime && s.solved < first.solved && compareRounded(s.solved+s.rejected, first.solved+first.rejected) >= 0
	})
	var headline string
	switch {
	case spoiled >= 0:
		rival := field[1+spoiled]
		headline = fmt.Sprintf("There is no clear winner: %s %s and %s %d of %d, but that lead rests on %s.",
			name, r.reachedText(first), l.quoted(rival.solver), rival.reached, rival.runs, words.Counted(count(rival.solver.Runs(), r.Rejected), "rejected design"))
	case compareRounded(first.solved, second.solved) > 0:
		headline = fmt.Sprintf("%s wins: it %s, and the next best %d of %d.", name, r.reachedText(first), second.reached, second.runs)
	case r.contrast(first.solver, second.solver).unlikeClocks:
		headline = fmt.Sprintf("There is no clear winner: %s %s, as did the next best, and their times are not comparable.", name, r.reachedText(first))
	case !r.contrast(first.solver, second.solver).sure():
		headline = fmt.Sprintf("There is no clear winner: %s leads, but these runs cannot tell it from %s.", name, r.closeBehind(field))
	case first.reached < first.runs:
		headline = fmt.Sprintf("%s wins on %s, and %s.", name, r.criterion.name, r.reachedText(first))
	default:
		headline = fmt.Sprintf("%s wins, with a %s of %s %s by the shifted geometric mean.", name, r.criterion.name, numfmt.Digits(first.value.Median, 3), r.criterion.unit)
	}
	if r.criterion.name == byGap || r.criterion.name == byDesign {
		return "No run closed. " + headline
	}
	return headline
}

// level counts the solvers that the first of a field has not surely beaten.
func (r *report) level(field []standing) int {
	return len(lists.Filter(field[1:], func(s standing) bool {
		return compareRounded(field[0].solved, s.solved) == 0 && !r.contrast(field[0].solver, s.solver).sure()
	}))
}

// closeBehind names them.
func (r *report) closeBehind(field []standing) string {
	if level := r.level(field); level > 1 {
		return fmt.Sprintf("%d of the %d others", level, len(field)-1)
	}
	return "the next best"
}

// settingsSentence says what the leader's name stands for, where it was picked among settings, and how its other settings did.
func (r *report) settingsSentence(l lineup) []string {
	leader := l.solvers[0]
	field := lists.Filter(r.standings, func(s standing) bool { return s.solver.Kind() == leader.Kind() })
	if lists.All(field, func(s standing) bool { return l.has(s.solver) }) {
		return nil
	}
	settings := r.Name(lists.Map(field, func(s standing) *runview.Solver { return s.solver }))
	text := fmt.Sprintf("%s is the best of %d settings, %s", l.quoted(leader), len(field), settings.Of(leader))
	if level := r.level(field); level > 0 {
		text += fmt.Sprintf(", though these runs cannot tell it from %d of the others", level)
	}
	worst := field[len(field)-1]
	return []string{fmt.Sprintf("%s. The worst %s, with a %s of %s %s against %s.", text, r.reachedText(worst), r.criterion.name,
		r.meanText(r.criterion.measure, worst.solver.Cells), r.criterion.unit, r.meanText(r.criterion.measure, leader.Cells))}
}

// unequalWork is the ratio of LP counts from which a tighter bound may have been bought rather than earned.
const unequalWork = 1.5

// workSentence warns where the winner of a comparison of bounds did more work for its lead.
func (r *report) workSentence(winner, next *runview.Solver) []string {
	ratio := lpCount.overCells(winner.Cells) / lpCount.overCells(next.Cells)
	if r.criterion.name != byRootGap || ratio <= unequalWork || !numfmt.Finite(ratio) {
		return nil
	}
	return []string{fmt.Sprintf("The work is not equal: the leader solves %s times the LPs of the next best.", factorText(ratio))}
}

// rootGapSentence gives the range of each method's root gaps.
func (r *report) rootGapSentence() []string {
	var clauses []string
	for _, s := range r.brief.solvers {
		gaps := lists.Filter(lists.Map(s.Cells, func(c *runview.Cell) float64 { return c.Cost(c.Problem.RootGap).Median }), numfmt.Finite)
		if gaps == nil {
			continue
		}
		ends := slices.Compact([]string{numfmt.Digits(max(0, slices.Min(gaps)), 2), numfmt.Digits(max(0, slices.Max(gaps)), 2)})
		clause := strings.Join(ends, " to ") + " % for " + r.brief.quoted(s)
		if len(gaps) < len(s.Cells) {
			clause += fmt.Sprintf(" (none on %s)", words.Counted(len(s.Cells)-len(gaps), "problem"))
		}
		clauses = append(clauses, clause)
	}
	if clauses == nil {
		return nil
	}
	return []string{"The root bounds leave gaps of " + words.Listed(clauses, ", ") + "."}
}

// rejectionSentence gives the first rejected design's reason, and counts the others.
func (r *report) rejectionSentence() []string {
	rejected := r.RejectedTable().Rows
	if len(rejected) == 0 {
		return nil
	}
	problem, solver, reason, tolerance := rejected[0][0], rejected[0][1], rejected[0][2], rejected[0][3]
	text := fmt.Sprintf("The design of “%s” for %s was rejected at the tolerance %s: %s.", solver, problem, tolerance, reason)
	if len(rejected) > 1 {
		text += fmt.Sprintf(" The table of rejected designs has %d more.", len(rejected)-1)
	}
	return []string{text + " The setting tolerance changes that rule for all solvers."}
}

// baselineNote keeps a reader from taking the classic baseline for the publication's, if it ran on motors.
func (r *report) baselineNote(l lineup) []string {
	for _, s := range l.solvers {
		onMotors := slices.ContainsFunc(s.Cells, func(c *runview.Cell) bool { return c.Problem.Family != "" })
		if onMotors && s.Method() == solvers.AllInOne && s.Settings["relaxation"] == "classic" {
			return []string{runview.WeakBaseline}
		}
	}
	return nil
}

// subject names the problems in a caption.
func (r *report) subject() string {
	switch families := lists.Distinct(r.Problems, func(p *runview.Problem) string { return p.Family }); {
	case len(r.Problems) == 1:
		return r.Problems[0].Name
	case len(families) == 1 && families[0] != "":
		return runview.FamilyText(families[0])
	}
	return words.Counted(len(r.Problems), "problem")
}
