package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// An equation that is linear in a continuous variable defines it. Modelling systems add many such variables,
// the objective's first of all. A definition serves in three ways, and none of them removes a feasible point,
// so they hold at any prices:
//
//   - It passes the variable's locks on, so that f == x^2 is as convex as f >= x^2 when f is minimised.
//   - A design takes the variable's value from it.
//   - If it is short, the variable gets no column and the equation no row (aggregation; Achterberg and others, 2020).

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

// findDefinitions takes the short equations first, since they are substituted at no cost.
func findDefinitions(c *compiler, f *facts) {
	var equations []int
	for i, row := range c.rows {
		if len(row.nodes) > 1 && (row.equal || i < len(c.block.Constraints) && c.costLimitedBy(row) >= 0) {
			equations = append(equations, i)
		}
	}
	if len(equations) == 0 || c.result.Open != nil {
		return
	}
	slices.SortStableFunc(equations, func(a, b int) int { return min(len(c.rows[a].nodes), 3) - min(len(c.rows[b].nodes), 3) })
	f.ofVariable, f.ofRow = map[expr.ID]*definition{}, map[int]*definition{}
	w := definitionWalk{reader: &c.reader, definitions: &f.definitions, seen: make([]int32, len(c.uses))}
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
	c.Effort += relax.PartEffort * int64(w.visits)
}

// costLimitedBy returns the place of the objective in an inequality, or -1, if that is a variable which nothing
// else reads or stops. Any design may then lower it until the inequality is an equation, and costs no more for that.
func (r *reader) costLimitedBy(limit row) int {
	cost := r.block.Objective
	node := &r.graph.Nodes[cost]
	if len(r.outputs) == 0 || r.outputs[0].Expr != cost || r.outputs[0].Log || r.outputs[0].Limited || node.Op != expr.Var || r.uses[cost] != 2 {
		return -1
	}
	v, sense := &r.block.Variables[node.Variable], r.outputs[0].Sense
	if v.Discrete() || sense == 0 || !math.IsInf(v.Range().Scale(sense).Lo, -1) {
		return -1
	}
	return slices.IndexFunc(limit.nodes, func(w weighted) bool { return w.node == cost && w.weight.Scale(sense).Hi < 0 })
}

// definitionWalk visits what a node reads, through the definitions too.
type definitionWalk struct {
	*reader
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
func (r *reader) define(s summands, k int) *definition {
	d := &definition{variable: s.nodes[k].node, weight: s.nodes[k].weight}
	size, divisor := s.constantSize, d.weight.Neg()
	for i, term := range s.nodes {
		weight := term.weight
		if bound, plain := r.roundedBoundOfNode(term.node); plain && isExact(weight) {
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
func (r *reader) decideSubstitution(d *definition, f *facts) {
	for _, term := range d.value.nodes {
		if r.isSum(term.node) { // a shared sum, whose terms may cancel by more than the slack
			return
		}
		if inner := f.ofVariable[term.node]; inner != nil && inner.substituted {
			d.length += inner.length
		} else {
			d.length++
		}
	}
	isCost := slices.ContainsFunc(r.outputs, func(output model.Output) bool { return output.Expr == d.variable })
	d.substituted = d.length == 1 || isCost && r.uses[d.variable] <= 2
}

// substitutedVariable compiles a variable as the sum that defines it.
func substitutedVariable(c *compiler, id expr.ID) (relax.Term, bool) {
	d := c.facts.ofVariable[id]
	if d == nil || !d.substituted {
		return relax.Term{}, false
	}
	term := c.sum(d.value, c.locks(id), id)
	c.Lock(term, c.facts.boundLocks[id])
	c.result.variables[c.graph.Nodes[id].Variable].linear = &term
	return term, true
}

// substitutedDefinition leaves out the constraint that defines such a variable, and keeps only the variable's bounds.
func substitutedDefinition(c *compiler, index int) bool {
	d := c.facts.ofRow[index]
	if d == nil || !d.substituted {
		return false
	}
	if !c.block.Constraints[index].Equal { // see costLimitedBy
		c.LowerCost(c.outputs[0].Sense)
	}
	c.value(d.variable)
	return true
}

// boundLocks returns the locks that a defined variable's own bounds put on its value, given the nodes' natural ranges.
func (r *reader) boundLocks(d *definition, natural []interval.Interval) relax.Locks {
	value := d.nominal.constant
	for _, term := range d.nominal.nodes {
		value = value.Add(natural[term.node].Mul(term.weight))
	}
	var locks relax.Locks
	domain := r.domains[r.graph.Nodes[d.variable].Variable]
	if value.Lo < domain.Lo {
		locks |= relax.DownLock
	}
	if value.Hi > domain.Hi {
		locks |= relax.UpLock
	}
	return locks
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
