package family

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Twins are members with the same variables, expressions and constraints, whose slots read the same expressions
// for the same links. Swapping two twins' points turns any design into one that is as feasible and costs the same.

// findTwins sets each member's kind.
func (f *Family) findTwins() {
	seed, byHash := maphash.MakeSeed(), map[uint64][]int{}
	for b, m := range f.Members {
		var hash maphash.Hash
		hash.SetSeed(seed)
		for _, node := range m.block.Graph.Nodes {
			maphash.WriteComparable(&hash, node)
		}
		for _, slot := range f.slotsOf(b) {
			maphash.WriteComparable(&hash, slot.Link)
		}
		for _, v := range m.block.Variables {
			maphash.WriteComparable(&hash, [2]float64{v.Lower, v.Upper})
		}
		alike := byHash[hash.Sum64()]
		if i := slices.IndexFunc(alike, func(other int) bool { return f.areTwins(b, other) }); i >= 0 {
			m.kind = alike[i]
		} else {
			m.kind, byHash[hash.Sum64()] = b, append(alike, b)
		}
	}
}

func (f *Family) slotsOf(b int) []Slot {
	return f.Slots[f.Members[b].First:][:f.Members[b].Count()]
}

func (f *Family) areTwins(a, b int) bool {
	first, second := f.Members[a].block, f.Members[b].block
	return first.Objective == second.Objective &&
		slices.Equal(first.Graph.Nodes, second.Graph.Nodes) &&
		slices.Equal(first.Required, second.Required) &&
		slices.EqualFunc(first.Variables, second.Variables, func(v, w model.Variable) bool {
			return v.Lower == w.Lower && v.Upper == w.Upper && v.Integer == w.Integer && v.Step == w.Step &&
				slices.Equal(v.Values, w.Values) && v.Discrete() == w.Discrete()
		}) &&
		slices.EqualFunc(first.Constraints, second.Constraints, func(c, d model.Constraint) bool {
			return c.Left == d.Left && c.Right == d.Right && c.Equal == d.Equal
		}) &&
		slices.EqualFunc(f.slotsOf(a), f.slotsOf(b), func(s, t Slot) bool {
			return s.Output == t.Output && s.Link == t.Link && s.Sign == t.Sign
		})
}

// distinct returns the members whose subproblems differ, and for every member the first that has its subproblem.
func (f *Family) distinct(prices Prices, ranges Ranges) (distinct, leaders []int) {
	leaders = make([]int, len(f.Members))
	firsts := map[string]int{}
	var key []byte
	for b, m := range f.Members {
		key = binary.AppendUvarint(key[:0], uint64(m.kind))
		for s := m.First; s < m.First+m.Count(); s++ {
			key = appendNumbers(key, prices.Slots[s])
			if ranges != nil {
				key = appendNumbers(key, ranges[s].Lo, ranges[s].Hi)
			}
		}
		leader, known := firsts[string(key)]
		if !known {
			leader, firsts[string(key)], distinct = b, b, append(distinct, b)
		}
		leaders[b] = leader
	}
	return distinct, leaders
}

func appendNumbers(key []byte, numbers ...float64) []byte {
	for _, x := range numbers {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
	}
	return key
}

// Orbit returns the slot, and then its counterparts in those twins of its member that have the same ranges.
// A design in the ranges stays in them if the points of these members are permuted.
func (f *Family) Orbit(slot int, ranges Ranges) []int {
	orbit, own := []int{slot}, f.Members[f.Slots[slot].Member]
	for _, m := range f.Members[own.kind:] {
		if m != own && m.kind == own.kind && slices.Equal(ranges[m.First:][:m.Count()], ranges[own.First:][:own.Count()]) {
			orbit = append(orbit, m.First+slot-own.First)
		}
	}
	return orbit
}
