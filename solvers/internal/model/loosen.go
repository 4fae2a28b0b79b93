package model

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// loosening is a little less than the whole tolerance, so that a design on the edge of the loosened problem still passes as one of the problem.
const loosening = 0.98

// Loosened returns the problem with each constraint widened by nearly all that the tolerance lets a design miss it by.
// It has the same variables, and holds every exact design of the problem, so its bounds are bounds of the problem too.
func (p *Problem) Loosened() *Problem {
	loose := &Problem{Maximize: p.Maximize, Shared: p.Shared}
	gauges := make(appraisals, len(p.Blocks))
	for b, block := range p.Blocks {
		usual := block.usualTerms()
		gauges[b].gauge = gauge{block: block, here: usual, usual: usual}
		loose.Blocks = append(loose.Blocks, block.loosened(&gauges[b].gauge))
	}
	for _, c := range p.Couplings {
		scale := max(math.Abs(c.Left.Constant), math.Abs(c.Right.Constant), smallScale(gauges.sizes(c.Left), gauges.sizes(c.Right), c.Equal))
		atMost := func(left, right Side) {
			right.Constant += loosening * p.Tolerance() * scale
			loose.Couplings = append(loose.Couplings, Coupling{Name: c.Name, Left: left, Right: right})
		}
		if atMost(c.Left, c.Right); c.Equal {
			atMost(c.Right, c.Left)
		}
	}
	return loose
}

func (b *Block) loosened(usual *gauge) *Block {
	loose := *b
	graph := &expr.Graph{Nodes: slices.Clone(b.Graph.Nodes)}
	loose.Graph, loose.Constraints = graph, nil
	for _, c := range b.Constraints {
		reference := c.Right // the sides are nearly equal where it matters, so a constant one can stand for both
		if _, constant := graph.Constant(c.Left); constant {
			reference = c.Left
		}
		least := graph.Const(smallScale(usual.sizes(c.Left), usual.sizes(c.Right), c.Equal))
		room := graph.Apply(expr.Mul, graph.Const(loosening*b.Tolerance()), graph.Apply(expr.Max, least, graph.Apply(expr.Abs, reference)))
		atMost := func(left, right expr.ID) {
			loose.Constraints = append(loose.Constraints, Constraint{Name: c.Name, Left: left, Right: graph.Apply(expr.Add, right, room)})
		}
		if atMost(c.Left, c.Right); c.Equal {
			atMost(c.Right, c.Left)
		}
	}
	return &loose
}
