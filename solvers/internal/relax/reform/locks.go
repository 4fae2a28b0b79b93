package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// The locks of relax/locks.go, on the nodes of the expression graph. They are needed before a system is built,
// since a shape is convex only on the side that its locks ask for.

func outputLocks(output model.Output) relax.Locks {
	if output.Sense == 0 {
		return relax.BothLocks
	}
	return relax.UpLock.Through(interval.Point(output.Sense))
}

// findLocks passes the locks from the outputs and the constraints down the graph.
func findLocks(c *compiler, f *facts) {
	f.locks, f.boundLocks = make([]relax.Locks, len(c.uses)), map[expr.ID]relax.Locks{}
	natural := c.naturalRanges(f.ranges)
	var lock func(id expr.ID, locks relax.Locks)
	lock = func(id expr.ID, locks relax.Locks) {
		if locks &^= f.locks[id]; locks == 0 {
			return
		}
		f.locks[id] |= locks
		node := &c.graph.Nodes[id]
		if f.locks[id] == relax.BothLocks && !c.isSum(id) && node.Op.Arity() > 0 {
			f.nonlinearEquation = true
		}
		for i, operand := range node.Operands() {
			lock(operand, locks.Through(operandSlope(node, i, natural)))
		}
		if d := f.ofVariable[id]; d != nil {
			for _, term := range d.value.nodes {
				lock(term.node, locks.Through(term.weight))
			}
		}
	}
	for _, output := range c.outputs {
		lock(output.Expr, outputLocks(output))
	}
	for _, id := range c.block.Required {
		lock(id, relax.BothLocks)
	}
	for i, constraint := range c.block.Constraints {
		if d := f.ofRow[i]; d != nil {
			f.boundLocks[d.variable] = c.boundLocks(d, natural)
			lock(d.variable, f.boundLocks[d.variable])
			continue
		}
		locks := f.rowLocks(i, constraint.Equal)
		lock(constraint.Left, locks)
		lock(constraint.Right, locks.Reversed())
	}
	for _, decision := range c.decisions {
		if lock(decision.Left, relax.BothLocks); decision.Right != none {
			lock(decision.Right, relax.BothLocks)
		}
	}
}

// rowLocks returns the locks of the left side less the right of the i-th constraint. An equation that
// defines a variable has only those that the variable passes on.
func (f *facts) rowLocks(i int, equal bool) relax.Locks {
	switch {
	case !equal:
		return relax.UpLock
	case f.locks == nil || f.ofRow[i] == nil:
		return relax.BothLocks
	}
	d := f.ofRow[i]
	return f.locks[d.variable].Through(d.weight.Neg())
}

// naturalRanges encloses each node from its variables' ranges alone. A relaxed point keeps to these,
// whereas it may break a constraint from which a narrower range was derived.
func (r *reader) naturalRanges(proved []interval.Interval) []interval.Interval {
	natural := make([]interval.Interval, len(proved))
	for id := range natural {
		switch node := &r.graph.Nodes[id]; {
		case node.Op == expr.Const || node.Op == expr.Var:
			natural[id] = proved[id]
		case node.Op == expr.If || r.uses[id] == 0:
			natural[id] = interval.Entire
		case node.Op == expr.Mul && node.Args[0] == node.Args[1]:
			natural[id] = natural[node.Args[0]].Pow(2)
		default:
			natural[id] = image(node, natural[node.Args[0]], natural[node.Args[node.Op.Arity()-1]])
		}
		if natural[id].IsEmpty() {
			natural[id] = interval.Entire
		}
	}
	return natural
}

// operandSlope has the signs of a node's slopes in its i-th operand.
func operandSlope(node *expr.Node, i int, natural []interval.Interval) interval.Interval {
	a, b := natural[node.Args[0]], natural[node.Args[1]]
	switch op := node.Op; {
	case op == expr.Neg || op == expr.Sub && i == 1:
		return minusOne
	case op == expr.Add || op == expr.Sub || op == expr.Max || op == expr.Min || op == expr.If && i >= 2:
		return interval.One
	case op == expr.Mul:
		return natural[node.Args[1-i]]
	case op == expr.Div && i == 0:
		return b
	case op == expr.Div && relax.WeakSign(b) != 0:
		return a.Neg()
	case op == expr.Pow && i == 0 && b.IsPoint():
		return curve.SlopeSigns(curve.Power(b.Lo), a)
	case op == expr.Pow && i == 1 && a.Lo > 0:
		return a.Log()
	case op.Arity() == 1:
		return curve.SlopeSigns(curve.OfNode(node), a)
	}
	return interval.Entire
}

// lockRelations passes the locks down the system. A variable's value that lacks a lock may stray from its logarithm.
func lockRelations(c *compiler) {
	locks := c.PropagateLocks()
	for i := range c.result.variables {
		v := &c.result.variables[i]
		v.loose = v.linear != nil && v.logarithm != nil && locks[v.linear.Aux] != relax.BothLocks
	}
}
