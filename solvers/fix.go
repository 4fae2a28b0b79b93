package solvers

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

var numberedName = regexp.MustCompile(`^(.+)\[(\d+)\]$`)

// Fix returns the problem with a variable pinned to a value: in every block that has it, or for a name such as h[3] in that block.
// Pinning one copy of a shared variable pins its group.
func (p *Problem) Fix(name string, value float64) (*Problem, error) {
	copies, known := p.variablesNamed(name)
	if match := numberedName.FindStringSubmatch(name); copies == nil && match != nil && !p.fromNL {
		number, _ := strconv.Atoi(match[2]) // one that is too long is no block's
		if copies, _ = p.variablesNamed(match[1]); copies != nil {
			if copies = slices.DeleteFunc(copies, func(c model.Copy) bool { return c.Block+1 != number }); len(copies) == 0 {
				return nil, fmt.Errorf("%s: cannot fix %s: no block %s has that variable", p.name, textfile.Quote(name), match[2])
			}
		}
	}
	if copies == nil {
		return nil, fmt.Errorf("%s: cannot fix %s: there is no such variable%s", p.name, textfile.Quote(name), textfile.Suggest(name, known))
	}
	for _, c := range copies {
		if v := p.model.Blocks[c.Block].Variables[c.Variable]; !v.Admits(value) {
			nearest := ""
			if !v.Range().IsEmpty() && finite(value) != nil {
				nearest = fmt.Sprintf("; the nearest is %g", v.Nearest(value))
			}
			return nil, fmt.Errorf("%s: cannot fix %s at %g: in block %d it cannot take that value%s", p.name, textfile.Quote(name), value, c.Block+1, nearest)
		}
	}
	pinned := p.with(p.model.Narrowed(copies, interval.Point(value)))
	pinned.fixed = append(slices.Clip(p.fixed), name+"="+numfmt.Exact(value))
	return pinned, nil
}

// Fixed lists what Fix has pinned, as NAME=VALUE.
func (p *Problem) Fixed() []string { return slices.Clone(p.fixed) }

// variablesNamed also returns the names that there are.
func (p *Problem) variablesNamed(name string) (copies []model.Copy, known []string) {
	seen := map[string]bool{}
	for b, block := range p.model.Blocks {
		for v, variable := range block.Variables {
			if variable.Name == name {
				copies = append(copies, model.Copy{Block: b, Variable: v})
			}
			if !seen[variable.Name] {
				seen[variable.Name], known = true, append(known, variable.Name)
			}
		}
	}
	return copies, known
}
