package nodelp

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A plunge goes on with the LP of a node's parent. The LP cache lets the other child do so too: it keeps
// the LPs of the last nodes that were split. For a small LP that is far cheaper than building it again.

// cacheSize is about the depth of an easy search. Older LPs would have left the processor's cache.
const cacheSize = 16

type cache struct {
	places [cacheSize]cached
	stored int // LPs, so far
}

// cached is a relaxation as a node left it.
type cached struct {
	left     *Basis // nil if the place is free
	children int    // that have yet to be loaded
	order    int    // higher for a later one

	lp     lp.Copy
	box    relax.Box
	rows   []rowSource
	rowOf  []int32
	bounds []interval.Interval
}

// Cache keeps the LP for the children of the node that has just left this basis, in a free place or else the oldest.
func (r *Relaxation) Cache(basis *Basis, children int) {
	if basis == nil || basis != r.left || children < 2 {
		return
	}
	place := &r.cache.places[0]
	for i := range r.cache.places {
		if other := &r.cache.places[i]; place.left != nil && (other.left == nil || other.order < place.order) {
			place = other
		}
	}
	if !r.lp.CopyTo(&place.lp) {
		return
	}
	r.cache.stored++
	place.left, place.children, place.order = r.left, children, r.cache.stored
	place.box, place.rows = append(place.box[:0], r.box...), append(place.rows[:0], r.rows...)
	place.rowOf, place.bounds = append(place.rowOf[:0], r.rowOf...), append(place.bounds[:0], r.bounds...)
}

// restore makes the LP what it was when it left the basis, if that is in the cache.
func (r *Relaxation) restore(basis *Basis) {
	for i := range r.cache.places {
		place := &r.cache.places[i]
		if place.left == nil || place.left != basis {
			continue
		}
		if r.left != basis {
			r.lp.ReturnTo(&place.lp)
			r.left, r.box, r.rows = place.left, append(r.box[:0], place.box...), append(r.rows[:0], place.rows...)
			r.rowOf, r.bounds = append(r.rowOf[:0], place.rowOf...), append(r.bounds[:0], place.bounds...)
		}
		if place.children--; place.children == 0 {
			place.left = nil
		}
		return
	}
}

// empty frees every place, and keeps its memory.
func (c *cache) empty() {
	for i := range c.places {
		c.places[i].left = nil
	}
}
