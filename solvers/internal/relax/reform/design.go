package reform

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A point of the LP gives a value to each auxiliary variable. This file reads a design from it. That is only a
// candidate, which the search evaluates itself, so nothing here is part of a proof.

// variable holds the terms that a block's variable has.
type variable struct {
	linear, logarithm *relax.Term
	sign              float64
	loose             bool // the linear term lacks a lock and may differ from exp(logarithm), so a design reads the logarithm
	domain            interval.Interval
	known             interval.Interval // holds its value, even if it has no term
	fallback          float64           // its value in a design if it has no term
}

func newVariables(r *reader) []variable {
	variables := make([]variable, len(r.domains))
	for i, domain := range r.domains {
		variables[i] = variable{domain: domain, known: domain, fallback: domain.Mid()}
	}
	for _, id := range r.facts.narrowVariables {
		v := &variables[r.graph.Nodes[id].Variable]
		v.known, v.fallback = v.known.Intersect(r.known(id)), r.known(id).Mid()
	}
	return variables
}

// Design sets x to the block's variables at the auxiliary variables' values, each within its domain.
func (c *Case) Design(values, x []float64) {
	for i, v := range c.variables {
		switch {
		case v.linear != nil && !v.loose:
			x[i] = v.linear.At(values)
		case v.logarithm != nil:
			x[i] = v.sign * math.Exp(v.logarithm.At(values))
		default:
			x[i] = v.fallback
		}
		if x[i] = v.domain.Clamp(x[i]); c.block.Variables[i].Discrete() {
			x[i] = c.block.Variables[i].Nearest(x[i])
		}
	}
	if c.completion != nil {
		c.complete(x)
	}
}

// Variable returns the term of a block's variable, or else that of the logarithm of its absolute value.
// It reports false for a variable that has neither: one that is fixed, or that this case does not read.
func (c *Case) Variable(index int) (term relax.Term, isLog, ok bool) {
	switch v := &c.variables[index]; {
	case v.linear != nil:
		return *v.linear, false, true
	case v.logarithm != nil:
		return *v.logarithm, true, true
	}
	return relax.Term{}, false, false
}

// Settled reports whether the box leaves one value to each variable that matters.
func (c *Case) Settled(box relax.Box) bool {
	for _, v := range c.variables {
		if v.linear == nil && v.logarithm != nil || v.linear != nil && !v.linear.Range(box).IsPoint() {
			return false
		}
	}
	return c.Open == nil && !c.partial
}

// completion computes the defined variables of a design that the relaxation may overstate or understate.
type completion struct {
	order      []expr.ID
	ofVariable map[expr.ID]*definition
}

// keepCompletion notes the definitions that lack a lock.
func keepCompletion(c *compiler) {
	loose := map[expr.ID]*definition{}
	for _, id := range c.facts.order {
		if d := c.facts.ofVariable[id]; d != nil && c.facts.locks[id] != relax.BothLocks {
			loose[id] = d
		}
	}
	if len(loose) > 0 {
		c.result.completion = &completion{c.facts.order, loose}
	}
}

// complete sets those variables in x, where their definitions have a value.
func (c *Case) complete(x []float64) {
	graph := c.block.Graph
	values := make([]float64, len(graph.Nodes))
	for _, id := range c.completion.order {
		if node := &graph.Nodes[id]; node.Op != expr.Var {
			values[id] = evaluate(node, values)
			continue
		}
		index := graph.Nodes[id].Variable
		if d := c.completion.ofVariable[id]; d != nil {
			value := d.nominal.constant.Mid()
			for _, term := range d.nominal.nodes {
				value += term.weight.Mid() * values[term.node]
			}
			if math.Abs(value) < math.Inf(1) {
				x[index] = c.variables[index].domain.Clamp(value)
			}
		}
		values[id] = x[index]
	}
}

// evaluate is the float64 value of a node that is no variable, from those of its operands.
func evaluate(node *expr.Node, values []float64) float64 {
	a, b := values[node.Args[0]], values[node.Args[1]]
	switch {
	case node.Op == expr.Const:
		return node.Value
	case node.Op != expr.If:
		return node.Of(a, b)
	case a <= b:
		return values[node.Args[2]]
	}
	return values[node.Args[3]]
}
