package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A quadratic x'Ax + b'x is multiplied out over its atoms, A is factorised as LDL', and each square is completed with
// its share of b. A part of the diagonal may be set aside first (Frangioni and Gentile, 2007).

// polynomialForm is sign times a quadratic, multiplied out over its atoms.
type polynomialForm struct {
	matrix   matrix
	linear   []interval.Interval
	constant interval.Interval
	sign     float64 // that makes the diagonal positive
}

// multiplyOut reports false unless the diagonal is of one sign. Rounded weights are widened, since they may cancel.
func (r quadratics) multiplyOut(q *quadratic) (polynomialForm, bool) {
	index := make(map[expr.ID]int32, len(q.atoms))
	for i, atom := range q.atoms {
		index[atom] = int32(i)
	}
	form := polynomialForm{matrix: make(matrix, len(q.atoms)), linear: make([]interval.Interval, len(q.atoms))}
	for _, b := range q.terms {
		if *r.entries += gatherEntries * len(b.left.nodes) * len(b.right.nodes); *r.entries > quadraticBudget {
			return form, false
		}
		weight := loosened(b.weight)
		for _, u := range b.left.nodes {
			i, factor := index[u.node], u.weight.Mul(weight)
			form.linear[i] = form.linear[i].Add(factor.Mul(b.right.constant))
			for _, v := range b.right.nodes {
				j, entry := index[v.node], factor.Mul(v.weight)
				if i != j {
					entry = entry.Scale(0.5)
				}
				row := &form.matrix[min(i, j)]
				if *row = append(*row, relax.Part{Aux: max(i, j), Factor: entry}); len(*row) > 4*len(q.atoms) {
					*row = relax.Gather(*row)
				}
			}
		}
		for _, v := range b.right.nodes {
			form.linear[index[v.node]] = form.linear[index[v.node]].Add(v.weight.Mul(weight).Mul(b.left.constant))
		}
		form.constant = form.constant.Add(b.left.constant.Mul(b.right.constant).Mul(weight))
	}
	return form, form.normalise()
}

// gatherEntries is how many entries' worth it costs to sort one into its row.
const gatherEntries = 8

func (f *polynomialForm) normalise() bool {
	const tiny, huge = 1e-150, 1e150 // whose products are still numbers
	for i := range f.matrix {
		row := relax.Gather(f.matrix[i])
		if len(row) == 0 || row[0].Aux != int32(i) {
			return false
		}
		if i == 0 {
			f.sign = math.Copysign(1, row[0].Factor.Lo)
		}
		for j := range row {
			if row[j].Factor = row[j].Factor.Scale(f.sign); !(row[j].Factor.Magnitude() < huge) {
				return false
			}
		}
		f.matrix[i], f.linear[i] = row, f.linear[i].Scale(f.sign)
		if row[0].Factor.Lo < tiny || !(f.linear[i].Magnitude() < huge) {
			return false
		}
	}
	f.constant = f.constant.Scale(f.sign)
	return f.constant.Bounded()
}

// asSquares writes a quadratic as squares and a linear remainder, if it is convex, or nearly so, on a side that its locks ask for.
// Strictly, it has no concave square however small, and nothing is moved into the constant.
func (r quadratics) asSquares(q *quadratic, locks relax.Locks, strictly bool) ([]square, summands, bool) {
	form, ok := r.multiplyOut(q)
	if !ok || locks.Through(interval.Point(form.sign))&relax.UpLock == 0 {
		return nil, summands{}, false
	}
	ranges := make([]interval.Interval, len(q.atoms))
	scale := 0.0
	for i, atom := range q.atoms {
		ranges[i] = r.known(atom)
		scale += form.matrix[i][0].Factor.Mul(ranges[i].Pow(2)).Hi
	}
	negligible := min(negligibleShare*scale, negligibleSize) / float64(len(q.atoms))
	if strictly {
		negligible = 0
	}
	f, ok := r.factorise(form.matrix, q, locks, func(i int, weight interval.Interval) bool {
		return weight.Mul(ranges[i].Pow(2)).Magnitude() <= negligible
	})
	if !ok {
		return nil, summands{}, false
	}
	var squares []square
	add := func(weight interval.Interval, base summands, within interval.Interval) {
		if value := weight.Mul(within.Pow(2)); value.Magnitude() <= negligible {
			form.constant = form.constant.Add(value)
		} else {
			squares = append(squares, square{weight.Scale(form.sign), base})
		}
	}
	for _, p := range f.pivots {
		base, within := summands{nodes: []weighted{{q.atoms[p.row], interval.One}}}, ranges[p.row]
		for _, entry := range p.rest {
			base.nodes, within = append(base.nodes, weighted{q.atoms[entry.Aux], entry.Factor}), within.Add(ranges[entry.Aux].Mul(entry.Factor))
		}
		base.constant = form.complete(p, within)
		add(interval.Point(p.weight), base, within.Add(base.constant))
	}
	var remainder summands
	for i, atom := range q.atoms {
		add(f.remainder[i], summands{nodes: []weighted{{atom, interval.One}}}, ranges[i])
		if value := form.linear[i].Mul(ranges[i]); value.Magnitude() <= negligible {
			form.constant = form.constant.Add(value)
		} else {
			remainder.nodes = append(remainder.nodes, weighted{atom, form.linear[i].Scale(form.sign)})
		}
	}
	remainder.constant = form.constant.Scale(form.sign)
	return squares, remainder, true
}

// Terms that together stay below this share of the form's size, and below this size, become part of its constant's interval.
const (
	negligibleShare = 1e-11
	negligibleSize  = 1e-8
)

// factorise sets a part of the diagonal aside where that pays, and takes concave squares only where it must.
func (r quadratics) factorise(m matrix, q *quadratic, locks relax.Locks, negligible func(int, interval.Interval) bool) (factors, bool) {
	budget := quadraticBudget - *r.entries
	defer func() { *r.entries = quadraticBudget - budget }()
	f, convex := m.factorise(0, &budget)
	if !convex {
		if locks == relax.BothLocks {
			return f, false
		}
		return m.largestShift(concaveShares, &budget)
	}
	plain := !slices.ContainsFunc(r.block.Variables, func(v model.Variable) bool { return v.Discrete() })
	for i, weight := range f.remainder {
		plain = plain && negligible(i, weight)
	}
	if !plain {
		if shifted, ok := m.largestShift(diagonalShares, &budget); ok {
			return shifted, true
		}
	}
	return f, true
}

// complete moves the pivot's linear term into its square, and returns the constant that the square's base gains.
// It leaves the term where the vertex is far outside the base's range, since large numbers would then cancel.
func (f *polynomialForm) complete(p pivot, within interval.Interval) interval.Interval {
	const farthest, flattest = 4, 1e-8
	shift := f.linear[p.row].Mid() / (2 * p.weight)
	if !(math.Abs(shift) < farthest*within.Magnitude()) || p.weight < flattest*f.matrix[p.row][0].Factor.Lo {
		return interval.Point(0)
	}
	half := interval.Point(shift).Scale(p.weight)
	f.linear[p.row] = f.linear[p.row].Sub(half.Scale(2))
	for _, entry := range p.rest {
		f.linear[entry.Aux] = f.linear[entry.Aux].Sub(half.Scale(2).Mul(entry.Factor))
	}
	f.constant = f.constant.Sub(half.Scale(shift))
	return interval.Point(shift)
}
