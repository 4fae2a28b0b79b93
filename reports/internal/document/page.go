package document

import (
	_ "embed"
	"html/template"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
)

var (
	//go:embed page/page.html
	pageTemplate string
	//go:embed page/page.css
	pageStyle string
	//go:embed page/page.js
	pageScript string
)

const (
	pageRows   = 20000 // of one table; the script shows them a page at a time
	answerRows = 20    // of the table beside the first plot
	openItems  = 4     // tables or plots of one section; the rest are folded away
)

// html writes the page, which needs no other file. The packages table and chart escape what they are given.
func (d *Document) html(w io.Writer) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"style":       func() template.CSS { return template.CSS(pageStyle) },
		"script":      func() template.JS { return template.JS(pageScript) },
		"text":        table.Printable,
		"anchor":      words.Slug,
		"shortened":   func(t table.Table) table.Table { return shortened(t, pageRows) },
		"brief":       func(t table.Table) table.Table { return shortened(t, answerRows) },
		"grid":        func(t table.Table) template.HTML { return template.HTML(t.HTML()) },
		"picture":     func(f chart.Figure) template.HTML { return template.HTML(f.SVG()) },
		"tableFiles":  tableFiles,
		"figureFiles": figureFiles,
		"format":      formatName,
		"open":        func(count int) int { return min(count, openItems) },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	shown := *d
	shown.Warnings = slices.Concat(d.Warnings, d.PlotWarnings())
	return page.Execute(w, shown)
}

// formatName is the text of the link to a table's or a plot's file.
func formatName(file string) string {
	if strings.HasSuffix(file, table.TabularEnding) {
		return "TABULAR"
	}
	return strings.ToUpper(path.Ext(file)[1:])
}
