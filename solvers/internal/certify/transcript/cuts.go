package transcript

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/derive"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
)

// cut is a row of an LP, with a place for its steps in the node that made it.
type cut struct {
	place   *script.Step
	subject any               // a relax.Cut or a cuts.JointSubject
	x, z    interval.Interval // of the auxiliary variables that it depends on, when it was made

	// Once it is stated: the LP's row is the sum of the terms, and orientation times the certificate's.
	row         script.Row
	orientation float64
	terms       []weighted
}

type weighted struct {
	derive.Linked
	weight float64
}

// newCut returns nil for a kind of cut that no rule states.
func (n *node) newCut(why proof.Reason) *cut {
	c := &cut{subject: why.Subject}
	switch subject := why.Subject.(type) {
	case relax.Cut:
		relation := &n.system.Relations[subject.Relation]
		c.x, c.z = n.ranges[relation.X.Aux], n.ranges[relation.Z.Aux]
	case cuts.JointSubject:
		if made := n.jointCuts[subject]; made != nil { // an LP that is built anew takes it over as it stands
			return made
		}
		c.x, n.jointCuts[subject] = n.ranges[subject.Argument()], c
	default:
		return nil
	}
	c.place = n.steps.Reserve()
	return c
}

// state gives a cut its steps, unless it has them.
func (t *Transcript) state(c *cut) {
	if !c.row.None() {
		return
	}
	var steps script.Script
	switch subject := c.subject.(type) {
	case cuts.JointSubject:
		t.stateJoint(&steps, c, subject)
	case relax.Cut:
		relation, operation := &t.system.Relations[subject.Relation], &t.system.Operations[subject.Relation]
		t.box[relation.Z.Aux], t.box[relation.X.Aux] = c.z, c.x
		steps.Narrow(operation.X.Link, operation.Z.Link)
		if relation.Kind == relax.Product {
			t.statePlane(&steps, c, subject, operation)
		} else {
			t.stateLine(&steps, c, subject, operation)
		}
	}
	c.place.Fill(&steps)
}

// statePlane states one of McCormick's planes.
func (t *Transcript) statePlane(to *script.Script, c *cut, subject relax.Cut, o *derive.Operation) {
	x, z, highX := o.X.Range(t.box), o.Z.Range(t.box), subject.Shape == relax.HighCorner
	a, b := cornerOf(o.X.Of, x, highX, z), cornerOf(o.Z.Of, z, highX == (subject.Side == curve.Below), x)
	c.row, c.orientation, c.terms = to.Plane(a, b), 1, []weighted{{o.Y, 1}, {o.X, -b.At}, {o.Z, -a.At}}
}

// cornerOf returns an end of a factor's range. Where the other factor has no bound, the last digit of the checker's own end matters.
func cornerOf(factor *script.Term, within interval.Interval, high bool, other interval.Interval) script.Corner {
	corner, end := script.Corner{Factor: factor, At: within.Lo}, -1
	if high {
		corner.At, end = within.Hi, 1
	}
	if !other.Bounded() && corner.At != math.Trunc(corner.At) {
		corner.End = end
	}
	return corner
}

// stateLine states a line beside one curve.
func (t *Transcript) stateLine(to *script.Script, c *cut, subject relax.Cut, o *derive.Operation) {
	worked, _ := t.system.Row(nil, subject, t.box)
	slope, side := worked.Line.Slope, float64(subject.Side)
	argument, summand := o.X, script.Summand{Weight: side, Term: o.Y.Of}
	var places []float64
	if worked.IsLine {
		places = placesOf(t.system.Relations[subject.Relation].Curve, subject, o.X.Range(t.box))
	} else { // a secant between two admitted values, which the touches are moved to
		argument, summand.Link = t.system.Auxiliary(o.X.Aux), o.X.Link
		gap := t.gapAt(o.X.Aux, (subject.Point-o.X.Offset.Lo)/o.X.Scale.Lo, c.x)
		places = []float64{gap, gap, gap}
	}
	c.row, c.orientation = to.Curve(argument.Of, side*slope, []script.Summand{summand}, places), side
	c.terms = []weighted{{o.Y, 1}, {argument, -slope}}
}

// gapAt returns the middle between the two admitted values around a point.
func (t *Transcript) gapAt(aux int32, point float64, within interval.Interval) float64 {
	domain, discrete := t.system.Domain(aux)
	domain.Integer = domain.Integer || !discrete
	left := domain.Floor(min(within.Clamp(point), math.Nextafter(within.Hi, math.Inf(-1))))
	return left/2 + domain.Ceil(math.Nextafter(left, math.Inf(1)))/2
}

// supportPieces is as many as curve.Support takes.
const supportPieces = 24

// placesOf returns the touches and breaks with which the checker gets a line at least as good as the search's.
func placesOf(f curve.Curve, subject relax.Cut, x interval.Interval) []float64 {
	switch {
	case f == curve.Abs{} || f == curve.Ramp{}:
		return []float64{-1, 0, 1}
	case subject.Shape == relax.Secant:
		return []float64{0}
	case curve.TangentSide(f, x) == 0:
		var places []float64
		for i, step := 0.0, x.Width()/supportPieces; i < supportPieces; i++ {
			places = append(places, x.Lo+step*i, x.Lo+step*(i+0.5))
		}
		return places[1:]
	}
	// A rounded slope costs its error times the width of its piece. So far parts of a wide range get pieces of their own.
	const wide = 1e3
	point := x.Clamp(subject.Point)
	places, reach := []float64{point}, max(1, math.Abs(point)/2)
	if point-x.Lo > wide*reach {
		places = []float64{point - reach, point - reach, point}
	}
	if x.Hi-point > wide*reach {
		places = append(places, point+reach, point+reach)
	}
	return places
}

// inverses names the inverse of each function that a joint cut may invert.
var inverses = map[script.Op]script.Op{script.Exp: script.Log, script.Log: script.Exp, script.LogAbs: script.Exp, script.Softplus: script.Softminus}

// stateJoint states a line below several curves of one argument.
func (t *Transcript) stateJoint(to *script.Script, c *cut, subject cuts.JointSubject) {
	derivation, argument := subject.Derivation(c.x), t.system.Auxiliary(subject.Argument())
	var summands []script.Summand
	var identities script.Sum
	c.orientation, c.terms = 1, []weighted{{argument, -derivation.Slope}}
	for _, term := range derivation.Terms {
		o := &t.system.Operations[term.Relation]
		summand, value := script.Summand{Weight: term.Weight, Term: o.Y.Of, Link: o.X.Link}, o.Y
		if term.Inverted {
			summand.Term, summand.Link, value = t.terms.Apply(inverses[o.Y.Of.Op], o.Y.Of), o.Y.Link, o.X
			identities.Cancel(summand.Term, script.Identity(summand.Term))
		}
		summands, c.terms = append(summands, summand), append(c.terms, weighted{value, term.Weight})
	}
	var sum script.Sum
	sum.Add(1, to.Curve(argument.Of, derivation.Slope, summands, withoutEmptyPieces(derivation.Knots)))
	sum.Append(identities)
	c.row = to.Sum(sum)
}

// withoutEmptyPieces drops a knot whose corners coincide, since breaks must rise.
func withoutEmptyPieces(places []float64) []float64 {
	kept := places[:1]
	for i := 1; i < len(places); i += 2 {
		if last := len(kept) - 2; last > 0 && kept[last] >= places[i] {
			kept[last+1] = places[i+1]
		} else {
			kept = append(kept, places[i], places[i+1])
		}
	}
	return kept
}
