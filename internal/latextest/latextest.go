// Package latextest compiles saved tables and plots with pdflatex, as an author would, for tests.
package latextest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/internal/table"
)

// TwoColumns is the narrowest of the standard classes' layouts.
const TwoColumns = `\documentclass[a4paper,twocolumn]{article}`

// Need skips the test on a machine without pdflatex.
func Need(t *testing.T) {
	t.Helper()
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not installed")
	}
}

// Tables returns a document's body with every table in the folder: as its float, and bare within the author's own.
// A bare table that is longer than a page stands in the running text, as the manual advises.
func Tables(t *testing.T, folder string) string {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(folder, "*"+table.TabularEnding))
	if len(files) == 0 {
		t.Fatalf("%s has no table", folder)
	}
	var body strings.Builder
	for _, bare := range files {
		bare = filepath.ToSlash(bare)
		fmt.Fprintf(&body, `\input{%s.tex}
\setbox0\vbox{\input{%s}}
\ifdim\dimexpr\ht0+\dp0<0.9\textheight \begin{table}\caption{Mine}\centering\input{%[2]s}\end{table}
\else \clearpage\input{%[2]s}\fi
\clearpage
`, strings.TrimSuffix(bare, table.TabularEnding), bare)
	}
	return body.String()
}

var fault = regexp.MustCompile(`(?m)^(!|Overfull|Missing character|LaTeX Warning: Float too large|LaTeX Font Warning).*\n.*\n.*`)

// Compile fails the test on an error, on anything that sticks out of its box or page, and on a missing character.
// It returns the path of the PDF.
func Compile(t *testing.T, preamble, body string) string {
	t.Helper()
	dir := t.TempDir()
	source := preamble + "\n\\begin{document}\n" + body + "\\end{document}\n"
	if err := os.WriteFile(filepath.Join(dir, "note.tex"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "pdflatex", "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "note.tex")
	command.Dir = dir
	err := command.Run()
	log, _ := os.ReadFile(filepath.Join(dir, "note.log")) // without one, err says why
	if faults := fault.FindAllString(string(log), 5); err != nil || faults != nil {
		t.Fatalf("pdflatex with %s: %v\n%s", preamble, err, strings.Join(faults, "\n\n"))
	}
	return filepath.Join(dir, "note.pdf")
}

// Report compiles all tables and plots of a report's folder in two columns.
func Report(t *testing.T, folder string) {
	t.Helper()
	body := Tables(t, filepath.Join(folder, "tables"))
	plots, _ := filepath.Glob(filepath.Join(folder, "plots", "*.tex"))
	for _, plot := range plots {
		body += `\input{` + filepath.ToSlash(plot) + "}\\clearpage\n"
	}
	Compile(t, TwoColumns+`\usepackage{graphicx}`, body)
}

// Text returns the words of a PDF, and fails the test unless all its fonts are embedded. It skips the test without Poppler's tools.
func Text(t *testing.T, pdf string) string {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not installed")
	}
	fonts, err := exec.CommandContext(t.Context(), "pdffonts", pdf).Output()
	if notEmbedded := regexp.MustCompile(`no +(yes|no) +(yes|no) +\d`); err != nil || notEmbedded.Match(fonts) {
		t.Fatalf("%v\n%s", err, fonts)
	}
	text, err := exec.CommandContext(t.Context(), "pdftotext", pdf, "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
