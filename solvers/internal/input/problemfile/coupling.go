package problemfile

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Owners of a node that are not one block.
const (
	noBlock       = -1
	severalBlocks = -2
)

// coupling is an entry of [coupling] on its way to terms.
type coupling struct {
	*reader
	at     *textfile.Value
	name   string
	link   int // the i of a chain's coupling; 0 for any other
	graph  expr.Graph
	leaves []model.Side // what each variable of graph stands for
	owners []int        // for each node, the block that it depends on
	local  []expr.ID    // for each node of one block, its copy in that block
}

func (r *reader) readCouplings(table *textfile.Value) error {
	entries, err := table.Entries()
	for _, entry := range entries {
		if err := r.readCoupling(entry); err != nil {
			return err
		}
	}
	return err
}

func (c *coupling) read(f *formula.Formula) (err error) {
	c.leaves = make([]model.Side, len(f.Symbols))
	for i, used := range f.Symbols {
		if c.leaves[i], err = c.resolve(used); err != nil {
			return err
		}
		if math.IsInf(c.leaves[i].Constant, 0) {
			return c.at.Errorf("a sum overflows")
		}
	}
	nodes := c.graph.Import(&f.Graph, func(i int) expr.ID {
		if len(c.leaves[i].Terms) == 0 {
			return c.graph.Const(c.leaves[i].Constant)
		}
		return c.graph.Var(i)
	})
	c.findOwners()
	for _, comparison := range f.Comparisons {
		added := model.Coupling{Name: c.name, Equal: comparison.Equal}
		if added.Left, err = c.side(nodes[comparison.Left]); err != nil {
			return err
		}
		if added.Right, err = c.side(nodes[comparison.Right]); err != nil {
			return err
		}
		if len(added.Left.Terms)+len(added.Right.Terms) == 0 {
			// Numbers alone are true or false; a block can say which.
			added.Left.Terms = []model.Term{{Expr: c.instances[0].built.Graph.Const(0)}}
		}
		c.problem.Couplings = append(c.problem.Couplings, added)
	}
	return nil
}

// findOwners also copies every part that depends on one block into that block, as it is written.
func (c *coupling) findOwners() {
	c.owners, c.local = make([]int, len(c.graph.Nodes)), make([]expr.ID, len(c.graph.Nodes))
	for id, node := range c.graph.Nodes {
		owner := noBlock
		if node.Op == expr.Var {
			owner = severalBlocks
			if leaf := c.leaves[node.Variable]; len(leaf.Terms) == 1 && leaf.Constant == 0 {
				owner, c.local[id] = leaf.Terms[0].Block, leaf.Terms[0].Expr
			}
		}
		for _, arg := range node.Operands() {
			if owner == noBlock {
				owner = c.owners[arg]
			} else if c.owners[arg] != noBlock && c.owners[arg] != owner {
				owner = severalBlocks
			}
		}
		if owner == noBlock && node.Op != expr.Const {
			owner = 0 // an undefined number, which counts only where it is read
		}
		c.owners[id] = owner
		if owner < 0 || node.Op == expr.Var {
			continue
		}
		graph, args := c.instances[owner].built.Graph, node.Operands()
		for i, arg := range args {
			if args[i] = c.local[arg]; c.owners[arg] == noBlock {
				args[i] = graph.Const(c.graph.Nodes[arg].Value)
			}
		}
		c.local[id] = graph.ApplyLike(&node, args...)
	}
}

// side writes a node as a constant plus one term for each block.
func (c *coupling) side(root expr.ID) (model.Side, error) {
	weights, isLeaf, err := c.weigh(root)
	if err != nil {
		return model.Side{}, err
	}
	var side model.Side
	places := map[int]int{}
	for id, weight := range weights {
		if !isLeaf[id] {
			continue
		}
		part := model.Side{Constant: c.graph.Nodes[id].Value}
		if c.owners[id] == severalBlocks {
			part = c.leaves[c.graph.Nodes[id].Variable]
		} else if c.owners[id] != noBlock {
			part.Terms = []model.Term{{Block: c.owners[id], Expr: c.local[id]}}
		}
		side.Constant += weight * part.Constant
		if math.IsNaN(side.Constant) || math.IsInf(side.Constant, 0) || math.IsInf(weight, 0) {
			return side, c.at.Errorf("a factor or a constant overflows, or divides by zero")
		}
		for _, term := range part.Terms {
			graph := c.instances[term.Block].built.Graph
			if weight == -1 {
				term.Expr = graph.Apply(expr.Neg, term.Expr)
			} else if weight != 1 {
				term.Expr = graph.Apply(expr.Mul, graph.Const(weight), term.Expr)
			}
			if place, known := places[term.Block]; known {
				side.Terms[place].Expr = graph.Apply(expr.Add, side.Terms[place].Expr, term.Expr)
			} else {
				places[term.Block] = len(side.Terms)
				side.Terms = append(side.Terms, term)
			}
		}
	}
	slices.SortFunc(side.Terms, func(a, b model.Term) int { return a.Block - b.Block })
	return side, nil
}

// weigh writes root as a weighted sum of leaves: numbers, sums, and parts of one block.
func (c *coupling) weigh(root expr.ID) (weights []float64, isLeaf []bool, err error) {
	weights, isLeaf = make([]float64, root+1), make([]bool, root+1)
	add := func(id expr.ID, weight float64) { weights[id], isLeaf[id] = weights[id]+weight, true }
	add(root, 1)
	for id := root; id >= 0; id-- {
		node, weight := c.graph.Nodes[id], weights[id]
		if !isLeaf[id] || c.owners[id] != severalBlocks || node.Op == expr.Var {
			continue
		}
		isLeaf[id] = false
		left, right := node.Args[0], node.Args[1]
		a, constantA := c.graph.Constant(left)
		b, constantB := c.graph.Constant(right)
		switch {
		case node.Op == expr.Neg:
			add(left, -weight)
		case node.Op == expr.Add:
			add(left, weight)
			add(right, weight)
		case node.Op == expr.Sub:
			add(left, weight)
			add(right, -weight)
		case node.Op == expr.Mul && constantA:
			add(right, weight*a)
		case node.Op == expr.Mul && constantB:
			add(left, weight*b)
		case node.Op == expr.Div && constantB:
			add(left, weight/b)
		default:
			return nil, nil, c.at.Errorf("the constraint is not additive over blocks: parts of different blocks may only be added, " +
				"subtracted and scaled by numbers. To combine them otherwise, give one block a variable for each part and couple it by ==")
		}
	}
	return weights, isLeaf, nil
}
