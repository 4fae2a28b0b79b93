package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Probing (Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems", 1994) sets a binary to 0 and
// to 1, and propagates each. Every feasible point lies in one of the two boxes, and so in their hull. If one is empty, the binary is fixed.
// What the two boxes say beyond their hull is kept as implications, of which package cuts makes rows.

// Implication says that an auxiliary variable lies in the first range where a binary is 0, and in the second where it is 1.
type Implication struct {
	Binary, Aux int32
	Within      [2]interval.Interval
}

const (
	// probingSweeps is how far each value is followed, and probingEffort limits all of them.
	probingSweeps = 8
	probingEffort = 5e7
	// leastImplied is the share of a range by which the two values' ends must differ, to be kept as an implication.
	leastImplied = 0.05
	// implicationsPerAuxiliary limits their number, and so the time that a round of cuts takes.
	implicationsPerAuxiliary = 8
)

// prober propagates assumptions about one range, in a box of its own.
type prober struct {
	Propagator
	builder *Builder
}

// assume returns the system's box with a range narrowed and propagated, in the given memory. It reports false if nothing is left.
func (p *prober) assume(into Box, q int32, within interval.Interval) (Box, bool) {
	box := append(into[:0], p.builder.Box...)
	p.Effort += int64(len(box))
	return box, p.builder.Narrow(box, q, within) && p.RunFrom(p.builder.System, box, []int32{q}, nil, math.Inf(1), probingSweeps)
}

// Probe narrows the system's box by probing each binary, and sets its Implications.
func (b *Builder) Probe() {
	p := prober{builder: b}
	var sides [2]Box
	moved := false
	for _, q := range b.Columns {
		if !b.IsBinary(q) || p.Effort > probingEffort || b.infeasible || b.stopped() {
			continue
		}
		var feasible [2]bool
		for value := range sides {
			sides[value], feasible[value] = p.assume(sides[value], q, interval.Point(float64(value)))
		}
		switch {
		case feasible[0] && feasible[1]:
			moved = b.keepHull(q, sides) || moved
			p.Effort += int64(len(b.Box))
		case feasible[0]:
			copy(b.Box, sides[0])
		case feasible[1]:
			copy(b.Box, sides[1])
		default:
			b.Refute()
		}
	}
	if b.Effort += p.Effort; moved {
		b.Propagate()
	}
	b.Implications = slices.DeleteFunc(b.Implications, func(i Implication) bool { return !b.IsBinary(i.Binary) })
}

// keepHull narrows the box to the hull of a binary's two sides, and notes where they differ. It reports whether a range shrank much.
func (b *Builder) keepHull(binary int32, sides [2]Box) (shrank bool) {
	for q := range int32(len(b.Box)) {
		off, on := sides[0][q], sides[1][q]
		if off == b.Box[q] && on == off || q == binary {
			continue
		}
		hull := off.Hull(on)
		shrank, b.Box[q] = shrank || Shrank(b.Box[q], hull), hull
		differ := func(off, on float64) bool {
			size := max(math.Abs(off), math.Abs(on))
			return size < LargestCoefficient && math.Abs(off-on) > leastImplied*min(hull.Width(), size)+1e-6*size+1e-9
		}
		if (differ(off.Lo, on.Lo) || differ(off.Hi, on.Hi)) && len(b.Implications) < implicationsPerAuxiliary*len(b.Box) {
			b.Implications = append(b.Implications, Implication{binary, q, [2]interval.Interval{off, on}})
		}
	}
	return shrank
}
