package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Output is an expression of a block that can be priced and restricted.
type Output struct {
	Expr expr.ID
	Log  bool // the price is on its logarithm; the bounds must keep it positive

	Limited bool // it is a term of a constraint, which may be missed by its rounding
	// Rounding is how far a point's value may lie outside a range, however near zero it is; 0 selects a default.
	Rounding float64

	// Sense is the sign that its price usually has, or 0 for either. It guides the choice of a relaxation and is no part of a proof.
	Sense float64
}

// Priced is a block's subproblem: minimise the sum of price times output, with each output's expression in its range.
type Priced struct {
	Block   *Block
	Outputs []Output
	Prices  []float64
	Ranges  []interval.Interval

	usual []terms // of the block, once PointAt has needed them
}

// Point is a feasible point of a block, with the values of its outputs' expressions.
type Point struct{ X, Values []float64 }

// Alone is the subproblem of a block's own objective, with the sign that makes it a minimisation.
func Alone(block *Block, sense float64) Priced {
	return Priced{Block: block, Outputs: []Output{{Expr: block.Objective, Sense: sense}}, Prices: []float64{sense}, Ranges: []interval.Interval{interval.Entire}}
}

// Sense is 1 for a problem that minimises and -1 for one that maximises.
func (p *Problem) Sense() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// Of is what is priced when the output's expression has the value.
func (o Output) Of(value float64) float64 {
	if o.Log {
		return math.Log(value)
	}
	return value
}

// Cost is the subproblem's objective at the point.
func (p *Priced) Cost(point Point) float64 {
	cost := 0.0
	for k, output := range p.Outputs {
		cost += p.Prices[k] * output.Of(point.Values[k])
	}
	return cost
}

// What rounding may do to a value: relative to the value itself, and to the terms that it is the sum of.
const (
	relativeRounding = 1e-9
	termRounding     = 1e-12
)

// Roundings returns Output.Rounding for each of the block's expressions. A sum of large terms that cancel is
// only as exact as they are, and a small number is far more exact than the default.
func (b *Block) Roundings() []float64 {
	const lastDigits = 4e-16
	usual := b.usualTerms()
	roundings := make([]float64, len(usual))
	for id, size := range usual {
		roundings[id] = termRounding * min(1, size.largest())
		if size.added > 0 && size.subtracted > 0 {
			roundings[id] = max(roundings[id], min(Tolerance/10, lastDigits*size.largest()))
		}
	}
	return roundings
}

// Admits reports whether the point's outputs are in their ranges, rounding aside.
func (p *Priced) Admits(point Point) bool {
	for k, value := range point.Values {
		if !(p.beyondRange(k, value) <= 0) {
			return false
		}
	}
	return true
}

// beyondRange is how much further from its range a value of an output lies than rounding can explain.
func (p *Priced) beyondRange(k int, value float64) float64 {
	return math.Abs(p.Ranges[k].Clamp(value)-value) - (relativeRounding*math.Abs(value) + cmp.Or(p.Outputs[k].Rounding, termRounding))
}

// PointAt returns the point with a copy of x, if the block's nodes, which have these values there, make it
// feasible within the tolerance and the ranges admit it. Enclosures must confirm that, and give the point's values (establish.go).
// A tolerance of +Inf asks only for the ranges. Calls on one Priced may not overlap.
//
// Callers state the tolerance as a multiple of the constant Tolerance. A block with a tolerance of its own gets that multiple of its own.
func (p *Priced) PointAt(x, nodes []float64, tolerance float64) (Point, bool) {
	tolerance *= p.Block.Tolerance() / Tolerance
	at := appraisal{gauge: gauge{block: p.Block, values: nodes, usual: p.usual}, x: x, purpose: searching}
	defer func() { p.usual = at.release() }()
	judged := tolerance < math.Inf(1)
	if judged && !(p.Block.defined(x, nodes) && p.meetsConstraints(&at, tolerance)) {
		return Point{}, false
	}
	point := Point{X: append([]float64(nil), x...), Values: make([]float64, len(p.Outputs))}
	for k, output := range p.Outputs {
		point.Values[k] = nodes[output.Expr]
	}
	return point, p.Admits(point) && (!judged || p.confirm(&at, point, max(tolerance, p.Block.Tolerance())))
}

// meetsConstraints agrees with Miss but for points that gain from vanishing values. It works out a constraint's own scale only where that decides.
func (p *Priced) meetsConstraints(at *appraisal, tolerance float64) bool {
	var doubtful []Constraint
	for _, c := range p.Block.Constraints {
		left, right := at.values[c.Left], at.values[c.Right]
		switch excess, scale := excessOf(left, right, c.Equal), max(math.Abs(left), math.Abs(right)); {
		case excess <= 0 || excess/scale <= tolerance:
		case !(excess/max(1, scale) <= tolerance):
			return false
		default:
			doubtful = append(doubtful, c)
		}
	}
	missed := slices.ContainsFunc(doubtful, func(c Constraint) bool { return at.violation(c) > tolerance })
	return !missed && (doubtful == nil || !p.gainsFromVanishing(at.x, at.values))
}

// Miss is the most by which x misses a constraint of the block, on Tolerance's scale, where its nodes have these values;
// +Inf outside the variables' domains and where something is undefined.
func (b *Block) Miss(x, nodes []float64) float64 {
	if !b.defined(x, nodes) {
		return math.Inf(1)
	}
	worst, at := 0.0, gauge{block: b, values: nodes}
	for _, constraint := range b.Constraints {
		worst = max(worst, at.violation(constraint))
	}
	return worst
}

// defined reports whether x is in the variables' domains, and the objective and all that is required have values there.
func (b *Block) defined(x, nodes []float64) bool {
	for i, variable := range b.Variables {
		if !variable.Admits(x[i]) {
			return false
		}
	}
	return !math.IsNaN(nodes[b.Objective]) && !slices.ContainsFunc(b.Required, func(id expr.ID) bool { return math.IsNaN(nodes[id]) })
}
