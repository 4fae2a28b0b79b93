package structure

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/disjoint"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// A model of scenarios or experiments falls apart once a few first-stage variables are taken out. The search for small blocks may cut
// inside the scenarios too, where prices leave a wide gap. So scenarios are preferred if they need far fewer links.
//
// A first-stage variable often has a copy in each scenario, which a row of two variables ties to it or to the next copy.
// Such a family of copies counts as one variable. The families that most terms read are taken out first.

const (
	// fewerLinks is by what factor the scenarios must have fewer links than the small blocks.
	fewerLinks = 4
	// No scenario may have more than unevenness times its even share of the nonlinear operations.
	unevenness = 1.5
	// The largest block may grow by these factors. Blocks that only share variables in groups, as a product family's do, are best left apart.
	growthAcrossVariables, growthAcrossRows = 1.5, 6.0
)

// Scenarios returns a problem of one block divided into scenarios, if they are to be preferred to what Find found. Else it returns that.
func Scenarios(whole, found *model.Problem) *model.Problem {
	mostLinks := (len(found.Shared) + len(found.Couplings)) / fewerLinks
	if mostLinks == 0 {
		return found
	}
	best := tiedGraph{newHypergraph(whole.Blocks[0]), whole.Blocks[0].Constraints}.scenarios(mostLinks)
	if best == nil || best.blocks >= len(found.Blocks) {
		return found
	}
	growth := growthAcrossVariables
	if len(found.Couplings) > len(found.Shared) {
		growth = growthAcrossRows
	}
	if divided := divide(whole, best.holders(), best.blocks); divided != nil && largestBlock(divided) <= growth*largestBlock(found) {
		return divided
	}
	return found
}

func largestBlock(p *model.Problem) float64 {
	largest := 0
	for _, block := range p.Blocks {
		largest = max(largest, len(block.Variables))
	}
	return float64(largest)
}

// tiedGraph is a hypergraph with the constraints that its rows are.
type tiedGraph struct {
	*hypergraph
	constraints []model.Constraint
}

// scenarios returns the partition with fewest first-stage variables, or nil if it would need more than that many.
func (n tiedGraph) scenarios(mostLinks int) *partition {
	families := n.families()
	slices.SortStableFunc(families, func(a, b copies) int { return cmp.Compare(b.terms, a.terms) })
	families = families[:min(len(families), mostLinks)]
	// Each trial goes through the whole problem, so they stop where that would take long.
	for count := 1; count <= len(families) && count*len(n.terms) <= maxVisits/20; count++ {
		if p := n.without(families[:count]); p.isEven() {
			return p
		}
	}
	return nil
}

// copies is a family: a variable with its copies.
type copies struct {
	hub   int   // the member that most ties have
	ties  []int // rows
	terms int   // that read a member
}

// tied returns the variables of an equation that has just two linear terms.
func (n tiedGraph) tied(r int) (a, b int, isTie bool) {
	row := n.rows[r]
	if !n.constraints[r].Equal || len(row.terms) != 2 {
		return 0, 0, false
	}
	first, second := n.terms[row.terms[0]], n.terms[row.terms[1]]
	return first.variables[0], second.variables[0], first.weight+second.weight == 0 && len(first.variables)+len(second.variables) == 2
}

func (n tiedGraph) families() []copies {
	sets, ties := disjoint.New(len(n.variables)), make([][]int, len(n.variables))
	for r := range n.rows {
		if a, b, isTie := n.tied(r); isTie {
			sets.Join(a, b)
			ties[a], ties[b] = append(ties[a], r), append(ties[b], r)
		}
	}
	var families []copies
	for _, members := range sets.Groups() {
		f := copies{hub: members[0]}
		for _, v := range members {
			if f.ties, f.terms = append(f.ties, ties[v]...), f.terms+len(n.variables[v].terms); len(ties[v]) > len(ties[f.hub]) {
				f.hub = v
			}
		}
		families = append(families, f)
	}
	return families
}

// without joins all that holds together without the families. A hub is a linking variable, and a tie of two other members a linking row.
func (n tiedGraph) without(families []copies) *partition {
	isHub, isCut := make([]bool, len(n.variables)), make([]bool, len(n.rows))
	for _, f := range families {
		isHub[f.hub] = true
		for _, r := range f.ties {
			a, b, _ := n.tied(r)
			isCut[r] = a != f.hub && b != f.hub
		}
	}
	var edges []edge
	for v, variable := range n.variables {
		if !isHub[v] {
			edges = append(edges, variable)
		}
	}
	for r, row := range n.rows {
		if !isCut[r] {
			edges = append(edges, row)
		}
	}
	return n.grow(edges, len(n.variables)+1)
}

// isEven reports whether there are several blocks, of about one size. It also counts them.
func (p *partition) isEven() bool {
	total, largest := 0, 0
	for set := range p.terms {
		if p.sets.Find(set) == set && p.isBlock(set, 1) {
			p.blocks, total, largest = p.blocks+1, total+p.weight[set], max(largest, p.weight[set])
		}
	}
	return p.blocks > 1 && float64(largest*p.blocks) <= unevenness*float64(total)
}
