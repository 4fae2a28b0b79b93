package structure

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// divider partitions one block's expressions. Until finish, the new blocks refer to the whole's graph.
type divider struct {
	graph    *expr.Graph // a copy of the whole's, which gains the blocks' shares of sums
	walker   *rewrite.Walker
	homes    [][]int // for each node, the blocks that hold all its variables
	problem  *model.Problem
	overflow bool
}

// divide builds the problem in which holders[v] are the blocks with a copy of variable v.
// An expression that fits one block goes there as it is written. It returns nil if
// a factor overflows or the work would pass maxVisits.
func divide(p *model.Problem, holders [][]int, blocks int) *model.Problem {
	whole := p.Blocks[0]
	d := &divider{graph: &expr.Graph{Nodes: slices.Clone(whole.Graph.Nodes)}, problem: &model.Problem{Maximize: p.Maximize}}
	d.walker = rewrite.NewWalker(d.graph)
	d.findHomes(holders, blocks)
	for range blocks {
		d.problem.Blocks = append(d.problem.Blocks, &model.Block{Objective: d.graph.Const(0)})
	}
	objective := d.side(whole.Objective)
	for _, term := range objective.Terms {
		d.problem.Blocks[term.Block].Objective = term.Expr
	}
	if first := d.problem.Blocks[0]; objective.Constant != 0 {
		first.Objective = d.graph.Apply(expr.Add, first.Objective, d.graph.Const(objective.Constant))
	}
	for _, id := range whole.Required {
		for _, term := range d.side(id).Terms {
			d.problem.Blocks[term.Block].Required = append(d.problem.Blocks[term.Block].Required, term.Expr)
		}
	}
	d.assignConstraints(whole.Constraints)
	if d.overflow || d.walker.Visits > maxVisits || !d.finish(whole.Variables, holders) {
		return nil
	}
	return d.problem
}

func (d *divider) findHomes(holders [][]int, blocks int) {
	everywhere := make([]int, blocks)
	for b := range everywhere {
		everywhere[b] = b
	}
	d.homes = make([][]int, len(d.graph.Nodes))
	for id, node := range d.graph.Nodes {
		d.homes[id] = everywhere
		if node.Op == expr.Var {
			d.homes[id] = holders[node.Variable]
		}
		for _, arg := range node.Operands() {
			d.homes[id] = intersect(d.homes[id], d.homes[arg])
		}
	}
}

// assignConstraints gives a row on linking variables alone to every block that has them, since each relaxes better for it.
func (d *divider) assignConstraints(constraints []model.Constraint) {
	assigned := map[model.Constraint]bool{}
	for _, c := range constraints {
		nameless := model.Constraint{Left: c.Left, Right: c.Right, Equal: c.Equal}
		if assigned[nameless] || d.walker.Visits > maxVisits {
			continue
		}
		assigned[nameless] = true
		homes := intersect(d.homes[c.Left], d.homes[c.Right])
		d.walker.Visits += len(homes)
		for _, b := range homes {
			d.problem.Blocks[b].Constraints = append(d.problem.Blocks[b].Constraints, c)
		}
		if len(homes) == 0 {
			d.problem.Couplings = append(d.problem.Couplings, model.Coupling{Name: c.Name, Left: d.side(c.Left), Right: d.side(c.Right), Equal: c.Equal})
		}
	}
}

// side writes a node as a constant plus one term for each block.
func (d *divider) side(root expr.ID) model.Side {
	var side model.Side
	places := map[int]int{}
	for _, term := range d.walker.Terms(root, func(id expr.ID) bool { return len(d.homes[id]) == 0 }) {
		value, isConstant := d.graph.Constant(term.Expr)
		if side.Constant += term.Weight * value; math.IsNaN(side.Constant) || math.IsInf(side.Constant, 0) {
			d.overflow = true // an infinite weight times 0 is NaN
			return model.Side{}
		}
		if isConstant {
			continue
		}
		block := d.homes[term.Expr][0]
		if _, known := places[block]; !known {
			places[block], side.Terms = len(side.Terms), append(side.Terms, model.Term{Block: block, Expr: d.graph.Const(0)})
		}
		sum := &side.Terms[places[block]].Expr
		*sum = rewrite.AddTerm(d.graph, *sum, term.Weight, term.Expr)
	}
	slices.SortFunc(side.Terms, func(a, b model.Term) int { return a.Block - b.Block })
	return side
}

// finish gives each block its variables and a graph of its own.
func (d *divider) finish(variables []model.Variable, holders [][]int) bool {
	blocks := d.problem.Blocks
	held := make([][]int, len(blocks))
	for v, variable := range variables {
		group := model.Shared{Name: variable.Name}
		for _, b := range holders[v] {
			group.Copies = append(group.Copies, model.Copy{Block: b, Variable: len(held[b])})
			held[b], blocks[b].Variables = append(held[b], v), append(blocks[b].Variables, variable)
		}
		if len(group.Copies) > 1 {
			d.problem.Shared = append(d.problem.Shared, group)
		}
	}
	roots := make([][]*expr.ID, len(blocks))
	for b, block := range blocks {
		roots[b] = rewrite.Roots(block)
	}
	for _, coupling := range d.problem.Couplings {
		for _, terms := range [][]model.Term{coupling.Left.Terms, coupling.Right.Terms} {
			for i := range terms {
				roots[terms[i].Block] = append(roots[terms[i].Block], &terms[i].Expr)
			}
		}
	}
	walker, copies := rewrite.NewWalker(d.graph), make([]expr.ID, len(d.graph.Nodes))
	for b, block := range blocks {
		var ids []expr.ID
		for _, root := range roots[b] {
			ids = append(ids, *root)
		}
		block.Graph = &expr.Graph{}
		for _, id := range walker.Nodes(ids...) {
			node := d.graph.Nodes[id]
			if node.Op == expr.Var {
				place, _ := slices.BinarySearch(held[b], int(node.Variable))
				node.Variable = int32(place)
			}
			copies[id] = rewrite.Copy(block.Graph, node, copies)
		}
		for _, root := range roots[b] {
			*root = copies[*root]
		}
		if block.Graph.Compact(); walker.Visits > maxVisits {
			return false
		}
	}
	return true
}
