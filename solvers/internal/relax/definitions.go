package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// An equation that is linear in a continuous variable defines it. Modelling systems add many such variables,
// the objective's first of all. A definition serves in three ways, and none of them removes a feasible point,
// so they hold at any prices:
//
//   - It passes the variable's pull on, so that f == x^2 is as convex as f >= x^2 when f is minimised.
//   - A design takes the variable's value from it.
//   - If it is short, the variable gets no column and the equation no row.

// definition says that a variable equals a sum that does not depend on it, even through other definitions.
type definition struct {
	variable    expr.ID
	weight      interval.Interval // of the variable in its row
	value       summands          // with the slack for rounding that the row would have had
	nominal     summands          // without it
	substituted bool
	length      int // of the value in columns, about
}

// definitions holds those of one case.
type definitions struct {
	ofVariable map[expr.ID]*definition
	ofRow      map[int]*definition
	order      []expr.ID // the variables and the nodes that their values read, each after what it reads
}

const (
	// definitionVisits is how often, on average, a node may be visited in search of circular definitions.
	definitionVisits = 30
	// smallestWeight is the least weight of a defined variable, relative to the others in its row.
	smallestWeight = 1e-4
)

// findDefinitions follows the first pass. It takes the short equations first, since they are substituted at no cost.
func (c *compiler) findDefinitions(f *facts) {
	var equations []int
	for i, row := range c.rows {
		if len(row.nodes) > 1 && (row.equal || i < len(c.block.Constraints) && c.costLimitedBy(row) >= 0) {
			equations = append(equations, i)
		}
	}
	if len(equations) == 0 || c.Open != nil {
		return
	}
	slices.SortStableFunc(equations, func(a, b int) int { return min(len(c.rows[a].nodes), 3) - min(len(c.rows[b].nodes), 3) })
	f.ofVariable, f.ofRow = map[expr.ID]*definition{}, map[int]*definition{}
	w := definitionWalk{compiler: c, definitions: &f.definitions, seen: make([]int32, len(c.uses))}
	var found []*definition
	for _, i := range equations {
		if w.visits > definitionVisits*len(c.uses) {
			break
		}
		k := c.costLimitedBy(c.rows[i])
		if c.rows[i].equal {
			k = w.definable(c.rows[i].summands, f)
		}
		if k >= 0 {
			d := c.define(c.rows[i].summands, k)
			f.ofVariable[d.variable], f.ofRow[i], found = d, d, append(found, d)
		}
	}
	w.walk++
	for _, d := range found {
		w.visit(d.variable, func(id expr.ID) { f.order = append(f.order, id) })
	}
	for _, id := range f.order {
		if d := f.ofVariable[id]; d != nil {
			c.decideSubstitution(d, f)
		}
	}
	c.Effort += PartEffort * int64(w.visits)
}

// costLimitedBy returns the place of the objective in an inequality, or -1, if that is a variable which nothing
// else reads or stops. Any design may then lower it until the inequality is an equation, and costs no more for that.
func (c *compiler) costLimitedBy(r row) int {
	cost := c.block.Objective
	node := &c.graph.Nodes[cost]
	if len(c.outputs) == 0 || c.outputs[0].Expr != cost || c.outputs[0].Log || c.outputs[0].Limited || node.Op != expr.Var || c.uses[cost] != 2 {
		return -1
	}
	v, sense := &c.block.Variables[node.Variable], c.outputs[0].Sense
	if v.Discrete() || sense == 0 || !math.IsInf(v.Range().Scale(sense).Lo, -1) {
		return -1
	}
	return slices.IndexFunc(r.nodes, func(w weighted) bool { return w.node == cost && w.weight.Scale(sense).Hi < 0 })
}

// definitionWalk visits what a node reads, through the definitions too.
type definitionWalk struct {
	*compiler
	*definitions
	seen   []int32 // by node: the last walk that did
	walk   int32
	visits int
}

// visit calls leave for each node that this walk has not seen, after all that it reads.
func (w *definitionWalk) visit(id expr.ID, leave func(expr.ID)) {
	if w.seen[id] == w.walk {
		return
	}
	w.seen[id] = w.walk
	w.visits++
	for _, operand := range w.graph.Nodes[id].Operands() {
		w.visit(operand, leave)
	}
	if d := w.ofVariable[id]; d != nil {
		for _, term := range d.value.nodes {
			w.visit(term.node, leave)
		}
	}
	leave(id)
}

// definable returns the place in an equation of the variable that it best defines, or -1: one with
// few bounds and few readers, which nothing else in the equation depends on.
func (w *definitionWalk) definable(s summands, f *facts) int {
	isFree := func(id expr.ID) bool { return w.graph.Nodes[id].Op == expr.Var && w.ofVariable[id] == nil }
	w.walk++
	largest, repeats := 0.0, map[expr.ID]int{}
	for _, term := range s.nodes {
		largest = max(largest, term.weight.Magnitude())
		if repeats[term.node]++; !isFree(term.node) {
			w.visit(term.node, func(expr.ID) {})
		}
	}
	best, least := -1, math.Inf(1)
	for k, term := range s.nodes {
		if !isFree(term.node) || w.seen[term.node] == w.walk || repeats[term.node] > 1 || term.weight.Abs().Lo <= smallestWeight*largest {
			continue
		}
		v := &w.block.Variables[w.graph.Nodes[term.node].Variable]
		rank := float64(w.uses[term.node])
		for _, bound := range [...]float64{v.Lower, v.Upper} {
			if !math.IsInf(bound, 0) {
				rank *= 2
			}
		}
		if !v.Discrete() && !isFixed(f.ranges[term.node]) && rank < least {
			best, least = k, rank
		}
	}
	return best
}

// define solves an equation for its k-th term.
func (c *compiler) define(s summands, k int) *definition {
	d := &definition{variable: s.nodes[k].node, weight: s.nodes[k].weight}
	size, divisor := s.constantSize, d.weight.Neg()
	for i, term := range s.nodes {
		weight := term.weight
		if bound, plain := c.roundedBoundOfNode(term.node); plain && isExact(weight) {
			size += weight.Magnitude() * bound
		} else {
			weight = widen(weight, weight.Magnitude())
		}
		if i == k {
			divisor = weight.Neg()
			continue
		}
		d.value.nodes = append(d.value.nodes, weighted{term.node, weight})
		d.nominal.nodes = append(d.nominal.nodes, weighted{term.node, term.weight.Div(d.weight.Neg())})
	}
	for i := range d.value.nodes {
		d.value.nodes[i].weight = d.value.nodes[i].weight.Div(divisor)
	}
	d.value.constant, d.nominal.constant = widen(s.constant, size).Div(divisor), s.constant.Div(d.weight.Neg())
	return d
}

// decideSubstitution substitutes a variable where no row grows by it: one that stands for a single term, and the cost.
func (c *compiler) decideSubstitution(d *definition, f *facts) {
	for _, term := range d.value.nodes {
		if _, count := c.linearOperands(term.node); count > 0 { // a shared sum, whose terms may cancel by more than the slack
			return
		}
		if inner := f.ofVariable[term.node]; inner != nil && inner.substituted {
			d.length += inner.length
		} else {
			d.length++
		}
	}
	isCost := slices.ContainsFunc(c.outputs, func(output model.Output) bool { return output.Expr == d.variable })
	d.substituted = d.length == 1 || isCost && c.uses[d.variable] <= 2
}

// substitute returns the definition that stands for a variable in this pass, or nil.
func (c *compiler) substitute(d *definition) *definition {
	if d != nil && d.substituted && c.seesShapes() {
		return d
	}
	return nil
}

// boundsPull is how a defined variable's own bounds pull on its value, which has that natural range.
func (c *compiler) boundsPull(d *definition, natural []interval.Interval) pull {
	value := d.nominal.constant
	for _, term := range d.nominal.nodes {
		value = value.Add(natural[term.node].Mul(term.weight))
	}
	var way pull
	domain := c.variables[c.graph.Nodes[d.variable].Variable].domain
	if value.Lo < domain.Lo {
		way |= upward
	}
	if value.Hi > domain.Hi {
		way |= downward
	}
	return way
}

// completion computes the defined variables of a design that the relaxation may overstate or understate.
type completion struct {
	order      []expr.ID
	ofVariable map[expr.ID]*definition
}

// keepCompletion notes the definitions that are not pulled both ways.
func (c *compiler) keepCompletion() {
	loose := map[expr.ID]*definition{}
	for _, id := range c.facts.order {
		if d := c.facts.ofVariable[id]; d != nil && c.facts.pulls[id] != bothWays {
			loose[id] = d
		}
	}
	if len(loose) > 0 {
		c.completion = &completion{c.facts.order, loose}
	}
}

// complete sets those variables in x, where their definitions have a value.
func (s *System) complete(x []float64) {
	graph := s.block.Graph
	values := make([]float64, len(graph.Nodes))
	for _, id := range s.completion.order {
		if node := &graph.Nodes[id]; node.Op != expr.Var {
			values[id] = evaluate(node, values)
			continue
		}
		index := graph.Nodes[id].Variable
		if d := s.completion.ofVariable[id]; d != nil {
			value := d.nominal.constant.Mid()
			for _, term := range d.nominal.nodes {
				value += term.weight.Mid() * values[term.node]
			}
			if math.Abs(value) < math.Inf(1) {
				x[index] = s.variables[index].domain.Clamp(value)
			}
		}
		values[id] = x[index]
	}
}

func evaluate(node *expr.Node, values []float64) float64 {
	a, b := values[node.Args[0]], values[node.Args[1]]
	switch {
	case node.Op == expr.Const:
		return node.Value
	case node.Op != expr.If:
		return node.Op.Of(a, b)
	case a <= b:
		return values[node.Args[2]]
	}
	return values[node.Args[3]]
}

// isFixed reports whether a range is one number, but for the slack of rounding.
func isFixed(within interval.Interval) bool {
	return within.Bounded() && within.Width() <= 10*roundingSlack*within.Magnitude()
}

// leavesOneValue reports whether a variable in that range may be compiled as a number. Two admitted values, or two
// bounds that the user wrote, are different designs however close they lie, and a condition can tell them apart.
func leavesOneValue(within interval.Interval, v *model.Variable) bool {
	if v.Discrete() {
		return isFixed(within) && !(v.Ceil(within.Lo) < v.Floor(within.Hi))
	}
	return isFixed(within) && !isFixed(v.Range())
}
