package relax

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A relation is an equation, but often only one of its sides matters: in x^2 + y^2 <= 1 nothing gains by overstating a
// square. Variable locks (Achterberg, 2007) say which. They start at the cost and the constraints, and pass to each
// argument by the sign of the slope. A side without a lock gets no cuts and causes no splits. That only leaves things
// out, so a wrong lock can cost time but not truth.

// Locks is the set of directions in which a value cannot move freely.
type Locks uint8

// The locks.
const (
	UpLock    Locks = 1 << iota // a rise may raise the cost or break a constraint, so an LP would understate the value
	DownLock                    // a fall may, so an LP would overstate it
	BothLocks = UpLock | DownLock
)

// Reversed returns the locks of the negative.
func (l Locks) Reversed() Locks { return l&UpLock<<1 | l&DownLock>>1 }

// Through returns the locks of x, if these are the locks of a function of x with slopes in the range.
func (l Locks) Through(slope interval.Interval) Locks {
	var passed Locks
	if slope.Hi > 0 {
		passed |= l
	}
	if slope.Lo < 0 {
		passed |= l.Reversed()
	}
	return passed
}

// lockFor is the lock that calls for cuts on that side.
func lockFor(side curve.Side) Locks {
	if side == curve.Below {
		return UpLock
	}
	return DownLock
}

type lockedTerm struct {
	Term
	locks Locks
}

// Lock notes the locks that an output or a constraint puts on the term.
func (b *Builder) Lock(t Term, locks Locks) { b.locked = append(b.locked, lockedTerm{t, locks}) }

// PropagateLocks passes the locks down the auxiliary variables, marks the sides of relations that none reaches,
// and returns the locks of each auxiliary variable.
func (b *Builder) PropagateLocks() []Locks {
	held := make([]Locks, len(b.Auxiliaries))
	lock := func(t Term, locks Locks) { held[t.Aux] |= locks.Through(t.Scale) }
	for _, p := range b.locked {
		lock(p.Term, p.locks)
	}
	for _, t := range b.nonzero {
		lock(t, BothLocks)
	}
	for k := range b.Relations {
		if r := &b.Relations[k]; r.Role == Implicit {
			held[r.X.Aux], held[r.Y.Aux], held[r.Z.Aux] = BothLocks, BothLocks, BothLocks
		}
	}
	natural := b.naturalBox()
	for q := len(held) - 1; q > 0; q-- {
		aux := &b.Auxiliaries[q]
		for _, p := range aux.Parts {
			held[p.Aux] |= held[q].Through(p.Factor)
		}
		if kind := aux.Source.Kind; kind != CurveValue && kind != ProductValue {
			continue
		}
		r := &b.Relations[aux.Source.Relation]
		if held[q] == 0 && r.Kind == Curved && !r.Curve.Defined(r.Argument(natural)) {
			held[q] = BothLocks // it is there for its domain
		}
		r.Unlocked = BothLocks &^ held[q]
		if r.IsConvex(b.Box) {
			lock(r.X, held[q].Through(curve.SlopeSigns(r.Curve, r.Argument(natural))))
			lock(r.Z, held[q].Through(r.divisorSlope()))
		} else if held[q] != 0 { // a split of an argument limits it from both sides
			held[r.X.Aux], held[r.Z.Aux] = BothLocks, BothLocks
		}
	}
	for k := range b.Relations {
		if r := &b.Relations[k]; r.Role == Implied {
			r.Unlocked = BothLocks &^ held[r.Y.Aux].Through(r.Y.Scale)
		}
	}
	return held
}

// naturalBox encloses each auxiliary variable from the ranges of the variables alone. A relaxed point keeps to these,
// whereas it may break a constraint from which a narrower range was derived.
func (b *Builder) naturalBox() Box {
	box := make(Box, len(b.Box))
	for q := range box {
		switch aux := &b.Auxiliaries[q]; {
		case aux.Column < 0:
			box[q] = RangeOf(aux.Parts, box)
		case aux.Source.Kind == CurveValue && !b.Relations[aux.Source.Relation].IsPerspective():
			r := &b.Relations[aux.Source.Relation]
			box[q] = r.Curve.Image(r.X.Range(box)).Hull(b.Box[q])
		case aux.Source.Kind == ProductValue:
			r := &b.Relations[aux.Source.Relation]
			box[q] = r.X.Range(box).Mul(r.Z.Range(box))
		default:
			box[q] = b.Box[q]
		}
	}
	return box
}
