package linking

import (
	"fmt"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// A Structure is a proof.Space. Its variables are the linking variables, and its cost is that of the blocks alone.

// Locate returns a design's linking variables and cost. Every design is a point of the space.
func (s *Structure) Locate(design proof.Design) (proof.Point, bool) {
	point := proof.Point{Design: design, Size: 1}
	for b, x := range design {
		block := &s.Blocks[b]
		values := block.Model.Graph.Eval(x, nil)
		objective := values[block.Model.Objective]
		point.Cost, point.Size = point.Cost+s.Sense*objective, point.Size+math.Abs(objective)
		for _, variable := range s.VariablesOf(b) {
			point.Values, point.Errors = append(point.Values, values[variable.Expr]), append(point.Errors, variable.Rounding)
		}
	}
	return point, true
}

// Name describes a linking variable to a user.
func (s *Structure) Name(variable int) string {
	v := &s.Variables[variable]
	if v.Constraint != None && !v.IsTerm() {
		return s.Constraints[v.Constraint].Name
	}
	return fmt.Sprintf("%s[%d]", s.Blocks[v.Block].Model.Describe(v.Expr), s.Number(v.Block))
}

// Number is a block's number in the user's problem, from 1.
func (s *Structure) Number(block int) int {
	if s.places == nil {
		return block + 1
	}
	return s.places[block] + 1
}
