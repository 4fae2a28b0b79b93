package spatial

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A plunge goes on with the LP of a node's parent. The shelf lets the other child do so too: it keeps
// the LPs of the last nodes that were split. For a small LP that is far cheaper than building it again.

// shelfSize is about the depth of an easy search. Older LPs would have left the processor's cache.
const shelfSize = 16

type shelf struct {
	places  [shelfSize]shelved
	stacked int // LPs, so far
}

// shelved is a relaxation as a node left it.
type shelved struct {
	left     *basis // nil if the place is free
	children int    // that have yet to be bounded
	order    int    // the count of LPs on the shelf before it

	lp     lp.Copy
	box    relax.Box
	rows   []rowSource
	rowOf  []int32
	bounds []interval.Interval
}

// shelve keeps the LP for the children of the node that has just left it, in a free place or else the oldest.
func (r *relaxation) shelve(n *node, children int) {
	if n.start == nil || n.start != r.left || children < 2 {
		return
	}
	place := &r.shelf.places[0]
	for i := range r.shelf.places {
		if other := &r.shelf.places[i]; place.left != nil && (other.left == nil || other.order < place.order) {
			place = other
		}
	}
	if !r.lp.CopyTo(&place.lp) {
		return
	}
	r.shelf.stacked++
	place.left, place.children, place.order = r.left, children, r.shelf.stacked
	place.box, place.rows = append(place.box[:0], r.box...), append(place.rows[:0], r.rows...)
	place.rowOf, place.bounds = append(place.rowOf[:0], r.rowOf...), append(place.bounds[:0], r.bounds...)
}

// unshelve makes the LP what the node's parent left, if it is on the shelf.
func (r *relaxation) unshelve(n *node) {
	for i := range r.shelf.places {
		place := &r.shelf.places[i]
		if place.left == nil || place.left != n.start {
			continue
		}
		if r.left != n.start {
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
func (s *shelf) empty() {
	for i := range s.places {
		s.places[i].left = nil
	}
}
