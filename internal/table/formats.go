package table

import (
	"encoding/csv"
	"fmt"
	"html"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"
)

// Text writes the table for a terminal.
func (t Table) Text(w io.Writer) error {
	var out strings.Builder
	if t.Title != "" {
		out.WriteString(Printable(t.Title) + "\n")
	}
	if err := t.flat().folded().render(&out, renderer.NewBlueprint(), func(text string) string { return text }); err != nil {
		return err
	}
	for _, note := range t.Notes {
		out.WriteString(Printable(note) + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// Markdown writes the table as GitHub shows it.
func (t Table) Markdown(w io.Writer) error {
	var out strings.Builder
	if t.Title != "" {
		out.WriteString("### " + EscapeMarkdown(t.Title) + "\n\n")
	}
	if err := t.flat().render(&out, renderer.NewMarkdown(), EscapeMarkdown); err != nil {
		return err
	}
	for _, note := range t.Notes {
		out.WriteString("\n" + EscapeMarkdown(note) + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func (t Table) render(w io.Writer, style tw.Renderer, escape func(string) string) error {
	var align tw.Alignment
	for _, right := range t.numeric() {
		align = append(align, either(right, tw.AlignRight, tw.AlignLeft))
	}
	writer := tablewriter.NewTable(w, tablewriter.WithRenderer(style), tablewriter.WithAlignment(align),
		tablewriter.WithHeaderAutoFormat(tw.Off), // it would rewrite names
		tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone))
	writer.Header(t.escaped(t.Header, escape))
	for _, row := range t.Rows {
		if err := writer.Append(t.escaped(row, escape)); err != nil {
			return err
		}
	}
	return writer.Render()
}

var markdown = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "]", `\]`,
	"~", `\~`, "$", `\$`, "#", `\#`, "<", "&lt;", ">", "&gt;", "&", "&amp;")

// EscapeMarkdown returns Markdown that shows the text as it is, on one line.
func EscapeMarkdown(text string) string { return markdown.Replace(Printable(text)) }

// CSV writes the header and the rows. A cell that a spreadsheet would take
// for a formula gets a leading apostrophe; numbers stay numbers.
func (t Table) CSV(w io.Writer) error {
	if t.Full != nil {
		return t.Full.CSV(w)
	}
	return t.StreamCSV(w, slices.Values(t.Rows))
}

// StreamCSV is CSV for rows that are too many to hold.
func (t Table) StreamCSV(w io.Writer, rows iter.Seq[[]string]) error { return t.stream(w, rows, ',') }

// StreamTSV is StreamCSV with tabs between the columns.
func (t Table) StreamTSV(w io.Writer, rows iter.Seq[[]string]) error { return t.stream(w, rows, '\t') }

func (t Table) stream(w io.Writer, rows iter.Seq[[]string], separator rune) error {
	writer := csv.NewWriter(w)
	writer.Comma = separator
	_ = writer.Write(t.escaped(t.flat().Header, escapeCSV)) // Error returns the first failure
	for row := range rows {
		_ = writer.Write(t.escaped(row, escapeCSV))
	}
	writer.Flush()
	return writer.Error()
}

func escapeCSV(text string) string {
	text = Printable(text)
	if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@", rune(start[0])) && !isNumber(text) {
		return "'" + text
	}
	return text
}

// HTML returns a table element, without the title and the notes. Numeric cells have the class "n".
func (t Table) HTML() string {
	var out strings.Builder
	numeric := t.numeric()
	writeRow := func(tag string, row []string) {
		out.WriteString("<tr>")
		for c, cell := range t.escaped(row, func(text string) string { return html.EscapeString(Printable(text)) }) {
			fmt.Fprintf(&out, "<%s%s>%s</%[1]s>", tag, either(numeric[c], ` class="n"`, ""), cell)
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString("<table><thead>")
	if len(t.Groups) > 0 {
		out.WriteString(`<tr class="groups">`)
		for c := 0; c < len(t.Header); {
			span := 1
			for c+span < len(t.Header) && t.group(c+span) == t.group(c) {
				span++
			}
			fmt.Fprintf(&out, `<th colspan="%d">%s</th>`, span, html.EscapeString(Printable(t.group(c))))
			c += span
		}
		out.WriteString("</tr>\n")
	}
	writeRow("th", t.Header)
	out.WriteString("</thead><tbody>\n")
	for _, row := range t.Rows {
		writeRow("td", row)
	}
	out.WriteString("</tbody></table>")
	return out.String()
}

func either[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}
