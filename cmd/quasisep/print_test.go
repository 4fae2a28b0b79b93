package main

import (
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/internal/latextest"
)

// shortened gives every run of an experiment a moment only, and keeps its solvers and seeds.
// A tuning can judge only runs that end, so it gets a small problem instead.
func shortened(experiment template) string {
	text, limit := string(experiment.text), "0.02"
	replace := func(key, line string) { text = regexp.MustCompile(`(?m)^`+key+` *=.*$`).ReplaceAllString(text, line) }
	if replace("time_limit", ""); experiment.command == "tune" {
		replace("family", `family = "generated"`)
		replace("sizes", "sizes = [2]")
		text, limit = strings.Replace(text, "sizes = [2]", "sizes = [1]", 1), "10" // the search's own, before the held-out one
	}
	if !strings.Contains(text, "\n[run]") {
		text += "\n[run]"
	}
	return strings.Replace(text, "\n[run]", "\n[run]\ntime_limit = "+limit+"\n", 1)
}

func TestEveryTemplatesTablesAndPlotsFitTwoColumns(t *testing.T) {
	latextest.Need(t)
	for _, template := range templates() {
		if template.command == "solve" {
			continue
		}
		t.Run(template.name, func(t *testing.T) {
			out := t.TempDir()
			var log strings.Builder
			if run(t.Context(), []string{template.command, write(t, "short.toml", shortened(template)), "--out", out}, io.Discard, &log) > 1 {
				t.Fatal(&log)
			}
			latextest.Report(t, out)
		})
	}
}

// The command compare prints Markdown, and its tables for print are the report on the runs that it keeps.
func TestAReportOnTwoComparedFoldersFitsTwoColumns(t *testing.T) {
	latextest.Need(t)
	out := t.TempDir()
	quasisep(t, 0, "report", "testdata/format-1/results", "testdata/released/results", "--out", out)
	latextest.Report(t, out)
}

func TestAFrontWithNamesInAnyScriptIsFitForPrint(t *testing.T) {
	const problem = `models.m = { minimize = "(x - a)^2", parameters.a = 1, variables.x = [0, 9] }
		blocks = [{ model = "m", parameters.a = [1, 2, 5], name = ["Балка", "Łódź Šířka", "σ Δp Träger"] }]
		parts."Ось_1 & co".variables = ["x"]`
	out := t.TempDir()
	if _, log := quasisep(t, 0, "front", write(t, "p.toml", strings.Replace(problem, "Балка", "梁", 1)), "--out", out); !strings.Contains(log, `lacks the characters "梁"`) {
		t.Errorf("a name that cannot be drawn gets no warning: %s", log)
	}
	if _, log := quasisep(t, 0, "front", write(t, "p.toml", problem), "--out", out); strings.Contains(log, "warning") {
		t.Error(log)
	}
	latextest.Need(t)
	latextest.Report(t, out)
	parts, _ := filepath.Glob(filepath.Join(out, "plots", "front-part-*.pdf"))
	if len(parts) != 1 {
		t.Fatalf("the parts' plots are %v", parts)
	}
	text := latextest.Text(t, parts[0])
	for want, drawn := range map[string]bool{"Балка": true, "Łódź Šířka": true, "σ Δp Träger": true, "The designs of": false} {
		if strings.Contains(text, want) != drawn {
			t.Errorf("%q in the PDF, want %v:\n%s", want, drawn, text)
		}
	}
}
