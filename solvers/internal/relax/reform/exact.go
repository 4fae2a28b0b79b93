package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/precise"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Intervals of float64 cannot tell on which side of a jump a point lies that sits right on it: 3 times a rounded third may be below 1.
// Once the variables are fixed, rational arithmetic can. It is done twice, on the float64 numbers and on the numbers as they were
// written. Where the two differ, the written numbers count only if float64 gives the same, as they do for a design (model/establish.go).

// exactBits is the precision for what is not rational.
const exactBits precise.Bits = 192

// exact encloses nodes over ranges of the variables, in both readings.
type exact struct {
	graph           *expr.Graph
	binary, written *expr.Encloser
	plain           []float64 // the nodes' float64 values in the middle of the ranges
}

func newExact(graph *expr.Graph, ranges []interval.Interval) exact {
	in := func(reading expr.Reading) *expr.Encloser {
		return graph.Encloser(func(v int) precise.Number {
			switch within := ranges[v]; {
			case within.IsEmpty() || !within.Bounded():
				return precise.Unknown
			case within.IsPoint():
				return reading.Value(within.Lo)
			default: // an end such as 0.1 stands for a number that may lie a hair outside
				return precise.Within(within.Hull(enclosure(reading.Value(within.Lo))).Hull(enclosure(reading.Value(within.Hi))))
			}
		}, reading, exactBits)
	}
	middle := make([]float64, len(ranges))
	for v, within := range ranges {
		middle[v] = within.Mid()
	}
	return exact{graph, in(expr.Binary), in(expr.AsWritten), graph.Eval(middle, nil)}
}

// enclosure is Entire for a number that is not known.
func enclosure(x precise.Number) interval.Interval {
	if value, radius := x.Float64(); math.Abs(value)+radius < math.Inf(1) {
		return interval.Point(value).Widen(radius)
	}
	return interval.Entire
}

// sideOf is 1 if the test's left side is proved to be the greater, -1 if it is proved not to be, and else 0.
func sideOf(in *expr.Encloser, test Test) int {
	if test.Left == test.Right {
		return -1
	}
	right := precise.Float(0)
	if test.Right != none {
		right = in.Of(test.Right)
	}
	if side := enclosure(precise.If(in.Of(test.Left), right, precise.Float(-1), precise.Float(1))); side.IsPoint() {
		return int(side.Lo)
	}
	return 0
}

// refutes reports whether a decision is proved wrong. A `<=` is refuted only if it fails as written, since it may be missed by its rounding.
func (e exact) refutes(d decision, single bool) bool {
	wrong, right := 1, 0.0
	if d.Above {
		wrong = -1
	}
	if d.Right != none {
		right = e.plain[d.Right]
	}
	binary, written := sideOf(e.binary, d.Test), sideOf(e.written, d.Test)
	plainAgrees := single && (d.Above && e.plain[d.Left] <= right || !d.Above && e.plain[d.Left] > right)
	return written == wrong && (binary == wrong || plainAgrees) || d.Above && written == 0 && binary == wrong && plainAgrees
}

// Excludes reports whether all points with the variables in these ranges are proved to lie in another case.
// A closed range cannot keep out the points on the edge of a condition.
func (s *subject) Excludes(ranges []interval.Interval) bool {
	if len(s.decisions) == 0 {
		return false
	}
	ranges = slices.Clone(ranges)
	for _, c := range s.block.Constraints { // the box has such a variable only up to the slack of its equation
		for _, sides := range [...][2]expr.ID{{c.Left, c.Right}, {c.Right, c.Left}} {
			if value, constant := s.block.Graph.Constant(sides[1]); c.Equal && constant && s.block.Graph.Nodes[sides[0]].Op == expr.Var {
				ranges[s.block.Graph.Nodes[sides[0]].Variable] = interval.Point(value)
			}
		}
	}
	e, single := newExact(s.block.Graph, ranges), fixedNodes(s.block.Graph, func(v int32) bool { return ranges[v].IsPoint() })
	return slices.ContainsFunc(s.decisions, func(d decision) bool {
		return e.refutes(d, single[d.Left] && (d.Right == none || single[d.Right]))
	})
}

// fixedNodes marks the nodes that read no variables but the chosen ones.
func fixedNodes(graph *expr.Graph, chosen func(variable int32) bool) []bool {
	fixed := make([]bool, len(graph.Nodes))
	for id := range graph.Nodes {
		node := &graph.Nodes[id]
		fixed[id] = (node.Op != expr.Var || chosen(node.Variable)) && !slices.ContainsFunc(node.Operands(), func(operand expr.ID) bool { return !fixed[operand] })
	}
	return fixed
}

func jumps(op expr.Op) bool { return op.IsStaircase() || op == expr.Mod }

// pinJumps makes a number of each floor, remainder and the like whose variables are fixed, if it is proved to have a value.
func (r *reader) pinJumps() {
	if !slices.ContainsFunc(r.domains, interval.Interval.IsPoint) || !slices.ContainsFunc(r.graph.Nodes, func(node expr.Node) bool { return jumps(node.Op) }) {
		return
	}
	e := newExact(r.graph, r.domains)
	for id, fixed := range fixedNodes(r.graph, func(v int32) bool { return r.domains[v].IsPoint() }) {
		if _, pinned := r.pinned[expr.ID(id)]; pinned || !fixed || !jumps(r.graph.Nodes[id].Op) {
			continue
		}
		value, binary := enclosure(e.written.Of(expr.ID(id))), enclosure(e.binary.Of(expr.ID(id)))
		if value != interval.Point(e.plain[id]) {
			value = value.Hull(binary)
		}
		if value.Bounded() && isFixed(value) {
			r.pinned[expr.ID(id)] = value
		}
	}
}

// RangesOfVariables encloses each of the block's variables over the feasible points of the box.
func (c *Case) RangesOfVariables(box relax.Box) []interval.Interval {
	ranges := make([]interval.Interval, len(c.variables))
	for i, v := range c.variables {
		within := v.known
		if v.linear != nil {
			within = within.Intersect(v.linear.Range(box))
		} else if v.logarithm != nil { // of the absolute value
			size := v.logarithm.Range(box).Exp()
			within = within.Intersect(size).Hull(within.Intersect(size.Neg()))
		}
		ranges[i] = c.block.Variables[i].Narrow(within)
	}
	return ranges
}

// OnlyDesign returns the design that the ranges leave, if they fix every variable that the block reads.
func (c *Case) OnlyDesign(ranges []interval.Interval) ([]float64, bool) {
	for id, reached := range c.block.Graph.Reachable(append(roots(c.block, c.outputs), c.block.Objective)...) {
		if node := &c.block.Graph.Nodes[id]; reached && node.Op == expr.Var && !ranges[node.Variable].IsPoint() {
			return nil, false
		}
	}
	x := make([]float64, len(ranges))
	for v, within := range ranges {
		x[v] = c.block.Variables[v].Nearest(within.Clamp(0))
	}
	return x, !slices.ContainsFunc(ranges, interval.Interval.IsEmpty)
}

// CanFix reports whether the ranges fix a discrete variable that was not given to the compiler as a number.
func (c *Case) CanFix(ranges []interval.Interval) bool {
	for v, variable := range c.block.Variables {
		if variable.Discrete() && ranges[v].IsPoint() && !c.variables[v].domain.IsPoint() {
			return true
		}
	}
	return false
}

// Fix compiles the case again for these ranges of its variables. It returns no case if they are proved to hold no feasible point.
func (c *Case) Fix(ranges []interval.Interval, stopped func() bool) []*Case {
	narrowed := c.subject
	narrowed.narrowed = ranges
	if slices.ContainsFunc(ranges, interval.Interval.IsEmpty) || c.Excludes(ranges) {
		return nil
	}
	return compileEach([]subject{narrowed}, c.style, stopped)
}
