package tuning

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
)

const (
	mostMaps = 8
	// fewerSeeds warns that scores of unlike depth stand side by side.
	fewerSeeds = "Each score is over the seeds that its setting lasted."
)

// landscapes draw the score over the options that the race varied: two numbers as heat maps, one as
// lines, and words as a ranking. There is at least one figure, and the first has the winner.
func landscapes(outcome *tuning.Outcome) []chart.Figure {
	standings := outcome.Race.Standings
	valuesOf := func(option string) []string {
		return lists.Distinct(standings, func(s tuning.Standing) string { return s.Setting[option] })
	}
	varied := outcome.Varied()
	axes := lists.First(lists.Filter(varied, func(option string) bool {
		granted := option == "iterations" && outcome.Race.Work != "" // these follow from the rule
		return !granted && lists.All(valuesOf(option), isNumber)
	}), 2)
	others := lists.Filter(varied, func(option string) bool { return !slices.Contains(axes, option) })
	keys, groups := lists.Group(standings, func(s tuning.Standing) string { return s.Setting.Spell(others) })
	switch {
	case len(axes) == 0 || 2*len(keys) > len(standings): // too few points share a slice to show a shape
		return []chart.Figure{ranking(outcome, varied)}
	case len(axes) == 1:
		return []chart.Figure{profile(outcome, axes[0], keys, groups)}
	}
	files := document.FileNames{}
	return lists.Map(lists.First(keys, mostMaps), func(key string) chart.Figure {
		heat := chart.HeatMap{Name: files.New(fileName(groups[key][0].Setting)), Title: "The landscape",
			XLabel: axes[0], YLabel: axes[1], ZLabel: outcome.Measure, Log: true,
			Notes: []string{"Paler is better, and the race's winner has a frame. Blank places were not tried. " + fewerSeeds}}
		if key != "" {
			heat.Title += ": " + key
		}
		for _, s := range groups[key] {
			heat.Cells = append(heat.Cells, chart.Cell{X: number(s.Setting[axes[0]]), Y: number(s.Setting[axes[1]]), Z: float64(s.Score),
				Unfinished: s.Unfinished > 0, Marked: maps.Equal(s.Setting, outcome.Winner())})
		}
		return heat.Figure()
	})
}

// profile has a line over one option for each setting of the others.
func profile(outcome *tuning.Outcome, option string, keys []string, groups map[string][]tuning.Standing) chart.Figure {
	positive := lists.All(outcome.Race.Standings, func(s tuning.Standing) bool { return number(s.Setting[option]) > 0 })
	lines := chart.Lines{Name: fileName(outcome.Winner()), Title: "The landscape", Unfinished: "some runs did not finish",
		X: chart.Axis{Label: option, Log: positive}, Y: chart.Axis{Label: outcome.Measure, Log: true}, Notes: []string{"Lower is better. " + fewerSeeds}}
	for _, key := range keys {
		points := lists.Map(groups[key], func(s tuning.Standing) chart.Point {
			return chart.Point{X: number(s.Setting[option]), Y: float64(s.Score), Unfinished: s.Unfinished > 0}
		})
		slices.SortFunc(points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
		lines.Series = append(lines.Series, chart.Series{Name: cmp.Or(key, outcome.Method), Points: points})
	}
	return lines.Figure()
}

func ranking(outcome *tuning.Outcome, varied []string) chart.Figure {
	figure := chart.Ranking{Name: fileName(outcome.Winner()), Title: "The best settings of the race", Unfinished: "some runs did not finish",
		Axis: chart.Axis{Label: outcome.Measure, Log: true}, Notes: []string{"Less is better. " + fewerSeeds}}
	for _, s := range lists.First(outcome.Race.Standings, chart.MaxSeries) {
		figure.Rows = append(figure.Rows, chart.Rank{Label: s.Setting.Spell(varied), Value: float64(s.Score), Color: chart.Black, Unfinished: s.Unfinished > 0})
	}
	return figure.Figure()
}

func fileName(setting tuning.Setting) string {
	if rule := setting["subgradient"]; rule != "" {
		return "landscape-" + words.Slug(rule)
	}
	return "landscape"
}

func isNumber(text string) bool {
	value, err := strconv.ParseFloat(text, 64)
	return err == nil && numfmt.Finite(value)
}

func number(text string) float64 {
	value, _ := strconv.ParseFloat(text, 64) // isNumber has checked it
	return value
}
