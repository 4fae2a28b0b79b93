package nodelp

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Simple rounding and shifting (Achterberg, "Constraint Integer Programming", 2007, section 9.1), here before branching.
//
// An LP often leaves a discrete variable between two values only because it does not care: of four ways for two
// rectangles to avoid each other, it mixes several even where they lie far apart. A split there gains nothing
// in one child, and so doubles the tree. So the LP's point is first moved, at no cost and within all linear
// constraints, to admitted values of as many variables as a short search finds. Only the others are split.
// The moved point guides the search and proves nothing.

const (
	// mostShifts is how many shifts the search for one variable may try, which covers a disjunction of some eight ways.
	mostShifts = 40
	// shiftingShare is the share of the search's effort for shifting.
	shiftingShare = 0.05
	// useEffort is the effort of following a shift into one form.
	useEffort = 6
	// rowSlack is the relative violation of a row that the LP's own point may have.
	rowSlack = 1e-9
)

// Shiftables has, by column, the discrete variables that no relation reads, and nil for the other columns.
// These can move without changing what the LP's point violates. It is nil if there are none.
type Shiftables []*shiftable

type shiftable struct {
	*node.Discrete
	cost float64
	uses []use
}

// use is a variable's coefficient in a form.
type use struct {
	form   int32
	factor float64
}

// FindShiftables returns those of a case.
func FindShiftables(s *node.Space) Shiftables {
	if len(s.Discrete) == 0 {
		return nil
	}
	found := make(Shiftables, len(s.Columns))
	for i := range s.Discrete {
		found[s.Auxiliaries[s.Discrete[i].Aux].Column] = &shiftable{Discrete: &s.Discrete[i]}
	}
	for k := range s.Relations {
		relation := &s.Relations[k]
		for _, aux := range [...]int32{relation.X.Aux, relation.Y.Aux, relation.Z.Aux} {
			for _, e := range s.Auxiliaries[aux].Entries {
				found[e.Column] = nil
			}
		}
	}
	for _, e := range s.Goal.Cost {
		if v := found[e.Column]; v != nil {
			v.cost += e.Value
		}
	}
	for aux := range s.Auxiliaries {
		if form := &s.Auxiliaries[aux]; form.Column < 0 {
			for _, e := range form.Entries {
				if v := found[e.Column]; v != nil {
					v.uses = append(v.uses, use{int32(aux), e.Value})
				}
			}
		}
	}
	if !slices.ContainsFunc(found, func(v *shiftable) bool { return v != nil }) {
		return nil
	}
	return found
}

// Shift moves the LP's point to admitted values of the variables that it does not care about, if the account can afford it.
func (r *Relaxation) Shift(shiftables Shiftables, account *effort.Account) {
	if shiftables == nil || !r.meter.Affords(account, shiftingShare) {
		return
	}
	c, won := chain{View: r.node.View(), shiftables: shiftables, values: r.values}, false
	fractionals := r.View().Fractionals()
	for _, f := range fractionals {
		v := shiftables[c.Auxiliaries[f.Aux].Column]
		if v == nil || c.values[v.Aux] != f.Value {
			continue
		}
		near, far := v.Floor(f.Value), v.Ceil(f.Value)
		if f.Up < f.Down {
			near, far = far, near
		}
		c.shifted, c.left = c.shifted[:0], mostShifts
		won = c.shift(v, near, 0) || c.shift(v, far, 0) || won
	}
	if len(fractionals) > 0 {
		r.meter.Spend(useEffort * c.uses)
		account.Record(useEffort*c.uses, won)
	}
}

// chain is a series of shifts, each of which mends a constraint that an earlier one broke.
type chain struct {
	node.View
	shiftables Shiftables
	values     []float64 // of the auxiliary variables
	shifted    []*shiftable
	left       int   // shifts that may still be tried
	uses       int64 // that were followed
}

// shift gives a variable a value and mends what that breaks, after shifts that have cost so much. If it fails, it changes nothing.
func (c *chain) shift(v *shiftable, to, cost float64) bool {
	from := c.values[v.Aux]
	c.left--
	c.set(v, to)
	c.shifted = append(c.shifted, v)
	if c.mend(cost + v.cost*(to-from)) {
		return true
	}
	c.shifted = c.shifted[:len(c.shifted)-1]
	c.set(v, from)
	return false
}

func (c *chain) set(v *shiftable, to float64) {
	for _, u := range v.uses {
		c.values[u.form] += u.factor * (to - c.values[v.Aux])
	}
	c.values[v.Aux] = to
	c.uses += int64(1 + len(v.uses))
}

// mend tries to meet the constraints again by shifting one more variable of a broken one to its next value.
func (c *chain) mend(cost float64) bool {
	form, lacking := c.broken()
	if form == 0 {
		return cost <= rowSlack*math.Abs(c.Bound())
	}
	entries := c.Auxiliaries[form].Entries
	c.uses += int64(len(entries))
	for _, e := range entries {
		v := c.shiftables[e.Column]
		if v == nil || c.left <= 0 || slices.Contains(c.shifted, v) {
			continue
		}
		const apart = 1e-6 // from the present value, so that one which is all but admitted moves on
		to := v.Floor(c.values[v.Aux] - apart)
		if lacking*e.Value > 0 {
			to = v.Ceil(c.values[v.Aux] + apart)
		}
		if c.Range(v.Aux).Contains(to) && !math.IsInf(to, 0) && c.shift(v, to, cost) {
			return true
		}
	}
	return false
}

// broken returns the shortest form that the shifts have put out of its range, and what it lacks; or 0.
func (c *chain) broken() (form int32, lacking float64) {
	shortest := math.MaxInt
	for _, v := range c.shifted {
		c.uses += int64(len(v.uses))
		for _, u := range v.uses {
			value, within := c.values[u.form], c.Range(u.form)
			if within.Lo <= value && value <= within.Hi {
				continue
			}
			if miss := within.Clamp(value) - value; math.Abs(miss) > rowSlack*math.Abs(u.factor) && len(c.Auxiliaries[u.form].Entries) < shortest {
				form, lacking, shortest = u.form, miss, len(c.Auxiliaries[u.form].Entries)
			}
		}
	}
	return form, lacking
}
