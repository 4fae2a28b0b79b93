// Package growth bounds a block far out on ranges that have no end, where interval arithmetic sees only ∞ - ∞.
//
// Let t be the largest magnitude among the unbounded variables. Each of them is t times a number from -1 to 1, and
// one is t or -t itself. For each choice of that one, every expression is enclosed by a sum of powers of t with
// interval coefficients. Where the highest power has a positive coefficient, as in x^4 - 8*x^2, the sum has a
// least value, which grows with the radius from which t starts. In the literature the objective is then coercive.
package growth

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Least returns a lower bound on the priced cost over the feasible points of the box, which has a range for each variable.
// It is -Inf unless some range without an end keeps at least 1 away from zero. It also returns how many
// expressions it worked through, as a measure of its effort.
func Least(priced model.Priced, box []interval.Interval) (bound float64, steps int) {
	radius := 0.0
	for _, within := range box {
		if !within.Bounded() {
			radius = max(radius, math.Abs(within.Clamp(0)))
		}
	}
	if !(radius >= 1 && radius < math.Inf(1)) {
		return math.Inf(-1), 0
	}
	f := farField{tail: tail{interval.AtLeast(radius)}, priced: priced, box: box, nodes: make([]series, len(priced.Block.Graph.Nodes))}
	bound = math.Inf(1)
	for largest, within := range box {
		for _, sign := range [...]float64{1, -1} {
			if !within.Bounded() && within.Scale(sign).Hi >= radius && bound > math.Inf(-1) {
				bound, steps = min(bound, f.leastWhere(largest, sign)), steps+len(f.nodes)
			}
		}
	}
	return bound, steps
}

type farField struct {
	tail
	priced model.Priced
	box    []interval.Interval
	nodes  []series
}

// clearMiss is the share of its sides' size by which a constraint must be missed to rule a case out.
// It is far more than the rounding of the user's numbers can explain.
const clearMiss = 1e-3

// leastWhere bounds the cost where that variable is t times the sign.
func (f *farField) leastWhere(largest int, sign float64) float64 {
	block := f.priced.Block
	for id := range block.Graph.Nodes {
		node := &block.Graph.Nodes[id]
		switch {
		case node.Op != expr.Var:
			f.nodes[id] = f.operation(node)
		case int(node.Variable) == largest:
			f.nodes[id] = series{{1, interval.Point(sign)}}
		default:
			f.nodes[id] = f.variable(f.box[node.Variable])
		}
	}
	for _, c := range block.Constraints {
		if f.exceeds(f.nodes[c.Left], f.nodes[c.Right]) || c.Equal && f.exceeds(f.nodes[c.Right], f.nodes[c.Left]) {
			return math.Inf(1)
		}
	}
	var cost series
	for k, output := range f.priced.Outputs {
		if value := f.nodes[output.Expr]; f.priced.Prices[k] != 0 {
			if output.Log {
				value = f.logarithm(value)
			}
			cost = f.add(cost, f.multiply(value, constant(interval.Point(f.priced.Prices[k]))))
		}
	}
	if least := f.least(cost); least < math.Inf(1) {
		return least
	}
	return math.Inf(-1) // NaN
}

// exceeds reports whether the left side is clearly the greater all over the far field.
func (f *farField) exceeds(left, right series) bool {
	blurred := constant(interval.New(1-clearMiss, 1+clearMiss))
	return f.least(f.add(f.multiply(left, blurred), negate(f.multiply(right, blurred)))) > clearMiss
}

// variable encloses one that is at most t in magnitude, if its range has no end.
func (f *farField) variable(within interval.Interval) series {
	switch {
	case within.Bounded():
		return constant(within)
	case within.Lo > math.Inf(-1):
		return series{{1, interval.New(0, 1)}, {0, interval.New(min(0, within.Lo), 0)}}
	case within.Hi < math.Inf(1):
		return series{{1, interval.New(-1, 0)}, {0, interval.New(0, max(0, within.Hi))}}
	}
	return series{{1, interval.Unit}}
}

// operation encloses a node wherever it is defined. What it knows nothing of may be any number.
func (f *farField) operation(node *expr.Node) series {
	result := f.apply(node)
	for _, x := range result {
		if !(x.coefficient.Lo <= x.coefficient.Hi) { // undefined, which matters only if an `if` takes this side
			return constant(interval.Entire)
		}
	}
	return result
}

func (f *farField) apply(node *expr.Node) series {
	a, b := f.nodes[node.Args[0]], f.nodes[node.Args[1]]
	switch node.Op {
	case expr.Const:
		return constant(interval.Point(node.Value))
	case expr.Neg:
		return negate(a)
	case expr.Add:
		return f.add(a, b)
	case expr.Sub:
		return f.add(a, negate(b))
	case expr.Mul:
		if node.Args[0] == node.Args[1] {
			return f.power(a, 2)
		}
		return f.multiply(a, b)
	case expr.Div:
		return f.multiply(a, f.power(b, -1))
	case expr.Sqrt:
		return f.power(a, 0.5)
	case expr.Pow:
		graph := f.priced.Block.Graph
		if exponent, fixed := graph.Constant(node.Args[1]); fixed {
			return f.power(a, exponent)
		}
		if base := f.enclose(a); base.Lo > 0 {
			return constant(f.enclose(b).Mul(base.Log()).Exp())
		}
	case expr.Abs:
		leading := f.leading(a)
		return series{{leading.power, leading.coefficient.Abs()}}
	case expr.Min, expr.Max:
		return f.either(a, b)
	case expr.If:
		return f.either(f.nodes[node.Args[2]], f.nodes[node.Args[3]])
	case expr.Floor:
		return f.add(a, constant(interval.New(-1, 0)))
	case expr.Log:
		return f.logarithm(a)
	case expr.Exp:
		return f.exponential(a)
	case expr.Sin, expr.Cos, expr.Tanh:
		return constant(interval.Unit)
	case expr.Asin, expr.Acos, expr.Atan:
		return constant(interval.Unit.Scale(interval.Pi.Hi))
	}
	return constant(interval.Entire)
}

// logarithm uses 0 <= log t <= t^p/p, which holds for every positive p.
func (f *farField) logarithm(s series) series {
	const smallPower = 1.0 / 4
	x := f.leading(s)
	return f.add(series{{smallPower, interval.New(0, 1/smallPower).Scale(x.power)}}, constant(x.coefficient.Log()))
}

// exponential uses exp u >= (u/k)^k, which holds for every u >= 0.
func (f *farField) exponential(s series) series {
	const highPower = 16
	if x := f.leading(s); x.power > 0 && x.coefficient.Lo > 0 {
		x.coefficient = interval.AtLeast(x.coefficient.Scale(1.0 / highPower).Lo)
		return f.power(series{x}, highPower)
	}
	return constant(f.enclose(s).Exp())
}
