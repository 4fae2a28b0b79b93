// Package reform compiles a block into the systems of package relax.
package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

type (
	Style = relax.Style
	Test  = relax.Test
)

const (
	Auto        = relax.Auto
	Logarithmic = relax.Logarithmic
	Classic     = relax.Classic
)

// Case is a block in one case of its switches, with its system.
type Case struct{ *relax.System }

func wrap(systems []*relax.System) (cases []*Case) {
	for _, system := range systems {
		cases = append(cases, &Case{system})
	}
	return cases
}

// Cases returns cases that together hold every feasible point.
func Cases(block *model.Block, outputs []model.Output, style Style, most int, stopped func() bool) []*Case {
	return wrap(relax.Cases(block, outputs, style, most, stopped))
}

// Decide returns the cases on both sides of an undecided test.
func (c *Case) Decide(test Test) []*Case { return wrap(c.System.Decide(test)) }

// Refine compiles the box again in logarithms, if signs can tame its unbounded products.
func (c *Case) Refine(box relax.Box, stopped func() bool) ([]*Case, bool) {
	systems, ok := c.System.Refine(box, stopped)
	return wrap(systems), ok
}
