package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Blocks are similar if they differ only in some numbers. Their template is one block in which those numbers are
// further variables, the parameters. Every feasible point of each of them, with its own numbers, is one of the template.

// mostShapes limits the classes of similar blocks that are looked for.
const mostShapes = 32

// similarClasses sorts blocks into classes of similar ones, and leaves out those with whole numbers.
func (f *Family) similarClasses(blocks []int) (classes [][]int) {
	for _, b := range blocks {
		if slices.ContainsFunc(f.Blocks[b].Model.Variables, model.Variable.Discrete) {
			continue
		}
		if c := slices.IndexFunc(classes, func(class []int) bool { return f.similar(class[0], b) }); c >= 0 {
			classes[c] = append(classes[c], b)
		} else if len(classes) < mostShapes {
			classes = append(classes, []int{b})
		}
	}
	return classes
}

// similar asks for the same exponents too, since a power with a variable exponent has a smaller domain.
func (f *Family) similar(a, b int) bool {
	first, second := f.Blocks[a].Model.Graph.Nodes, f.Blocks[b].Model.Graph.Nodes
	sameButNumber := func(m, n expr.Node) bool {
		m.Value = n.Value
		return m == n && (m.Op != expr.Pow || first[m.Args[1]].Value == second[m.Args[1]].Value)
	}
	return len(first) == len(second) && slices.EqualFunc(first, second, sameButNumber) && sameStatement(f.Blocks[a].Model, f.Blocks[b].Model) &&
		slices.EqualFunc(f.VariablesOf(a), f.VariablesOf(b), func(v, w linking.Variable) bool {
			return v.Expr == w.Expr && v.Log == w.Log && v.Limited == w.Limited
		})
}

// parameter is a node that is a number in each of some similar blocks, and the range of those numbers.
type parameter struct {
	node   expr.ID
	within interval.Interval
}

func (f *Family) number(b int, node expr.ID) float64 {
	return f.Blocks[b].Model.Graph.Nodes[node].Value
}

// parametersOf lists the numbers in which similar blocks differ.
func (f *Family) parametersOf(blocks []int) (parameters []parameter) {
	for id, node := range f.Blocks[blocks[0]].Model.Graph.Nodes {
		if node.Op == expr.Const {
			parameters = append(parameters, parameter{expr.ID(id), interval.Point(node.Value)})
		}
	}
	for _, b := range blocks {
		for j := range parameters {
			p := &parameters[j]
			p.within = p.within.Hull(interval.Point(f.number(b, p.node)))
		}
	}
	return slices.DeleteFunc(parameters, func(p parameter) bool { return p.within.IsPoint() })
}

// parameterMargin widens a parameter's range, so that the template meets what a block meets only within the rounding of its numbers.
const parameterMargin = 1e-12

// template returns the template's subproblem at zero prices, within the hull of the blocks' ranges.
// Its outputs are a block's, and then the parameters, of which a positive one counts by its logarithm.
func (f *Family) template(blocks []int, parameters []parameter, ranges linking.Ranges) model.Priced {
	priced := f.subproblem(blocks[0], Prices{Objective: 1}, ranges)
	priced.Outputs = slices.Clone(priced.Outputs)
	for _, b := range blocks[1:] {
		own := f.subproblem(b, Prices{}, ranges)
		for k := range own.Outputs {
			priced.Ranges[k] = priced.Ranges[k].Hull(own.Ranges[k])
			priced.Outputs[k].Rounding = max(priced.Outputs[k].Rounding, own.Outputs[k].Rounding)
		}
	}
	block := *priced.Block
	block.Graph, block.Variables = &expr.Graph{Nodes: slices.Clone(block.Graph.Nodes)}, slices.Clone(block.Variables)
	for _, p := range parameters {
		block.Graph.Nodes[p.node] = expr.Node{Op: expr.Var, Variable: int32(len(block.Variables))}
		lower, upper := p.within.Lo-parameterMargin*math.Abs(p.within.Lo), p.within.Hi+parameterMargin*math.Abs(p.within.Hi)
		block.Variables = append(block.Variables, model.Variable{Name: "a number in which the blocks differ", Lower: lower, Upper: upper})
		priced.Outputs = append(priced.Outputs, model.Output{Expr: p.node, Log: lower > 0})
		priced.Prices, priced.Ranges = append(priced.Prices, 0), append(priced.Ranges, interval.Entire)
	}
	priced.Block = &block
	return priced
}

// inTemplate is a block's point as one of the template.
func (f *Family) inTemplate(b int, x []float64, parameters []parameter) []float64 {
	x = slices.Clone(x)
	for _, p := range parameters {
		x = append(x, f.number(b, p.node))
	}
	return x
}
