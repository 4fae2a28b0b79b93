// Package document is a report's content, whatever the medium. A Document opens with its Answer, and
// sections of details follow. Save writes it as one HTML page, with each table and plot as files of
// their own, and Print writes its main parts to a terminal.
package document

import (
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/table"
)

// Document is one page.
type Document struct {
	Title    string
	Name     string    // sets the LaTeX labels of its tables and plots apart from another report's, as in tab:Name:bounds. It may be empty.
	File     string    // the page's name; by default PageFile
	Alarms   []Section // what makes the answer doubtful, and so stands before it
	Answer   Answer
	Warnings []string
	Sections []Section
	Facts    []string // where the figures come from, at the foot
}

// Answer is what a reader sees first. It is meant to fit one screen: a few sentences,
// and under them each plot beside a table, or two plots.
type Answer struct {
	Sentences []string // the first is stressed
	Figures   []chart.Figure
	Tables    []table.Table
}

// Pair is what stands side by side in an Answer. Each list has at most one item.
type Pair struct {
	Figures []chart.Figure
	Tables  []table.Table
}

// Pairs puts the first plot with the first table, and so on.
func (a Answer) Pairs() []Pair {
	pairs := make([]Pair, max(len(a.Figures), len(a.Tables)))
	for i := range a.Figures {
		pairs[i].Figures = a.Figures[i : i+1]
	}
	for i := range a.Tables {
		pairs[i].Tables = a.Tables[i : i+1]
	}
	return pairs
}

// Section is a heading with its tables and plots.
type Section struct {
	Title   string
	Intro   string
	Tables  []table.Table // those with a Name are also saved
	Figures []chart.Figure
	Prose   bool // the tables hold sentences
	Wrapped bool // the tables' cells are long, and may take several lines of the page
	Printed bool // the tables go to the terminal too
}

// Add appends the sections that have something to show. It leaves out the plots that the Answer has.
func (d *Document) Add(sections ...Section) {
	for _, s := range sections {
		s.Tables = lists.Filter(s.Tables, func(t table.Table) bool { return len(t.Rows) > 0 })
		s.Figures = lists.Filter(s.Figures, func(f chart.Figure) bool {
			return !slices.ContainsFunc(d.Answer.Figures, func(shown chart.Figure) bool { return shown.Name == f.Name })
		})
		if len(s.Tables)+len(s.Figures) > 0 {
			d.Sections = append(d.Sections, s)
		}
	}
}

// Append adds another document's answer and sections after this one's. A file name or
// a heading that this one has already is numbered, so that neither replaces the other.
func (d *Document) Append(other Document) {
	tables, figures, titles := FileNames{}, FileNames{}, map[string]bool{}
	for _, s := range d.parts() {
		titles[s.Title] = true
		for _, t := range s.Tables {
			tables[t.Name] = true
		}
		for _, f := range s.Figures {
			figures[f.Name] = true
		}
	}
	opening := Section{Title: other.Title, Intro: strings.Join(other.Answer.Sentences, " "), Tables: other.Answer.Tables, Figures: other.Answer.Figures, Printed: true}
	for _, s := range append([]Section{opening}, other.Sections...) {
		if titles[s.Title] {
			s.Title += " 2"
		}
		for i, t := range s.Tables {
			if t.Name != "" {
				s.Tables[i].Name = tables.New(t.Name)
			}
		}
		for i, f := range s.Figures {
			s.Figures[i].Name = figures.New(f.Name)
		}
		d.Add(s)
	}
}

// PlotWarnings say what the plots' files cannot show.
func (d *Document) PlotWarnings() []string {
	var figures []chart.Figure
	for _, s := range d.parts() {
		figures = append(figures, s.Figures...)
	}
	return chart.Warnings(figures)
}

// parts is everything that has tables or plots, in the page's order.
func (d *Document) parts() []Section {
	return slices.Concat(d.Alarms, []Section{{Tables: d.Answer.Tables, Figures: d.Answer.Figures}}, d.Sections)
}
