package relax

import "github.com/quasisep/quasisep/solvers/internal/base/interval"

// Old names, until nothing uses them.
type (
	Quantity = Auxiliary
	Sheaf    = TermGroup
	Member   = GroupTerm
)

const (
	Chord    = Secant
	Touching = Tangent
)

func (s *System) Frame(cuts []Cut, relation int32, box Box) []Cut {
	return s.SecantAndMcCormickCuts(cuts, relation, box)
}

func (s *System) Seeds(cuts []Cut, relation int32, box Box, hint []float64) []Cut {
	return s.InitialTangents(cuts, relation, box, hint)
}

func (s *System) Blame(scores []float64, box Box, divisible func(interval.Interval) bool) {
	s.AttributeScores(scores, box, divisible)
}

// CliqueEffort is the part of Effort that went into finding cliques.
func (s *System) CliqueEffort() int64 { return s.cliqueEffort }
