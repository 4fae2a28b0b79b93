// Package space is the set of platforms that a search ranges over.
//
// A platform partitions the users of each part into designs. It is made of assignments, each of which gives one user
// of one part a design. A partial platform leaves some of them open, and stands for all platforms that complete it.
package space

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Assignment is one user's choice of a design of one part.
type Assignment struct{ Part, User int }

// Unassigned stands in a partial platform for an assignment that has no design yet.
const Unassigned = -1

// Platforms is the platforms of a problem, in levels. On a front, level l is those with l designs beyond one for each
// part. The search for the best platform has a single level.
type Platforms struct {
	Problem *model.Problem
	Front   bool
	// MostDesigns is the largest number of designs, over all parts, of a platform in the set.
	MostDesigns int
}

// New returns the problem's platforms: on a front only those with at most mostDesigns, if that is positive.
func New(problem *model.Problem, front bool, mostDesigns int) *Platforms {
	most := 0
	for _, part := range problem.Parts {
		most += part.Most
	}
	if mostDesigns > 0 {
		most = max(len(problem.Parts), min(most, mostDesigns))
	}
	return &Platforms{problem, front, most}
}

// Levels is the number of levels.
func (p *Platforms) Levels() int {
	if !p.Front {
		return 1
	}
	return 1 + p.MostDesigns - len(p.Problem.Parts)
}

// LevelOf is the least level of the platforms that complete this one. It is past the last for one with too many designs.
func (p *Platforms) LevelOf(platform model.Platform) int {
	return p.LevelOfCounts(countsOf(platform))
}

// LevelOfCounts is the level of the platforms with that many designs of each part.
func (p *Platforms) LevelOfCounts(counts []int) int {
	level := 0
	for _, count := range counts {
		if p.Front {
			level += count - 1
		}
	}
	return level
}

// countsOf is the least number of designs of each part on any platform that completes this one.
func countsOf(platform model.Platform) []int {
	counts := make([]int, len(platform))
	for k := range platform {
		counts[k] = max(1, platform.Designs(k))
	}
	return counts
}

// LeavesChoice reports whether a part's assignments must be searched. They need not if it has one design.
// Nor, except on a front, if its designs are free and unlimited: every user may then as well have its own.
func (p *Platforms) LeavesChoice(part int) bool {
	of := &p.Problem.Parts[part]
	return of.Most > 1 && (p.Front || of.Cost > 0 || of.Most < len(of.Users))
}

// ByBlock lists each block's assignments in the parts that leave a choice.
func (p *Platforms) ByBlock() [][]Assignment {
	assignments := make([][]Assignment, len(p.Problem.Blocks))
	for k, part := range p.Problem.Parts {
		if p.LeavesChoice(k) {
			for i, user := range part.Users {
				assignments[user.Block] = append(assignments[user.Block], Assignment{k, i})
			}
		}
	}
	return assignments
}

// Empty is the partial platform that stands for all. Only the parts that can have one design are assigned.
func (p *Platforms) Empty() model.Platform {
	platform := make(model.Platform, len(p.Problem.Parts))
	for k, part := range p.Problem.Parts {
		if platform[k] = make([]int, len(part.Users)); part.Most > 1 {
			for i := range platform[k] {
				platform[k][i] = Unassigned
			}
		}
	}
	return platform
}

// ChoicesOf returns a platform as a search writes it: like Empty in the parts that leave no choice.
func (p *Platforms) ChoicesOf(platform model.Platform) model.Platform {
	choices := p.Empty()
	for k := range platform {
		if p.LeavesChoice(k) {
			copy(choices[k], platform[k])
		}
	}
	return choices
}

// PartsCost is at most what the part designs cost on any platform that completes this one.
func (p *Platforms) PartsCost(platform model.Platform) float64 {
	return p.CostOfCounts(countsOf(platform))
}

// CostOfCounts is at most what that many designs of each part cost.
func (p *Platforms) CostOfCounts(counts []int) float64 {
	cost := 0.0
	for k, part := range p.Problem.Parts {
		cost = interval.AddDown(cost, interval.MulDown(part.Cost, float64(counts[k])))
	}
	return cost
}

// Designs is the least number of part designs of any platform that completes this one.
func Designs(platform model.Platform) int {
	count := 0
	for k := range platform {
		count += max(1, platform.Designs(k))
	}
	return count
}

// Clone returns a copy that shares no memory.
func Clone(platform model.Platform) model.Platform {
	copied := make(model.Platform, len(platform))
	for k := range platform {
		copied[k] = slices.Clone(platform[k])
	}
	return copied
}

// Renumbered numbers each part's designs in the order of their first users, so that equal partitions are written alike.
func Renumbered(platform model.Platform) model.Platform {
	platform = Clone(platform)
	for _, designs := range platform {
		numbers := map[int]int{Unassigned: Unassigned}
		for i, design := range designs {
			if _, known := numbers[design]; !known {
				numbers[design] = len(numbers) - 1
			}
			designs[i] = numbers[design]
		}
	}
	return platform
}
