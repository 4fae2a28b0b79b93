package spatial

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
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
		if row := &r.rows[i]; row.form == 0 && row.row == nil && r.lp.Side(len(n.Columns)+i) != lp.Inactive {
			r.misses[row.Relation].dual[(row.Side+1)/2] += math.Abs(r.lp.Dual(len(n.Columns) + i))
		}
	}
	r.measureJoints()
}

// tangents cuts the LP's point off the curves that it misses.
type tangents struct{}

func (tangents) separate(t *search, n *node, now round) bool {
	return t.worthCutting(n, now) && t.relaxation.addTangents(leastTangentShare*t.gap(n))
}

// leastTangentShare is the share of the gap below which a tangent's worth does not repay its pivot.
const leastTangentShare = 0.03

// addTangents leaves out those whose known worth is below the least, unless all are.
func (r *relaxation) addTangents(leastWorth float64) bool {
	if !slices.ContainsFunc(r.misses, func(m miss) bool { return m.cuttable && m.worth() >= leastWorth }) {
		leastWorth = 0
	}
	n, before := r.node, len(r.rows)
	for k := range r.misses {
		m, relation := &r.misses[k], &n.Relations[k]
		if relation.Kind != relax.Curved || m.size <= 1e-9*min(1, relation.Y.Range(n.box).Width()) {
			continue
		}
		if worth := m.worth(); worth > 0 && worth < leastWorth {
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

// The tangents' worth must reach these shares for another round to pay.
const (
	// At a node that will be split at a choice anyway: of the gap, or else of what such a split gains.
	fractionalCutShare, splitGainShare = 0.1, 0.3
	// At a root with fractional choices, and at a node that has none: of the gap.
	rootCutShare, finalCutShare = 1e-2, 1e-3
	// plainRounds are made in any case where nothing but tangents can help.
	plainRounds = 4
)

// worthCutting weighs what tangents promise against what a split would.
func (t *search) worthCutting(n *node, now round) bool {
	var byCuts, bySplits float64
	for k := range t.relaxation.misses {
		if m := &t.relaxation.misses[k]; m.cuttable {
			byCuts += m.worth()
		} else {
			bySplits += m.worth()
		}
	}
	bySplits += t.relaxation.joints.worth()
	gap := t.gap(n)
	if now.number > 1 && now.gained > gap || now.number == 1 && n.depth == 0 {
		return true
	}
	least := finalCutShare * gap
	if !t.integral(n) {
		if least = rootCutShare * gap; n.depth > 0 {
			return byCuts > min(fractionalCutShare*gap, splitGainShare*t.usualGain(n))
		}
	}
	return byCuts > gap || byCuts > max(bySplits, least) || bySplits == 0 && now.number < plainRounds
}

func (r *relaxation) addIfViolated(c relax.Cut, miss float64) bool {
	row, ok := r.workOut(c)
	if !ok || !(r.violation(row.Entries, row.Within) > min(0.05*miss, 1e-3)) {
		return false
	}
	r.addRow(cut{Cut: c}, row)
	return true
}

func (r *relaxation) violation(entries []lp.Entry, within interval.Interval) float64 {
	activity := lp.Dot(entries, r.lp.Point())
	return math.Abs(within.Clamp(activity) - activity)
}

// frames adds to a lazy LP the secants and McCormick planes that its point violates.
type frames struct{}

func (frames) separate(t *search, n *node, now round) bool {
	r := &t.relaxation
	if !r.lazy || t.tailsOff(n, now) {
		return false
	}
	before := len(r.rows)
	for k := range r.misses {
		m := &r.misses[k]
		if m.size == 0 || m.cuttable {
			continue
		}
		r.cuts = n.Frame(r.cuts[:0], int32(k), n.box)
		for _, frame := range r.cuts {
			if frame.Side == m.side {
				r.addIfViolated(frame, max(m.size, 1e-7))
			}
		}
	}
	return len(r.rows) > before
}

// tailsOff reports whether the rounds of a node that will be split at a choice anyway have stopped gaining.
func (t *search) tailsOff(n *node, now round) bool {
	const freeRounds, leastGain = 2, 0.02
	return now.number > freeRounds && now.gained < leastGain*t.gap(n) && !t.integral(n)
}
