package family

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Blocks are identical if they have the same variables, expressions and constraints, and the same linking variables in
// the same linking constraints. Exchanging the points of two turns any design into one that is as feasible and costs
// the same. So they need one search where their prices and ranges agree, and the tree may branch on their orbits.

// findIdentical sets each block's class.
func (f *Family) findIdentical() {
	seed, byHash := maphash.MakeSeed(), map[uint64][]int{}
	for b := range f.known {
		block := &f.known[b]
		var hash maphash.Hash
		hash.SetSeed(seed)
		for _, node := range block.Model.Graph.Nodes {
			maphash.WriteComparable(&hash, node)
		}
		for _, variable := range f.VariablesOf(b) {
			maphash.WriteComparable(&hash, variable.Constraint)
		}
		for _, v := range block.Model.Variables {
			maphash.WriteComparable(&hash, [2]float64{v.Lower, v.Upper})
		}
		alike := byHash[hash.Sum64()]
		if i := slices.IndexFunc(alike, func(other int) bool { return f.identical(b, other) }); i >= 0 {
			block.class = alike[i]
		} else {
			block.class, byHash[hash.Sum64()] = b, append(alike, b)
		}
	}
}

func (f *Family) identical(a, b int) bool {
	first, second := f.Blocks[a].Model, f.Blocks[b].Model
	return slices.Equal(first.Graph.Nodes, second.Graph.Nodes) && sameStatement(first, second) &&
		slices.EqualFunc(f.VariablesOf(a), f.VariablesOf(b), func(v, w linking.Variable) bool {
			return v.Output == w.Output && v.Constraint == w.Constraint && v.Sign == w.Sign
		})
}

// sameStatement reports whether two blocks have the same variables, and read the same places of their graphs.
func sameStatement(first, second *model.Block) bool {
	return first.Objective == second.Objective &&
		slices.Equal(first.Required, second.Required) &&
		slices.EqualFunc(first.Variables, second.Variables, func(v, w model.Variable) bool {
			return v.Lower == w.Lower && v.Upper == w.Upper && v.Integer == w.Integer && v.Step == w.Step &&
				slices.Equal(v.Values, w.Values) && v.Discrete() == w.Discrete()
		}) &&
		slices.EqualFunc(first.Constraints, second.Constraints, func(c, d model.Constraint) bool {
			return c.Left == d.Left && c.Right == d.Right && c.Equal == d.Equal
		})
}

// distinct returns the blocks whose subproblems differ, and for every block the first that has its subproblem.
func (f *Family) distinct(prices Prices, ranges linking.Ranges) (distinct, representatives []int) {
	representatives = make([]int, len(f.Blocks))
	firsts := map[string]int{}
	var key []byte
	for b := range f.known {
		block := &f.known[b]
		key = binary.AppendUvarint(key[:0], uint64(block.class))
		for v := block.First; v < block.First+block.Count(); v++ {
			key = appendNumbers(key, prices.Variables[v], ranges.At(v).Lo, ranges.At(v).Hi)
		}
		first, seen := firsts[string(key)]
		if !seen {
			first, firsts[string(key)], distinct = b, b, append(distinct, b)
		}
		representatives[b] = first
	}
	return distinct, representatives
}

func appendNumbers(key []byte, numbers ...float64) []byte {
	for _, x := range numbers {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
	}
	return key
}

// Orbit returns a linking variable, and then its counterparts in the identical blocks that have the same ranges as its own.
// A design in the ranges stays in them if the points of these blocks are permuted.
func (f *Family) Orbit(variable int, ranges linking.Ranges) []int {
	orbit, own := []int{variable}, &f.known[f.Variables[variable].Block]
	sameRanges := func(other *knownBlock) bool {
		for k := range own.Count() {
			if ranges.At(other.First+k) != ranges.At(own.First+k) {
				return false
			}
		}
		return true
	}
	for b := own.class; b < len(f.known); b++ {
		if other := &f.known[b]; other != own && other.class == own.class && sameRanges(other) {
			orbit = append(orbit, other.First+variable-own.First)
		}
	}
	return orbit
}
