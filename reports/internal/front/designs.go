package front

import (
	"fmt"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/designview"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/solvers"
)

const (
	// mostSections keeps the page of a long front small enough to open.
	mostSections = 40
)

// designSections has a section for each point whose design is better than the one before.
func (r Report) designSections() []document.Section {
	var sections []document.Section
	found := r.found()
	for i, p := range found {
		if i > 0 && *p.Objective == *found[i-1].Objective {
			continue
		}
		if len(sections) == mostSections {
			sections[mostSections-1].Intro += fmt.Sprintf(" The designs of the later points are in %s.", RecordFile)
			break
		}
		proof := "It is proved the best with at most that many designs, within the gap."
		if !p.Status.Proved() {
			proof = "It is the best that was found with at most that many designs, and is not proved the best."
		}
		sections = append(sections, document.Section{
			Title:  words.Counted(p.Designs, "design"),
			Intro:  fmt.Sprintf("The objective is %s. %s The file %s has this platform as a plain problem.", numfmt.Digits(*p.Objective, digits), proof, plainFile(p)),
			Tables: append([]table.Table{r.partsTable(p)}, designview.BlockTables(r.Problem, p.Blocks)...),
		})
	}
	return sections
}

func (r Report) partsTable(p solvers.FrontPoint) table.Table {
	t := table.Table{Title: "The part designs", Header: []string{"part", "design", "used by", "values"}}
	for _, part := range r.Problem.Parts() {
		for design, group := range p.Platform[part.Name] {
			values := words.Joined(part.Variables, func(name string) string {
				return name + " = " + numfmt.Short(p.Blocks[group[0]-1].Variables[name], designview.ValueDigits)
			})
			users := "block"
			if len(group) > 1 {
				users += "s"
			}
			t.Add(part.Name, chart.GroupLetter(design), users+" "+blockRanges(group), values)
		}
	}
	return t
}
