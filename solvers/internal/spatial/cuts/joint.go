package cuts

import (
	"math"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Joint cuts. Each curve's own cuts ignore that other curves have the same argument, and so let the LP's point take the best of every one.
// For terms y[i] = f[i](q) of one argument q and any weights w, a line below Σ w[i]·f[i] on q's range gives
//
//	Σ w[i]·y[i] ≥ slope·q + intercept.
//
// With the LP's multipliers as the weights, that sum is what the curves add to the cost, and it is often much nearer to convex than any
// of them. Such cuts describe the curves' simultaneous hull (Tawarmalani, "Inclusion certificates and simultaneous convexification", 2010).

const (
	// jointRounds is for how many of a node's LPs joint cuts are sought. Each changes the multipliers that weigh the next.
	jointRounds = 4
	// jointCutShare is the share of the gap that a joint cut must promise.
	jointCutShare = 0.1
	// jointTolerance is the share of the gap by which a joint cut may fall short of the best one.
	jointTolerance = 0.03
	// renewedTolerance is what is left of that for a narrower box, whose gap will be smaller.
	renewedTolerance = 0.25
	// leastJointWeight keeps the noise in an LP's multipliers out of a cut.
	leastJointWeight = 1e-6
	// summandEffort is the effort of evaluating one curve of a joint cut.
	summandEffort = 100
)

// joint has the groups of a case.
type joint []group

// group is two or more terms of one argument. No relation is in two groups.
type group struct {
	argument int32
	terms    []groupTerm
}

// groupTerm is a relation, read as value = curve(argument).
type groupTerm struct {
	relation        int32
	inverted        bool // the argument is the relation's Y, and the value its X
	curve           curve.Curve
	argument, value relax.Term
}

// Joint is the family of those cuts. It groups the curves by their argument. A curve that has its argument to itself
// joins the curves of its value, if it can be inverted.
func Joint(system *relax.System) (Separator, int64) {
	if !system.Reformulated {
		return nil, 0
	}
	terms := make(map[int32][]groupTerm)
	for k := range system.Relations {
		if r := &system.Relations[k]; r.Kind == relax.Curved && !r.IsPerspective() && !r.IsDerived() && !r.X.IsConstant() {
			terms[r.X.Aux] = append(terms[r.X.Aux], groupTerm{relation: int32(k), curve: r.Curve, argument: r.X, value: r.Y})
		}
	}
	for k := range system.Relations {
		r := &system.Relations[k]
		own, others := terms[r.X.Aux], terms[r.Y.Aux]
		if len(own) != 1 || own[0].relation != int32(k) || len(others) == 0 || r.X.Aux == r.Y.Aux {
			continue
		}
		if inverse, ok := curve.Inverse(r.Curve); ok {
			delete(terms, r.X.Aux)
			terms[r.Y.Aux] = append(others, groupTerm{relation: int32(k), inverted: true, curve: inverse, argument: r.Y, value: r.X})
		}
	}
	var groups joint
	for aux := range int32(len(system.Auxiliaries)) {
		if len(terms[aux]) > 1 {
			groups = append(groups, group{aux, terms[aux]})
		}
	}
	if groups == nil {
		return nil, 0
	}
	return groups, 0
}

// jointWork is the memory of one call.
type jointWork struct {
	multipliers []multipliers // by relation
	weights     []float64
	sum         curve.Sum
}

var jointWorks = sync.Pool{New: func() any { return new(jointWork) }}

// multipliers has the weights of a relation's two terms in the sum of rows that proves the LP's bound.
type multipliers struct{ ofY, ofX float64 }

// ofValue is the weight of a term's value.
func (w *jointWork) ofValue(term *groupTerm) *float64 {
	if term.inverted {
		return &w.multipliers[term.relation].ofX
	}
	return &w.multipliers[term.relation].ofY
}

func (groups joint) Separate(round Round, sink nodelp.Sink) {
	if round.Blind() || round.Number > jointRounds {
		return
	}
	w := jointWorks.Get().(*jointWork)
	defer jointWorks.Put(w)
	w.readMultipliers(round.View)
	for k := range groups {
		g := &groups[k]
		unit := w.weigh(g)
		if !(unit > 0) {
			continue
		}
		gap := round.Gap() / unit
		cut := jointCut{group: g, weights: w.weights, point: round.Value(g.argument), tolerance: jointTolerance * gap}
		if !cut.gather(&w.sum, round.Range(g.argument)) {
			continue
		}
		if least := cut.values(round.View) + jointCutShare*gap; cut.curves(round.View) > least {
			cut.add(&w.sum, least, round.System, sink)
		}
	}
}

// readMultipliers finds how the LP's proof uses each curve, through its own cuts and through joint ones.
func (w *jointWork) readMultipliers(view nodelp.View) {
	w.multipliers = scratch.Resize(w.multipliers, len(view.Relations))
	clear(w.multipliers)
	for active := range view.ActiveCuts() {
		switch cut := active.Renewable.(type) {
		case nil:
			w.multipliers[active.Relation].ofY += active.Dual
			w.multipliers[active.Relation].ofX -= active.Dual * active.Slope
		case *jointCut:
			for k, weight := range cut.weights {
				*w.ofValue(&cut.terms[k]) += active.Dual * weight
			}
		}
	}
}

// weigh sets the weights of a group's terms in units of the largest, and returns that unit.
func (w *jointWork) weigh(g *group) (unit float64) {
	w.weights = w.weights[:0]
	for k := range g.terms {
		weight := *w.ofValue(&g.terms[k])
		w.weights, unit = append(w.weights, weight), max(unit, math.Abs(weight))
	}
	for k := range w.weights {
		w.weights[k] /= unit
	}
	return unit
}

// jointCut says that the weighted sum of a group's values is at least a line in its argument.
type jointCut struct {
	*group
	weights []float64 // by term; the largest is about 1
	// The line aims to be the highest one at the point, within the tolerance.
	point, tolerance float64
}

// gather puts the weighted curves in the sum, and takes the weight off those that are neither convex nor concave
// on the argument's range. It reports whether any curvatures cancel; otherwise the curves' own cuts are as good.
func (c *jointCut) gather(sum *curve.Sum, within interval.Interval) bool {
	sum.Reset(within)
	for i, weight := range c.weights {
		term := &c.terms[i]
		summand := curve.Summand{Curve: term.curve, Scale: term.argument.Scale, Offset: term.argument.Offset, Weight: weight}
		if !(math.Abs(weight) > leastJointWeight) || !sum.Add(summand) {
			c.weights[i] = 0
		}
	}
	return sum.Cancels()
}

// values is the weighted sum of the terms' values at the LP's point.
func (c *jointCut) values(view nodelp.View) (total float64) {
	for i, weight := range c.weights {
		total += weight * view.TermValue(&c.terms[i].value)
	}
	return total
}

// curves is the weighted sum of the curves at the LP's argument, rounded anyhow. No line is higher there.
func (c *jointCut) curves(view nodelp.View) (total float64) {
	for i, weight := range c.weights {
		if term := &c.terms[i]; weight != 0 {
			total += weight * term.curve.At(view.TermValue(&term.argument))
		}
	}
	return total
}

// add adds a copy of the cut, which has gathered the sum, if it has a line that is higher than least at its point. It reports whether it did.
func (c *jointCut) add(sum *curve.Sum, least float64, system *relax.System, sink nodelp.Sink) bool {
	before := sum.Evaluations
	line, ok := sum.Below(c.point, least, c.tolerance)
	if sink.Spend(summandEffort * (sum.Evaluations - before)); !ok {
		return false
	}
	var entries []lp.Entry
	right := interval.Point(line.Intercept)
	for i, weight := range c.weights {
		entries, right = system.AppendTerm(entries, right, &c.terms[i].value, weight)
	}
	entries, right = system.AppendTerm(entries, right, &relax.Term{Aux: c.argument, Scale: interval.One}, -line.Slope)
	if !(right.Magnitude() < relax.LargestCoefficient && math.Abs(line.Slope) < relax.LargestCoefficient) {
		return false
	}
	kept := &jointCut{group: c.group, weights: slices.Clone(c.weights), point: c.point, tolerance: c.tolerance}
	why := proof.Reason{Rule: proof.Envelope, Step: "joint cut", Subject: kept}
	sink.AddRenewable(relax.Inequality{Entries: entries, Within: interval.AtLeast(right.Lo)}, why, kept)
	return true
}

func (c *jointCut) Argument() int32 { return c.argument }

func (c *jointCut) Shortfall(view nodelp.View) float64 { return c.curves(view) - c.values(view) }

func (c *jointCut) Renew(n node.View, sink nodelp.Sink) bool {
	w := jointWorks.Get().(*jointWork)
	defer jointWorks.Put(w)
	w.weights = append(w.weights[:0], c.weights...)
	renewed := jointCut{group: c.group, weights: w.weights, point: c.point, tolerance: renewedTolerance * c.tolerance}
	return renewed.gather(&w.sum, n.Range(c.argument)) && renewed.add(&w.sum, math.Inf(-1), n.System, sink)
}
