package spatial

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/growth"
)

// farField bounds a node that lies far out on a range without an end, by how fast its cost grows there.
type farField struct{}

const (
	// mostUnbounded is the number of variables without bounds past which splitting them all is hopeless anyway.
	mostUnbounded = 24
	// seriesEffort is that of enclosing one expression by powers.
	seriesEffort = 300
)

func (farField) narrow(t *search, n *node) bool {
	if !slices.ContainsFunc(n.Columns, func(q int32) bool { return !n.box[q].Bounded() }) {
		return true
	}
	box, unbounded := make([]interval.Interval, len(t.Block.Variables)), 0
	for v, variable := range t.Block.Variables {
		box[v] = variable.Range()
		switch term, isLog, ok := n.Variable(v); {
		case !ok:
		case isLog: // of the absolute value
			size := term.Range(n.box).Exp()
			box[v] = box[v].Intersect(size).Hull(box[v].Intersect(size.Neg()))
		default:
			box[v] = box[v].Intersect(term.Range(n.box))
		}
		if !box[v].Bounded() {
			unbounded++
		}
		if unbounded > mostUnbounded || box[v].IsEmpty() {
			return true
		}
	}
	bound, steps := growth.Least(t.Priced, box)
	t.spend(seriesEffort * int64(steps))
	n.raise(bound)
	return n.bound < t.cutoff
}
