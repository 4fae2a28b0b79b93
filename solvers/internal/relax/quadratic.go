package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/disjoint"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A convex quadratic is relaxed as a sum of squares of linear forms, which tangents bound on any
// range. Its products one by one would each need a box, and splits to close it.

// square is weight*base^2.
type square struct {
	weight interval.Interval
	base   summands
}

// bilinear is a summand that is weight*left*right.
type bilinear struct {
	summand     weighted
	weight      interval.Interval
	left, right summands
	factors     [2]expr.ID
}

func (b *bilinear) isSquare() bool { return b.factors[0] == b.factors[1] }

const (
	// mostExpanded is how many nodes are visited to write one factor in its terms.
	mostExpanded = 4000
	// quadraticBudget is how many matrix entries one pass may write, and entryEffort the effort of each.
	quadraticBudget = 20_000_000
	entryEffort     = 20
)

// stripped returns the node of which a summand is a multiple.
func (c *compiler) stripped(w weighted) weighted {
	for {
		operands, count := c.linearOperands(w.node)
		if _, constant := c.constant(w.node); constant || count != 1 {
			return w
		}
		w = weighted{operands[0].node, operands[0].weight.Mul(w.weight)}
	}
}

// expanded reads a node as a sum, and opens the shared sums within it too, and if asked the definitions of variables.
func (c *compiler) expanded(id expr.ID, throughDefinitions bool) summands {
	var s summands
	visits := mostExpanded
	for pending := []weighted{{id, interval.One}}; len(pending) > 0; visits-- {
		w := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		operands, count := c.linearOperands(w.node)
		if d := c.facts.ofVariable[w.node]; d != nil && throughDefinitions && visits > 0 {
			s.constant = s.constant.Add(d.value.constant.Mul(w.weight))
			for _, term := range slices.Backward(d.value.nodes) {
				pending = append(pending, weighted{term.node, term.weight.Mul(w.weight)})
			}
			continue
		}
		if _, constant := c.constant(w.node); constant || count == 0 || visits <= 0 {
			c.collect(&s, w.node, w.weight, false)
			continue
		}
		for _, operand := range slices.Backward(operands[:count]) {
			pending = append(pending, weighted{operand.node, operand.weight.Mul(w.weight)})
		}
	}
	c.quadraticEntries += mostExpanded - visits
	c.allowCancellation(&s)
	return s
}

// bilinears returns the summands that are squares or products of two factors, and the rest.
func (c *compiler) bilinears(s summands, throughDefinitions bool) (found []bilinear, rest summands) {
	rest.constant, rest.constantSize = s.constant, s.constantSize
	for _, summand := range s.nodes {
		w := c.stripped(summand)
		node := &c.graph.Nodes[w.node]
		factors := [2]expr.ID{node.Args[0], node.Args[1]}
		if exponent, _ := c.graph.Constant(factors[1]); node.Op == expr.Pow && exponent == 2 {
			factors[1] = factors[0]
		} else if node.Op != expr.Mul || c.quadraticEntries > quadraticBudget {
			rest.nodes = append(rest.nodes, summand)
			continue
		}
		left, right := c.stripped(weighted{factors[0], interval.One}), c.stripped(weighted{factors[1], interval.One})
		b := bilinear{
			summand: summand, weight: w.weight.Mul(left.weight).Mul(right.weight),
			left: c.expanded(left.node, throughDefinitions), factors: [2]expr.ID{left.node, right.node},
		}
		if b.right = b.left; !b.isSquare() {
			b.right = c.expanded(right.node, throughDefinitions)
		}
		if _, pinned := c.constant(w.node); pinned || len(b.left.nodes) == 0 || len(b.right.nodes) == 0 || !b.weight.Bounded() {
			rest.nodes = append(rest.nodes, summand)
		} else {
			found = append(found, b)
		}
	}
	return found, rest
}

// quadratic is a group of bilinear summands that have atoms in common. An atom is a node that is not a sum.
type quadratic struct {
	terms []bilinear
	atoms []expr.ID // those in fewer products first, which keeps the factors sparse
}

func groupBilinears(terms []bilinear) []*quadratic {
	index := map[expr.ID]int{}
	var atoms []expr.ID
	var degrees []int
	for _, b := range terms {
		for _, w := range slices.Concat(b.left.nodes, b.right.nodes) {
			if _, known := index[w.node]; !known {
				index[w.node], atoms, degrees = len(atoms), append(atoms, w.node), append(degrees, 0)
			}
			degrees[index[w.node]] += len(b.left.nodes) + len(b.right.nodes)
		}
	}
	sets := disjoint.New(len(atoms))
	for _, b := range terms {
		for _, w := range slices.Concat(b.left.nodes, b.right.nodes) {
			sets.Join(index[b.left.nodes[0].node], index[w.node])
		}
	}
	var groups []*quadratic
	groupOf := make([]*quadratic, len(atoms))
	for _, b := range terms {
		set := sets.Find(index[b.left.nodes[0].node])
		if groupOf[set] == nil {
			groupOf[set] = &quadratic{}
			groups = append(groups, groupOf[set])
		}
		groupOf[set].terms = append(groupOf[set].terms, b)
	}
	slices.SortStableFunc(atoms, func(a, b expr.ID) int { return cmp.Compare(degrees[index[a]], degrees[index[b]]) })
	for _, atom := range atoms {
		group := groupOf[sets.Find(index[atom])]
		group.atoms = append(group.atoms, atom)
	}
	return groups
}

// squareSign is the sign of the weights if the terms are all squares with weights of one sign, and else 0.
func (q *quadratic) squareSign() int8 {
	sign := weakSign(q.terms[0].weight)
	if slices.ContainsFunc(q.terms, func(b bilinear) bool { return !b.isSquare() || weakSign(b.weight) != sign }) {
		return 0
	}
	return sign
}

// worthMerging reports whether a sum of squares, such as a linear fit, has so many that fewer should stand for them.
// Merging cancels their constants, which must be small enough to leave the digits that a gap needs.
func (q *quadratic) worthMerging() bool {
	const mostConstant = 1e6
	constant := 0.0
	for _, b := range q.terms {
		constant += b.left.constant.Pow(2).Mul(b.weight).Magnitude()
	}
	return len(q.terms) > 3*len(q.atoms) && constant < mostConstant
}

// convexParts rewrites as squares the quadratics in a sum that are convex, or concave, in the way that it is pulled.
func (c *compiler) convexParts(s summands, way pull) (squares []square, rest summands) {
	if len(s.nodes) < 2 {
		return nil, s
	}
	if squares, rest = c.convexGroups(s, way, false); len(squares) == 0 && len(c.facts.ofVariable) > 0 && way != bothWays {
		return c.convexGroups(s, way, true)
	}
	return squares, rest
}

func (c *compiler) convexGroups(s summands, way pull, throughDefinitions bool) (squares []square, rest summands) {
	terms, rest := c.bilinears(s, throughDefinitions)
	rewritten := false
	for _, q := range groupBilinears(terms) {
		if len(q.atoms) > 1 && (q.squareSign() == 0 || q.worthMerging() && !throughDefinitions) {
			if found, remainder, ok := c.asSquares(q, way, false); ok {
				squares, rewritten = append(squares, found...), true
				rest.nodes, rest.constant = append(rest.nodes, remainder.nodes...), rest.constant.Add(remainder.constant)
				continue
			}
		}
		for _, b := range q.terms {
			rest.nodes = append(rest.nodes, b.summand)
		}
	}
	if !rewritten {
		return nil, s
	}
	return squares, rest
}

// polynomialForm is sign times a quadratic, multiplied out over its atoms.
type polynomialForm struct {
	matrix   matrix
	linear   []interval.Interval
	constant interval.Interval
	sign     float64 // that makes the diagonal positive
}

// multiplyOut reports false unless the diagonal is of one sign. Rounded weights are widened, since they may cancel.
func (c *compiler) multiplyOut(q *quadratic) (polynomialForm, bool) {
	index := make(map[expr.ID]int32, len(q.atoms))
	for i, atom := range q.atoms {
		index[atom] = int32(i)
	}
	form := polynomialForm{matrix: make(matrix, len(q.atoms)), linear: make([]interval.Interval, len(q.atoms))}
	for _, b := range q.terms {
		if c.quadraticEntries += gatherEntries * len(b.left.nodes) * len(b.right.nodes); c.quadraticEntries > quadraticBudget {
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
				if *row = append(*row, Part{max(i, j), entry}); len(*row) > 4*len(q.atoms) {
					*row = gather(*row)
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
		row := gather(f.matrix[i])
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

// asSquares writes a quadratic as squares and a linear remainder, if it is convex, or nearly so, in a way that it is pulled.
// Strictly, it has no concave square however small, and nothing is moved into the constant.
func (c *compiler) asSquares(q *quadratic, way pull, strictly bool) ([]square, summands, bool) {
	form, ok := c.multiplyOut(q)
	if !ok || way.through(interval.Point(form.sign))&downward == 0 {
		return nil, summands{}, false
	}
	ranges := make([]interval.Interval, len(q.atoms))
	scale := 0.0
	for i, atom := range q.atoms {
		ranges[i] = c.known(atom)
		scale += form.matrix[i][0].Factor.Mul(ranges[i].Pow(2)).Hi
	}
	negligible := min(negligibleShare*scale, negligibleSize) / float64(len(q.atoms))
	if strictly {
		negligible = 0
	}
	f, ok := c.factorise(form.matrix, q, way, func(i int, weight interval.Interval) bool {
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
func (c *compiler) factorise(m matrix, q *quadratic, way pull, negligible func(int, interval.Interval) bool) (factors, bool) {
	budget := quadraticBudget - c.quadraticEntries
	defer func() { c.quadraticEntries = quadraticBudget - budget }()
	f, convex := m.factorise(0, &budget)
	if !convex {
		if way == bothWays {
			return f, false
		}
		return m.largestShift(concaveShares, &budget)
	}
	plain := !slices.ContainsFunc(c.block.Variables, func(v model.Variable) bool { return v.Discrete() })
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
