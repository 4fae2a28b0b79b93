package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A relaxation counts both sides of a jump in, and a divisor's zero too. Discrete variables can sit right on such a place,
// and then no split of anything else moves them off it. This file finds those ties at the LP's point. It only guides the
// search, which splits their variables until they are fixed, and then compiles the case again (exact.go).

// tie is a place that only discrete variables decide, of which some are not yet numbers.
type tie struct {
	operands []expr.ID // that decide it
	// misled reports whether the relaxation is wrong about it, from the nodes' true values and the auxiliary variables'.
	misled func(nodes, values []float64) bool
}

// findTies lists the jumps, poles and conditions of a case whose conditions are all decided.
func findTies(c *compiler) {
	variables := c.block.Variables
	if c.result.Open != nil || !slices.ContainsFunc(variables, model.Variable.Discrete) {
		return
	}
	fixed := fixedNodes(c.graph, func(v int32) bool { return c.domains[v].IsPoint() })
	discrete := fixedNodes(c.graph, func(v int32) bool { return c.domains[v].IsPoint() || variables[v].Discrete() })
	add := func(misled func(nodes, values []float64) bool, operands ...expr.ID) {
		continuous := slices.ContainsFunc(operands, func(id expr.ID) bool { return !discrete[id] })
		if !continuous && slices.ContainsFunc(operands, func(id expr.ID) bool { return !fixed[id] }) {
			c.result.ties = append(c.result.ties, tie{operands, misled})
		}
	}
	for id, read := range c.readNodes() {
		switch node, term := &c.graph.Nodes[id], c.values[id]; {
		case !read:
		case jumps(node.Op) && term != nil:
			add(func(nodes, values []float64) bool {
				return atJump(node, nodes) && !near(nodes[id], term.At(values))
			}, expr.ID(id))
		case node.Op == expr.Div && c.mayBeZero(node.Args[1]):
			add(func(nodes, _ []float64) bool { return nodes[node.Args[1]] == 0 }, node.Args[1])
		case (node.Op == expr.Log || node.Op == expr.Log10) && c.mayBeZero(node.Args[0]):
			add(func(nodes, _ []float64) bool { return nodes[node.Args[0]] == 0 }, node.Args[0])
		case node.Op == expr.Pow && c.known(node.Args[1]).Lo < 0 && c.mayBeZero(node.Args[0]):
			add(func(nodes, _ []float64) bool { return nodes[node.Args[0]] == 0 && nodes[node.Args[1]] < 0 }, node.Args[0])
		}
	}
	for _, d := range c.decisions {
		if d.Right != none {
			add(func(nodes, _ []float64) bool {
				return d.Above != (nodes[d.Left] > nodes[d.Right]) && near(nodes[d.Left], nodes[d.Right])
			}, d.Left, d.Right)
		}
	}
}

func (c *compiler) mayBeZero(id expr.ID) bool {
	return c.known(id).Contains(0) && (c.values[id] == nil || c.values[id].Range(c.Box).Contains(0))
}

// atJump reports whether a node's value jumps within the rounding of its first operand.
func atJump(node *expr.Node, nodes []float64) bool {
	const rounding = 1e-9
	a, b := nodes[node.Args[0]], nodes[node.Args[1]]
	step := rounding * max(1, math.Abs(a))
	return math.Abs(node.Of(a+step, b)-node.Of(a-step, b)) > 4*step
}

// near reports whether an LP could take two numbers for the same.
func near(a, b float64) bool { return math.Abs(a-b) <= model.Tolerance*max(1, math.Abs(a)) }

// readNodes marks the nodes that the case reads, which leaves out the sides that it does not take.
func (r *reader) readNodes() []bool {
	read := make([]bool, len(r.graph.Nodes))
	for _, id := range roots(r.block, r.outputs) {
		read[id] = true
	}
	for id := len(read) - 1; id >= 0; id-- {
		if node := &r.graph.Nodes[id]; read[id] {
			operands := node.Operands()
			if node.Op == expr.If {
				side, _ := r.sideTaken(node)
				operands = []expr.ID{node.Args[0], node.Args[1], side}
			}
			for _, operand := range operands {
				read[operand] = true
			}
		}
	}
	return read
}

// HasTies reports whether Tied can find anything.
func (c *Case) HasTies() bool { return c.ties != nil }

// Tied returns the terms of the variables that decide a tie about which the relaxation is wrong at the design x,
// where the auxiliary variables have these values. It reports false if there is no such tie.
func (c *Case) Tied(x, values []float64) (variables []relax.Term, found bool) {
	graph := c.block.Graph
	nodes := graph.Eval(x, nil)
	at := slices.IndexFunc(c.ties, func(t tie) bool { return t.misled(nodes, values) })
	if at < 0 {
		return nil, false
	}
	for id, reached := range graph.Reachable(c.ties[at].operands...) {
		if node := &graph.Nodes[id]; reached && node.Op == expr.Var && c.variables[node.Variable].linear != nil {
			variables = append(variables, *c.variables[node.Variable].linear)
		}
	}
	return variables, true
}
