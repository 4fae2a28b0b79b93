package sweep

import (
	"cmp"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

const (
	leastPlotted = 3  // sizes, for a plot against size
	logSizeRatio = 50 // of the sizes, from which that axis is logarithmic
)

// family is problems that differ in size: a built-in family, or all the user's files.
type family struct {
	name     string // empty for files
	problems []*runview.Problem
}

func (f family) builtIn() bool { return f.name != "" }

// alike reports whether the problems differ in size alone, so that a time that rises with the size shows growth.
func (f family) alike() bool { return f.name == runview.ConnectedFamily }

// series reports whether the problems follow one recipe, so that a line may join them.
func (f family) series() bool { return f.alike() || f.name == runview.GeneratedFamily }

func blocksOf(p *runview.Problem) int { return p.Blocks }

// families returns those that have enough sizes for a plot: the series of like problems first, and then the one with most.
func (r *report) families() (all []family) {
	names, groups := lists.Group(r.Problems, func(p *runview.Problem) string { return p.Family })
	for _, name := range names {
		if len(lists.Distinct(groups[name], blocksOf)) >= leastPlotted {
			all = append(all, family{name, groups[name]})
		}
	}
	slices.SortStableFunc(all, func(a, b family) int { return cmp.Compare(len(b.problems), len(a.problems)) })
	if i := slices.IndexFunc(all, family.alike); i > 0 {
		all[0], all[i] = all[i], all[0]
	}
	return all
}

// unlike says, for each other kind of family, why its times show no growth.
var unlike = map[string]string{
	runview.PublishedFamily: "These families, of Khajavirad and Michalek's Table 5, share different variables. So they are drawn apart, and no growth is fitted.",
	runview.GeneratedFamily: "A family of more than five motors falls apart into independent fives, so no growth is fitted.",
	"":                      "The problems may have nothing in common, so they are drawn apart and no growth is fitted.",
}

func (r *report) timeSpread(c *runview.Cell) (stats.Spread, bool) {
	_, missed := r.goal()
	return c.Cost(runview.Seconds).AtLeast(leastSeconds), c.Any(missed)
}

// timePlots has one for each family, with the laws that hold on the series of like problems.
func (r *report) timePlots() (plots []chart.Lines) {
	goal, _ := r.goal()
	axis := chart.Axis{Label: "time to a proof (s)", Log: true}
	if r.criterion.name == byRootGap {
		axis.Label = "time at the root (s)"
	}
	for i, f := range r.families() {
		plot := r.againstSize("time-size", "Time to "+goal, i, f, r.timeSpread)
		plot.Y, plot.Unfinished = axis, "not finished: it takes at least this"
		notes := []string{unlike[f.name]}
		if f.alike() {
			notes = []string{strings.Join(r.growthSentences(), " ")}
			for k, s := range r.plotted().solvers {
				plot.Series[k].Fit = r.growth(f, s).Curve()
			}
		}
		plot.Notes = slices.Concat(notes, runview.ClockNotes(r.Runs), plot.Notes, r.baselineNote(r.plotted()))
		plots = append(plots, plot)
	}
	return plots
}

func (r *report) growth(f family, s *runview.Solver) runview.Growth {
	return runview.FitGrowth(pointsOf(f, s, r.timeSpread), runsOf(cellsOf(s, f.problems)))
}

// growthSentences give each method's law on the series of like problems, or say why it has none.
func (r *report) growthSentences() (sentences []string) {
	families := r.families()
	if len(families) == 0 || !families[0].alike() {
		return nil
	}
	for _, s := range r.plotted().solvers {
		if cellsOf(s, families[0].problems) != nil {
			sentences = append(sentences, r.growth(families[0], s).Sentence(r.plotted().quoted(s)))
		}
	}
	return sentences
}

func (r *report) rootGapPlots() (plots []chart.Lines) {
	for i, f := range r.families() {
		plot := r.againstSize("root-gap-size", "Gap at the root node", i, f, func(c *runview.Cell) (stats.Spread, bool) {
			return c.Cost(c.Problem.RootGap).AtLeast(runview.LeastGap), c.Any(rootCutShort)
		})
		plot.Y, plot.Toward, plot.Unfinished = chart.Axis{Label: "root gap (%)", Log: true}, chart.Down, "out of time within the root: at most this"
		plot.Notes = slices.Insert(plot.Notes, 0, "The gap is the root bound's distance from the best design of any run. "+runview.LeastGapNote)
		plots = append(plots, plot)
	}
	return plots
}

// plotted is the lineup of a plot against size.
func (r *report) plotted() lineup {
	if len(r.brief.solvers) > mostDrawn {
		return r.drawn
	}
	return r.brief
}

// cellValue is what a plot against size shows of a cell.
type cellValue func(*runview.Cell) (value stats.Spread, unfinished bool)

// againstSize is the plot of the family at some place among all.
func (r *report) againstSize(name, title string, place int, f family, of cellValue) chart.Lines {
	sizes := lists.Map(f.problems, blocksOf)
	plot := chart.Lines{Name: name, Title: title + " on " + runview.FamilyText(f.name), Notes: r.plotted().caption,
		X:      chart.Axis{Label: "number of blocks", Whole: true, Log: slices.Max(sizes) >= logSizeRatio*slices.Min(sizes)},
		Series: r.series(r.plotted(), func(s *runview.Solver) []chart.Point { return pointsOf(f, s, of) })}
	if f.builtIn() {
		plot.X.Label = "number of motors"
	}
	if place > 0 {
		plot.Name += "-" + words.Slug(cmp.Or(f.name, "files"))
	}
	if note := r.medianNote(); note != "" {
		plot.Notes = append([]string{strings.TrimSpace(note)}, plot.Notes...)
	}
	plot.Notes = slices.Clone(plot.Notes)
	for i := range plot.Series {
		plot.Series[i].Apart = !f.series()
	}
	return plot
}

// pointsOf has a point for each size. Problems of one size make one point: the median of their medians, with a band around all their runs.
func pointsOf(f family, s *runview.Solver, of cellValue) (points []chart.Point) {
	sizes, bySize := lists.Group(cellsOf(s, f.problems), func(c *runview.Cell) int { return c.Problem.Blocks })
	for _, size := range slices.Sorted(slices.Values(sizes)) {
		point := chart.Point{X: float64(size)}
		var medians, ends []float64
		for _, c := range bySize[size] {
			value, unfinished := of(c)
			medians, ends = append(medians, value.Median), append(ends, value.Low, value.High)
			point.Unfinished = point.Unfinished || unfinished
		}
		if point.Y, point.Low, point.High = stats.Median(medians), slices.Min(ends), slices.Max(ends); numfmt.Finite(point.Y) {
			points = append(points, point)
		}
	}
	return points
}
