package table

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/internal/atomicfile"
)

func TestNamesStayText(t *testing.T) {
	names := Table{Title: "<b>a|b_%", Header: []string{"lp_solves", "value"}, Notes: []string{"<b>"}}
	names.Add("<b>a|b_%", "-1.5e-3")
	names.Add("=1+1", "+2")
	names.Add("[x]\x1b[2J\nnext")
	names.Add(" -2+3", "-Inf")
	html := func(w io.Writer) error { _, err := io.WriteString(w, names.HTML()); return err }
	for format, test := range map[string]struct {
		write     func(io.Writer) error
		want, not []string
	}{
		"text":     {names.Text, []string{"lp_solves", "│ <b>a|b_%", "[2J next"}, nil},
		"markdown": {names.Markdown, []string{`| &lt;b&gt;a\|b\_%`, `lp\_solves`, "-:|"}, []string{"<b>"}},
		"csv":      {names.CSV, []string{"<b>a|b_%,-1.5e-3\n", "'=1+1,+2\n", "' -2+3,'-Inf"}, []string{"\n=1"}},
		"latex":    {names.LaTeX, []string{`\textless{}b\textgreater{}a\textbar{}b\_\% &`, "\n{[}x{]}", "{@{}lr@{}}"}, []string{"<b>"}},
		"html":     {html, []string{"<td>&lt;b&gt;a|b_%</td>", `<td class="n">+2</td>`}, []string{"<b>"}},
	} {
		var out strings.Builder
		if err := test.write(&out); err != nil {
			t.Fatal(err)
		}
		for _, want := range test.want {
			if !strings.Contains(out.String(), want) {
				t.Errorf("%s lacks %q:\n%s", format, want, out.String())
			}
		}
		for _, not := range append(test.not, "\x1b") {
			if strings.Contains(out.String(), not) {
				t.Errorf("%s has %q:\n%s", format, not, out.String())
			}
		}
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	if err := (Table{Name: "t", Header: []string{"old"}}).Save(dir); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "t.csv")
	err := atomicfile.Stream(path, func(w io.Writer) error { _, _ = io.WriteString(w, "new"); return errors.New("failed") })
	content, _ := os.ReadFile(path)
	files, _ := os.ReadDir(dir)
	if err == nil || string(content) != "old\n" || len(files) != len(Endings) {
		t.Errorf("error %v, content %q, %d files", err, content, len(files))
	}
}

func TestWideTableIsFoldedForTheTerminal(t *testing.T) {
	wide := Table{Header: []string{"a long title", "first", "second"}}
	wide.Add("1", strings.Repeat("word ", 30), strings.Repeat("more ", 30))
	var out strings.Builder
	if err := wide.Text(&out); err != nil {
		t.Fatal(err)
	}
	first, _, _ := strings.Cut(out.String(), "\n")
	if len([]rune(first)) > 110 || strings.Count(out.String(), "word") != 30 || strings.Count(out.String(), "more") != 30 {
		t.Errorf("it is too wide, or has lost words:\n%s", out.String())
	}
}

func TestGroupsAndTheFullTable(t *testing.T) {
	short := Table{Header: []string{"n", "bound", "gap"}, Groups: []string{"", "a<b", "a<b"}, Rows: [][]string{{"1", "2", "3"}}}
	full := short
	full.Rows = [][]string{{"1", "2", "3"}, {"4", "5", "6"}}
	short.Full = &full
	var out strings.Builder
	if err := errors.Join(short.CSV(&out), short.Text(&out), short.Tabular(&out)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"n,a<b bound,a<b gap\n1,2,3\n4,5,6\n", "│ a<b bound │", `\multicolumn{2}{c@{}}{a\textless{}b}`, `<th colspan="2">a&lt;b</th>`} {
		if got := out.String() + short.HTML(); !strings.Contains(got, want) || strings.Count(got, "5") != 1 {
			t.Errorf("%q is missing, or the full table is shown:\n%s", want, got)
		}
	}
}
