package structure

import (
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// hypergraph is a block's terms, and the variables and rows that join them.
type hypergraph struct {
	terms     []term
	variables []edge // by index
	rows      []edge
}

// term is a part of a row or of the objective that cannot be taken apart.
type term struct {
	variables []int
	weight    int // its nonlinear operations, but for those of earlier terms
}

// edge is a variable or a row, with the terms that it joins.
type edge struct {
	terms      []int
	degree     int // how much of the problem it touches directly
	isVariable bool
}

// newHypergraph returns nil if the work would pass maxVisits.
func newHypergraph(block *model.Block) *hypergraph {
	n := &hypergraph{variables: make([]edge, len(block.Variables))}
	walker, counted := rewrite.NewWalker(block.Graph), make([]bool, len(block.Graph.Nodes))
	addTerms := func(sides ...expr.ID) (added []int) {
		for _, side := range sides {
			if walker.Visits > maxVisits {
				return nil
			}
			for _, part := range walker.Terms(side, func(expr.ID) bool { return true }) {
				if walker.Visits > maxVisits {
					return nil
				}
				nodes := walker.Nodes(part.Expr)
				t := term{variables: walker.Variables(nodes)}
				for _, id := range nodes {
					if !counted[id] && block.Graph.Nodes[id].Op.Arity() > 0 && !rewrite.Linear(block.Graph, id) {
						counted[id], t.weight = true, t.weight+1
					}
				}
				if len(t.variables) > 0 {
					added, n.terms = append(added, len(n.terms)), append(n.terms, t)
				}
			}
		}
		return added
	}
	addTerms(block.Objective)
	addTerms(block.Required...)
	for _, c := range block.Constraints {
		n.rows = append(n.rows, edge{terms: addTerms(c.Left, c.Right)})
	}
	if walker.Visits > maxVisits {
		return nil
	}
	n.measure()
	return n
}

// measure sets each edge's degree: a row's variables, and a variable's neighbours in its terms plus its rows.
func (n *hypergraph) measure() {
	for t, term := range n.terms {
		for _, v := range term.variables {
			n.variables[v].terms = append(n.variables[v].terms, t)
		}
	}
	const wide = 64 // the neighbours in a wider term are not told apart, which would take quadratic time
	lastSeen := make([]int, len(n.variables))
	for v := range n.variables {
		variable := &n.variables[v]
		variable.isVariable = true
		for _, t := range variable.terms {
			neighbours := n.terms[t].variables
			if len(neighbours) > wide {
				variable.degree += len(neighbours)
				continue
			}
			for _, other := range neighbours {
				if lastSeen[other] != v+1 {
					lastSeen[other], variable.degree = v+1, variable.degree+1
				}
			}
		}
	}
	clear(lastSeen)
	for r := range n.rows {
		for _, t := range n.rows[r].terms {
			for _, v := range n.terms[t].variables {
				if lastSeen[v] != r+1 {
					lastSeen[v] = r + 1
					n.rows[r].degree++
					n.variables[v].degree++
				}
			}
		}
	}
}
