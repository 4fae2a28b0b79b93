// Package structure finds the blocks of a problem that came as one.
//
// Rows and the objective are taken apart into terms. These are the vertices of a hypergraph, whose edges are the variables and the rows.
// The few edges that join large, otherwise separate parts become linking variables and linking constraints: the model's shared
// variables and couplings. That is a doubly bordered block-diagonal form (Ferris and Horn, "Partitioning mathematical programs
// for parallel solution", 1998), here found by greedy merging.
// The search only chooses which blocks hold which variables. Whatever it chooses, the
// problem that is built from the choice has the same designs and the same objective.
package structure

import (
	"fmt"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// A problem outside these limits stays whole.
const (
	leastVariables = 10
	maxVisits      = 20_000_000 // of nodes; rows that read much in common need many
)

// Find returns a problem of one block divided into blocks, or as it is if it is small or tightly knit.
func Find(whole *model.Problem) *model.Problem {
	if len(whole.Blocks[0].Variables) < leastVariables {
		return whole
	}
	graph := newHypergraph(whole.Blocks[0])
	if graph == nil {
		return whole
	}
	best := graph.bestPartition()
	if best == nil {
		return whole
	}
	if divided := divide(whole, best.holders(), best.blocks); divided != nil {
		return divided
	}
	return whole
}

// Describe says in a line what Find found.
func Describe(p *model.Problem) string {
	if len(p.Blocks) == 1 {
		return "found no loosely coupled blocks, so the problem is " + describeBlocks(p)
	}
	return "found " + describeBlocks(p)
}

func describeBlocks(p *model.Problem) string {
	least, most := len(p.Blocks[0].Variables), 0
	for _, block := range p.Blocks {
		least, most = min(least, len(block.Variables)), max(most, len(block.Variables))
	}
	size := count(most, "variable")
	if least < most {
		size = fmt.Sprintf("%d to %s", least, size)
	}
	if len(p.Blocks) == 1 {
		return "one block of " + size
	}
	var shared, couplings []string
	for _, group := range p.Shared {
		shared = append(shared, group.Name)
	}
	for _, coupling := range p.Couplings {
		if len(couplings) == 0 || couplings[len(couplings)-1] != coupling.Name { // a range is two couplings
			couplings = append(couplings, coupling.Name)
		}
	}
	return fmt.Sprintf("%d blocks of %s, %s and %s", len(p.Blocks), size, list(shared, "linking variable"), list(couplings, "linking row"))
}

func list(names []string, noun string) string {
	const mostListed = 8
	if len(names) == 0 {
		return "no " + noun
	}
	var shown []string
	for _, name := range names[:min(len(names), mostListed)] {
		if quoted := textfile.Quote(name); quoted != `"`+name+`"` {
			name = quoted
		}
		shown = append(shown, name)
	}
	if len(names) > mostListed {
		shown = append(shown, "...")
	}
	return fmt.Sprintf("%s (%s)", count(len(names), noun), strings.Join(shown, ", "))
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
