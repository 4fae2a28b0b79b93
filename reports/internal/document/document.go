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
	File     string    // the page's name; by default PageFile
	Alarms   []Section // what makes the answer doubtful, and so stands before it
	Answer   Answer
	Warnings []string
	Sections []Section
	Facts    []string // where the figures come from, at the foot
}

// Answer is what a reader sees first. It is meant to fit one screen: a few sentences,
// and under them one plot beside one table, or two plots.
type Answer struct {
	Sentences []string // the first is stressed
	Figures   []chart.Figure
	Tables    []table.Table
}

// Section is a heading with its tables and plots.
type Section struct {
	Title   string
	Intro   string
	Tables  []table.Table // those with a Name are also saved
	Figures []chart.Figure
	Prose   bool // the tables hold sentences
	Printed bool // the tables go to the terminal too
}

// Add appends the sections that have something to show.
func (d *Document) Add(sections ...Section) {
	for _, s := range sections {
		s.Tables = lists.Filter(s.Tables, func(t table.Table) bool { return len(t.Rows) > 0 })
		if len(s.Tables)+len(s.Figures) > 0 {
			d.Sections = append(d.Sections, s)
		}
	}
}

// Append adds another document's answer and sections after this one's.
func (d *Document) Append(other Document) {
	d.Add(Section{Title: other.Title, Intro: strings.Join(other.Answer.Sentences, " "), Tables: other.Answer.Tables, Figures: other.Answer.Figures, Printed: true})
	d.Add(other.Sections...)
}

// parts is everything that has tables or plots, in the page's order.
func (d *Document) parts() []Section {
	return slices.Concat(d.Alarms, []Section{{Tables: d.Answer.Tables, Figures: d.Answer.Figures}}, d.Sections)
}
