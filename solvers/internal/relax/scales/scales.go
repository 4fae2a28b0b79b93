// Package scales bounds a sum of squares on a box without ends, as a fit with free parameters needs.
//
// Far out, each residual alone can be zero: in a·(1 - e^(-k·t)) - y, a huge a goes with a tiny k. They cannot all be zero
// together, since they have the one scale a·k in common. So each residual is enclosed by a sum of a few scales, which are products of
// powers and exponentials of the variables, with interval factors. Taking the scales as unknowns of their own
// leaves a linear least-squares problem with interval data, whose dual gives the bound (see squares.go).
// This is variable projection (Golub and Pereyra, 1973), applied to the limits of the model.
package scales

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/boxqp"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// Fit is a cost that is a weighted sum of squares, plus other terms. It does not change.
type Fit struct {
	graph             *expr.Graph
	needed            []bool // by node
	residuals, others []relax.Summand
}

// New returns the fit that minimises sense times the block's objective, or nil if that has fewer than two squares.
func New(block *model.Block, sense float64) *Fit {
	if len(block.Variables) > boxqp.Most {
		return nil
	}
	f := &Fit{graph: block.Graph}
	if f.residuals, f.others = relax.SplitSquares(block.Graph, block.Objective, sense); len(f.residuals) < 2 {
		return nil
	}
	var roots []expr.ID
	for i := range f.residuals {
		f.residuals[i].Expr = f.graph.Nodes[f.residuals[i].Expr].Args[0]
	}
	for _, summand := range slices.Concat(f.residuals, f.others) {
		roots = append(roots, summand.Expr)
	}
	f.needed = f.graph.Reachable(roots...)
	return f
}

// Effort is about that of one call of Least.
func (f *Fit) Effort() int64 {
	const perNode, perResidual = 500, 3000
	return int64(perNode*len(f.graph.Nodes) + perResidual*len(f.residuals))
}

// Least returns a lower bound on the cost in a box, which has a range for each variable. It ignores the constraints.
//
// A scale must be positive, so a range that ends at zero is taken without that end. The bound holds there too, as a limit:
// an operation that can jump is enclosed by all that it can be on the closed box.
func (f *Fit) Least(box []interval.Interval) float64 {
	z, nodes := make(sizes, len(box)), make([]series, len(f.graph.Nodes))
	for v, within := range box {
		if z[v] = interval.One; IsScale(within) {
			z[v] = within.Abs()
		}
	}
	for id := range f.graph.Nodes {
		switch node := &f.graph.Nodes[id]; {
		case !f.needed[id]:
		case node.Op != expr.Var:
			nodes[id] = f.operation(z, node, nodes)
		case IsScale(box[node.Variable]):
			nodes[id] = series{{sizeOf(int(node.Variable)), interval.Point(math.Copysign(1, box[node.Variable].Lo+box[node.Variable].Hi))}}
		default:
			nodes[id] = constant(box[node.Variable])
		}
	}
	var others interval.Interval
	for _, other := range f.others {
		others = others.Add(z.enclose(nodes[other.Expr]).Mul(other.Weight))
	}
	rows := make([]row, len(f.residuals))
	for i, residual := range f.residuals {
		rows[i] = row{series: nodes[residual.Expr], weight: residual.Weight.Lo}
	}
	return interval.AddDown(others.Lo, leastSquares(z, rows))
}

// IsScale reports whether a range keeps its sign, and is too wide to count as a number.
func IsScale(within interval.Interval) bool {
	const wide = 4
	size := within.Abs()
	return (within.Lo >= 0 || within.Hi <= 0) && size.Hi > wide*size.Lo
}

func (f *Fit) operation(z sizes, node *expr.Node, nodes []series) series {
	a, b := nodes[node.Args[0]], nodes[node.Args[1]]
	base, baseIsNumber := f.graph.Constant(node.Args[0])
	exponent, exponentIsNumber := f.graph.Constant(node.Args[1])
	switch op := node.Op; {
	case op == expr.Const:
		return constant(interval.Point(node.Value))
	case op == expr.Neg:
		return times(a, interval.Point(-1))
	case op == expr.Add:
		return z.add(a, b)
	case op == expr.Sub:
		return z.add(a, times(b, interval.Point(-1)))
	case op == expr.Mul:
		return z.multiply(a, b)
	case op == expr.Div:
		return z.multiply(a, z.power(b, -1))
	case op == expr.Sqrt:
		return z.power(a, 0.5)
	case op == expr.Exp:
		return z.exponential(a)
	case op == expr.Pow && exponentIsNumber:
		return z.power(a, exponent)
	case op == expr.Pow && baseIsNumber && base > 0:
		return z.exponential(times(b, interval.Point(base).Log()))
	case op == expr.Pow:
		return constant(relax.PowerImage(z.enclose(a), z.enclose(b)))
	case op == expr.Min:
		return z.choice(a, b, a, b)
	case op == expr.Max:
		return z.choice(a, b, b, a)
	case op == expr.Abs:
		return z.choice(a, nil, times(a, interval.Point(-1)), a)
	case op == expr.If:
		return z.choice(a, b, nodes[node.Args[2]], nodes[node.Args[3]])
	case op.Arity() == 1:
		return constant(curve.OfNode(node).Image(z.enclose(a)))
	}
	return constant(interval.Entire)
}

// choice is x where a <= b, and else y.
func (z sizes) choice(a, b, x, y series) series {
	left, right := z.enclose(a), z.enclose(b)
	switch slack := model.RoundingSlack * 2 * math.Abs(left.Clamp(right.Mid())); {
	case left.Hi+slack < right.Lo:
		return x
	case left.Lo-slack > right.Hi:
		return y
	}
	return z.either(x, y)
}
