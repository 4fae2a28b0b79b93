package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// Feasibility-based bound tightening (FBBT), or interval constraint propagation (Benhamou and others, 1999; Belotti and
// others, 2009). Each form and each relation is an equation. A step solves it for each of its terms in interval
// arithmetic, and intersects that term's range with the result. No point that meets the equation is lost. Steps are
// repeated while ranges shrink by enough, since the limit may take endlessly many.

func (s *System) linkReaders() {
	s.readers = make([][]int32, len(s.Auxiliaries))
	for k, step := range s.steps {
		read := func(q int32) { s.readers[q] = append(s.readers[q], int32(k)) }
		if step.Kind == ByRelation {
			r := &s.Relations[step.Index]
			read(r.X.Aux)
			read(r.Y.Aux)
			read(r.Z.Aux)
			continue
		}
		read(step.Index)
		for _, p := range s.Auxiliaries[step.Index].Parts {
			read(p.Aux)
		}
	}
	s.readers[0] = nil
}

// Efforts, in the units of work.Run.Spend.
const (
	PartEffort     = 25  // of one term of a sum
	RelationEffort = 150 // of one relation
	entryEffort    = 60  // of writing one entry
	pollEffort     = 1e6 // between two looks at the stop signal
)

// Cause says from what propagation concluded a range.
type Cause struct {
	Kind  CauseKind
	Index int32 // of the form's auxiliary variable, or of the relation
}

// CauseKind is the rule of a propagation step.
type CauseKind uint8

// The rules.
const (
	ByForm       CauseKind = iota // a form equals the sum of its parts
	ByRelation                    // a relation holds
	ByCutoff                      // the goal is at most the cutoff
	ByFloatRange                  // a variable that is not zero has a size that float64 can hold
	ByNonzero                     // a divisor, or the excess of a strict inequality, is not zero
)

// Propagator narrows boxes by interval arithmetic. The zero value is ready.
type Propagator struct {
	// Stop, if set, is polled in long runs. A stopped run leaves a box that is wider, and as valid.
	Stop func() bool
	// Effort is the running sum over all runs, in the units of work.Run.Spend.
	Effort int64
	// Tightened, if set, is called after each change of a range, however small, with the range before and after it.
	// A cause that leaves no point is reported last, as an empty range of auxiliary variable 0. It must not change the box.
	Tightened func(aux int32, old, now interval.Interval, cause Cause)

	cause   Cause // of the present step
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

// RunFrom is Run for a box that was propagated before these auxiliary variables changed. It starts from what reads them.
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
			p.cause = Cause{Kind: ByCutoff}
			if _, ok := p.sum(goal.parts, interval.AtMost(cutoff).Sub(goal.offset)); !ok {
				return p.fail()
			}
		}
		if goal != nil && !p.boundLogarithms(goal) {
			return p.fail()
		}
		for k := range s.steps {
			if sweep%2 == 1 {
				k = len(s.steps) - 1 - k
			}
			if !p.pending[k] {
				continue
			}
			if p.rounded = false; !p.revise(s.steps[k]) {
				return p.fail()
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
			p.cause = Cause{ByNonzero, s.nonzero[i].Aux}
			return p.fail()
		}
	}
	return true
}

// fail reports that the present cause leaves no point. It empties the range of auxiliary variable 0, which every point has.
func (p *Propagator) fail() bool {
	if p.Tightened != nil {
		p.Tightened(0, p.box[0], interval.Empty, p.cause)
	}
	return false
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
	p.cause = Cause{Kind: ByFloatRange}
	return !slices.ContainsFunc(p.system.openLogs, func(q int32) bool { return !p.narrow(q, floatLogarithms) })
}

func (p *Propagator) revise(step Cause) bool {
	if p.cause = step; step.Kind == ByForm {
		total, ok := p.sum(p.system.Auxiliaries[step.Index].Parts, p.box[step.Index])
		return ok && p.narrow(step.Index, total)
	}
	p.Effort += RelationEffort
	r := &p.system.Relations[step.Index]
	x, y := r.X.Range(p.box), r.Y.Range(p.box)
	switch r.Kind {
	case Curved:
		if r.IsPerspective() {
			return p.revisePerspective(r)
		}
		image := r.Curve.Image(x)
		if !p.restrict(&r.Y, image) {
			return false
		}
		if y.Lo <= image.Lo && image.Hi <= y.Hi && r.Curve.Defined(x) {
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
	return p.restrict(&r.Y, PowerImage(x, r.Z.Range(p.box)))
}

// cofactor returns the part of x that gives a value in product when multiplied by the other factor, which has that range.
func (p *Propagator) cofactor(x, product, within interval.Interval, other *Term) interval.Interval {
	if sign := WeakSign(product) * WeakSign(within); sign != 0 && p.system.isNeverZero(other) {
		if x = x.Intersect(interval.NonNegative.Scale(float64(sign))); x.IsEmpty() {
			return x
		}
	}
	return x.Factor(product, within)
}

// sum narrows the parts of a sum that must lie within the interval, and returns the sum's range.
func (p *Propagator) sum(parts []Part, within interval.Interval) (interval.Interval, bool) {
	p.Effort += PartEffort * int64(len(parts))
	p.tails = scratch.Resize(p.tails, len(parts))
	var total interval.Interval
	for i := len(parts) - 1; i >= 0; i-- {
		p.tails[i] = total
		total = total.Add(p.box[parts[i].Aux].Mul(parts[i].Factor))
	}
	if within.Lo <= total.Lo && total.Hi <= within.Hi {
		return total, true
	}
	room := min(within.Hi-total.Lo, total.Hi-within.Lo) // a term that is narrower than this cannot be narrowed
	if total = total.Intersect(within); total.IsEmpty() {
		return total, false
	}
	for i, part := range parts {
		term := p.box[part.Aux].Mul(part.Factor)
		if !(term.Width() < room) {
			if !p.narrow(part.Aux, p.box[part.Aux].Factor(within.Sub(p.tails[i]), part.Factor)) {
				return total, false
			}
			term = p.box[part.Aux].Mul(part.Factor)
		}
		within = within.Sub(term)
	}
	return total, true
}

func (p *Propagator) restrict(t *Term, within interval.Interval) bool {
	return !within.IsEmpty() && p.narrow(t.Aux, t.Preimage(p.box, within))
}

// narrow wakes an auxiliary variable's readers only for a change that is worth their time.
func (p *Propagator) narrow(q int32, within interval.Interval) bool {
	old := p.box[q]
	if within.Lo <= old.Lo && old.Hi <= within.Hi {
		return true
	}
	if !p.system.Narrow(p.box, q, within) {
		return false
	}
	if p.Tightened != nil && p.box[q] != old {
		p.Tightened(q, old, p.box[q], p.cause)
	}
	if Shrank(old, p.box[q]) {
		p.moved, p.rounded = true, p.rounded || p.box[q] != old.Intersect(within)
		p.wake(q)
	}
	return true
}
