package spatial

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Tally counts which expressions a search splits. It splits where the relaxation is furthest off, so they are what holds the gap.
// The zero value is ready, and a nil one counts nothing.
type Tally struct {
	mutex   sync.Mutex
	weights map[expr.ID]int64 // whole numbers, whose sum is the same in any order
}

// Share is an expression's part of all splits.
type Share struct {
	Node  expr.ID
	Share float64
}

// add counts a split near the root for more, since it bears on more of the tree.
func (t *Tally) add(node expr.ID, depth int) {
	const atRoot = 1 << 12
	if t == nil {
		return
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.weights == nil {
		t.weights = map[expr.ID]int64{}
	}
	t.weights[node] += 1 + atRoot/int64(1+depth)
}

// Shares lists the expressions, the most split first. Call it once the search has ended.
func (t *Tally) Shares() []Share {
	var total int64
	for _, weight := range t.weights {
		total += weight
	}
	var shares []Share
	for _, node := range slices.Sorted(maps.Keys(t.weights)) {
		shares = append(shares, Share{node, float64(t.weights[node]) / float64(total)})
	}
	slices.SortStableFunc(shares, func(a, b Share) int { return cmp.Compare(b.Share, a.Share) })
	return shares
}
