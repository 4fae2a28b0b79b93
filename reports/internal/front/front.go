// Package front reports the best objective for each number of part designs: a table, the front with its
// proven band, who uses which design, and each point's design.
package front

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/solvers"
)

// Report is the front of a problem.
type Report struct {
	Problem *solvers.Problem
	solvers.Front
}

const (
	// PageFile differs from a sweep's page, so that a front may share a folder with one.
	PageFile = "front.html"
	// digits of an objective show a gap of a hundredth of the usual one.
	digits = 7
	// widestGroups is the most characters in which the table spells out a part's groups. Beyond, it counts them.
	widestGroups = 40
)

// Document is the page.
func (r Report) Document() document.Document {
	doc := document.Document{Title: "The front of " + filepath.Base(r.Problem.Name()), File: PageFile}
	doc.Name = strings.TrimSuffix(filepath.Base(r.Problem.Name()), filepath.Ext(r.Problem.Name()))
	doc.Answer = document.Answer{Sentences: r.Sentences()}
	if lines := r.frontPlot(); !lines.Empty() {
		doc.Answer.Figures = []chart.Figure{lines.Figure()}
		if gains := r.gainPlot(); !gains.Empty() {
			doc.Answer.Figures = append(doc.Answer.Figures, gains.Figure())
		}
	}
	doc.Add(document.Section{Title: "The points", Tables: []table.Table{r.Table()}}, r.usersSection())
	doc.Add(r.designSections()...)
	first := r.Points[0]
	doc.Facts = []string{fmt.Sprintf("The whole front took %s, %s and %s s. The file %s has every record.",
		words.Counted(int(first.Nodes), "node"), words.Counted(int(first.BlockSolves), "block solve"), numfmt.Short(first.Seconds, 3), RecordFile)}
	return doc
}

// found lists the points that have a design.
func (r Report) found() []solvers.FrontPoint {
	return lists.Filter(r.Points, func(p solvers.FrontPoint) bool { return p.Objective != nil })
}

// gain is how much better the second objective is than the first.
func (r Report) gain(from, to float64) float64 {
	if r.Problem.Maximizes() {
		return to - from
	}
	return from - to
}

// Sentences say what the front shows, and how far it is proved.
func (r Report) Sentences() []string {
	sentences := append(r.findings(), r.proof())
	if slices.ContainsFunc(r.Problem.Parts(), func(p solvers.Part) bool { return p.Cost > 0 }) {
		sentences = append(sentences, "The objectives leave the parts' costs out; quasisep solve weighs those.")
	}
	return sentences
}

// mostOfTheGain is the share of all that sharing less can gain, at which the front is said to flatten.
const mostOfTheGain = 0.9

func (r Report) findings() []string {
	found := r.found()
	switch {
	case len(found) == 0 && r.Proved():
		return []string{fmt.Sprintf("No design meets the constraints%s.", r.upTo())}
	case len(found) == 0:
		return []string{"No design was found."}
	}
	first, last := found[0], found[len(found)-1]
	lead := fmt.Sprintf("With %s the objective is %s", words.Counted(first.Designs, "part design"), numfmt.Digits(*first.Objective, digits))
	total := r.gain(*first.Objective, *last.Objective)
	if total <= 0 {
		return append([]string{lead + "."}, r.belowTheFirst(first)...)
	}
	sentences := []string{fmt.Sprintf("%s, and with %d it is %s.", lead, last.Designs, numfmt.Digits(*last.Objective, digits))}
	for _, p := range found {
		if share := r.gain(*first.Objective, *p.Objective) / total; share >= mostOfTheGain {
			if share < 1 {
				sentences = append(sentences, fmt.Sprintf("With %d designs you have %d %% of that gain.", p.Designs, int(100*share)))
			}
			break
		}
	}
	return append(sentences, r.belowTheFirst(first)...)
}

// upTo names the last point, unless no number of designs can do better.
func (r Report) upTo() string {
	if last := r.Points[len(r.Points)-1]; last.RootBound != nil {
		return fmt.Sprintf(" with at most %s", words.Counted(last.Designs, "part design"))
	}
	return ""
}

func (r Report) belowTheFirst(first solvers.FrontPoint) []string {
	switch before := first.Designs - r.Points[0].Designs; {
	case before == 0:
		return nil
	case r.Points[before-1].Status == solvers.Infeasible:
		return []string{"With fewer part designs, no design meets the constraints."}
	}
	return []string{"With fewer part designs, no design was found."}
}

var endings = map[solvers.Status]string{
	solvers.TimeLimit:   "the search reached its time limit",
	solvers.NodeLimit:   "the search reached its node limit",
	solvers.Interrupted: "the search was interrupted",
}

func (r Report) proof() string {
	open := lists.Filter(r.Points, func(p solvers.FrontPoint) bool { return !p.Status.Proved() })
	widest := 0.0
	for _, p := range r.Points {
		if p.Status != solvers.Infeasible {
			widest = max(widest, numfmt.OrNaN(p.Gap)) // NaN, once there is one, stays
		}
	}
	switch {
	case len(open) == 0 && widest > 0:
		return fmt.Sprintf("Every point is proved: no platform with as few designs is better by more than %s %%.", numfmt.Bound(100*widest, 2, true))
	case len(open) == 0:
		return "Every point is proved, over all platforms with as few designs."
	}
	why := endings[open[0].Status]
	if why == "" {
		why = open[0].Message
	}
	sentence := fmt.Sprintf("Not proved: %d of %s, since %s.", len(open), words.Counted(len(r.Points), "point"), why)
	if !math.IsNaN(widest) {
		sentence += fmt.Sprintf(" The widest gap is %s %%.", numfmt.Bound(100*widest, 2, true))
	}
	return sentence
}

// Table has a row for each point.
func (r Report) Table() table.Table {
	t := table.Table{
		Name: "front", Title: "The best objective for each number of part designs",
		Header: []string{"designs", "objective", "bound", "gap %", "gain", "status"},
	}
	parts := r.Problem.Parts()
	spelled := make([]bool, len(parts))
	for k, part := range parts {
		t.Header = append(t.Header, part.Name)
		spelled[k] = lists.All(r.Points, func(p solvers.FrontPoint) bool { return len(groupsText(p.Platform[part.Name])) <= widestGroups })
	}
	for i, p := range r.Points {
		gain := math.NaN()
		if i > 0 {
			gain = r.gain(numfmt.OrNaN(r.Points[i-1].Objective), numfmt.OrNaN(p.Objective))
		}
		row := []string{
			strconv.Itoa(p.Designs), numfmt.Digits(numfmt.OrNaN(p.Objective), digits), numfmt.Bound(numfmt.OrNaN(p.Bound), digits, r.Problem.Maximizes()),
			numfmt.Short(100*numfmt.OrNaN(p.Gap), 2), numfmt.Short(gain, 3), string(p.Status),
		}
		for k, part := range parts {
			switch groups := p.Platform[part.Name]; {
			case groups == nil:
				row = append(row, table.Missing)
			case spelled[k]:
				row = append(row, groupsText(groups))
			default:
				row = append(row, words.Counted(len(groups), "design"))
			}
		}
		t.Add(row...)
	}
	t.Notes = []string{"No platform with at most that many designs passes the bound. The gain is over the row before."}
	if slices.Contains(spelled, true) {
		t.Notes[0] += " The blocks within one pair of brackets share a design."
	}
	return t
}

func groupsText(groups [][]int) string {
	return strings.Join(lists.Map(groups, func(group []int) string { return "(" + blockRanges(group) + ")" }), " ")
}

func blockRanges(numbers []int) string {
	return textfile.FormatRanges(lists.Map(numbers, func(number int) int { return number - 1 }))
}
