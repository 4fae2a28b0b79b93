package tree

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// ordered is the tree's proof.Space. Its variables are the decisions, in the tree's order. The value of an assignment is its
// design, where each part's designs are numbered as they first come up in that order. Its cost includes that of the parts.
type ordered struct {
	platforms *space.Platforms
	order     []Decision
}

// Locate reports false for a design with more part designs than a front asks for.
func (o ordered) Locate(design proof.Design) (proof.Point, bool) {
	problem := o.platforms.Problem
	platform := problem.PlatformOf(design)
	objective, err := problem.Evaluate(design)
	if err != nil || o.platforms.LevelOf(platform) >= o.platforms.Levels() {
		return proof.Point{}, false
	}
	point := proof.Point{Design: design, Cost: problem.Sense() * objective, Size: math.Abs(objective)}
	seen := make([][]int, len(platform)) // by part: its designs so far
	for _, made := range o.order {
		if made.Count {
			point.Values = append(point.Values, float64(min(several, platform.Designs(made.Part))))
			continue
		}
		own := platform[made.Part][made.User]
		if !slices.Contains(seen[made.Part], own) {
			seen[made.Part] = append(seen[made.Part], own)
		}
		point.Values = append(point.Values, float64(slices.Index(seen[made.Part], own)))
	}
	return point, true
}

func (o ordered) Name(variable int) string {
	made := o.order[variable]
	part := &o.platforms.Problem.Parts[made.Part]
	if made.Count {
		return "the number of designs of " + part.Name
	}
	return fmt.Sprintf("the design of %s in block %d", part.Name, part.Users[made.User].Block+1)
}
