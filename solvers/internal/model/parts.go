package model

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// Part is a set of variables whose values are made once for each design of it. The solver chooses
// which of its users share a design. No variable is in two parts, or in a part and a shared group.
type Part struct {
	Name      string
	Variables []string
	Users     []User  // in the order of the blocks; at least one
	Cost      float64 // of each design; finite and not negative
	Most      int     // designs, from 1 to the number of users
}

// User is a block that has a part.
type User struct {
	Block     int
	Variables []int // the block's index of each of the part's variables
}

// Copies lists the users' copies of one of the part's variables.
func (p Part) Copies(variable int) []Copy {
	copies := make([]Copy, len(p.Users))
	for i, user := range p.Users {
		copies[i] = Copy{user.Block, user.Variables[variable]}
	}
	return copies
}

// Platform says who shares what: for each part, the number of the design that each of its users takes.
// A part's designs are numbered from 0 without a gap.
type Platform [][]int

// Designs is the number of designs of a part.
func (p Platform) Designs(part int) int {
	count := 0
	for _, design := range p[part] {
		count = max(count, design+1)
	}
	return count
}

// Fix returns the problem without parts in which the users of each design share its variables.
// A user with a negative design shares nothing. The objective leaves the parts' costs out.
func (p *Problem) Fix(platform Platform) *Problem {
	fixed := &Problem{Maximize: p.Maximize, Blocks: p.Blocks, Shared: slices.Clone(p.Shared), Couplings: p.Couplings}
	for k, part := range p.Parts {
		for v, name := range part.Variables {
			groups := make([][]Copy, platform.Designs(k))
			for i, design := range platform[k] {
				if user := part.Users[i]; design >= 0 {
					groups[design] = append(groups[design], Copy{user.Block, user.Variables[v]})
				}
			}
			for _, copies := range groups {
				if len(copies) > 1 {
					fixed.Shared = append(fixed.Shared, Shared{Name: name, Copies: copies})
				}
			}
		}
	}
	return fixed
}

// PlatformOf returns the platform with the fewest designs that is true of the design:
// users share a part exactly if they agree on all its variables.
func (p *Problem) PlatformOf(design Design) Platform {
	platform := make(Platform, len(p.Parts))
	var values []byte
	for k, part := range p.Parts {
		numbers := map[string]int{}
		for _, user := range part.Users {
			values = values[:0]
			for _, v := range user.Variables {
				// Adding zero gives both zeros the same bits.
				values = binary.LittleEndian.AppendUint64(values, math.Float64bits(design[user.Block][v]+0))
			}
			number, known := numbers[string(values)]
			if !known {
				number = len(numbers)
				numbers[string(values)] = number
			}
			platform[k] = append(platform[k], number)
		}
	}
	return platform
}

// withPartsCost charges an objective for the part designs that the design uses. Too many of them are an error.
func (p *Problem) withPartsCost(objective float64, design Design) (float64, error) {
	platform := p.PlatformOf(design)
	for k, part := range p.Parts {
		count := platform.Designs(k)
		if count > part.Most {
			return 0, fmt.Errorf("the part %s has %d designs, and may have at most %d", part.Name, count, part.Most)
		}
		objective += p.Sense() * part.Cost * float64(count)
	}
	return objective, nil
}
