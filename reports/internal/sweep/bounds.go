package sweep

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

const notRun = "not run"

func hasRootBound(s *runview.Solver) bool {
	return slices.ContainsFunc(s.Runs(), func(run *experiments.Run) bool { return !math.IsNaN(runview.RootBound(run)) })
}

// rootCutShort reports whether the clock stopped a run before it had left its root.
func rootCutShort(run *experiments.Run) bool { return runview.OutOfTime(run) && run.Result.Nodes <= 1 }

// boundTables has the main one first, under the name bounds. Another program seldom tells its root bound,
// so beside one the main comparison is of the last bounds.
func (r *report) boundTables() []table.Table {
	switch {
	case r.criterion.name == byRootGap:
		return []table.Table{r.rootBoundTable("bounds")}
	case slices.ContainsFunc(r.Solvers, func(s *runview.Solver) bool { return s.Method() == solvers.External }):
		return []table.Table{r.finalBoundTable("bounds"), r.rootBoundTable("root-bounds")}
	}
	return []table.Table{r.rootBoundTable("bounds"), r.finalBoundTable("final-bounds")}
}

// rootBoundTable is laid out like the publication's Table 7: a row a problem, and the solvers' root bounds side by side.
func (r *report) rootBoundTable(name string) table.Table {
	return r.boundTable(name, "Root bounds", func(c *runview.Cell) (runview.Measure, string) {
		if c.Any(r.Wrong) || c.Any(rootCutShort) {
			return runview.RootBound, r.Outcome(c.Runs)
		}
		return runview.RootBound, ""
	})
}

func (r *report) finalBoundTable(name string) table.Table {
	return r.boundTable(name, "Final bounds", func(c *runview.Cell) (runview.Measure, string) {
		if r.Open(c) {
			return runview.Bound, r.Outcome(c.Runs)
		}
		return runview.Bound, ""
	})
}

// boundTable has the best design, and for each solver the bound that pick chooses, with its remark and its gap.
func (r *report) boundTable(name, title string, pick func(*runview.Cell) (bound runview.Measure, remark string)) table.Table {
	best := "optimum"
	if !lists.All(r.Problems, r.Proved) {
		best = "best design"
	}
	t := r.sideBySideTable(func(l lineup) table.Table {
		t := table.Table{Name: name, Title: title + " on " + r.subject(), Header: []string{"problem", best}, Groups: []string{"", ""},
			Notes: []string{"A gap is the bound's distance from the " + best + ". Bounds are rounded away from it." + r.medianNote()}}
		for _, s := range l.solvers {
			t.Header, t.Groups = append(t.Header, "bound", "gap %"), append(t.Groups, l.Of(s), l.Of(s))
		}
		for _, p := range r.Problems {
			row := []string{p.Name, r.bestText(p)}
			for _, s := range l.solvers {
				row = append(row, boundCells(p.Cell(s), pick)...)
			}
			t.Add(row...)
		}
		return t
	})
	if slices.ContainsFunc(t.Rows, func(row []string) bool { return slices.Contains(row, table.Missing) }) {
		t.Notes[0] += " " + table.Missing + ": the run gave none."
	}
	t.Notes = append(t.Notes, r.baselineNote(r.brief)...)
	return withFootnotes(t)
}

// bestText is the value of the problem's best design in any run, and says so unless it is proved.
func (r *report) bestText(p *runview.Problem) string {
	switch value := numfmt.Digits(p.Best, runview.ObjectiveDigits); {
	case p.BestRun == nil && r.Proved(p):
		return r.Standing(p)
	case p.BestRun != nil && !r.Proved(p):
		return remarked(value, r.Standing(p))
	default:
		return value
	}
}

func boundCells(c *runview.Cell, pick func(*runview.Cell) (runview.Measure, string)) []string {
	if c == nil {
		return []string{notRun, ""}
	}
	bound, remark := pick(c)
	gap := c.Cost(func(run *experiments.Run) float64 {
		return runview.GapPercent(c.Problem.Best, bound(run), c.Problem.Maximize)
	})
	return []string{remarked(medianBound(c, bound), remark), gapText(gap.Median)}
}

// gapText has no digits for a gap within the designs' own precision.
func gapText(percent float64) string {
	if math.Abs(percent) < runview.LeastGap {
		return "< " + numfmt.Exact(runview.LeastGap)
	}
	return numfmt.Digits(percent, 2)
}

func medianBound(c *runview.Cell, of runview.Measure) string {
	return numfmt.Bound(c.Spread(of, -c.Problem.NoDesign()).Median, runview.ObjectiveDigits, c.Problem.Maximize)
}

// medianNote goes after another sentence of a caption, if some cell has several runs.
func (r *report) medianNote() string {
	for _, s := range r.Solvers {
		if len(s.Runs()) > len(s.Cells) {
			return " Figures of one problem are medians over seeds and repeats."
		}
	}
	return ""
}

// mostGapColumns is how many problems fit the table of every solver's root gaps.
const mostGapColumns = 8

// rootGapTable has a row for each solver, for a sweep whose other tables have no room for all.
func (r *report) rootGapTable() table.Table {
	if len(r.brief.solvers) == len(r.Solvers) || len(r.Problems) > mostGapColumns || !slices.ContainsFunc(r.Solvers, hasRootBound) {
		return table.Table{}
	}
	t := table.Table{Name: "root-gaps", Title: "Every solver's root gap, in per cent, on " + r.subject(),
		Header: append([]string{"solver"}, lists.Map(r.Problems, func(p *runview.Problem) string { return p.Name })...),
		Notes:  []string{"A gap is the root bound's distance from the best design of any run." + r.medianNote()}}
	for _, s := range r.all.solvers {
		row := []string{s.Label}
		for _, p := range r.Problems {
			switch c := p.Cell(s); {
			case c == nil:
				row = append(row, notRun)
			case c.Any(r.Wrong) || c.Any(rootCutShort):
				row = append(row, remarked(gapText(c.Cost(p.RootGap).Median), r.Outcome(c.Runs)))
			default:
				row = append(row, gapText(c.Cost(p.RootGap).Median))
			}
		}
		t.Add(row...)
	}
	return withFootnotes(r.withSettingColumns(t))
}
