package document

import (
	_ "embed"
	"html/template"
	"io"
	"path"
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
	answerRows = 10    // of the table beside the first plot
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
		"format":      func(file string) string { return strings.ToUpper(path.Ext(file)[1:]) },
		"open":        func(count int) int { return min(count, openItems) },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return page.Execute(w, d)
}
