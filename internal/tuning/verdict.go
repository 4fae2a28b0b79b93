package tuning

import (
	"fmt"
	"maps"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/words"
)

// Winner is the best setting of the race, whether or not it beats the defaults.
func (o Outcome) Winner() Setting { return o.Race.Standings[0].Setting }

// side returns one side's rows of the held-out comparison.
func (o Outcome) side(name string) []Row {
	return lists.Filter(o.HeldOut.Rows, func(row Row) bool { return row.Side == name })
}

// rival is the side that the winner is held against.
func (o Outcome) rival() []Row {
	if rows := o.side(EqualWork); rows != nil {
		return rows
	}
	return o.side(Defaults)
}

func finished(rows []Row) bool {
	return lists.All(rows, func(row Row) bool { return row.Unfinished == 0 })
}

// Recommends reports whether the winner is surely better than the defaults. An unfinished run counts as
// it stood at its limit, which flatters its side, so a side with one is never called better.
func (o Outcome) Recommends() bool { return o.HeldOut.High < 1 && finished(o.side(Winner)) }

// Sentences give the advice, and then the evidence.
func (o Outcome) Sentences() []string {
	c, measure := o.HeldOut, strings.TrimSuffix(o.Measure, " (%)")
	advice := "Keep the defaults: the data cannot tell whether the race's winner, %s, is better."
	switch {
	case maps.Equal(o.Winner(), o.Defaults):
		return []string{fmt.Sprintf("Keep the defaults, %s: they won the race.", o.Defaults), o.effort()}
	case o.Recommends():
		advice = "Use %s: it beats the defaults."
		if o.side(EqualWork) != nil {
			advice = "Use %s: it beats the defaults at equal work."
		}
	case c.Low > 1 && finished(o.rival()):
		advice = "Keep the defaults: they beat the race's winner, %s."
	}
	evidence := fmt.Sprintf("On the held-out %s, the winner has %s times the %s of the defaults", c.On, c.Ratio, measure)
	if o.side(EqualWork) != nil {
		evidence += " with as many block solves"
	}
	switch c.Samples {
	case 0:
		evidence = "No held-out run has a value for both the winner and the defaults."
	case 1:
		evidence += "; an interval needs more held-out seeds or problems."
	default:
		evidence += fmt.Sprintf(" (95 %% interval %s to %s, over %s).", c.Low, c.High, words.Counted(c.Samples, c.Sample))
	}
	if !finished(o.side(Winner)) || !finished(o.rival()) {
		evidence += " Some runs hit a limit, and count as they stood."
	}
	if o.side(EqualWork) != nil {
		over := func(of func(Row) float64) string {
			return numfmt.Digits(stats.GeometricMean(lists.Map(o.side(Defaults), of))/stats.GeometricMean(lists.Map(o.side(Winner), of)), 2)
		}
		evidence += fmt.Sprintf(" With their own %s iterations, the defaults leave %s times the winner's root gap, for %s times its LPs.", o.Defaults["iterations"],
			over(func(row Row) float64 { return float64(row.RootGap) }), over(func(row Row) float64 { return float64(row.LPSolves) }))
	}
	return []string{fmt.Sprintf(advice, o.Winner()), evidence, o.effort()}
}

func (o Outcome) effort() string {
	r := o.Race
	text := fmt.Sprintf("The race tried %d of %d settings, in %d of the grid's %d runs.", len(r.Standings), r.Candidates, r.Runs, r.GridRuns)
	if seeds := r.Standings[0].Seeds; seeds > 0 && seeds < r.Seeds {
		text += " The budget ended before the winner had run every seed."
	}
	return text
}

// TOML is a [[solvers]] table with the setting to use: the winner if it is recommended, and else the defaults.
func (o Outcome) TOML() string {
	setting, comment := o.Defaults, "These are the defaults. The race found nothing that is surely better."
	if o.Recommends() {
		setting, comment = o.Winner(), "This setting won the race, and beat the defaults on held-out runs."
		if o.side(EqualWork) != nil {
			comment = "This setting won the race, and beat the defaults at equal work on held-out runs."
		}
	}
	return fmt.Sprintf("# %s\n[[solvers]]\nmethod = \"paper\"\nsubgradient = %q\nstep_a = %s\nstep_b = %s\niterations = %s\n",
		comment, setting["subgradient"], setting["step_a"], setting["step_b"], setting["iterations"])
}
