package structure

import (
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Stated divides a problem of one block as its user says: the variables with one positive number are a block.
// Any other variable gets a copy in each block whose rows or terms read it, and what is left over is one more block.
// A block is labelled with its number. Past the limits of Find the problem stays whole. Stated also says in a line what it did.
func Stated(whole *model.Problem, numbers []float64) (*model.Problem, string) {
	const tooTangled = "the suffix block is ignored, since the problem is too large to divide"
	graph := newHypergraph(whole.Blocks[0])
	if graph == nil {
		return whole, tooTangled
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(numbers)))
	distinct = slices.DeleteFunc(distinct, func(number float64) bool { return number <= 0 })
	s := statement{hypergraph: graph, own: make([]int, len(numbers)), holders: make([][]int, len(numbers)), rest: len(distinct)}
	for v, number := range numbers {
		block, isStated := slices.BinarySearch(distinct, number)
		if s.own[v] = unstated; isStated {
			s.own[v], s.holders[v] = block, []int{block}
		}
	}
	s.placeRows()
	s.placeTerms()
	blocks := len(distinct)
	for v := range s.holders {
		if len(s.holders[v]) == 0 {
			s.holders[v] = []int{s.rest}
		}
		blocks = max(blocks, slices.Max(s.holders[v])+1)
	}
	divided := divide(whole, s.holders, blocks)
	if divided == nil {
		return whole, tooTangled
	}
	for b, number := range distinct {
		divided.Blocks[b].Name = strconv.FormatFloat(number, 'f', -1, 64)
	}
	return divided, "the suffix block gives " + describeBlocks(divided)
}

// What a row's stated variables have in common, if not a block.
const (
	unstated = -1
	several  = -2
)

// statement is the user's blocks on their way to a holder for every term.
type statement struct {
	*hypergraph
	own     []int   // each variable's stated block
	holders [][]int // each variable's blocks, in ascending order
	rest    int     // the block of what is left over
}

// placeRows gives a row whose stated variables are in one block to that block. A row without any goes to the
// rest if it has a variable that none of those rows reads; else it is on linking variables alone, or a coupling.
func (s *statement) placeRows() {
	var loose [][]int
	for _, row := range s.rows {
		var variables []int
		for _, t := range row.terms {
			variables = append(variables, s.terms[t].variables...)
		}
		switch block := s.commonBlock(variables); block {
		case several:
		case unstated:
			loose = append(loose, variables)
		default:
			s.hold(variables, block)
		}
	}
	loose = slices.DeleteFunc(loose, func(variables []int) bool {
		return !slices.ContainsFunc(variables, func(v int) bool { return len(s.holders[v]) == 0 })
	})
	for _, variables := range loose {
		s.hold(variables, s.rest)
	}
}

// placeTerms makes some block hold all the variables of each term.
func (s *statement) placeTerms() {
	for _, term := range s.terms {
		if first := slices.IndexFunc(term.variables, func(v int) bool { return s.own[v] != unstated }); first >= 0 && !s.isHeld(term) {
			s.hold(term.variables, s.own[term.variables[first]])
		}
	}
	for _, term := range s.terms {
		if !s.isHeld(term) {
			s.hold(term.variables, s.rest)
		}
	}
}

func (s *statement) isHeld(t term) bool {
	common := s.holders[t.variables[0]]
	for _, v := range t.variables[1:] {
		common = intersect(common, s.holders[v])
	}
	return len(common) > 0
}

func (s *statement) commonBlock(variables []int) int {
	block := unstated
	for _, v := range variables {
		switch own := s.own[v]; {
		case own == unstated:
		case block == unstated:
			block = own
		case block != own:
			return several
		}
	}
	return block
}

func (s *statement) hold(variables []int, block int) {
	for _, v := range variables {
		if at, held := slices.BinarySearch(s.holders[v], block); !held {
			s.holders[v] = slices.Insert(s.holders[v], at, block)
		}
	}
}
