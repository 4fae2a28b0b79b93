package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// facts is what the classic system proved about each node, at all feasible points, and how the problem locks it.
// The zero value knows nothing. The slices are by node.
type facts struct {
	ranges           []interval.Interval
	narrowVariables  []expr.ID // those whose range is one number, but for the slack of rounding
	signs            []int8    // +1 or -1 for a node that is never zero and suits a logarithm
	exponentialSigns []int8    // the signs of what is made of exponentials and numbers alone
	inQuotient       []bool    // it is the numerator or the divisor of a quotient
	inMinimum        []bool    // a minimum reads it or a sum of it, and is relaxed only as well as its operands' ranges are known
	readsWave        []bool    // it is made of a sine or a cosine by arithmetic
	readsAbs         []bool    // or of an absolute value
	locks            []relax.Locks
	boundLocks       map[expr.ID]relax.Locks // that the bounds of a defined variable put on its value
	definitions

	nonlinearEquation bool // something nonlinear has both locks, so the problem is not convex as written
	vanishingRatio    bool // see small_angles.go
	polar             bool // some product is one of two magnitudes and a wave; see polar.go
	signedVariable    bool // some variable may have a logarithm
}

// gatherFacts runs the analyses on a classic compilation.
func gatherFacts(first *compiler) *facts {
	nodes := len(first.uses)
	f := &facts{signs: make([]int8, nodes), exponentialSigns: make([]int8, nodes), inQuotient: make([]bool, nodes), inMinimum: make([]bool, nodes)}
	for analyse := range first.rules.analyses.of(first.formulation) {
		analyse(first, f)
	}
	first.Effort += factEffort * int64(nodes)
	return f
}

// findRanges encloses each node that the system has a term for.
func findRanges(c *compiler, f *facts) {
	f.ranges = make([]interval.Interval, len(c.values))
	for i, term := range c.values {
		id := expr.ID(i)
		switch value, constant := c.constant(id); {
		case constant:
			f.ranges[id] = value
		case term != nil:
			f.ranges[id] = term.Range(c.Box)
		default:
			f.ranges[id] = interval.Entire
		}
		if c.graph.Nodes[id].Op == expr.Var && isFixed(f.ranges[id]) {
			f.narrowVariables = append(f.narrowVariables, id)
		}
	}
}

// smallestLogged keeps out values whose sign holds only by rounding: their logarithm would have a useless range.
const smallestLogged = 1e-20

// findSigns gives a sign to each node whose range keeps clear of zero, and to one that nears zero if it provably never gets there.
func findSigns(c *compiler, f *facts) {
	var nonzero []bool
	for i, within := range f.ranges {
		id := expr.ID(i)
		sign := relax.WeakSign(within)
		if sign != 0 && within.Abs().Lo < smallestLogged {
			if nonzero == nil {
				nonzero = findNonzero(c, f.ranges)
			}
			if !nonzero[id] || !c.keepsSign(id, f.signs) && !c.saturates(id, f.signs, f.ranges) && !c.isSmallAngle(id, f.signs, f.ranges) {
				sign = 0
			}
		}
		f.signs[id] = sign
		_, constant := c.constant(id)
		f.signedVariable = f.signedVariable || c.graph.Nodes[id].Op == expr.Var && sign != 0 && !constant
	}
}

// keepsSign reports whether a node that comes near zero does so without cancellation, and so has a useful logarithm.
func (r *reader) keepsSign(id expr.ID, signs []int8) bool {
	if s, linear := r.opened(id); linear {
		positive, negative := s.constant.Hi > 0, s.constant.Lo < 0
		for _, w := range s.nodes {
			sign := signs[w.node] * relax.WeakSign(w.weight)
			positive, negative = positive || sign >= 0, negative || sign <= 0
		}
		return positive != negative
	}
	switch node := &r.graph.Nodes[id]; node.Op {
	case expr.Const, expr.Var, expr.Exp:
		return true
	case expr.Sqrt, expr.Pow:
		return signs[node.Args[0]] != 0
	case expr.Mul, expr.Div, expr.Max, expr.Min:
		return signs[node.Args[0]] != 0 && signs[node.Args[1]] != 0
	}
	return false
}

func findExponentials(c *compiler, f *facts) {
	exponential := make([]bool, len(c.uses))
	for id := range expr.ID(len(exponential)) {
		node := &c.graph.Nodes[id]
		_, constant := c.constant(id)
		exponential[id] = node.Op == expr.Exp || node.Op == expr.Pow && c.graph.Nodes[node.Args[0]].Op == expr.Const || constant ||
			node.Op != expr.Var && !slices.ContainsFunc(node.Operands(), func(operand expr.ID) bool { return !exponential[operand] })
		if exponential[id] {
			f.exponentialSigns[id] = f.signs[id]
		}
	}
}

func findQuotientOperands(c *compiler, f *facts) {
	for id := range f.inQuotient {
		if node := &c.graph.Nodes[id]; node.Op == expr.Div {
			f.inQuotient[node.Args[0]], f.inQuotient[node.Args[1]] = true, true
		}
	}
}

// findMinimumOperands marks the operands of each minimum, and what they are sums of.
func findMinimumOperands(c *compiler, f *facts) {
	for id := expr.ID(len(f.inMinimum)) - 1; id > 0; id-- {
		if node := &c.graph.Nodes[id]; node.Op == expr.Min || f.inMinimum[id] && c.isSum(id) {
			for _, operand := range node.Operands() {
				f.inMinimum[operand] = true
			}
		}
	}
}
