package external

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// Global solvers read some functions on a smaller domain than we do, and what they prove there says nothing of the rest:
//
//   - x^y is exp(y*log(x)) to them, which loses every design with x <= 0.
//   - They keep the operand of a logarithm, a divisor and the base of a negative power a margin away from zero.
//   - They take large numbers for infinite.
//
// The two numbers are SCIP's.
const (
	poleMargin = 1e-9
	infinite   = 1e20
)

// reading is a problem with an enclosure of each node over the variables' bounds.
type reading struct {
	block  *model.Block
	sense  float64 // 1 to minimise, -1 to maximise
	ranges []interval.Interval
}

func newReading(block *model.Block, sense float64) reading {
	unnamed := *block
	unnamed.Named = nil // the solver never sees these
	pruned := rewrite.Prune(&unnamed)
	return reading{pruned, sense, enclose(pruned, nil)}
}

// doubt says why no proof of another solver holds for the problem, whatever it answers. It is empty if there is no such reason.
func (r reading) doubt() string {
	for id, node := range r.block.Graph.Nodes {
		value := r.ranges[id]
		switch _, fixedExponent := r.block.Graph.Constant(node.Args[1]); {
		case node.Op == expr.Pow && !fixedExponent && r.ranges[node.Args[0]].Lo <= 0:
			return fmt.Sprintf("solvers leave out zero and negative bases of a power with a variable exponent, as in %s", r.block.Describe(expr.ID(id)))
		case !value.IsEmpty() && value.Abs().Lo >= infinite:
			return r.tooLarge(id)
		}
	}
	return r.nearPole(func(operand expr.ID) bool {
		size := r.ranges[operand].Abs()
		boundedInMargin := r.block.Graph.Nodes[operand].Op == expr.Var && size.Lo > 0 && size.Lo < poleMargin // the user means such values
		return boundedInMargin || size.Hi < poleMargin
	})
}

func (r reading) tooLarge(id int) string {
	return fmt.Sprintf("solvers take numbers from %g on for infinite, and %s gets that large", infinite, r.block.Describe(expr.ID(id)))
}

// doubtAbout says why the answer's proof is not passed on, if it has one. The point x may be nil.
//
// Most models let some divisor come near zero where no good design lies, and that can seldom be proved. So a bound is doubted
// for it only on a sign: the solver's point presses against the margin, or any design within the margin would beat the bound.
// "Infeasible" has nothing to show a sign, and is doubted if any margin can be reached.
func (r reading) doubtAbout(said answer, x []float64) string {
	reachable := func(operand expr.ID) bool { return r.ranges[operand].Abs().Lo < poleMargin }
	switch {
	case said.infeasible:
		return cmp.Or(r.doubt(), r.nearPole(reachable))
	case said.bound == nil:
		return ""
	}
	var values []float64
	if x != nil {
		values = r.block.Graph.Eval(x, nil)
	}
	if id := slices.IndexFunc(values, func(value float64) bool { return math.Abs(value) >= infinite/2 }); id >= 0 {
		return r.tooLarge(id)
	}
	const mostNodeVisits = 5_000_000 // a fraction of a second
	probes := mostNodeVisits / len(r.block.Graph.Nodes)
	return cmp.Or(r.doubt(), r.nearPole(func(operand expr.ID) bool {
		if !reachable(operand) {
			return false
		}
		probes--
		pressed := values != nil && math.Abs(values[operand]) <= 2*poleMargin
		return pressed || probes >= 0 && (r.beats(*said.bound, operand, 1) || r.beats(*said.bound, operand, -1))
	}))
}

// beats reports whether every design with the operand in one side's margin is better than the bound, and there may be one.
func (r reading) beats(bound float64, operand expr.ID, side float64) bool {
	margin := interval.New(1/infinite, poleMargin).Scale(side).Intersect(r.ranges[operand])
	if node := r.block.Graph.Nodes[operand]; node.Op == expr.Var {
		margin = r.block.Variables[node.Variable].Narrow(margin)
	}
	if margin.IsEmpty() {
		return false
	}
	ranges := enclose(r.block, map[expr.ID]interval.Interval{operand: margin})
	excluded := slices.ContainsFunc(r.block.Constraints, func(row model.Constraint) bool {
		excess := ranges[row.Left].Sub(ranges[row.Right])
		return excess.Lo > 0 || row.Equal && excess.Hi < 0
	})
	return !excluded && ranges[r.block.Objective].Scale(r.sense).Hi < r.sense*bound
}

// nearPole names the first function with a pole at zero whose operand is near it.
func (r reading) nearPole(isNear func(operand expr.ID) bool) string {
	for id, node := range r.block.Graph.Nodes {
		operand := node.Args[0]
		switch {
		case node.Op == expr.Div:
			operand = node.Args[1]
		case node.Op == expr.Pow && r.ranges[node.Args[1]].Lo < 0:
		case node.Op.Arity() == 1 && node.Op != expr.Polyline && math.IsNaN(node.Op.Of(0, 0)): // a logarithm
		default:
			continue
		}
		if _, constant := r.block.Graph.Constant(operand); !constant && isNear(operand) {
			return fmt.Sprintf("solvers leave out the designs within %g of the pole of %s", poleMargin, r.block.Describe(expr.ID(id)))
		}
	}
	return ""
}

// enclose returns a range for each node that holds its values within the variables' bounds, where some nodes are confined further.
func enclose(block *model.Block, confined map[expr.ID]interval.Interval) []interval.Interval {
	ranges := make([]interval.Interval, len(block.Graph.Nodes))
	for id, node := range block.Graph.Nodes {
		a, b := ranges[node.Args[0]], ranges[node.Args[1]]
		value := interval.Entire
		switch node.Op {
		case expr.Const:
			value = interval.Point(node.Value)
		case expr.Var:
			value = block.Variables[node.Variable].Range()
		case expr.Neg:
			value = a.Neg()
		case expr.Add:
			value = a.Add(b)
		case expr.Sub:
			value = a.Sub(b)
		case expr.Mul:
			value = a.Mul(b)
		case expr.Div:
			value = a.Div(b)
		case expr.Max:
			value = a.Max(b)
		case expr.Min:
			value = a.Neg().Max(b.Neg()).Neg()
		case expr.If:
			value = ranges[node.Args[2]].Hull(ranges[node.Args[3]])
		case expr.Pow:
			if b.IsPoint() {
				value = a.Pow(b.Lo)
			} else if a.Lo > 0 {
				value = a.Log().Mul(b).Exp()
			}
		default:
			if function := unary[node.Op]; function != nil {
				value = function(a)
			}
		}
		if value.IsEmpty() { // it is defined nowhere, which says nothing of the nodes that read it on one side of an if
			value = interval.Entire
		}
		if within, found := confined[expr.ID(id)]; found {
			value = within
		}
		ranges[id] = value
	}
	return ranges
}

var unary = map[expr.Op]func(interval.Interval) interval.Interval{
	expr.Exp: interval.Interval.Exp, expr.Log: interval.Interval.Log, expr.Log10: interval.Interval.Log10, expr.Sqrt: interval.Interval.Sqrt, expr.Abs: interval.Interval.Abs,
	expr.Sin: interval.Interval.Sin, expr.Cos: interval.Interval.Cos, expr.Sinh: interval.Interval.Sinh, expr.Cosh: interval.Interval.Cosh,
}
