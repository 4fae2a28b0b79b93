package table

import (
	"fmt"
	"io"
	"strings"
)

// A bracket or star at a row's start would be read as an argument of the \\ before it.
var latex = strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`,
	"_", `\_`, "~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}", "--", "-{}-{}", "`", `\textasciigrave{}`, `"`, `\texttt{"}`,
	"≤", `$\le$`, "≥", `$\ge$`, "−", "$-$", "η", `$\eta$`, "\uFFFD", "?")

func escapeLaTeX(text string) string { return latex.Replace(Printable(text)) }

// What a page holds, in characters and rows of small type.
const (
	latexWidth    = 110
	latexSentence = 40 // a column wider than this may be wrapped
	latexRows     = 48
)

// LaTeX writes table environments that need no package: one for each page of rows.
// A table that is wider than the text is centred over both margins.
func (t Table) LaTeX(w io.Writer) error {
	var out strings.Builder
	columns, size := t.latexColumns()
	writeRow := func(row []string) { fmt.Fprintf(&out, "%s \\\\\n", strings.Join(t.escaped(row, escapeLaTeX), " & ")) }
	for first := 0; first == 0 || first < len(t.Rows); first += latexRows {
		out.WriteString(either(first == 0, "", "\\clearpage\n") + "\\begin{table}\n")
		if t.Title != "" {
			fmt.Fprintf(&out, "\\caption{%s%s}\n", escapeLaTeX(t.Title), either(first == 0, "", " (continued)"))
		}
		fmt.Fprintf(&out, "%s\\setlength{\\tabcolsep}{3pt}\\smallskip\n\\makebox[\\linewidth]{%%\n\\begin{tabular}{%s}\n\\hline\n", size, columns)
		writeRow(t.Header)
		out.WriteString("\\hline\n")
		for _, row := range t.Rows[first:min(first+latexRows, len(t.Rows))] {
			writeRow(row)
		}
		out.WriteString("\\hline\n\\end{tabular}}\n")
		for _, note := range t.Notes {
			fmt.Fprintf(&out, "\\par\\smallskip{}%s\n", escapeLaTeX(note))
		}
		out.WriteString("\\end{table}\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// latexColumns gives the tabular's columns and the size of type in which they fit a page.
func (t Table) latexColumns() (columns, size string) {
	widths := t.widths(t.Header)
	rigid, sentences := 0, 0
	for _, width := range widths {
		if width > latexSentence {
			sentences++
		} else {
			rigid += width + 1
		}
	}
	share := max(latexSentence*3/4, (latexWidth-rigid)/max(sentences, 1))
	for c, right := range t.numeric() {
		if widths[c] > latexSentence {
			columns += fmt.Sprintf("p{%dem}", min(widths[c]+1, share)/2)
		} else {
			columns += either(right, "r", "l")
		}
	}
	return columns, either(rigid+sentences*share <= latexWidth, `\footnotesize`, `\scriptsize`)
}
