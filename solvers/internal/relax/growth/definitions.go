package growth

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Many models minimise a variable that a constraint ties to the real cost. Such a variable is no direction of its own:
// if w*v + rest <= 0, then v = -(rest + slack)/w for some slack >= 0, and so it grows as the rest does.

const (
	// mostDefinitions is the most variables that are read from constraints. Each costs a pass over the block.
	mostDefinitions = 4
	// mostSummands limits the work on a sum whose parts are shared. What is left stays unopened.
	mostSummands = 256
)

// summand is a weight times a node.
type summand struct {
	node   expr.ID
	weight interval.Interval
}

// definition says that a variable's summand, the rest and a slack add up to zero.
type definition struct {
	summand
	constraint int
	rest       []summand
	slack      interval.Interval
}

// appendSummands reads weight*node as a sum.
func appendSummands(sum []summand, graph *expr.Graph, id expr.ID, weight interval.Interval) []summand {
	node := &graph.Nodes[id]
	a, b := node.Args[0], node.Args[1]
	switch op := node.Op; {
	case len(sum) > mostSummands:
	case op == expr.Add:
		return appendSummands(appendSummands(sum, graph, a, weight), graph, b, weight)
	case op == expr.Sub:
		return appendSummands(appendSummands(sum, graph, a, weight), graph, b, weight.Neg())
	case op == expr.Neg:
		return appendSummands(sum, graph, a, weight.Neg())
	case op == expr.Mul && graph.Nodes[a].Op == expr.Const:
		return appendSummands(sum, graph, b, weight.Scale(graph.Nodes[a].Value))
	case op == expr.Mul && graph.Nodes[b].Op == expr.Const:
		return appendSummands(sum, graph, a, weight.Scale(graph.Nodes[b].Value))
	case op == expr.Div && graph.Nodes[b].Op == expr.Const && graph.Nodes[b].Value != 0:
		return appendSummands(sum, graph, a, weight.Div(interval.Point(graph.Nodes[b].Value)))
	}
	return append(sum, summand{id, weight})
}

// findDefinitions follows the unbounded variables that the cost is linear in to the constraints that keep them from lowering it,
// and so on from there. Of several such constraints it takes the one of that rank, or else the last. It returns nil if none has that rank.
// A definition comes before those that it reads. Any choice is valid, since each is only a constraint rearranged.
func findDefinitions(priced model.Priced, box []interval.Interval, roles []role, rank int) []definition {
	graph := priced.Block.Graph
	var wanted []summand
	for k, output := range priced.Outputs {
		if priced.Prices[k] != 0 && !output.Log {
			wanted = appendSummands(wanted, graph, output.Expr, interval.Point(priced.Prices[k]))
		}
	}
	var found []definition
	hasRank := false
	for i := 0; i < len(wanted) && len(found) < mostDefinitions; i++ {
		s, node := wanted[i], &graph.Nodes[wanted[i].node]
		if node.Op != expr.Var || box[node.Variable].Bounded() || roles[s.node] != linear || slices.ContainsFunc(found, func(d definition) bool { return d.node == s.node }) {
			continue
		}
		choices := definitionsOf(s, priced.Block, found)
		if len(choices) == 0 {
			continue
		}
		d := choices[min(rank, len(choices)-1)]
		found, hasRank = append(found, d), hasRank || rank < len(choices)
		for _, r := range d.rest {
			wanted = append(wanted, summand{r.node, r.weight.Mul(s.weight).Div(d.weight).Neg()})
		}
	}
	if !hasRank {
		return nil
	}
	return found
}

// definitionsOf returns the constraints that bound a summand from below, but for those that are taken.
func definitionsOf(s summand, block *model.Block, taken []definition) []definition {
	var choices []definition
	var row []summand
	for index, c := range block.Constraints {
		row = appendSummands(appendSummands(row[:0], block.Graph, c.Left, interval.One), block.Graph, c.Right, interval.One.Neg())
		at := slices.IndexFunc(row, func(r summand) bool { return r.node == s.node })
		if at < 0 || row[at].weight.Contains(0) || slices.ContainsFunc(taken, func(d definition) bool { return d.constraint == index }) {
			continue
		}
		d := definition{summand: row[at], constraint: index, rest: slices.Concat(row[:at], row[at+1:])}
		if c.Equal {
			return []definition{d}
		}
		if d.slack = interval.NonNegative; d.weight.Mul(s.weight).Hi < 0 {
			choices = append(choices, d)
		}
	}
	return choices
}

// solve encloses the variable of a definition by what is known of the rest.
func (f *farField) solve(d *definition) series {
	sum := constant(d.slack)
	for _, r := range d.rest {
		sum = f.add(sum, f.multiply(f.nodes[r.node], constant(r.weight)))
	}
	return f.multiply(sum, constant(interval.One.Div(d.weight).Neg()))
}

// role is the most that a node's size can do to the outputs and the constraints.
type role uint8

const (
	idle role = iota // nothing: it is read only by bounded functions such as the cosine, if at all
	linear
	nonlinear
)

func findRoles(priced model.Priced) []role {
	graph := priced.Block.Graph
	roles := make([]role, len(graph.Nodes))
	for _, output := range priced.Outputs {
		roles[output.Expr] = linear
	}
	for _, c := range priced.Block.Constraints {
		roles[c.Left], roles[c.Right] = linear, linear
	}
	for id := len(roles) - 1; id >= 0; id-- {
		node, passed := &graph.Nodes[id], roles[id]
		if _, bounded := boundedImage(node.Op); bounded || passed == idle {
			continue
		}
		if !isLinear(graph, node) {
			passed = nonlinear
		}
		for _, operand := range node.Operands() {
			roles[operand] = max(roles[operand], passed)
		}
	}
	return roles
}

func isLinear(graph *expr.Graph, node *expr.Node) bool {
	isNumber := func(operand int) bool { return graph.Nodes[node.Args[operand]].Op == expr.Const }
	switch node.Op {
	case expr.Mul:
		return isNumber(0) || isNumber(1)
	case expr.Div:
		return isNumber(1)
	}
	return node.Op == expr.Add || node.Op == expr.Sub || node.Op == expr.Neg
}
