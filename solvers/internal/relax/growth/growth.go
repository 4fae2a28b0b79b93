// Package growth bounds a block far out on ranges that have no end, where interval arithmetic sees only ∞ - ∞.
//
// Let t be the largest magnitude among the unbounded variables. Each of them is t times a number from -1 to 1, and
// one is t or -t itself. For each choice of that one, every expression is enclosed by a sum of powers of t with
// interval coefficients. Where the highest power has a positive coefficient, as in x^4 - 8*x^2, the sum has a
// least value, which grows with the radius from which t starts. In the literature the objective is then coercive.
//
// A variable that only stands for an expression, such as the objective, is read as that expression (definitions.go).
package growth

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Least returns a lower bound on the priced cost over the feasible points of the box, which has a range for each variable.
// It is -Inf unless some range without an end keeps at least 1 away from zero. It also returns how many
// expressions it worked through, as a measure of its effort.
func Least(priced model.Priced, box []interval.Interval) (bound float64, steps int) {
	return least(priced, box, false)
}

// LeastClosely is Least for many times the effort: it also reads definitions, and tells directions apart.
func LeastClosely(priced model.Priced, box []interval.Interval) (bound float64, steps int) {
	return least(priced, box, true)
}

func least(priced model.Priced, box []interval.Interval, closely bool) (bound float64, steps int) {
	if !slices.ContainsFunc(box, func(x interval.Interval) bool { return !x.Bounded() && distance(x) >= 1 }) {
		return math.Inf(-1), 0
	}
	f := newFarField(priced, box, closely)
	bound = math.Inf(-1)
	for range f.readings {
		bound = max(bound, f.leastFrom(f.nearest))
	}
	return bound, f.steps
}

// Reach returns variables of the box, and a radius that none of them exceeds in magnitude at a feasible point that costs at most the cutoff.
// It returns no variables if it finds no such radius. The steps are as for Least.
func Reach(priced model.Priced, box []interval.Interval, cutoff float64) (variables []int, radius float64, steps int) {
	const farthest, stride = 1e8, 10 // it tries radii from the farthest, relative to the box's own, downward by strides
	f := newFarField(priced, box, true)
	for range f.readings {
		if len(f.far) > fewFar {
			break
		}
		start := max(1, f.nearest)
		for tried := farthest * start; tried > start && f.leastFrom(tried) > cutoff; tried /= stride {
			radius = tried
		}
		if radius > 0 {
			for _, id := range f.far {
				variables = append(variables, int(priced.Block.Graph.Nodes[id].Variable))
			}
			break
		}
	}
	return variables, radius, f.steps
}

// fewFar is the most far variables for which definitions and radii are tried. Each try takes two passes over the block for every one.
const fewFar = 8

// distance is how far a range keeps from zero.
func distance(x interval.Interval) float64 { return math.Abs(x.Clamp(0)) }

type farField struct {
	tail
	priced      model.Priced
	box         []interval.Interval
	closely     bool
	roles       []role // by node
	definitions []definition
	far         []expr.ID // the variables of which t is the largest. Any others count by their ranges or their definitions.
	nearest     float64   // the least that t can be
	nodes       []series
	steps       int
}

// cone has a range for the ratio of each far variable to t.
type cone []interval.Interval

func (f *farField) rangeOf(variable expr.ID) interval.Interval {
	return f.box[f.priced.Block.Graph.Nodes[variable].Variable]
}

func newFarField(priced model.Priced, box []interval.Interval, closely bool) *farField {
	return &farField{priced: priced, box: box, closely: closely, roles: findRoles(priced), nodes: make([]series, len(priced.Block.Graph.Nodes))}
}

// readings sets up each choice of definitions in turn, the first of which has none.
func (f *farField) readings(yield func() bool) {
	const mostRanks = 3 // of the constraints that bound one variable, as in a minimax problem
	for rank := 0; ; rank++ {
		f.far, f.nearest = f.far[:0], 0
		for id := range expr.ID(len(f.nodes)) {
			defined := slices.ContainsFunc(f.definitions, func(d definition) bool { return d.node == id })
			if f.priced.Block.Graph.Nodes[id].Op == expr.Var && !f.rangeOf(id).Bounded() && f.roles[id] != idle && !defined {
				f.far, f.nearest = append(f.far, id), max(f.nearest, distance(f.rangeOf(id)))
			}
		}
		if len(f.far) > 0 && !yield() || !f.closely || rank == mostRanks || len(f.far) > fewFar {
			return
		}
		if f.definitions = findDefinitions(f.priced, f.box, f.roles, rank); f.definitions == nil {
			return
		}
	}
}

// leastFrom bounds the cost where t is at least the radius. It takes each far variable in turn as the one that is t or -t.
func (f *farField) leastFrom(radius float64) float64 {
	if !(radius >= 1 && radius < math.Inf(1)) {
		return math.Inf(-1)
	}
	f.tail = tail{interval.AtLeast(radius)}
	all := make(cone, len(f.far))
	for i, id := range f.far {
		all[i] = ratios(f.rangeOf(id))
	}
	bound := math.Inf(1)
	for largest, id := range f.far {
		for _, sign := range [...]float64{1, -1} {
			if f.rangeOf(id).Scale(sign).Hi >= radius && bound > math.Inf(-1) {
				face := slices.Clone(all)
				face[largest] = interval.Point(sign)
				least, _ := f.leastInParts(face, largest, bisectionsEach*(len(face)-1))
				bound = min(bound, least)
			}
		}
	}
	return bound
}

// ratios is the range of a variable's ratio to t. Of a range with one end it leaves out the part between zero and that end.
func ratios(within interval.Interval) interval.Interval {
	switch {
	case within.Lo > math.Inf(-1):
		return interval.New(0, 1)
	case within.Hi < math.Inf(1):
		return interval.New(-1, 0)
	}
	return interval.Unit
}

const (
	// bisectionsEach is how often the range of each ratio may be halved, if there are at most mostBisected far variables.
	bisectionsEach = 4
	mostBisected   = 3
)

// leastInParts bounds the cost in a cone, and reports whether that bound grows with the radius. Terms of one power may
// hide each other in a wide cone, as in x^2 - x*z + z^2, so it bisects the cone until a part shows that this is in vain.
func (f *farField) leastInParts(ratios cone, largest, bisections int) (least float64, grows bool) {
	if least, grows = f.leastIn(ratios, largest); grows || !f.closely || bisections == 0 || len(ratios) > mostBisected {
		return least, grows
	}
	widest := 0
	for i := range ratios {
		if ratios[i].Width() > ratios[widest].Width() {
			widest = i
		}
	}
	whole, part, inParts := ratios[widest], slices.Clone(ratios), math.Inf(1)
	for _, half := range [...]interval.Interval{interval.New(whole.Lo, whole.Mid()), interval.New(whole.Mid(), whole.Hi)} {
		part[widest] = half
		bound, grows := f.leastInParts(part, largest, bisections-1)
		if !grows {
			return least, false
		}
		inParts = min(inParts, bound)
	}
	return max(least, inParts), true
}

// clearMiss is the share of its sides' size by which a constraint must be missed to rule a case out.
// It is far more than the rounding of the user's numbers can explain.
const clearMiss = 1e-3

// leastIn bounds the cost in a cone, and reports whether that bound grows with the radius.
func (f *farField) leastIn(ratios cone, largest int) (least float64, grows bool) {
	f.encloseNodes(ratios, largest)
	for _, c := range f.priced.Block.Constraints {
		if f.exceeds(f.nodes[c.Left], f.nodes[c.Right]) || c.Equal && f.exceeds(f.nodes[c.Right], f.nodes[c.Left]) {
			return math.Inf(1), true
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
		return least, cost.rises()
	}
	return math.Inf(-1), false // NaN
}

// encloseNodes gives each node its series. Every pass is valid, and each makes use of one more definition.
func (f *farField) encloseNodes(ratios cone, largest int) {
	nodes := f.priced.Block.Graph.Nodes
	for id := range expr.ID(len(nodes)) {
		if nodes[id].Op == expr.Var {
			f.nodes[id] = constant(f.rangeOf(id))
		}
	}
	for i, id := range f.far {
		if f.nodes[id] = (series{{1, ratios[i]}}); i != largest {
			f.nodes[id] = append(f.nodes[id], nearEnd(f.rangeOf(id))...)
		}
	}
	for next := len(f.definitions) - 1; ; next-- {
		for id := range nodes {
			if nodes[id].Op != expr.Var {
				f.nodes[id] = f.operation(&nodes[id])
			}
		}
		if f.steps += len(nodes); next < 0 {
			return
		}
		f.nodes[f.definitions[next].node] = f.solve(&f.definitions[next])
	}
}

// nearEnd encloses what ratios leaves out of a variable.
func nearEnd(within interval.Interval) series {
	switch {
	case within.Lo > math.Inf(-1):
		return constant(interval.New(min(0, within.Lo), 0))
	case within.Hi < math.Inf(1):
		return constant(interval.New(0, max(0, within.Hi)))
	}
	return nil
}

// exceeds reports whether the left side is clearly the greater all over the far field.
func (f *farField) exceeds(left, right series) bool {
	blurred := constant(interval.New(1-clearMiss, 1+clearMiss))
	return f.least(f.add(f.multiply(left, blurred), negate(f.multiply(right, blurred)))) > clearMiss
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
	case expr.Ceil:
		return f.add(a, constant(interval.New(0, 1)))
	case expr.Log10:
		return f.multiply(f.logarithm(a), constant(interval.One.Div(interval.Ln10)))
	case expr.Log:
		return f.logarithm(a)
	case expr.Exp:
		return f.exponential(a)
	}
	image, _ := boundedImage(node.Op)
	return constant(image)
}

// boundedImage encloses all values of an operation, and reports whether they are bounded.
func boundedImage(op expr.Op) (interval.Interval, bool) {
	switch op {
	case expr.Sin, expr.Cos, expr.Tanh, expr.Erf, expr.Normcdf, expr.Logistic:
		return interval.Unit, true
	case expr.Asin, expr.Acos, expr.Atan, expr.Atan2:
		return interval.Unit.Scale(interval.Pi.Hi), true
	}
	return interval.Entire, false
}

// logarithm uses 0 <= log t <= t^p/p, which holds for every positive p.
func (f *farField) logarithm(s series) series {
	const smallPower = 1.0 / 4
	x := f.leading(s)
	return f.add(series{{smallPower, interval.New(0, 1/smallPower).Scale(x.power)}}, constant(x.coefficient.Log()))
}

// exponential uses exp u >= (u/k)^k, which holds for every u >= 0, and its reciprocal.
func (f *farField) exponential(s series) series {
	const highPower = 16
	if x := f.leading(s); x.power > 0 && x.coefficient.Lo > 0 {
		x.coefficient = interval.AtLeast(x.coefficient.Scale(1.0 / highPower).Lo)
		return f.power(series{x}, highPower)
	} else if x.power > 0 && x.coefficient.Hi < 0 && f.enclose(s).Hi < -highPower { // nearer in, the plain enclosure is the better one
		x.coefficient = interval.AtLeast(x.coefficient.Scale(-1.0 / highPower).Lo)
		return f.multiply(f.power(series{x}, -highPower), constant(interval.New(0, 1)))
	}
	return constant(f.enclose(s).Exp())
}
