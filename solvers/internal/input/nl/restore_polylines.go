package nl

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// polylineFinder finds the rows of polylines.go. It guesses each mixture from a few rows, and then states it again and compares.
type polylineFinder struct {
	matcher
	block    *model.Block
	left     map[model.Constraint]bool // the constraints, without their names, that no polyline has taken
	places   map[int]model.Constraint  // the rows Σ x·w == u, by their first share
	nearby   map[int]expr.ID           // the right sides of w <= ..., by w
	mixtures map[int]*mixture          // by their first share; nil for one that is not as it should be
	points   map[string]*expr.Points   // by their numbers, so that equal blocks stay equal
}

func unnamed(c model.Constraint) model.Constraint {
	c.Name = ""
	return c
}

// takePolylines removes from the block the rows of the polylines whose values are wanted, and returns those polylines. It extends the graph.
func takePolylines(block *model.Block, isWanted map[int]bool) (found []angle) {
	f := &polylineFinder{
		matcher: matcher{block.Graph}, block: block, left: map[model.Constraint]bool{}, places: map[int]model.Constraint{},
		nearby: map[int]expr.ID{}, mixtures: map[int]*mixture{}, points: map[string]*expr.Points{},
	}
	for _, c := range block.Constraints {
		f.left[unnamed(c)] = true
		if _, shares := f.weighted(c.Left); c.Equal && shares != nil {
			f.places[shares[0]] = c
		} else if v := f.variable(c.Left); !c.Equal && v >= 0 {
			f.nearby[v] = c.Right
		}
	}
	for _, c := range block.Constraints {
		v := f.variable(c.Left)
		if !c.Equal || !isWanted[v] {
			continue
		}
		y, shares := f.weighted(c.Right)
		if value := block.Variables[v]; shares == nil || value.Discrete() || value.Lower != slices.Min(y) || value.Upper != slices.Max(y) {
			continue
		}
		if _, tried := f.mixtures[shares[0]]; !tried {
			f.mixtures[shares[0]] = f.takeMixture(f.places[shares[0]])
		}
		if m := f.mixtures[shares[0]]; m != nil && slices.Equal(shares, m.shares) {
			found = append(found, angle{op: expr.Polyline, variable: v, operands: [2]expr.ID{m.operand, m.operand}, points: f.through(m, y), mixture: m})
			isWanted[v], f.left[unnamed(c)] = false, false
		}
	}
	block.Constraints = slices.DeleteFunc(block.Constraints, func(c model.Constraint) bool { return !f.left[unnamed(c)] })
	return found
}

// variable is the index of a node that is a variable, or -1.
func (f *polylineFinder) variable(id expr.ID) int {
	if node := f.Nodes[id]; node.Op == expr.Var {
		return int(node.Variable)
	}
	return -1
}

// weighted reads a sum of two or more products of a number and a variable, or returns nil.
func (f *polylineFinder) weighted(id expr.ID) (numbers []float64, variables []int) {
	for more := true; more; {
		term := id
		if earlier, last, isSum := f.is(expr.Add, id); isSum {
			id, term = earlier, last
		} else {
			more = false
		}
		factor, share, isProduct := f.is(expr.Mul, term)
		number, isNumber := f.Constant(factor)
		if !isProduct || !isNumber || f.variable(share) < 0 || !more && numbers == nil {
			return nil, nil
		}
		numbers, variables = append(numbers, number), append(variables, f.variable(share))
	}
	slices.Reverse(numbers)
	slices.Reverse(variables)
	return numbers, variables
}

// takeMixture takes the rows of the mixture that has this row, or returns nil.
func (f *polylineFinder) takeMixture(place model.Constraint) *mixture {
	m := &mixture{operand: place.Right}
	if m.x, m.shares = f.weighted(place.Left); !place.Equal || m.x == nil {
		return nil
	}
	isCatalogue := f.block.Variables[m.shares[0]].Integer
	for k, share := range m.shares[:len(m.shares)-1] {
		if !(m.x[k] < m.x[k+1]) || isCatalogue && !(m.x[k] == float64(k+1) && m.x[k+1] == float64(k+2)) {
			return nil
		}
		segment := f.nearby[share]
		if k > 0 {
			segment = f.Nodes[segment].Args[1]
		}
		if !isCatalogue {
			m.segments = append(m.segments, f.variable(segment))
		}
	}
	if isCatalogue && !f.isWhole(m.operand) || slices.Contains(m.segments, -1) {
		return nil
	}
	seen := map[int]bool{}
	for v, want := range m.variables {
		if got := f.block.Variables[v]; seen[v] || got.Lower != want.Lower || got.Upper != want.Upper || got.Integer != want.Integer {
			return nil
		}
		seen[v] = true
	}
	rows := m.rows(algebra{f.Graph})
	if slices.ContainsFunc(rows, func(row model.Constraint) bool { return !f.left[unnamed(row)] }) {
		return nil
	}
	for _, row := range rows {
		f.left[unnamed(row)] = false
	}
	return m
}

// isWhole reports whether a node is a variable that takes only whole numbers, and so needs no binaries to stay at a catalogue's rows.
func (f *polylineFinder) isWhole(id expr.ID) bool {
	if f.variable(id) < 0 {
		return false
	}
	v := f.block.Variables[f.variable(id)]
	return v.Integer || v.Values != nil && !slices.ContainsFunc(v.Values, func(x float64) bool { return x != math.Trunc(x) })
}

func (f *polylineFinder) through(m *mixture, y []float64) *expr.Points {
	key := fmt.Sprint(m.x, y, m.segments == nil)
	if f.points[key] == nil {
		f.points[key] = expr.NewPoints("table", m.x, y)
		f.points[key].IsColumn = m.segments == nil
	}
	return f.points[key]
}
