package table_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/internal/latextest"
	"github.com/quasisep/quasisep/internal/table"
)

var awkwardTexts = []string{
	"1", "-1.2345678e-05", "> 60", "0.34 (0.31 to 0.42)", "", "optimal", "paper step_a=20 step_b=50 iterations=40",
	"cases/library/a_very_long_name_of_a_problem_with_no_blank_at_all.nl", strings.Repeat("W", 40), strings.Repeat("boo", 20),
	"Балка Щёлково Їжак ў", "Łódź Šířka Gęś Ærø İı ș ő đ Việt ế", "σ Δp Träger άλφα ΐ", "梁 😀 ≤ ≥ − … ° µ² †",
	`\input{x} \fi $ & # ^ _ ~ % "q" <a> | [b] * -- !` + "`", strings.Repeat("A sentence of some words. ", 8),
}

func randomTable(name string, rows, columns int, random *rand.Rand) table.Table {
	pick := func() string { return awkwardTexts[random.IntN(len(awkwardTexts))] }
	t := table.Table{Name: name, Title: pick() + " " + pick(), Notes: []string{pick(), pick()}}
	for range columns {
		t.Header = append(t.Header, pick())
	}
	for columns%3 == 0 && len(t.Groups) < columns {
		t.Groups = append(t.Groups, slices.Repeat([]string{pick()}, 1+random.IntN(3))...)
	}
	for range rows {
		var row []string
		for range columns {
			row = append(row, pick())
		}
		t.Add(row...)
	}
	return t
}

// everyCharacter has a row for each character, repeated so that a width that is too small adds up.
func everyCharacter() table.Table {
	t := table.Table{Name: "characters", Header: []string{"text"}}
	for _, span := range [][2]rune{{'!', '~'}, {'¡', 'ž'}, {'Ά', 'ώ'}, {'Ѐ', 'џ'}} {
		for r := span[0]; r <= span[1]; r++ {
			t.Add(strings.Repeat(string(r), 8))
		}
	}
	return t
}

func TestAnyTableFitsThePage(t *testing.T) {
	latextest.Need(t)
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	tables := []table.Table{everyCharacter()}
	for i, size := range [][2]int{{0, 3}, {1, 1}, {1, 14}, {2, 9}, {3, 2}, {4, 4}, {6, 6}, {15, 8}, {60, 3}} {
		tables = append(tables, randomTable(fmt.Sprint("random-", i), size[0], size[1], random))
	}
	for _, each := range tables {
		if err := each.Save(dir); err != nil {
			t.Fatal(err)
		}
	}
	for _, class := range []string{latextest.TwoColumns, `\documentclass{article}`} {
		latextest.Compile(t, class, latextest.Tables(t, dir))
	}
}

func numbers(rows, columns int) table.Table {
	t := table.Table{Name: "n", Title: "Numbers", Header: []string{"name"}}
	for c := range columns {
		t.Header = append(t.Header, fmt.Sprintf("c%d;", c))
	}
	for r := range rows {
		row := []string{fmt.Sprintf("r%d;", r)}
		for c := range columns {
			row = append(row, fmt.Sprintf("1%03d.%03d", r, c))
		}
		t.Add(row...)
	}
	return t
}

func TestFittingLosesNoCellAndKeepsItWithItsNames(t *testing.T) {
	for _, c := range []struct {
		rows, columns, tabulars int
		turned                  bool
	}{{3, 3, 1, false}, {2, 12, 1, true}, {14, 8, 2, false}, {120, 2, 3, false}} {
		var out strings.Builder
		if err := numbers(c.rows, c.columns).Tabular(&out); err != nil {
			t.Fatal(err)
		}
		narrow, _, _ := strings.Cut(out.String(), `\else`)
		tabulars := strings.Split(narrow, `\begin{tabular}`)[1:]
		found := map[string]bool{}
		for _, tabular := range tabulars {
			var header []string
			for line := range strings.Lines(tabular) {
				line, isRow := strings.CutSuffix(line, " \\\\\n")
				if cells := strings.Split(line, " & "); isRow && header == nil {
					header = cells
				} else if isRow {
					for k := 1; k < len(cells); k++ {
						found[cells[0]+header[k]+cells[k]] = true
					}
				}
			}
		}
		for r := range c.rows {
			for k := range c.columns {
				format := map[bool]string{false: "r%[1]d;c%[2]d;", true: "c%[2]d;r%[1]d;"}[c.turned] + "1%03[1]d.%03[2]d"
				if !found[fmt.Sprintf(format, r, k)] || len(tabulars) != c.tabulars {
					t.Fatalf("%+v: row %d, column %d in\n%s", c, r, k, narrow)
				}
			}
		}
	}
}

func TestOnlyTheFloatHasACaptionAndOneLabel(t *testing.T) {
	var float, bare strings.Builder
	long := numbers(120, 2)
	if long.LaTeX(&float) != nil || long.Tabular(&bare) != nil {
		t.Fatal("a table was not written")
	}
	for text, want := range map[string]int{`\begin{table}`: 3, `\label{tab:n}`: 1, `\caption{Numbers (continued)}`: 2, `\caption`: 3} {
		if got := strings.Count(float.String(), text); got != want || strings.Contains(bare.String(), text) {
			t.Errorf("%q stands %d times in the float, want %d, and never in the bare table", text, got, want)
		}
	}
}
