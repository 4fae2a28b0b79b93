package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/curve"
	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/scratch"
)

// measure finds how the LP's point misses each relation.
func (r *relaxation) measure() {
	n := r.node
	r.search.spend(measureEffort * int64(len(n.Relations)))
	r.misses = scratch.Resize(r.misses, len(n.Relations))
	for k := range n.Relations {
		relation := &n.Relations[k]
		m := miss{size: relation.Miss(n.box, r.values), side: curve.Above}
		if m.size < 0 {
			m.size, m.side = -m.size, curve.Below
		}
		if y := math.Abs(relation.Y.At(r.values)); !(m.size < math.Inf(1)) {
			m.size = 1 + y
		} else if m.size < 1e-11*y {
			m.size = 0
		}
		m.cuttable = relation.Kind == relax.Curved && curve.TangentSide(relation.Curve, relation.Argument(n.box)) == m.side
		r.misses[k] = m
	}
	for i := range r.rows {
		if row := &r.rows[i]; row.isCut && r.lp.Side(len(n.Columns)+i) != lp.Inactive {
			r.misses[row.cut.Relation].dual[(row.cut.Side+1)/2] += math.Abs(r.lp.Dual(len(n.Columns) + i))
		}
	}
}

// tangents cuts the LP's point off the curves that it misses.
type tangents struct{}

func (tangents) separate(t *search, _ *node) bool { return t.relaxation.addTangents() }

func (r *relaxation) addTangents() bool {
	n, before := r.node, len(r.rows)
	for k := range r.misses {
		m, relation := &r.misses[k], &n.Relations[k]
		if relation.Kind != relax.Curved || m.size <= 1e-9*min(1, relation.Y.Range(n.box).Width()) {
			continue
		}
		x := relation.Argument(n.box)
		if !m.cuttable && curve.TangentSide(relation.Curve, x) != 0 {
			continue
		}
		cut := relax.Cut{Relation: int32(k), Shape: relax.Touching, Side: m.side, Point: x.Clamp(relation.ArgumentAt(r.values))}
		// Where the slope is infinite or the value out of range, a point further inside still cuts.
		for try := 0; try < 12 && !r.addIfViolated(cut, m.size); try++ {
			if !m.cuttable || try == 11 {
				m.cuttable = false
				break
			}
			cut.Point = inward(x, relation.ArgumentAt(r.values), try)
		}

	}
	return len(r.rows) > before
}

// inward returns points ever nearer to one at which no cut could be made.
func inward(x interval.Interval, point float64, try int) float64 {
	point = x.Clamp(point)
	if math.Abs(point) > 30 {
		return x.Clamp(math.Copysign(math.Pow(math.Abs(point), 1/float64(try+2)), point))
	}
	anchor := x.Mid()
	if anchor == point {
		anchor = x.Clamp(point+1) + x.Clamp(point-1) - point
	}
	return point + (anchor-point)*math.Pow(0.05, float64(try+1))
}

func (r *relaxation) addIfViolated(cut relax.Cut, miss float64) bool {
	entries, within, ok := r.node.Row(r.entries[:0], cut, r.node.box)
	activity := lp.Dot(entries, r.lp.Point())
	violation := math.Abs(within.Clamp(activity) - activity)
	if r.entries = entries; !ok || !(violation > min(0.05*miss, 1e-3)) {
		return false
	}
	r.addCut(cut, entries, within)
	return true
}
