package spatial

import (
	"math"
	"slices"
)

// An LP often leaves a choice between two values only because it does not care: of four ways for two
// rectangles to avoid each other, it mixes several even where they lie far apart. A split there gains nothing
// in one child, and so doubles the tree. So the LP's point is first moved, at no cost and within all linear
// constraints, to values of as many choices as a short search finds. Only the other choices are split.
// The moved point guides the search and proves nothing.

const (
	// roundingMoves is how many moves the search for one choice may try, which covers a disjunction of some eight ways.
	roundingMoves = 40
	// harmlessShare is the share of the search's effort for these moves.
	harmlessShare = 0.05
	// useEffort is that of following a move into one form.
	useEffort = 6
	// rowSlack is the relative miss of a row that the LP's own point may have.
	rowSlack = 1e-9
)

// use is a choice's coefficient in a form.
type use struct {
	form   int32
	factor float64
}

// mover is a choice that no relation reads, so that it can move without changing what the LP's point misses.
type mover struct {
	*choice
	cost float64
	uses []use
}

// findMovers returns the movers by column, with nil for the other columns; or nil if there are none.
func (r *region) findMovers() []*mover {
	if len(r.choices) == 0 {
		return nil
	}
	movers := make([]*mover, len(r.Columns))
	for i := range r.choices {
		movers[r.Quantities[r.choices[i].quantity].Column] = &mover{choice: &r.choices[i]}
	}
	for k := range r.Relations {
		relation := &r.Relations[k]
		for _, q := range [...]int32{relation.X.Quantity, relation.Y.Quantity, relation.Z.Quantity} {
			for _, e := range r.Quantities[q].Entries {
				movers[e.Column] = nil
			}
		}
	}
	for _, e := range r.goal.Cost {
		if m := movers[e.Column]; m != nil {
			m.cost += e.Value
		}
	}
	for q := range r.Quantities {
		if form := &r.Quantities[q]; form.Column < 0 {
			for _, e := range form.Entries {
				if m := movers[e.Column]; m != nil {
					m.uses = append(m.uses, use{int32(q), e.Value})
				}
			}
		}
	}
	if !slices.ContainsFunc(movers, func(m *mover) bool { return m != nil }) {
		return nil
	}
	return movers
}

// chain is a series of moves, each of which mends a constraint that an earlier one broke.
type chain struct {
	*node
	values []float64 // of the quantities
	moved  []*mover
	left   int // moves that may still be tried
	uses   int64
}

// roundHarmless moves the LP's point to values of the choices that it does not care about.
func (t *search) roundHarmless(n *node) {
	if n.movers == nil || !t.affords(&t.harmless, harmlessShare) {
		return
	}
	c, won := chain{node: n, values: t.relaxation.values}, false
	candidates := t.candidates(n)
	for _, candidate := range candidates {
		m := n.movers[n.Quantities[candidate.quantity].Column]
		if m == nil || c.values[m.quantity] != candidate.value {
			continue
		}
		near, far := m.Floor(candidate.value), m.Ceil(candidate.value)
		if candidate.up < candidate.down {
			near, far = far, near
		}
		c.moved, c.left = c.moved[:0], roundingMoves
		won = c.move(m, near, 0) || c.move(m, far, 0) || won
	}
	if len(candidates) > 0 {
		t.spend(useEffort * c.uses)
		t.harmless.record(useEffort*c.uses, won)
	}
}

// move gives a mover a value and mends what that breaks, after moves that have cost so much. If it fails, it changes nothing.
func (c *chain) move(m *mover, to, cost float64) bool {
	from := c.values[m.quantity]
	c.left--
	c.set(m, to)
	c.moved = append(c.moved, m)
	if c.mend(cost + m.cost*(to-from)) {
		return true
	}
	c.moved = c.moved[:len(c.moved)-1]
	c.set(m, from)
	return false
}

func (c *chain) set(m *mover, to float64) {
	for _, u := range m.uses {
		c.values[u.form] += u.factor * (to - c.values[m.quantity])
	}
	c.values[m.quantity] = to
	c.uses += int64(1 + len(m.uses))
}

// mend tries to meet the constraints again by moving one more choice of a broken one to its next value.
func (c *chain) mend(cost float64) bool {
	form, lacking := c.broken()
	if form == 0 {
		return cost <= rowSlack*math.Abs(c.bound)
	}
	entries := c.Quantities[form].Entries
	c.uses += int64(len(entries))
	for _, e := range entries {
		m := c.movers[e.Column]
		if m == nil || c.left <= 0 || slices.Contains(c.moved, m) {
			continue
		}
		const apart = 1e-6 // from the present value, so that one which is all but admitted moves on
		to := m.Floor(c.values[m.quantity] - apart)
		if lacking*e.Value > 0 {
			to = m.Ceil(c.values[m.quantity] + apart)
		}
		if c.box[m.quantity].Contains(to) && !math.IsInf(to, 0) && c.move(m, to, cost) {
			return true
		}
	}
	return false
}

// broken returns the shortest form that the moves have put out of its range, and what it lacks; or 0.
func (c *chain) broken() (form int32, lacking float64) {
	shortest := math.MaxInt
	for _, m := range c.moved {
		c.uses += int64(len(m.uses))
		for _, u := range m.uses {
			value, within := c.values[u.form], c.box[u.form]
			if within.Lo <= value && value <= within.Hi {
				continue
			}
			if miss := within.Clamp(value) - value; math.Abs(miss) > rowSlack*math.Abs(u.factor) && len(c.Quantities[u.form].Entries) < shortest {
				form, lacking, shortest = u.form, miss, len(c.Quantities[u.form].Entries)
			}
		}
	}
	return form, lacking
}
