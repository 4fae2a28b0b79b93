package spatial

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

const (
	// tighteningShare is the share of the search's effort for bound tightening, and tighteningEffort what it may take at first.
	tighteningShare  = 0.3
	tighteningEffort = 30 * work.Millisecond
	// paidPass is the share of the gap that a pass must close to be followed by another.
	paidPass = 0.25
	// worthMoving is the share of a range that an end must be able to move by, to be given an LP.
	worthMoving = 0.2
	// leastScore is the share of the best score for a split that a target must have.
	leastScore = 0.02
)

// worthTightening reports whether to tighten a node, after a pass that started from that bound.
func (t *search) worthTightening(n *node, pass int, before float64, wasBlind bool) bool {
	blind := t.relaxation.blind
	switch {
	case len(t.strategy.thorough) == 0 || n.Open != nil && n.depth > 0 || t.halted() || pass >= mostPasses:
		return false
	case pass == 0:
		return n.depth == 0 && (blind || !t.hasty || !t.Untightened) || blind && t.tighteningLeft() > 0
	case wasBlind && !blind:
		return true
	}
	gained := n.bound - before
	if !t.hasty {
		return gained > paidPass*(t.gap(n)+gained)
	}
	paid := gained > hastyPaidPass*(t.gap(n)+gained)
	t.tightenedInVain = t.tightenedInVain || pass == 1 && !paid
	return paid
}

// tighteningLeft is the effort that bound tightening may still spend.
func (t *search) tighteningLeft() int64 {
	return tighteningEffort + int64(tighteningShare*float64(t.effort-t.tightenings.effort)) - t.tightenings.effort
}

// boundTightening is optimisation-based bound tightening: it minimises and maximises the
// arguments that matter over the node's LP, with the cost held to the cutoff.
type boundTightening struct{}

func (boundTightening) narrow(t *search, n *node) bool {
	r := &t.relaxation
	start := t.effort
	defer func() { t.deadline, t.tightenings.effort = 0, t.tightenings.effort+t.effort-start }()
	targets := t.targets(n)
	// An LP with unbounded columns cannot be proved empty, so these get their ranges under a cutoff that leaves it a point.
	roomy := max(t.narrowingCutoff(), t.cost+0.1*(1+math.Abs(t.cost)))
	if math.IsInf(t.cost, 1) {
		roomy = t.cutoff
	}
	costRow := r.add(cut{row: &row{entries: n.goal.Cost, within: interval.AtMost(n.goal.ToCost(roomy))}})
	r.left = nil
	deadline := start + max(t.tighteningLeft(), tighteningEffort/2)
	if !r.blind { // ranges for the unbounded columns are then a precaution, and without a cutoff they seldom exist
		t.deadline = deadline
	}
	if (r.blind || roomy < math.Inf(1)) && !t.boundColumns(n) {
		return false
	}
	r.lp.SetRange(costRow, interval.AtMost(n.goal.ToCost(t.ceiling(n))))
	t.deadline = max(deadline, t.effort+(deadline-start)/2)
	// An end that some LP point has all but reached cannot move much.
	reached := make([]interval.Interval, len(targets))
	for i, q := range targets {
		reached[i] = interval.Point(r.values[q])
	}
	for _, sign := range [...]float64{1, -1} {
		for i, q := range targets {
			if room := n.box[q].Scale(sign); reached[i].Scale(sign).Lo-room.Lo <= worthMoving*Span(room) || t.interrupted() {
				continue
			}
			width := n.box[q].Width()
			if !t.pushEnd(n, q, sign) || !t.pushFurther(n, q, sign) {
				return false
			}
			for j, other := range targets {
				reached[j] = reached[j].Hull(interval.Point(r.values[other]))
			}
			r.measure()
			r.addTangents(0)
			if n.box[q].Width() < worthRenewing*width {
				r.renewFramesOf(q)
			}
		}
	}
	return true
}

// targets returns the arguments of the relations that only a narrower box can relax better.
func (t *search) targets(n *node) []int32 {
	scores := t.scores(n, 0)
	least := leastScore * slices.Max(scores)
	var targets []int32
	for q, score := range scores {
		// Splits soon settle a binary, and a sum of whole numbers with them.
		_, discrete := n.Domain(int32(q))
		if settles := discrete && n.count(int32(q)) <= 2 || !discrete && n.Quantities[q].Integer; score > least && !settles {
			targets = append(targets, int32(q))
		}
	}
	slices.SortStableFunc(targets, func(a, b int32) int { return cmp.Compare(scores[b], scores[a]) })
	return targets
}

// pushEnd raises the lower end of sign times a quantity.
func (t *search) pushEnd(n *node, q int32, sign float64) bool {
	r := &t.relaxation
	end := r.minimize(signed(n.Quantities[q].Entries, sign), math.Inf(1))
	return math.IsNaN(end) || end < math.Inf(1) && t.narrow(n, q, interval.AtLeast(end).Scale(sign))
}

// pushFurther goes on from the proof of pushEnd, with the slacks of the quantity's own curves added to it.
// A secant is slack just inside the end of its range, so this often moves the end several times as far.
func (t *search) pushFurther(n *node, q int32, sign float64) bool {
	r := &t.relaxation
	budget := relax.Budget{Slacks: r.slacks[:0], Slope: -sign}
	budget.Room = -r.lp.Weights(func(row int, weight float64) {
		if c := &r.rows[row-len(n.Columns)]; c.isLine && n.Relations[c.Relation].X.Quantity == q {
			budget.Slacks = append(budget.Slacks, relax.Slack{Relation: c.Relation, Side: c.Side, Line: c.line, Weight: weight})
		}
	})
	if r.slacks = budget.Slacks; len(budget.Slacks) == 0 {
		return true
	}
	farEnd := sign * n.box[q].Scale(sign).Hi
	rest, effort := n.Trim(budget, n.box[q], farEnd)
	t.spend(effort)
	return t.narrow(n, q, rest)
}

// renewFramesOf replaces the cuts that depend on a quantity's range, so that the next LP of the same pass gains by its narrowing.
func (r *relaxation) renewFramesOf(q int32) {
	const replaced = mostIdle + 1
	for i := range len(r.rows) {
		if r.rows[i].idle < replaced && r.renew(r.rows[i], func(other int32) bool { return other == q }) {
			r.rows[i].idle = replaced
		}
	}
}

func signed(entries []lp.Entry, sign float64) []lp.Entry {
	entries = slices.Clone(entries)
	for i := range entries {
		entries[i].Value *= sign
	}
	return entries
}

// narrow narrows a quantity in the box and in the LP.
func (t *search) narrow(n *node, q int32, within interval.Interval) bool {
	r := &t.relaxation
	if !n.restrict(q, within) {
		return false
	}
	switch row := int(r.rowOf[q]); {
	case n.Quantities[q].Column >= 0:
		r.lp.SetBounds(row, n.box[q])
	case row >= 0:
		r.lp.SetRange(row, n.box[q])
	}
	return true
}

// boundColumns gives finite ranges to the unbounded columns that the LP bounds.
//
// Rounding leaves every LP bound short by a tiny multiple of those columns: |x[j]| <= b + Σ leak[k]·|x[k]|.
// Take a set of columns that have such a bound and leak only within the set, at most ε in all.
// The largest of them, M, then obeys M <= b + ε·M, and so is at most b/(1 - ε).
func (t *search) boundColumns(n *node) bool {
	const mostUnbounded = 200
	r := &t.relaxation
	leaks, size := map[int32][]float64{}, 0.0
	for _, q := range n.Columns {
		if n.box[q].Bounded() || len(leaks) == mostUnbounded || t.interrupted() {
			continue
		}
		total, reach := make([]float64, len(n.Columns)), 0.0
		for _, sign := range [...]float64{1, -1} {
			end := n.box[q].Scale(sign).Lo
			if math.IsInf(end, -1) {
				if !t.pushEnd(n, q, sign) {
					return false
				}
				var leak []float64
				end, leak = r.lp.Leak()
				for j := range leak {
					total[j] = interval.AddUp(total[j], leak[j])
				}
			}
			reach = max(reach, -end)
		}
		if !n.box[q].Bounded() && reach < 1e15 && slices.Max(total) < 0.1/mostUnbounded {
			leaks[q], size = total, max(size, reach)
		}
	}
	dropOpenLeaks(n.System, leaks)
	for _, q := range n.Columns {
		if leaks[q] != nil && !t.narrow(n, q, interval.New(-2*size-1, 2*size+1)) {
			return false
		}
	}
	for _, q := range n.Columns {
		if leaks[q] != nil && (!t.pushEnd(n, q, 1) || !t.pushEnd(n, q, -1)) {
			return false
		}
	}
	return true
}

// dropOpenLeaks removes the columns that leak into one outside the set, until none does.
func dropOpenLeaks(s *relax.System, leaks map[int32][]float64) {
	for before := -1; before != len(leaks); {
		before = len(leaks)
		for q, leak := range leaks {
			for j, amount := range leak {
				if amount > 0 && leaks[s.Columns[j]] == nil {
					delete(leaks, q)
				}
			}
		}
	}
}
