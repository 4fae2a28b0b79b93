package reform

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/disjoint"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A convex quadratic is relaxed as a sum of squares of linear forms, which tangents bound on any
// range. Its products one by one would each need a box, and splits to close it. The squares come from Cholesky's method (cholesky.go).

// quadratics reads sums as quadratic forms, within a budget for the whole system.
type quadratics struct {
	*reader
	entries *int // written so far
}

func (c *compiler) quadratics() quadratics { return quadratics{&c.reader, &c.quadraticEntries} }

// convexQuadratics adds up a sum with its convex quadratics as squares.
func convexQuadratics(c *compiler, s summands, locks relax.Locks, id expr.ID) (relax.Affine, bool) {
	if len(s.nodes) < 2 {
		return relax.Affine{}, false
	}
	squares, rest := c.quadratics().convexParts(s, locks)
	total := c.addValues(rest)
	for _, square := range squares {
		total.Add(c.squared(c.sum(square.base, relax.BothLocks, id), id), square.weight)
	}
	return total, true
}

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
	// quadraticBudget is how many matrix entries one formulation may write, and entryEffort the effort of each.
	quadraticBudget = 20_000_000
	entryEffort     = 20
)

// stripped returns the node of which a summand is a multiple.
func (r *reader) stripped(w weighted) weighted {
	for {
		operands, count := r.linearOperands(w.node)
		if _, constant := r.constant(w.node); constant || count != 1 {
			return w
		}
		w = weighted{operands[0].node, operands[0].weight.Mul(w.weight)}
	}
}

// expanded reads a node as a sum, and opens the shared sums within it too, and if asked the definitions of variables.
func (r quadratics) expanded(id expr.ID, throughDefinitions bool) summands {
	var s summands
	visits := mostExpanded
	for pending := []weighted{{id, interval.One}}; len(pending) > 0; visits-- {
		w := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		operands, count := r.linearOperands(w.node)
		if d := r.facts.ofVariable[w.node]; d != nil && throughDefinitions && visits > 0 {
			s.constant = s.constant.Add(d.value.constant.Mul(w.weight))
			for _, term := range slices.Backward(d.value.nodes) {
				pending = append(pending, weighted{term.node, term.weight.Mul(w.weight)})
			}
			continue
		}
		if _, constant := r.constant(w.node); constant || count == 0 || visits <= 0 {
			r.collect(&s, w.node, w.weight, false)
			continue
		}
		for _, operand := range slices.Backward(operands[:count]) {
			pending = append(pending, weighted{operand.node, operand.weight.Mul(w.weight)})
		}
	}
	*r.entries += mostExpanded - visits
	r.allowCancellation(&s)
	return s
}

// bilinears returns the summands that are squares or products of two factors, and the rest.
func (r quadratics) bilinears(s summands, throughDefinitions bool) (found []bilinear, rest summands) {
	rest.constant, rest.constantSize = s.constant, s.constantSize
	for _, summand := range s.nodes {
		w := r.stripped(summand)
		node := &r.graph.Nodes[w.node]
		factors := [2]expr.ID{node.Args[0], node.Args[1]}
		if exponent, _ := r.graph.Constant(factors[1]); node.Op == expr.Pow && exponent == 2 {
			factors[1] = factors[0]
		} else if node.Op != expr.Mul || *r.entries > quadraticBudget {
			rest.nodes = append(rest.nodes, summand)
			continue
		}
		left, right := r.stripped(weighted{factors[0], interval.One}), r.stripped(weighted{factors[1], interval.One})
		b := bilinear{
			summand: summand, weight: w.weight.Mul(left.weight).Mul(right.weight),
			left: r.expanded(left.node, throughDefinitions), factors: [2]expr.ID{left.node, right.node},
		}
		if b.right = b.left; !b.isSquare() {
			b.right = r.expanded(right.node, throughDefinitions)
		}
		if _, pinned := r.constant(w.node); pinned || len(b.left.nodes) == 0 || len(b.right.nodes) == 0 || !b.weight.Bounded() {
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
	sign := relax.WeakSign(q.terms[0].weight)
	if slices.ContainsFunc(q.terms, func(b bilinear) bool { return !b.isSquare() || relax.WeakSign(b.weight) != sign }) {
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

// convexParts rewrites as squares the quadratics in a sum that are convex, or concave, as its locks ask.
func (r quadratics) convexParts(s summands, locks relax.Locks) (squares []square, rest summands) {
	if squares, rest = r.convexGroups(s, locks, false); len(squares) == 0 && len(r.facts.ofVariable) > 0 && locks != relax.BothLocks {
		return r.convexGroups(s, locks, true)
	}
	return squares, rest
}

func (r quadratics) convexGroups(s summands, locks relax.Locks, throughDefinitions bool) (squares []square, rest summands) {
	terms, rest := r.bilinears(s, throughDefinitions)
	rewritten := false
	for _, q := range groupBilinears(terms) {
		if len(q.atoms) > 1 && (q.squareSign() == 0 || q.worthMerging() && !throughDefinitions) {
			if found, remainder, ok := r.asSquares(q, locks, false); ok {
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
