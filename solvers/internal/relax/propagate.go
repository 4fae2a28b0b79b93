package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// step is one equation to propagate: a relation, or the definition of a form.
type step struct {
	index    int32
	relation bool
}

func (s *System) linkReaders() {
	s.readers = make([][]int32, len(s.Quantities))
	for k, step := range s.steps {
		read := func(q int32) { s.readers[q] = append(s.readers[q], int32(k)) }
		if step.relation {
			r := &s.Relations[step.index]
			read(r.X.Quantity)
			read(r.Y.Quantity)
			read(r.Z.Quantity)
			continue
		}
		read(step.index)
		for _, p := range s.Quantities[step.index].parts {
			read(p.quantity)
		}
	}
	s.readers[0] = nil
}

// Efforts, in the units of work.Run.Spend.
const (
	partEffort     = 25   // of one term of a sum
	relationEffort = 150  // of one relation
	nodeEffort     = 1000 // of compiling one node
	factEffort     = 150  // of the facts about one node
	spellEffort    = 60   // of writing one entry
	pollEffort     = 1e6  // between two looks at the stop signal
)

// Propagator narrows boxes by interval arithmetic. The zero value is ready.
type Propagator struct {
	// Stop, if set, is polled in long runs. A stopped run leaves a box that is wider, and as valid.
	Stop func() bool
	// Effort is the running sum over all runs, in the units of work.Run.Spend.
	Effort int64

	system  *System
	box     Box
	pending []bool
	moved   bool
	rounded bool // the present step moved an end on to a whole number, or another value that a choice can take
	tails   []interval.Interval
}

// Run narrows the box in at most that many sweeps, keeping every point whose goal, if there is one,
// is at most the cutoff. It reports whether any of the box is left.
func (p *Propagator) Run(s *System, box Box, goal *Goal, cutoff float64, sweeps int) bool {
	p.begin(s, box)
	for k := range p.pending {
		p.pending[k] = true
	}
	return p.sweep(goal, cutoff, sweeps)
}

// RunFrom is Run for a box that was propagated before these quantities changed. It starts from what reads them.
func (p *Propagator) RunFrom(s *System, box Box, changed []int32, goal *Goal, cutoff float64, sweeps int) bool {
	p.begin(s, box)
	clear(p.pending)
	for _, q := range changed {
		p.wake(q)
	}
	return p.sweep(goal, cutoff, sweeps)
}

func (p *Propagator) begin(s *System, box Box) {
	p.system, p.box = s, box
	p.pending = scratch.Resize(p.pending, len(s.steps))
}

func (p *Propagator) wake(q int32) {
	for _, k := range p.system.readers[q] {
		p.pending[k] = true
	}
}

// sweep revises the pending steps, forward and backward in turn.
func (p *Propagator) sweep(goal *Goal, cutoff float64, sweeps int) bool {
	s, poll := p.system, p.Effort+pollEffort
	for sweep := range sweeps {
		p.moved = false
		p.Effort += int64(len(s.steps))
		if goal != nil && cutoff < math.Inf(1) {
			if _, ok := p.sum(goal.parts, interval.AtMost(cutoff).Sub(goal.offset)); !ok {
				return false
			}
		}
		if goal != nil && !p.boundLogarithms(goal) {
			return false
		}
		for k := range s.steps {
			if sweep%2 == 1 {
				k = len(s.steps) - 1 - k
			}
			if !p.pending[k] {
				continue
			}
			if p.rounded = false; !p.revise(s.steps[k]) {
				return false
			}
			// A step has no more to say, unless rounding narrowed a range beyond what it asked for.
			p.pending[k] = p.rounded
			if p.Effort > poll {
				if poll = p.Effort + pollEffort; p.Stop != nil && p.Stop() {
					return true
				}
			}
		}
		if !p.moved {
			break
		}
	}
	for i := range s.nonzero {
		if s.nonzero[i].Range(p.box).IsZero() {
			return false
		}
	}
	return true
}

// floatLogarithms holds the logarithm of the size of every float64 but zero.
var floatLogarithms = interval.New(-745, 710)

// boundLogarithms gives a range to the logarithm of a variable that is only known not to be zero: a design's
// variables are float64 numbers. An LP's bound then survives the rounding of its reduced costs. The goal
// must be bounded without it, so that a problem with no optimum does not get one at the end of the numbers.
func (p *Propagator) boundLogarithms(goal *Goal) bool {
	open := func(q int32) bool { return !p.box[q].Bounded() }
	if !slices.ContainsFunc(p.system.openLogs, open) || math.IsInf(goal.Least(p.box), -1) {
		return true
	}
	return !slices.ContainsFunc(p.system.openLogs, func(q int32) bool { return !p.narrow(q, floatLogarithms) })
}

func (p *Propagator) revise(step step) bool {
	if !step.relation {
		total, ok := p.sum(p.system.Quantities[step.index].parts, p.box[step.index])
		return ok && p.narrow(step.index, total)
	}
	p.Effort += relationEffort
	r := &p.system.Relations[step.index]
	x, y := r.X.Range(p.box), r.Y.Range(p.box)
	switch r.Kind {
	case Curved:
		if r.isPerspective() {
			return p.revisePerspective(r)
		}
		image := r.Curve.Image(x)
		if !p.restrict(&r.Y, image) {
			return false
		}
		if y.Lo <= image.Lo && image.Hi <= y.Hi && curve.Defined(r.Curve, x) {
			return true
		}
		y = y.Intersect(image)
		return !y.IsEmpty() && p.restrict(&r.X, r.Curve.Preimage(y, x))
	case Product:
		z := r.Z.Range(p.box)
		return p.restrict(&r.Y, x.Mul(z)) && p.restrict(&r.X, p.cofactor(x, y, z, &r.Z)) && p.restrict(&r.Z, p.cofactor(z, y, x, &r.X))
	}
	if x.Hi < 0 && !p.restrict(&r.Z, r.Z.Range(p.box).Whole()) { // a negative base has only whole powers
		return false
	}
	return p.restrict(&r.Y, powerImage(x, r.Z.Range(p.box)))
}

// cofactor returns the part of x that gives a value in product when multiplied by the other factor, which has that range.
func (p *Propagator) cofactor(x, product, within interval.Interval, other *Term) interval.Interval {
	if sign := weakSign(product) * weakSign(within); sign != 0 && p.system.isNeverZero(other) {
		if x = x.Intersect(interval.NonNegative.Scale(float64(sign))); x.IsEmpty() {
			return x
		}
	}
	return x.Factor(product, within)
}

// sum narrows the parts of a sum that must lie within the interval, and returns the sum's range.
func (p *Propagator) sum(parts []part, within interval.Interval) (interval.Interval, bool) {
	p.Effort += partEffort * int64(len(parts))
	p.tails = scratch.Resize(p.tails, len(parts))
	var total interval.Interval
	for i := len(parts) - 1; i >= 0; i-- {
		p.tails[i] = total
		total = total.Add(p.box[parts[i].quantity].Mul(parts[i].factor))
	}
	if within.Lo <= total.Lo && total.Hi <= within.Hi {
		return total, true
	}
	room := min(within.Hi-total.Lo, total.Hi-within.Lo) // a term that is narrower than this cannot be narrowed
	if total = total.Intersect(within); total.IsEmpty() {
		return total, false
	}
	for i, part := range parts {
		term := p.box[part.quantity].Mul(part.factor)
		if !(term.Width() < room) {
			if !p.narrow(part.quantity, p.box[part.quantity].Factor(within.Sub(p.tails[i]), part.factor)) {
				return total, false
			}
			term = p.box[part.quantity].Mul(part.factor)
		}
		within = within.Sub(term)
	}
	return total, true
}

func (p *Propagator) restrict(t *Term, within interval.Interval) bool {
	return !within.IsEmpty() && p.narrow(t.Quantity, t.Preimage(p.box, within))
}

// narrow wakes a quantity's readers only for a change that is worth their time.
func (p *Propagator) narrow(q int32, within interval.Interval) bool {
	old := p.box[q]
	if within.Lo <= old.Lo && old.Hi <= within.Hi {
		return true
	}
	if !p.system.Narrow(p.box, q, within) {
		return false
	}
	if shrank(old, p.box[q]) {
		p.moved, p.rounded = true, p.rounded || p.box[q] != old.Intersect(within)
		p.wake(q)
	}
	return true
}

// shrank reports whether a range lost a share of its width, or an end gained a sign or lost half its size.
func shrank(old, now interval.Interval) bool {
	const share = 0.03
	leapt := func(old, now float64) bool { return now > old && (old <= 0 && now > old/2 || old > 0 && now > 2*old) }
	return now.Width() < (1-share)*old.Width() || leapt(old.Lo, now.Lo) || leapt(-old.Hi, -now.Hi)
}
