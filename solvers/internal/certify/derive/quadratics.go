package derive

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/disjoint"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A convex quadratic is a sum of squares of linear terms, which tangents bound on any range. The squares come from
// Cholesky's method in plain float64. The rule expand multiplies out both the problem's products and the squares, and the
// little that is left of each product of two atoms is bounded by its range.

const (
	// mostAtoms limits a quadratic, since its proof grows with the cube of that.
	mostAtoms = 120
	// smallestPivot is the share of its diagonal entry below which a pivot is rounding noise.
	smallestPivot = 1e-11
	// What is left over may be this share of the quadratic's size, or this size, whichever is more.
	negligibleShare, negligibleSize = 1e-11, 1e-9
)

// rewriteQuadratics completes the squares of the classic style, which gives exact ranges, and writes those of the style asWritten as squares.
func (c *compiler) rewriteQuadratics(s *summands, locks relax.Locks) {
	switch {
	case len(s.parts) < 2:
	case c.style == classic:
		c.completeSquares(s)
	case c.style == asWritten && locks != 0:
		for _, group := range c.groupProducts(s.parts) {
			c.asSquares(s, group, locks)
		}
		s.gather()
	}
}

// completeSquares writes a*x^2 + b*x as a*(x + b/2a)^2 and a number.
func (c *compiler) completeSquares(s *summands) {
	places := map[*script.Term]int{}
	for i, part := range s.parts {
		places[part.term] = i
	}
	for i, square := range s.parts {
		x, degree := asPower(square.term)
		j, found := places[x]
		if degree != 2 || !found || square.weight.Contains(0) {
			continue
		}
		shift := s.parts[j].weight.Mid() / square.weight.Mid() / 2
		if !(math.Abs(shift) < 1e6) {
			continue
		}
		base := c.terms.Linear([]float64{1, shift}, []*script.Term{x, c.terms.Number(1)})
		s.rows.Cancel(square.term, c.steps.Expand(base, script.Identity(base), base, script.Identity(base)))
		s.parts[i].term = c.terms.Product(base, base)
		s.parts[j].weight = s.parts[j].weight.Sub(square.weight.Scale(2 * shift))
		s.constant = s.constant.Sub(square.weight.Scale(shift).Scale(shift))
	}
	s.gather()
}

// bilinear is a summand that is a product of two sums of atoms.
type bilinear struct {
	place       int // among the summands
	a, b        *script.Term
	left, right summands
}

// quadratic is a group of products that have atoms in common.
type quadratic struct {
	products []bilinear
	atoms    []*script.Term
}

// readFactor reads a factor as a sum of atoms. One that is an atom has no rows.
func (c *compiler) readFactor(t *script.Term) summands {
	if c.linearOperands(t) == nil {
		return summands{parts: []summand{{t, interval.One}}}
	}
	return c.open(t, 1, true)
}

// groupProducts returns the groups of a sum's products that are not all squares already.
func (c *compiler) groupProducts(parts []summand) []*quadratic {
	var products []bilinear
	var atoms []*script.Term
	index, mixed := map[*script.Term]int{}, false
	for i, part := range parts {
		if base, degree := asPower(part.term); degree == 2 {
			products = append(products, bilinear{place: i, a: base, b: base})
		} else if t := part.term; t.Op == script.Mul && c.linearOperands(t) == nil {
			products, mixed = append(products, bilinear{place: i, a: t.Args[0], b: t.Args[1]}), true
		}
	}
	if !mixed {
		return nil
	}
	for i := range products {
		p := &products[i]
		p.left, p.right = c.readFactor(p.a), c.readFactor(p.b)
		for _, part := range slices.Concat(p.left.parts, p.right.parts) {
			if _, known := index[part.term]; !known {
				index[part.term], atoms = len(atoms), append(atoms, part.term)
			}
		}
	}
	products = slices.DeleteFunc(products, func(p bilinear) bool { return len(p.left.parts) == 0 || len(p.right.parts) == 0 })
	sets := disjoint.New(len(atoms))
	for _, p := range products {
		for _, part := range slices.Concat(p.left.parts, p.right.parts) {
			sets.Join(index[p.left.parts[0].term], index[part.term])
		}
	}
	groups := make([]*quadratic, len(atoms))
	for i, atom := range atoms {
		if groups[sets.Find(i)] == nil {
			groups[sets.Find(i)] = &quadratic{}
		}
		groups[sets.Find(i)].atoms = append(groups[sets.Find(i)].atoms, atom)
	}
	for _, p := range products {
		group := groups[sets.Find(index[p.left.parts[0].term])]
		group.products = append(group.products, p)
	}
	return slices.DeleteFunc(groups, func(q *quadratic) bool {
		return q == nil || len(q.atoms) < 2 || len(q.atoms) > mostAtoms || !slices.ContainsFunc(q.products, func(p bilinear) bool { return p.a != p.b })
	})
}

// polynomial is a quadratic multiplied out. Its matrix has the whole coefficient of each product, at or above the diagonal.
type polynomial struct {
	matrix   [][]interval.Interval
	linear   []interval.Interval
	constant interval.Interval
}

func (q *quadratic) multiplyOut(parts []summand) polynomial {
	form := polynomial{matrix: make([][]interval.Interval, len(q.atoms)), linear: make([]interval.Interval, len(q.atoms))}
	index := map[*script.Term]int{}
	for i, atom := range q.atoms {
		form.matrix[i], index[atom] = make([]interval.Interval, len(q.atoms)), i
	}
	for _, p := range q.products {
		weight := parts[p.place].weight
		for _, u := range p.left.parts {
			i := index[u.term]
			form.linear[i] = form.linear[i].Add(u.weight.Mul(p.right.constant).Mul(weight))
			for _, v := range p.right.parts {
				entry := &form.matrix[min(i, index[v.term])][max(i, index[v.term])]
				*entry = entry.Add(u.weight.Mul(v.weight).Mul(weight))
			}
		}
		for _, v := range p.right.parts {
			form.linear[index[v.term]] = form.linear[index[v.term]].Add(v.weight.Mul(p.left.constant).Mul(weight))
		}
		form.constant = form.constant.Add(p.left.constant.Mul(p.right.constant).Mul(weight))
	}
	return form
}

// square is weight times the square of a sum of atoms, by their places.
type square struct {
	weight  float64
	places  []int
	factors []float64
}

// takeSquares subtracts squares with weights of that sign from the matrix, until only noise should be left.
// It reports false at a pivot of the other sign.
func (p *polynomial) takeSquares(sign float64) ([]square, bool) {
	diagonal := make([]float64, len(p.matrix))
	for k, row := range p.matrix {
		diagonal[k] = math.Abs(row[k].Mid())
	}
	var squares []square
	for k, row := range p.matrix {
		s := square{weight: row[k].Mid(), places: []int{k}, factors: []float64{1}}
		if sign*s.weight < -smallestPivot*diagonal[k] {
			return nil, false
		} else if sign*s.weight <= smallestPivot*diagonal[k] {
			continue
		}
		for j := k + 1; j < len(row); j++ {
			if !row[j].Contains(0) {
				s.places, s.factors = append(s.places, j), append(s.factors, row[j].Mid()/s.weight/2)
			}
		}
		for a, i := range s.places {
			for b, j := range s.places {
				entry := &p.matrix[min(i, j)][max(i, j)]
				*entry = entry.Sub(interval.Point(s.factors[a]).Scale(s.factors[b]).Scale(s.weight))
			}
		}
		squares = append(squares, s)
	}
	return squares, true
}

// asSquares rewrites a group of a sum's products as squares, if it is convex, or concave, as the locks ask.
func (c *compiler) asSquares(s *summands, q *quadratic, locks relax.Locks) {
	form := q.multiplyOut(s.parts)
	sign, size := math.Copysign(1, form.matrix[0][0].Mid()), 0.0
	for i, atom := range q.atoms {
		size += form.matrix[i][i].Mul(c.facts.Range(atom).Pow(2)).Magnitude()
	}
	if locks.Through(interval.Point(sign))&relax.UpLock == 0 {
		return
	}
	squares, definite := form.takeSquares(sign)
	var rest interval.Interval
	for i, row := range form.matrix {
		for j := i; j < len(row); j++ {
			rest = rest.Add(row[j].Mul(c.facts.Range(q.atoms[i]).Mul(c.facts.Range(q.atoms[j]))))
		}
	}
	if !definite || !rest.Bounded() || !(rest.Magnitude() <= max(negligibleShare*size, negligibleSize)) {
		return
	}
	for _, p := range q.products {
		c.cancelProduct(s, p)
	}
	for _, square := range squares {
		atoms := make([]*script.Term, len(square.places))
		for i, place := range square.places {
			atoms[i] = q.atoms[place]
		}
		base := c.terms.Linear(square.factors, atoms)
		s.rows.Add(-square.weight, c.steps.Expand(base, script.Identity(base), base, script.Identity(base)))
		s.parts = append(s.parts, summand{c.terms.Product(base, base), interval.Point(square.weight)})
	}
	for i, row := range form.matrix {
		for j := i; j < len(row); j++ {
			if !row[j].IsZero() {
				product := c.terms.Product(q.atoms[i], q.atoms[j])
				c.steps.Narrow(script.Identity(product))
				s.rows.Cancel(product, c.steps.Range(product))
			}
		}
		s.parts = append(s.parts, summand{q.atoms[i], form.linear[i]})
	}
	s.constant = s.constant.Add(form.constant).Add(rest.Hull(rest.Neg()).Scale(2))
}

// cancelProduct puts the products of its factors' atoms in the place of a summand.
func (c *compiler) cancelProduct(s *summands, p bilinear) {
	t := s.parts[p.place].term
	s.parts[p.place].weight = interval.Interval{}
	if t.Op == script.Mul && p.a == p.b {
		s.rows.Cancel(t, script.Identity(t))
	}
	rowOf := func(factor *script.Term, read summands) script.Row {
		if c.linearOperands(factor) == nil {
			return script.Row{}
		}
		return c.steps.Sum(read.rows)
	}
	if left, right := rowOf(p.a, p.left), rowOf(p.b, p.right); !left.None() || !right.None() {
		s.rows.Cancel(c.terms.Product(p.a, p.b), c.steps.Expand(p.a, left, p.b, right))
	}
}
