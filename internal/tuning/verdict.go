package tuning

import (
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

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
	advice := "Keep the defaults: the data cannot tell whether the race's winner, %s, is better."
	switch {
	case maps.Equal(o.Winner(), o.Defaults):
		return []string{fmt.Sprintf("Keep the defaults, %s: they won the race.", o.Defaults.Spell(o.Options)), o.effort()}
	case o.Recommends():
		advice = "Use %s: it beats the defaults" + o.atEqualWork() + "."
	case o.HeldOut.Low > 1 && finished(o.rival()):
		advice = "Keep the defaults: they beat the race's winner, %s."
	}
	return []string{fmt.Sprintf(advice, o.Winner().Spell(o.Options)), o.evidence(), o.effort()}
}

func (o Outcome) atEqualWork() string {
	if o.side(EqualWork) == nil {
		return ""
	}
	return " at equal work"
}

// evidence is the held-out comparison in words.
func (o Outcome) evidence() string {
	c, where := o.HeldOut, "the held-out "
	if c.Raced {
		where = ""
	}
	text := fmt.Sprintf("On %s%s, the winner has %s times the %s of the defaults", where, c.On, c.Ratio, strings.TrimSuffix(o.Measure, " (%)"))
	unequal := ""
	switch {
	case o.side(EqualWork) == nil:
	case o.Measure == DesignGap:
		text += " with as many starts"
	default:
		text += " with as many block solves"
		over := func(of func(Row) float64) string {
			return numfmt.Digits(stats.GeometricMean(lists.Map(o.side(Defaults), of))/stats.GeometricMean(lists.Map(o.side(Winner), of)), 2)
		}
		unequal = fmt.Sprintf(" With their own %s iterations, the defaults leave %s times the winner's root gap, for %s times its LPs.", o.Defaults["iterations"],
			over(func(row Row) float64 { return float64(row.RootGap) }), over(func(row Row) float64 { return float64(row.LPSolves) }))
	}
	switch c.Samples {
	case 0:
		text = "No held-out run has a value for both the winner and the defaults."
	case 1:
		text += "; an interval needs more held-out seeds or problems."
		if c.Sample == "problem" && o.Race.Standings[0].Seeds == 0 {
			text = strings.Replace(text, "seeds or problems.", "problems.", 1)
		}
	default:
		text += fmt.Sprintf(" (95 %% interval %s to %s, over %s).", c.Low, c.High, words.Counted(c.Samples, c.Sample))
	}
	if !finished(o.side(Winner)) || !finished(o.rival()) {
		text += " Some runs hit a limit or failed, and count as they stood."
	}
	if c.Raced {
		text += " The winner was picked on these very problems, so this says nothing of others; name some under [tune.held_out]."
	}
	return text + unequal
}

func (o Outcome) effort() string {
	r := o.Race
	text := fmt.Sprintf("The race tried %d of %d settings, in %d of the grid's %d runs.", len(r.Standings), r.Candidates, r.Runs, r.GridRuns)
	if r.Continuous {
		text = fmt.Sprintf("The race tried %s, in %s.", words.Counted(len(r.Standings), "setting"), words.Counted(r.Runs, "run"))
	}
	if seeds := r.Standings[0].Seeds; seeds > 0 && seeds < r.Seeds {
		text += " The budget ended before the winner had run every seed."
	}
	return text
}

// Warnings name the ranges that may have kept a better setting out of the race.
func (o Outcome) Warnings() []string {
	return lists.Map(o.Race.Edges, func(edge Edge) string {
		side := "lower"
		if edge.Upper {
			side = "upper"
		}
		return fmt.Sprintf("The winner's %s = %s lies at the %s edge of its range, %s to %s. A better value may lie beyond, so widen the range.",
			edge.Option, o.Winner()[edge.Option], side, edge.From, edge.To)
	})
}

// TOML is a [[solvers]] table with the setting to use: the winner if it is recommended, and else the defaults.
func (o Outcome) TOML() string {
	setting, comment := o.Defaults, "These are the defaults. The race found nothing that is surely better."
	if o.Recommends() {
		where := "held-out runs"
		if o.HeldOut.Raced {
			where = "the race's own problems"
		}
		setting, comment = o.Winner(), "This setting won the race, and beat the defaults"+o.atEqualWork()+" on "+where+"."
	}
	text := "# " + comment + "\n[[solvers]]\n" + assignment("method", o.Method)
	if o.Solver != "" {
		text += assignment("solver", o.Solver)
	}
	for _, name := range o.Options {
		text += assignment(name, setting[name])
	}
	return text
}

// assignment is a line of TOML, which leaves a number bare.
func assignment(name, value string) string {
	if number, err := strconv.ParseFloat(value, 64); value == "inf" || err == nil && numfmt.Exact(number) == value {
		return name + " = " + value + "\n"
	}
	line, _ := toml.Marshal(map[string]string{name: value}) // any string can be written
	return string(line)
}
