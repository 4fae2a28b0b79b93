package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// Each curve's own cuts ignore that other curves have the same argument, and so let the LP's point take the best of every one.
// A joint cut bounds a weighted sum of such curves as one function. With the LP's multipliers as the weights, that function is
// what the curves add to the cost, and it is often much nearer to convex than any of them.

// Sheaf is two or more curves of one quantity. No relation is in two sheaves.
type TermGroup struct {
	Quantity int32
	Members  []GroupTerm
}

// Member is a relation of a sheaf, read as Value = Curve(Argument).
type GroupTerm struct {
	Relation int32
	// Inverted says that the relation is read backwards, so that the argument is its Y and the value its X.
	Inverted        bool
	Curve           curve.Curve
	Argument, Value Term
}

// FindTermGroups groups the curves by their argument. One that has its argument to itself joins the curves of its value, if it can be inverted.
func (s *System) FindTermGroups() {
	members := make(map[int32][]GroupTerm)
	for k := range s.Relations {
		if r := &s.Relations[k]; r.Kind == Curved && !r.IsPerspective() && r.Role != Derived && !r.X.IsConstant() {
			members[r.X.Quantity] = append(members[r.X.Quantity], GroupTerm{Relation: int32(k), Curve: r.Curve, Argument: r.X, Value: r.Y})
		}
	}
	for k := range s.Relations {
		r := &s.Relations[k]
		own, others := members[r.X.Quantity], members[r.Y.Quantity]
		if len(own) != 1 || own[0].Relation != int32(k) || len(others) == 0 || r.X.Quantity == r.Y.Quantity {
			continue
		}
		if inverse, ok := curve.Inverse(r.Curve); ok {
			delete(members, r.X.Quantity)
			members[r.Y.Quantity] = append(others, GroupTerm{Relation: int32(k), Inverted: true, Curve: inverse, Argument: r.Y, Value: r.X})
		}
	}
	for q := range int32(len(s.Quantities)) {
		if len(members[q]) > 1 {
			s.Sheaves = append(s.Sheaves, TermGroup{q, members[q]})
		}
	}
}

// JointCut says that the weighted sum of a sheaf's values is at least a line in its quantity.
type JointCut struct {
	Sheaf   *TermGroup
	Weights []float64 // by member; the largest is about 1
	Line    curve.Line
	// The line aims to be the highest one at the Point, within the Tolerance.
	Point, Tolerance float64
}

// leastJointWeight keeps the noise in an LP's multipliers out of a cut.
const leastJointWeight = 1e-6

// Gather puts the weighted members in the sum, and takes the weight off those that are neither convex nor concave
// in the box. It reports whether any curvatures cancel; otherwise the members' own cuts are as good.
func (cut *JointCut) Gather(sum *curve.Sum, box Box) bool {
	sum.Reset(box[cut.Sheaf.Quantity])
	for i, weight := range cut.Weights {
		m := &cut.Sheaf.Members[i]
		summand := curve.Summand{Curve: m.Curve, Scale: m.Argument.Scale, Offset: m.Argument.Offset, Weight: weight}
		if !(math.Abs(weight) > leastJointWeight) || !sum.Add(summand) {
			cut.Weights[i] = 0
		}
	}
	return sum.Cancels()
}

// Sum is the weighted sum of the members' values, at the quantities' values.
func (cut *JointCut) Sum(values []float64) (total float64) {
	for i, weight := range cut.Weights {
		total += weight * cut.Sheaf.Members[i].Value.At(values)
	}
	return total
}

// JointRow returns the cut in columns. It reports false if its numbers would spoil an LP's arithmetic.
func (s *System) JointRow(cut *JointCut) (Inequality, bool) {
	var entries []lp.Entry
	least := interval.Point(cut.Line.Intercept)
	for i, weight := range cut.Weights {
		entries, least = s.AppendTerm(entries, least, &cut.Sheaf.Members[i].Value, weight)
	}
	entries, least = s.AppendTerm(entries, least, &Term{Quantity: cut.Sheaf.Quantity, Scale: interval.One}, -cut.Line.Slope)
	return Inequality{entries, interval.AtLeast(least.Lo)}, least.Magnitude() < LargestCoefficient && math.Abs(cut.Line.Slope) < LargestCoefficient
}

// Height is the weighted sum of the members' curves at the quantities' values, rounded anyhow. No line is higher there.
func (cut *JointCut) Height(values []float64) (total float64) {
	for i, weight := range cut.Weights {
		if m := &cut.Sheaf.Members[i]; weight != 0 {
			total += weight * m.Curve.At(m.Argument.At(values))
		}
	}
	return total
}
