package relax

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A catalogue's columns are functions of one whole number, its row. So is all that is made of them alone: an area times a depth,
// the inverse of an inertia, a logarithm, the left side of a constraint. Each of these is worked out here for every row, in intervals.
// Every feasible point then agrees with one row of that table, which is the table constraint of constraint programming
// (Bessière and Régin, 1997). The search strikes out rows by it, and cuts to the convex hull of those that are left.

// MostCatalogueRows is the length of the longest range that is tabulated.
const MostCatalogueRows = 10_000

// Catalogue is the table of all that one whole variable determines.
type Catalogue struct {
	Members []int32               // auxiliary variables; the first is the row's number
	Rows    [][]interval.Interval // for each row that may be feasible, an enclosure of each member
}

// Fits reports whether a row may agree with a point whose members lie in these ranges.
func Fits(row, ranges []interval.Interval) bool {
	for j, value := range row {
		if value.Lo > ranges[j].Hi || value.Hi < ranges[j].Lo {
			return false
		}
	}
	return true
}

// deduction gives a member its value from those of earlier members, by a form or a relation.
type deduction struct {
	Cause
	backward bool // it solves a relation for its X
}

// FindCatalogues tabulates each whole variable that is the argument of a polyline.
func (b *Builder) FindCatalogues() {
	var owners []int // by auxiliary variable: its catalogue, from 1
	for k := range b.Relations {
		r := &b.Relations[k]
		row := r.X.Aux
		if _, isPolyline := r.Curve.(curve.Polyline); !isPolyline || !b.Auxiliaries[row].Integer || !(b.Box[row].Width() < MostCatalogueRows) {
			continue
		}
		if owners == nil {
			owners = make([]int, len(b.Auxiliaries))
		}
		if owners[row] == 0 {
			b.Catalogues = append(b.Catalogues, Catalogue{Members: []int32{row}})
			owners[row] = len(b.Catalogues)
		}
	}
	if owners == nil {
		return
	}
	scratch := make(Box, len(b.Box))
	for i, deductions := range b.findMembers(owners) {
		if b.stopped() {
			b.Catalogues = b.Catalogues[:i]
			return
		}
		b.tabulate(&b.Catalogues[i], deductions, scratch)
	}
}

// findMembers adds to each catalogue what its members determine, and returns how, in order.
func (b *Builder) findMembers(owners []int) [][]deduction {
	const sweeps = 3 // steps come after what they read, but for the few that tie a value to its logarithm
	deductions := make([][]deduction, len(b.Catalogues))
	deduce := func(d deduction, member int32, from ...int32) {
		owner := 0
		for _, q := range from {
			if q != 0 && (owners[q] == 0 || owner != 0 && owners[q] != owner) {
				return
			}
			owner = max(owner, owners[q])
		}
		if owner != 0 && member != 0 && owners[member] == 0 {
			c := &b.Catalogues[owner-1]
			owners[member], c.Members, deductions[owner-1] = owner, append(c.Members, member), append(deductions[owner-1], d)
		}
	}
	var parts []int32
	for range sweeps {
		b.Effort += PartEffort * int64(len(b.steps))
		for _, step := range b.steps {
			if step.Kind == ByForm {
				parts = parts[:0]
				for _, p := range b.Auxiliaries[step.Index].Parts {
					parts = append(parts, p.Aux)
				}
				deduce(deduction{step, false}, step.Index, parts...)
			} else if r := &b.Relations[step.Index]; r.Kind != Power && !r.IsPerspective() {
				deduce(deduction{step, false}, r.Y.Aux, r.X.Aux, r.Z.Aux)
				if _, invertible := curve.Inverse(r.Curve); invertible || b.Auxiliaries[r.X.Aux].Source == (Source{QuotientValue, step.Index}) {
					deduce(deduction{step, true}, r.X.Aux, r.Y.Aux, r.Z.Aux)
				}
			}
		}
	}
	return deductions
}

// tabulate fills in the rows, without those that leave the system's box.
func (b *Builder) tabulate(c *Catalogue, deductions []deduction, box Box) {
	number := c.Members[0]
	numbers := b.Box[number].Whole()
	for i := range int(numbers.Width()) + 1 {
		b.Effort += RelationEffort * int64(len(c.Members))
		for _, q := range c.Members {
			box[q] = b.Box[q]
		}
		// Past 2^53 neighbours round alike, and the widening keeps them all.
		feasible := b.Narrow(box, number, interval.Point(numbers.Lo).Add(interval.Point(float64(i))))
		for _, d := range deductions {
			feasible = feasible && b.deduce(d, box)
		}
		if feasible {
			row := make([]interval.Interval, len(c.Members))
			for j, q := range c.Members {
				row[j] = box[q]
			}
			c.Rows = append(c.Rows, row)
		}
	}
}

// deduce narrows one member in the box, and reports whether any of it is left.
func (s *System) deduce(d deduction, box Box) bool {
	if d.Kind == ByForm {
		return s.Narrow(box, d.Index, RangeOf(s.Auxiliaries[d.Index].Parts, box))
	}
	r := &s.Relations[d.Index]
	x, y, z := r.X.Range(box), r.Y.Range(box), r.Z.Range(box)
	term, value := &r.Y, x.Mul(z)
	switch {
	case r.Kind == Curved && d.backward:
		term, value = &r.X, r.Curve.Preimage(y, x)
	case r.Kind == Curved:
		value = r.Curve.Image(x)
	case d.backward:
		term, value = &r.X, x.Factor(y, z)
	}
	return !value.IsEmpty() && s.Restrict(box, *term, value)
}
