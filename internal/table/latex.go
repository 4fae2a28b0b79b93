package table

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
)

// The room that the usual document classes give, at least, in points.
const (
	columnWidth = 220 // one of two columns
	textWidth   = 340 // a page of one column
	spreadWidth = 450 // both of two columns
	pageHeight  = 520
)

const (
	// latexType has a fixed size, since the widths were measured in it.
	latexType = `\fontsize{8}{10}\selectfont\frenchspacing\setlength{\tabcolsep}{4pt}`
	rule      = "\\hline\\noalign{\\vskip2pt}\n"
	// mostEnlarged keeps a plot's type from growing larger than the text's.
	mostEnlarged = 1.25
	// frameHeight is what a tabular's rules and the space after it take.
	frameHeight = 20
	// captionScale is the size of a caption's type, at most, as a multiple of the table's.
	captionScale = 1.5
	// waitingFloats is how many parts of a long table may wait for a page. LaTeX holds a few dozen in all.
	waitingFloats = 10
)

// LaTeX writes the table as a float with a caption and a label, or as several if it is longer than a page.
// It needs no package. A table that does not fit one of two columns spans both.
func (t Table) LaTeX(w io.Writer) error {
	l := t.layout()
	if parts := l.fit(columnWidth); len(parts) == 1 {
		return writeLaTeX(w, t.floats("table", parts, columnWidth))
	}
	return writeLaTeX(w, byWidth(`\textwidth`, []float64{textWidth, spreadWidth}, l, func(parts []part, width float64) string {
		return t.floats("table*", parts, width)
	}))
}

// Tabular writes the table and its notes without a float or a caption, fitted to the line in which it is put.
func (t Table) Tabular(w io.Writer) error {
	body := byWidth(`\linewidth`, []float64{columnWidth, textWidth, spreadWidth}, t.layout(), func(parts []part, _ float64) string {
		return joinTabulars(tabulars(parts, pageHeight))
	})
	return writeLaTeX(w, `\ifvmode\smallskip\fi\begingroup`+latexType+"\n"+body+t.latexNotes()+"\\endgroup\n")
}

func writeLaTeX(w io.Writer, code string) error {
	if strings.Contains(code, cyrillicCommand) {
		code = cyrillicDefinition + "%\n" + code
	}
	_, err := io.WriteString(w, code)
	return err
}

// byWidth writes the table for each of the rising widths, and lets LaTeX choose by the given length.
// It stops at the first width at which the table stands upright and whole, with no cell wrapped.
func byWidth(length string, widths []float64, l layout, write func(parts []part, width float64) string) string {
	parts := l.fit(widths[0])
	code := write(parts, widths[0])
	if len(widths) == 1 || l.upright.columns.least() <= widths[0] && lists.All(parts[0], func(c column) bool { return c.width >= c.plain }) {
		return code
	}
	return fmt.Sprintf("\\ifdim%s<%.0fpt\n%s\\else\n%s\\fi\n", length, widths[1], code, byWidth(length, widths[1:], l, write))
}

// tabular is the code of one tabular environment.
type tabular struct {
	code   string
	height float64
}

// tabulars writes the parts, each cut between rows into tabulars of at most the given height.
func tabulars(parts []part, height float64) (all []tabular) {
	for _, p := range parts {
		if len(p) == 0 {
			continue
		}
		alignment := strings.Join(lists.Map(p, func(c column) string { return either(c.right, "r", "l") }), "")
		head := fmt.Sprintf("\\begin{tabular}{@{}%s@{}}\n%s%s%[2]s", alignment, rule, p.groupsRow()+p.row(0))
		for row, rows := 1, len(p[0].cells); ; {
			var body strings.Builder
			used := frameHeight + p.groupsHeight() + p.height(0)
			for ; row < rows && (body.Len() == 0 || used+p.height(row) <= height); row++ {
				body.WriteString(p.row(row))
				used += p.height(row)
			}
			all = append(all, tabular{head + body.String() + "\\hline\n\\end{tabular}", used})
			if row == rows {
				break
			}
		}
	}
	return all
}

func (p part) row(row int) string {
	cells := lists.Map(p, func(c column) string {
		return c.cells[row].code(c.width, either(c.right, `\raggedleft`, `\raggedright`), either(row == 0, "b", "t"))
	})
	return strings.Join(cells, " & ") + " \\\\\n"
}

// groupsRow is the line of groups, each with a rule under it, if the part has any.
func (p part) groupsRow() string {
	if p.groupsHeight() == 0 {
		return ""
	}
	var cells, rules []string
	first := 1
	for _, span := range p.spans() {
		last, code := first+len(span)-1, ""
		if group := span[0].group; group != "" {
			alignment := either(first == 1, "@{}", "") + either(len(span) > 1, "c", either(span[0].right, "r", "l")) + either(last == len(p), "@{}", "")
			code = fmt.Sprintf(`\multicolumn{%d}{%s}{%s}`, len(span), alignment, newCell(group).code(span.width(), `\centering`, "b"))
			rules = append(rules, fmt.Sprintf(`\multicolumn{%d}{%s}{\hrulefill}`, len(span), alignment))
		} else {
			rules = append(rules, "")
		}
		cells, first = append(cells, code), last+1
	}
	return strings.Join(cells, " & ") + " \\\\[-7pt]\n" + strings.Join(rules, " & ") + " \\\\[-1pt]\n"
}

func joinTabulars(all []tabular) string {
	return strings.Join(lists.Map(all, func(t tabular) string { return `\noindent` + t.code + "%\n" }), "\\par\\medskip\n")
}

// floats puts as many tabulars into each float as a page holds. Every float has the notes, since it may be read alone.
func (t Table) floats(environment string, parts []part, width float64) string {
	title := newCell(t.Title + " (continued)")
	room := pageHeight - captionScale*lineHeight*float64(title.lines(width/captionScale)+1)
	for _, note := range t.Notes {
		room -= lineHeight * (float64(newCell(note).lines(width)) + 0.5)
	}
	room = max(room, pageHeight/4)
	var out strings.Builder
	for page, rest := 0, tabulars(parts, room); len(rest) > 0; page++ {
		count, used := 1, rest[0].height
		for ; count < len(rest) && used+rest[count].height <= room; count++ {
			used += rest[count].height
		}
		if page > 0 && page%waitingFloats == 0 {
			out.WriteString("\\clearpage\n")
		}
		fmt.Fprintf(&out, "\\begin{%s}[!tbp]\n%s\\smallskip\\centering%s\n%s%s\\end{%[1]s}\n",
			environment, t.caption(page > 0), latexType, joinTabulars(rest[:count]), t.latexNotes())
		rest = rest[count:]
	}
	return out.String()
}

// caption gives a continued table the number of its first part.
func (t Table) caption(continued bool) string {
	title := cmp.Or(t.Title, t.Name)
	if continued {
		return `\addtocounter{table}{-1}` + caption(t.Name, title+" (continued)") + "\n"
	}
	return fmt.Sprintf("%s\\label{%s}\n", caption(t.Name, title), cmp.Or(t.Label, "tab:"+t.Name))
}

// caption is a caption of any text. A list of tables comes before the definition of Cyrillic letters, so it gets the name for those.
func caption(name, text string) string {
	const loose = "\\setlength{\\emergencystretch}{\\linewidth}\n" // so that no word sticks out of a justified line
	code, listed := newCell(text).paragraph(longestWord), ""
	if strings.Contains(code, cyrillicCommand) {
		listed = "[" + newCell(name).paragraph(longestWord) + "]"
	}
	return loose + `\caption` + listed + "{" + code + "}"
}

// FigureLaTeX writes a float for the picture name.pdf, which must lie beside the file that is written. It needs the package graphicx.
// Width is the picture's own, in points. One that is wider than a column spans both of two.
func FigureLaTeX(w io.Writer, name, label, text string, width float64) error {
	const float = `\begin{%s}[!tbp]
\edef\PlotFolder{\ifx\CurrentFilePath\empty\else\CurrentFilePath/\fi}
\centerline{\includegraphics[width=%s,height=0.7\textheight,keepaspectratio]{\PlotFolder %s.pdf}}
%s\label{%s}
\end{%[1]s}
`
	fitted := fmt.Sprintf(`\ifdim\linewidth>%.0fpt %.0[1]fpt\else\linewidth\fi`, width*mostEnlarged)
	return writeLaTeX(w, fmt.Sprintf(float, either(width > columnWidth, "figure*", "figure"), fitted, name, caption(name, text), label))
}

// latexNotes are left out of a document that defines \NoTableNotes, whose author explains the tables in the captions.
func (t Table) latexNotes() string {
	if len(t.Notes) == 0 {
		return ""
	}
	notes := lists.Map(t.Notes, func(note string) string { return `\smallskip{}` + newCell(note).paragraph(longestWord) + "\\par\n" })
	return "\\ifdefined\\NoTableNotes\\else\\par\\raggedright\n" + strings.Join(notes, "") + "\\fi\n"
}
