package solvers

import (
	"fmt"
	"maps"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Platform says which blocks share each part: for each part's name its groups, each a list of
// block numbers from 1. The blocks of a group use one design of the part.
type Platform map[string][][]int

// Designs is the number of part designs, over all parts.
func (p Platform) Designs() int {
	count := 0
	for _, groups := range p {
		count += len(groups)
	}
	return count
}

// Part is a set of variables for which the solver chooses the blocks that agree on them.
type Part struct {
	Name      string
	Variables []string
	Blocks    []int   // that have the part, numbered from 1
	Cost      float64 // of each design
	Most      int     // designs; never more than there are Blocks
}

// Parts lists the problem's parts in the file's order.
func (p *Problem) Parts() []Part {
	var parts []Part
	for _, part := range p.model.Parts {
		described := Part{Name: part.Name, Variables: slices.Clone(part.Variables), Cost: part.Cost, Most: part.Most}
		for _, user := range part.Users {
			described.Blocks = append(described.Blocks, user.Block+1)
		}
		parts = append(parts, described)
	}
	return parts
}

// Verify returns the objective of a result's design, with the cost of its part designs, or the reason why
// the design is not feasible or the platform not true of it. It uses none of the code that searches.
func (p *Problem) Verify(result Result) (float64, error) {
	objective, err := p.Evaluate(result.Blocks)
	if err != nil {
		return 0, err
	}
	return objective, p.CheckPlatform(result.Blocks, result.Platform)
}

// CheckPlatform returns the reason why the platform is not true of the design, if there is one. Each part's
// groups must hold each of its blocks once, blocks must agree on the part exactly if they are in one group,
// and the groups may not be too many. So a platform that passes is the one that Evaluate charges for.
// It uses none of the code that searches. A problem without parts has the empty platform.
func (p *Problem) CheckPlatform(blocks []Block, platform Platform) error {
	if len(blocks) != len(p.model.Blocks) {
		return fmt.Errorf("the design has %d blocks, the problem %d", len(blocks), len(p.model.Blocks))
	}
	parts := p.Parts()
	for _, name := range slices.Sorted(maps.Keys(platform)) {
		if !slices.ContainsFunc(parts, func(part Part) bool { return part.Name == name }) {
			return fmt.Errorf("the platform names a part %q that the problem lacks", name)
		}
	}
	for _, part := range parts {
		if err := part.check(blocks, platform[part.Name]); err != nil {
			return fmt.Errorf("part %s: %w", part.Name, err)
		}
	}
	return nil
}

func (p Part) checkGroups(groups [][]int) error {
	if len(groups) > p.Most {
		return fmt.Errorf("it has %d designs, and may have at most %d", len(groups), p.Most)
	}
	if listed := slices.Sorted(slices.Values(slices.Concat(groups...))); !slices.Equal(listed, p.Blocks) {
		return fmt.Errorf("the groups %v do not hold each block that has the part once", groups)
	}
	if slices.ContainsFunc(groups, func(group []int) bool { return len(group) == 0 }) {
		return fmt.Errorf("one of the groups %v is empty", groups)
	}
	return nil
}

func (p Part) check(blocks []Block, groups [][]int) error {
	if err := p.checkGroups(groups); err != nil {
		return err
	}
	design := func(number int) string {
		var values []float64
		for _, name := range p.Variables {
			values = append(values, blocks[number-1].Variables[name]+0) // adding zero drops the sign of a zero
		}
		return fmt.Sprint(values)
	}
	owners := map[string]int{}
	for _, group := range groups {
		own := design(group[0])
		if other, taken := owners[own]; taken {
			return fmt.Errorf("blocks %d and %d have the same design, but are in different groups", other, group[0])
		}
		owners[own] = group[0]
		for _, number := range group[1:] {
			if design(number) != own {
				return fmt.Errorf("blocks %d and %d are in one group, but their designs differ", group[0], number)
			}
		}
	}
	return nil
}

// platformOf names the platform that a design uses. It is nil for a problem without parts.
func (p *Problem) platformOf(design model.Design) Platform {
	if len(p.model.Parts) == 0 {
		return nil
	}
	named, platform := Platform{}, p.model.PlatformOf(design)
	for k, part := range p.model.Parts {
		groups := make([][]int, platform.Designs(k))
		for i, user := range part.Users {
			groups[platform[k][i]] = append(groups[platform[k][i]], user.Block+1)
		}
		named[part.Name] = groups
	}
	return named
}

// parts adds nothing for a problem without parts, whose fingerprint stored runs rely on.
func (e *encoder) parts(parts []model.Part) {
	for _, part := range parts {
		e.text(part.Name)
		e.number(part.Cost)
		e.ints(part.Most, len(part.Variables), len(part.Users))
		for _, user := range part.Users {
			e.ints(user.Block)
			e.ints(user.Variables...)
		}
	}
}
