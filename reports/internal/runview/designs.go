package runview

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/solvers"
)

const (
	mostDesigns  = 100 // problems whose design gets a table; each is read from its run file again
	mostColumns  = 24  // of a table with a row a block; a wider design gets a row a value
	designDigits = 5
)

// Designs shows the best design of each problem.
func (g *Grid) Designs() (document.Section, error) {
	s := document.Section{Title: "Designs", Intro: "The best design of each problem, from whichever run found it."}
	designed := lists.Filter(g.Problems, func(p *Problem) bool { return p.BestRun != nil })
	if len(designed) > mostDesigns {
		s.Intro += fmt.Sprintf(" These are the first %d of %d; the run files have all.", mostDesigns, len(designed))
	}
	names := document.FileNames{}
	for _, p := range lists.First(designed, mostDesigns) {
		whole, err := experiments.ReadRun(p.BestRun.Path)
		if err != nil {
			return s, err
		}
		t := designTable(whole.Result.Blocks)
		t.Name = names.New("design-" + p.Name)
		t.Title = fmt.Sprintf("%s: objective %s, %s", p.Name, numfmt.Digits(p.Best, ObjectiveDigits), g.Standing(p))
		t.Notes = append(platformNotes(whole.Result.Platform), "Found by "+p.BestRun.String()+".")
		s.Tables = append(s.Tables, t)
	}
	return s, nil
}

// Standing says what all runs together have shown of a problem.
func (g *Grid) Standing(p *Problem) string {
	switch {
	case !g.Proved(p):
		return "not proved"
	case p.BestRun == nil:
		return string(solvers.Infeasible)
	}
	return string(solvers.Optimal)
}

// designTable has the variables, and then the named expressions if there is room for them.
func designTable(blocks []solvers.Block) table.Table {
	variables, values := map[string]float64{}, map[string]float64{}
	for _, block := range blocks {
		maps.Copy(variables, block.Variables)
		maps.Copy(values, block.Values)
	}
	if len(variables) > mostColumns {
		return longDesignTable(blocks)
	}
	names := slices.SortedFunc(maps.Keys(variables), words.CompareNumbered)
	if len(variables)+len(values) <= mostColumns {
		names = append(names, slices.SortedFunc(maps.Keys(values), words.CompareNumbered)...)
	}
	t := table.Table{Header: append([]string{"block"}, names...)}
	for b, block := range blocks {
		row := []string{blockName(b, block)}
		for column, name := range names {
			from := block.Variables
			if column >= len(variables) {
				from = block.Values
			}
			if value, has := from[name]; has {
				row = append(row, numfmt.Short(value, designDigits))
			} else {
				row = append(row, "")
			}
		}
		t.Add(row...)
	}
	return t
}

func longDesignTable(blocks []solvers.Block) table.Table {
	t := table.Table{Header: []string{"block", "variable", "value"}}
	for b, block := range blocks {
		for _, name := range slices.SortedFunc(maps.Keys(block.Variables), words.CompareNumbered) {
			t.Add(blockName(b, block), name, numfmt.Short(block.Variables[name], designDigits))
		}
	}
	return t
}

func blockName(index int, block solvers.Block) string {
	return strings.TrimSpace(numfmt.Whole(index+1) + " " + block.Name)
}

func platformNotes(platform solvers.Platform) (notes []string) {
	for _, part := range slices.Sorted(maps.Keys(platform)) {
		groups := lists.Map(platform[part], func(blocks []int) string {
			return textfile.FormatRanges(lists.Map(blocks, func(number int) int { return number - 1 }))
		})
		notes = append(notes, fmt.Sprintf("The part %s has %s, for the blocks %s.", part, words.Counted(len(groups), "design"), strings.Join(groups, "; ")))
	}
	return notes
}
