package experiments

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/table"
)

// Write saves winner.toml, the tables of the race and the held-out runs, and the landscape into
// the result folder. It prints the best of the race, the comparison and the winner to terminal.
func (t *Tuned) Write(dir string, terminal io.Writer) error {
	standings, heldOut := t.standingsTable(), t.heldOutTable()
	tables := filepath.Join(dir, "tables")
	err := cmp.Or(standings.Save(tables), heldOut.Save(tables), atomicfile.Stream(filepath.Join(dir, "winner.toml"), t.writeWinner))
	for _, figure := range t.landscapes() {
		err = cmp.Or(err, figure.Save(filepath.Join(dir, "plots")))
	}
	if err != nil {
		return err
	}
	standings.Rows = standings.Rows[:min(8, len(standings.Rows))]
	for _, shown := range []table.Table{standings, heldOut} {
		if err := shown.Text(terminal); err != nil {
			return err
		}
		_, _ = fmt.Fprintln(terminal) // the next write would fail too
	}
	return t.writeWinner(terminal)
}

func (t *Tuned) writeWinner(w io.Writer) error {
	values := t.winner.values
	_, err := fmt.Fprintf(w, "[[solvers]]\nmethod = %q\nsubgradient = %q\nstep_a = %s\nstep_b = %s\niterations = %s\n",
		values["method"], values["subgradient"], values["step_a"], values["step_b"], values["iterations"])
	return err
}

func (t *Tuned) standingsTable() table.Table {
	r := t.race
	standings := table.Table{Name: "tuning-race", Title: "The race, best first",
		Header: append(tunedOptions[:], "seeds", r.goal.measure(), "unfinished")}
	var all []*Run
	for _, c := range r.standings() {
		var row []string
		for _, name := range tunedOptions {
			row = append(row, c.values[name])
		}
		score, seeds := r.score(c.runs), strconv.Itoa(c.seeds)
		if !c.settings.Random() {
			seeds = "any"
		}
		standings.Add(append(row, seeds, meanText(score.mean), score.unfinished())...)
		all = append(all, c.runs...)
	}
	grid := 0
	for _, c := range r.candidates {
		if c.settings.Random() {
			grid += len(r.problems) * len(r.seeds)
		} else {
			grid += len(r.problems)
		}
	}
	all = distinctRuns(all)
	standings.Notes = []string{
		fmt.Sprintf("Geometric means on %s. A setting with fewer seeds was dropped early.", r.trial),
		fmt.Sprintf("The search tried %d of %d settings, in %d of the grid's %d runs, with %d LP solves.",
			len(r.entered), len(r.candidates), len(all), grid, r.score(all).lpSolves),
	}
	if t.winner.seeds < len(r.seeds) {
		standings.Notes = append(standings.Notes, "The budget ended before the winner had run every seed.")
	}
	return standings
}

func (s score) unfinished() string { return fmt.Sprintf("%d of %d", s.missed, s.runs) }

func meanText(mean float64) string {
	switch {
	case math.IsNaN(mean):
		return table.Missing
	case mean >= 1000:
		return strconv.FormatFloat(mean, 'f', 0, 64)
	}
	return table.Number(&mean, 4)
}

func (t *Tuned) heldOutTable() table.Table {
	comparison := table.Table{Name: "tuning-held-out", Title: "The winner against the defaults, on held-out runs",
		Header: []string{"problem", "settings", tightRoot.measure(), leastWork.measure(), "seconds", "unfinished"}}
	for p, problem := range t.heldOut.problems {
		for side, all := range [][]*Run{t.winnerRuns, t.defaultsRuns} {
			var runs []*Run
			for i := p; i < len(all); i += len(t.heldOut.problems) {
				runs = append(runs, all[i])
			}
			mean := func(g goal) string { return meanText(scorer{g, t.race.best}.score(runs).mean) }
			comparison.Add(problem.Name, [...]string{"winner", "defaults"}[side], mean(tightRoot), mean(leastWork),
				meanText(geometricMean(valuesOf(distinctRuns(runs), seconds))), t.race.score(runs).unfinished())
		}
	}
	defaults, _ := storedSettings(untuned(t.winner.settings))
	comparison.Notes = []string{fmt.Sprintf("Geometric means on %s. The defaults are %s.", t.heldOut, tunedText(defaults)), t.verdict(defaults)}
	return comparison
}

// verdict calls one side better only if the interval says so, and no unfinished run flatters that side.
func (t *Tuned) verdict(defaults Settings) string {
	ratio, samples, over := t.ratio()
	switch {
	case maps.Equal(defaults, t.winner.values):
		return "The defaults won the race."
	case samples == 0:
		return "No held-out run has a value for both, so there is no comparison."
	}
	text := fmt.Sprintf("Winner over defaults, in %s: %.3g", strings.TrimSuffix(t.race.goal.measure(), " (%)"), ratio.Center)
	if samples == 1 {
		return text + "; an interval needs more held-out seeds or problems."
	}
	text += fmt.Sprintf(" (95 %% interval %.3g to %.3g, over %d %s). ", ratio.Lo, ratio.Hi, samples, over)
	winner, others := t.race.score(t.winnerRuns), t.race.score(t.defaultsRuns)
	if winner.missed+others.missed > 0 {
		text += fmt.Sprintf("Unfinished runs count as they stood at their limit: %d of the winner's, %d of the defaults'. ", winner.missed, others.missed)
	}
	switch {
	case ratio.Hi < 1 && winner.missed == 0:
		return text + "The winner is better."
	case ratio.Lo > 1 && others.missed == 0:
		return text + "The defaults are better here; keep them."
	}
	return text + "That does not show either to be better."
}

// landscapes draws a map over a and b for each rule, of the best iteration count that was tried
// at each place. If only one of a and b varies, the iteration count takes the other's axis.
func (t *Tuned) landscapes() (figures []chart.Figure) {
	varies := func(name string) bool {
		return slices.ContainsFunc(t.race.candidates, func(c *candidate) bool { return c.values[name] != t.winner.values[name] })
	}
	x, y := "step_a", "step_b"
	if varies("iterations") && !varies(y) {
		y = "iterations"
	} else if varies("iterations") && !varies(x) {
		x = "iterations"
	}
	cells, drawn := map[string][]chart.Cell{}, map[[3]string]bool{}
	for _, c := range t.race.standings() {
		rule := c.values["subgradient"]
		if place := [3]string{rule, c.values[x], c.values[y]}; !drawn[place] {
			drawn[place] = true
			score := t.race.score(c.runs)
			cell := chart.Cell{Z: score.mean, Unfinished: score.missed > 0}
			cell.X, _ = strconv.ParseFloat(c.values[x], 64) // Values wrote them
			cell.Y, _ = strconv.ParseFloat(c.values[y], 64)
			cells[rule] = append(cells[rule], cell)
		}
	}
	for _, rule := range slices.Sorted(maps.Keys(cells)) {
		figures = append(figures, chart.HeatMap{
			Name: "landscape-" + rule, Title: "Tuning landscape, " + rule + " rule (blank: not tried)",
			XLabel: x, YLabel: y, ZLabel: t.race.goal.measure(), Cells: cells[rule], Log: true,
		}.Figure())
	}
	return figures
}
