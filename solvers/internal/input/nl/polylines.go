package nl

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Global solvers do not read tables, so a curve from points is written as a mixture of two neighbouring points
// (Dantzig, "On the significance of solving linear programming problems with some integer variables", 1960):
//
//	Σ x[k]·w[k] == u,   value == Σ y[k]·w[k],   Σ w[k] == 1,   Σ s[k] == 1,   w[k] <= s[k-1] + s[k]
//
// with a share w for each point and a binary s for each segment. The columns of a catalogue have one set of shares, which
// are binaries themselves. Each x and y stands in the rows as it is, so Read gets the very points back.

// mixture is the variables that place an operand among points.
type mixture struct {
	name             string
	operand          expr.ID
	x                []float64
	shares, segments []int // no segments for a catalogue
}

// mixtureKey says which polylines have one mixture: all columns of one row, or one curve.
type mixtureKey struct {
	operand expr.ID
	curve   *expr.Points
	rows    int
}

// lowerPolyline returns the variable for a node whose operand is u. Where the guard is 0, the first point takes the place of u.
func (l *lowering) lowerPolyline(node expr.Node, u, guard expr.ID) expr.ID {
	points := node.Points
	if within := l.ranges[node.Args[0]]; guard != l.one() && within.Intersect(points.Domain()) != within {
		u = l.add(l.mul(guard, u), l.mul(l.Const(points.X[0]), l.not(guard)))
	}
	add := func(count int) (variables []int) {
		for range count {
			variables, l.variables = append(variables, l.variables), l.variables+1
		}
		return variables
	}
	key := mixtureKey{operand: u, curve: points}
	if points.IsColumn {
		key.curve, key.rows = nil, len(points.X)
	}
	m := l.mixtureOf[key]
	if m == nil {
		m = &mixture{name: fmt.Sprintf("points[%d]", len(l.mixtures)+1), operand: u, x: points.X, shares: add(len(points.X))}
		if !points.IsColumn {
			m.segments = add(len(points.Slopes))
		}
		l.mixtures, l.mixtureOf[key] = append(l.mixtures, m), m
	}
	value := angle{op: expr.Polyline, variable: add(1)[0], operands: [2]expr.ID{u, u}, points: points, mixture: m}
	l.angles = append(l.angles, value)
	return l.Var(value.variable)
}

// weighted is Σ numbers[k]·shares[k].
func (m *mixture) weighted(a algebra, numbers []float64) expr.ID {
	terms := make([]expr.ID, len(numbers))
	for k, number := range numbers {
		terms[k] = a.mul(a.Const(number), a.Var(m.shares[k]))
	}
	return a.total(terms)
}

// rows are the mixture's constraints, without the values.
func (m *mixture) rows(a algebra) []model.Constraint {
	nodes := func(variables []int) (ids []expr.ID) {
		for _, v := range variables {
			ids = append(ids, a.Var(v))
		}
		return ids
	}
	shares, segments := nodes(m.shares), nodes(m.segments)
	rows := []model.Constraint{
		{Name: m.name + ".place", Left: m.weighted(a, m.x), Right: m.operand, Equal: true},
		{Name: m.name + ".shares", Left: a.total(shares), Right: a.one(), Equal: true},
	}
	if segments == nil {
		return rows
	}
	for k, share := range shares {
		rows = append(rows, model.Constraint{Name: fmt.Sprintf("%s.near[%d]", m.name, k+1), Left: share, Right: a.total(segments[max(k-1, 0):min(k+1, len(segments))])})
	}
	return append(rows, model.Constraint{Name: m.name + ".segments", Left: a.total(segments), Right: a.one(), Equal: true})
}

// variables yields the mixture's variables, with their indexes.
func (m *mixture) variables(yield func(int, model.Variable) bool) {
	for k, v := range m.shares {
		if !yield(v, model.Variable{Name: fmt.Sprintf("%s.share[%d]", m.name, k+1), Upper: 1, Integer: m.segments == nil}) {
			return
		}
	}
	for k, v := range m.segments {
		if !yield(v, model.Variable{Name: fmt.Sprintf("%s.segment[%d]", m.name, k+1), Upper: 1, Integer: true}) {
			return
		}
	}
}

// state adds the mixture's variables and rows.
func (m *mixture) state(block *model.Block) {
	for v, variable := range m.variables {
		block.Variables[v] = variable
	}
	block.Constraints = append(block.Constraints, m.rows(algebra{block.Graph})...)
}

// statePolyline adds the variable for a polyline's value, and its row.
func (t angle) statePolyline(block *model.Block) {
	a, name := algebra{block.Graph}, t.mixture.name+"."+t.points.Name
	block.Variables[t.variable] = model.Variable{Name: name, Lower: slices.Min(t.points.Y), Upper: slices.Max(t.points.Y)}
	block.Constraints = append(block.Constraints, model.Constraint{Name: name, Left: a.Var(t.variable), Right: t.mixture.weighted(a, t.points.Y), Equal: true})
}

// place gives a polyline's variables their values at an operand, and reports whether that changed any.
func (t angle) place(x []float64, operand float64) bool {
	m, value := t.mixture, t.points.At(operand)
	if math.IsNaN(value) {
		return false
	}
	k := t.points.Segment(operand)
	share := min(max((operand-m.x[k])/(m.x[k+1]-m.x[k]), 0), 1)
	changed := x[t.variable] != value
	for v := range m.variables {
		x[v] = 0
	}
	if x[t.variable], x[m.shares[k]], x[m.shares[k+1]] = value, 1-share, share; m.segments != nil {
		x[m.segments[k]] = 1
	}
	return changed
}
