package document

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/table"
)

const terminalRows = 64 // of one table

// Print writes the alarms, the sections marked Printed and the answer to a terminal, and says where
// in dir the page is. The answer comes last, since a terminal shows the end of a long output.
func (d *Document) Print(w io.Writer, dir string) error {
	var out strings.Builder
	printed := lists.Filter(d.Sections, func(s Section) bool { return s.Printed })
	for _, s := range slices.Concat(printed, []Section{{Tables: d.Answer.Tables}}, d.Alarms) {
		for _, t := range s.Tables {
			if err := printTable(&out, t, s.Prose); err != nil {
				return err
			}
		}
	}
	for _, warning := range d.PlotWarnings() {
		out.WriteString(table.Paragraph("warning: "+warning, "") + "\n")
	}
	for _, sentence := range d.Answer.Sentences {
		out.WriteString(table.Paragraph(sentence, ""))
	}
	fmt.Fprintf(&out, "\nReport: %s\n", table.Printable(filepath.Join(dir, d.page())))
	_, err := io.WriteString(w, out.String())
	return err
}

func printTable(out *strings.Builder, t table.Table, prose bool) error {
	t = shortened(t, terminalRows)
	notes := t.Notes
	t.Notes = nil
	if prose {
		printProse(out, t)
	} else if err := t.Text(out); err != nil {
		return err
	}
	for _, note := range notes {
		out.WriteString(table.Paragraph(note, ""))
	}
	out.WriteString("\n")
	return nil
}

// printProse writes each row as a heading, from its first two cells, and paragraphs.
func printProse(out *strings.Builder, t table.Table) {
	out.WriteString(table.Printable(t.Title) + "\n")
	for _, row := range t.Rows {
		out.WriteString("* " + table.Paragraph(row[0]+": "+row[1], "  ")[2:])
		for _, cell := range row[2:] {
			out.WriteString(table.Paragraph(cell, "    "))
		}
	}
}

// shortened keeps a table's first rows, and says where the rest is.
func shortened(t table.Table, rows int) table.Table {
	if len(t.Rows) <= rows {
		return t
	}
	file := ResultsFile
	if t.Name != "" {
		file = tablesFolder + "/" + t.Name + ".csv"
	}
	t.Notes = slices.Insert(slices.Clone(t.Notes), 0, fmt.Sprintf("These are the first %d of %d rows; %s has all.", rows, len(t.Rows), file))
	t.Rows = t.Rows[:rows]
	return t
}
