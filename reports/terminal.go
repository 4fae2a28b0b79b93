package reports

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/table"
)

const (
	terminalRows  = 64
	terminalWidth = 100 // of sentences
)

func (d *document) print(w io.Writer, page string) error {
	var out strings.Builder
	for _, s := range d.Sections {
		if !s.Printed {
			continue
		}
		for _, t := range s.Tables {
			t = shortened(t, terminalRows)
			notes := t.Notes
			t.Notes = nil
			if s.Prose {
				printProse(&out, t)
			} else if err := t.Text(&out); err != nil {
				return err
			}
			for _, note := range notes {
				out.WriteString(wrap(note, ""))
			}
			out.WriteString("\n")
		}
	}
	fmt.Fprintf(&out, "Report: %s\n", table.Printable(page))
	_, err := io.WriteString(w, out.String())
	return err
}

// printProse writes each row as a heading, from its first two cells, and paragraphs.
func printProse(out *strings.Builder, t table.Table) {
	out.WriteString(table.Printable(t.Title) + "\n")
	for _, row := range t.Rows {
		out.WriteString("* " + wrap(row[0]+": "+row[1], "  ")[2:])
		for _, cell := range row[2:] {
			out.WriteString(wrap(cell, "    "))
		}
	}
}

func wrap(text, indent string) string {
	if text == "" {
		return ""
	}
	return indent + strings.Join(table.Wrap(table.Printable(text), terminalWidth-len(indent)), "\n"+indent) + "\n"
}

// shortened keeps a table's first rows, and says where the rest is.
func shortened(t table.Table, rows int) table.Table {
	if len(t.Rows) <= rows {
		return t
	}
	file := resultsFile
	if t.Name != "" {
		file = tablesFolder + "/" + t.Name + ".csv"
	}
	t.Notes = slices.Insert(slices.Clone(t.Notes), 0, fmt.Sprintf("These are the first %d of %d rows; %s has all.", rows, len(t.Rows), file))
	t.Rows = t.Rows[:rows]
	return t
}
