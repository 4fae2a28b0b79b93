package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A quadratic form is written as a sum of squares by Cholesky's method, as LDL'. The factors are
// plain float64 numbers and are not trusted: what they leave of the form is tracked in intervals, and
// ends up in the diagonal remainder. So the result is an identity, and convexity is read off its signs.

// matrix is the symmetric matrix of a quadratic form, by the rows of its upper triangle; a Part's Aux is its column.
// A row starts with its diagonal entry.
type matrix [][]relax.Part

// pivot is weight*(x[row] + the sum of factor*x[Aux])^2.
type pivot struct {
	row    int32
	weight float64
	rest   []relax.Part
}

// factors says that the form is the sum of the pivots and of remainder[i]*x[i]^2, for some numbers in those intervals.
type factors struct {
	pivots    []pivot
	remainder []interval.Interval
}

// smallestPivot is the share of its diagonal entry below which a pivot is rounding noise.
const smallestPivot = 1e-13

// factorise sets the share shift of the positive diagonal aside, and writes the rest as squares. It reports false
// if that is not positive definite, nor exactly semidefinite, or if the budget of entries runs out.
func (m matrix) factorise(shift float64, budget *int) (factors, bool) {
	f := factors{remainder: make([]interval.Interval, len(m))}
	rows := make(matrix, len(m))
	for i, row := range m {
		rows[i], f.remainder[i] = slices.Clone(row), interval.Point(shift*row[0].Factor.Lo)
		rows[i][0].Factor = row[0].Factor.Sub(f.remainder[i])
		*budget -= len(row)
	}
	var merged []relax.Part
	for k, row := range rows {
		if !slices.ContainsFunc(row, func(p relax.Part) bool { return !p.Factor.IsZero() }) {
			continue
		}
		weight := row[0].Factor.Mid()
		if !(weight > smallestPivot*m[k][0].Factor.Lo) || *budget < 0 {
			return f, false
		}
		f.remainder[k] = f.remainder[k].Add(row[0].Factor.Sub(interval.Point(weight)))
		rest := make([]relax.Part, len(row)-1)
		for i, entry := range row[1:] {
			ratio := entry.Factor.Mid() / weight
			if !(math.Abs(ratio) < math.Inf(1)) {
				return f, false
			}
			rest[i] = relax.Part{Aux: entry.Aux, Factor: interval.Point(ratio)}
			// What is left of this entry, e, moves to the diagonal: |2*e*x*y| <= |e|*(t*x^2 + y^2/t) for any t > 0.
			left := entry.Factor.Sub(rest[i].Factor.Scale(weight)).Magnitude()
			doubt, t := interval.New(-left, left), math.Sqrt(m[k][0].Factor.Lo)/math.Sqrt(m[entry.Aux][0].Factor.Lo)
			f.remainder[k] = f.remainder[k].Add(doubt.Scale(t))
			f.remainder[entry.Aux] = f.remainder[entry.Aux].Add(doubt.Div(interval.Point(t)))
		}
		for i, entry := range rest {
			target := &rows[entry.Aux]
			merged = subtractRow(merged[:0], *target, rest[i:], entry.Factor.Scale(weight))
			*target = append((*target)[:0], merged...)
			*budget -= len(merged)
		}
		f.pivots = append(f.pivots, pivot{int32(k), weight, rest})
	}
	return f, !slices.ContainsFunc(f.remainder, func(r interval.Interval) bool { return !r.Bounded() })
}

// subtractRow appends a - factor*b, of two sorted rows.
func subtractRow(result, a, b []relax.Part, factor interval.Interval) []relax.Part {
	for _, p := range b {
		for len(a) > 0 && a[0].Aux < p.Aux {
			result, a = append(result, a[0]), a[1:]
		}
		p.Factor = factor.Mul(p.Factor).Neg()
		if len(a) > 0 && a[0].Aux == p.Aux {
			p.Factor, a = p.Factor.Add(a[0].Factor), a[1:]
		}
		result = append(result, p)
	}
	return append(result, a...)
}

var (
	// diagonalShares are tried for a strictly convex form. What is set aside is convex in each variable
	// alone, so it bounds free variables, and gains from whole numbers and from on/off switches.
	diagonalShares = []float64{1e-10, 1e-7, 1e-5, 1e-3, 0.01, 0.03, 0.06, 0.125, 0.25, 0.4, 0.6, 0.8}
	// concaveShares are tried for a form that just fails to be convex, as rounded data of low rank do. They leave small concave squares.
	concaveShares = []float64{-0.03, -0.01, -3e-3, -1e-3, -3e-4, -1e-4, -1e-5, -1e-6, -1e-8, -1e-10, -1e-12}
)

// largestShift factorises with the largest of the rising shifts that allows it, by bisection.
func (m matrix) largestShift(shifts []float64, budget *int) (best factors, ok bool) {
	for len(shifts) > 0 {
		middle := len(shifts) / 2
		if f, positive := m.factorise(shifts[middle], budget); positive {
			best, ok, shifts = f, true, shifts[middle+1:]
		} else {
			shifts = shifts[:middle]
		}
	}
	return best, ok
}
