package nl

import (
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Global solvers do not read tables, so a curve from points, or a catalogue's column, is written by absolute values:
//
//	f(u) = Σ y[k]·(s[k-1] - s[k]),   s[k] = (|u - x[k]| - |u - x[k+1]|) / (2·(x[k+1] - x[k]))
//
// s[k] rises from -1/2 to 1/2 along segment k, and is 1/2 before the first and -1/2 after the last. Each x and y stands in the
// formula as it is, so Read gets the very points back. Two rows keep u within them.

// polyline returns that formula.
func (a algebra) polyline(x, y []float64, u expr.ID) expr.ID {
	terms, before := make([]expr.ID, len(x)), a.Const(0.5)
	for k := range x {
		after := a.Const(-0.5)
		if k+1 < len(x) {
			after = a.div(a.sub(a.distance(u, a.Const(x[k])), a.distance(u, a.Const(x[k+1]))), a.Const(2*(x[k+1]-x[k])))
		}
		terms[k], before = a.mul(a.Const(y[k]), a.sub(before, after)), after
	}
	return a.total(terms)
}

// lowerPolyline writes a node whose operand is u. Where the guard is 0, the first point takes the place of u, in the form of an if.
func (l *lowering) lowerPolyline(node expr.Node, u, guard expr.ID) expr.ID {
	points := node.Points
	domain, within := points.Domain(), l.ranges[node.Args[0]]
	if within.Intersect(domain) != within {
		switch one, z, isNot := (matcher{l.Graph}).is(expr.Sub, guard); {
		case isNot && one == l.one():
			u = l.add(l.mul(z, l.Const(domain.Lo)), l.mul(guard, u))
		case guard != l.one():
			u = l.add(l.mul(guard, u), l.mul(l.not(guard), l.Const(domain.Lo)))
		}
		l.domains = append(l.domains,
			model.Constraint{Name: points.Name + ".first", Left: l.Const(domain.Lo), Right: u},
			model.Constraint{Name: points.Name + ".last", Left: u, Right: l.Const(domain.Hi)})
	}
	return l.polyline(points.X, points.Y, u)
}

// polylineFinder finds the formulas of polylines in a graph.
type polylineFinder struct {
	matcher
	scratch *expr.Graph             // a copy, in which a formula is built again to see that it is the same node
	known   map[string]*expr.Points // by their numbers, so that equal blocks stay equal
}

// find returns the points and the operand of a node that is such a formula, or nil.
func (f *polylineFinder) find(id expr.ID) (*expr.Points, expr.ID) {
	rest, last, isSum := f.is(expr.Add, id)
	lastY, before, after, isTerm := f.term(last)
	if !isSum || !isTerm || !f.equals(after, -0.5) {
		return nil, 0
	}
	u, lastX := f.corner(before, 1)
	x, y := []float64{lastX}, []float64{lastY}
	for more := true; more; {
		term := rest
		if earlier, later, isSum := f.is(expr.Add, rest); isSum {
			rest, term = earlier, later
		} else {
			more = false
		}
		height, _, step, isTerm := f.term(term)
		_, place := f.corner(step, 0)
		if !isTerm || !(place < x[len(x)-1]) {
			return nil, 0
		}
		x, y = append(x, place), append(y, height)
	}
	slices.Reverse(x)
	slices.Reverse(y)
	if f.scratch == nil {
		f.scratch, f.known = &expr.Graph{Nodes: slices.Clone(f.Nodes)}, map[string]*expr.Points{}
	}
	if (algebra{f.scratch}).polyline(x, y, u) != id {
		return nil, 0
	}
	key := fmt.Sprint(x, y)
	if f.known[key] == nil {
		f.known[key] = expr.NewPoints("curve", x, y)
	}
	return f.known[key], u
}

// term reads y·(before - after).
func (f *polylineFinder) term(id expr.ID) (y float64, before, after expr.ID, ok bool) {
	factor, difference, isProduct := f.is(expr.Mul, id)
	before, after, isDifference := f.is(expr.Sub, difference)
	y, isNumber := f.Constant(factor)
	return y, before, after, isProduct && isDifference && isNumber
}

// corner returns what stands in the places of u, and of x[k] or x[k+1], if the node is s[k].
func (f *polylineFinder) corner(step expr.ID, end int) (u expr.ID, x float64) {
	distance := f.Nodes[f.Nodes[step].Args[0]].Args[end]
	difference := f.Nodes[f.Nodes[distance].Args[0]]
	return difference.Args[0], f.Nodes[difference.Args[1]].Value
}
