package platform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// store is what has been found and proved of the blocks. None of it depends on a node, so all nodes share it.
type store struct {
	*linking.Structure
	problem *model.Problem
	blocks  []*block
	// ranges holds, by linking variable, what the cuts are linear in: the variable, or its logarithm.
	ranges      []interval.Interval
	subfamilies []*subfamily // that have been solved

	alone float64 // the sum of the blocks' least costs: a bound without the parts' costs

	// The ranges, and so the cuts, hold for the designs whose blocks cost less than the ceiling in all.
	ceiling       float64
	rangeRecorder proof.Recorder // hears of the ranges and the ceiling
}

func newStore(request Request) *store {
	structure := linking.New(model.Component{Problem: request.Problem}, request.LogPrices)
	s := &store{
		Structure: structure, problem: request.Problem, alone: -inf, ceiling: inf,
		ranges:        slices.Repeat([]interval.Interval{interval.Entire}, len(structure.Variables)),
		rangeRecorder: proof.Enter(request.Recorder, structure, "the ranges of the linking variables"),
	}
	for b := range structure.Blocks {
		linked := &structure.Blocks[b]
		s.blocks = append(s.blocks, &block{
			Block: linked, sense: structure.Sense, objective: interval.Entire, recorder: proof.EnterBlock(request.Recorder, b),
			findings: findings{
				solver: spatial.New(linked.Model, linked.Outputs, request.Style), least: -inf,
				proved: pool{width: linked.Count()}, guessed: pool{width: linked.Count()},
			},
		})
	}
	return s
}

// prepare encloses each block's cost and linking variables by propagation, and guesses its own optimum.
func (s *store) prepare(run *work.Run) {
	run.Each(len(s.blocks), func(b int) {
		if run.Stopped() {
			return
		}
		block := s.blocks[b]
		ranges := block.solver.Ranges(run)
		if slices.ContainsFunc(ranges, interval.Interval.IsEmpty) {
			block.least = inf
			return
		}
		block.least = max(block.least, ranges[0].Scale(s.Sense).Lo)
		for k, within := range ranges[1:] {
			if block.Outputs[1+k].Log {
				within = within.Log()
			}
			s.ranges[block.First+k] = within
		}
		if point, found := block.solver.Guess(run, block.priced(nil)); found {
			block.remember(point)
		}
	})
	s.addUpAlone()
	s.recordRanges(proof.Reason{Rule: proof.Interval, Step: "the natural ranges of the linking variables"})
}

func (s *store) recordRanges(why proof.Reason) {
	if s.rangeRecorder == nil {
		return
	}
	for v, within := range s.ranges {
		if s.Variables[v].Log {
			within = within.Exp()
		}
		s.rangeRecorder.Tighten(v, within, why)
	}
}

func (s *store) addUpAlone() {
	least := make([]float64, len(s.blocks))
	for b, block := range s.blocks {
		least[b] = block.least
	}
	s.alone = bnb.SumOfBounds(least...)
}

// firstOf is the linking variable of an assignment's first variable of the part. The others follow it.
func (s *store) firstOf(a space.Assignment) int { return s.PartVariables[a.Part][a.User] }

// partAt returns an assignment's variables of the part, out of a list by its block's linking variables.
func (s *store) partAt(a space.Assignment, own []float64) []float64 {
	first := s.firstOf(a)
	return own[first-s.Blocks[s.Variables[first].Block].First:][:len(s.problem.Parts[a.Part].Variables)]
}

func (s *store) couplings() []linking.Constraint { return s.Constraints[len(s.problem.Shared):] }
