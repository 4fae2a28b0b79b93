package ipm

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Presolve, with the reductions of Andersen and Andersen, "Presolving in linear programming" (1995): redundant, singleton and forcing rows.
//
// Once the whole numbers are fixed, most rows of a typical model are constant, slack everywhere, a bound on one
// variable, or leave their variables only one value. An interior-point method would pay for all of them, and has no
// interior in the last kind. So they go first. The arithmetic is plain, since nothing here is a proof.
// A block uses only its own bounds, so that its slopes stay those of its own subproblem.

const (
	// mostPresolvePasses ends long chains of fixings, which the method can also follow by itself.
	mostPresolvePasses = 8
	// plainMiss is a miss of a row, for its size, that is far beyond any tolerance.
	plainMiss = 1e-4
	// forcingSlack is the share of its size within which a row counts as met with no room to spare.
	forcingSlack = 1e-13
	// presolveEffort is the cost of one pass, for each node.
	presolveEffort = 25
)

// constraint is a row as the model has it: left - right + constant is at most zero, or zero.
type constraint struct {
	left, right expr.ID // either may be absent
	constant    float64
	equal       bool
}

const absent expr.ID = -1

// shape is what a node is, given the variables' bounds.
type shape struct {
	lo, hi        float64    // its range; infinite unless it is linear in the variables
	variable      int32      // where it is slope·variable + offset; else noVariable or manyVariables
	slope, offset float64    // the offset is the value of a constant
	factors       [2]float64 // of its operands, if it is their sum; 0 for a constant operand
	constant      float64    // the rest of that sum
	isSum         bool
}

const (
	noVariable    = -1
	manyVariables = -2
)

var opaque = shape{lo: math.Inf(-1), hi: math.Inf(1), variable: manyVariables}

func constantShape(value float64) shape {
	return shape{lo: value, hi: value, variable: noVariable, offset: value}
}

func (s *shape) isConstant() bool { return s.variable == noVariable }

// add adds a multiple of another shape.
func (s *shape) add(other *shape, factor float64) {
	if factor == 0 {
		return
	}
	lo, hi := factor*other.lo, factor*other.hi
	if factor < 0 {
		lo, hi = hi, lo
	}
	s.lo, s.hi, s.slope, s.offset = s.lo+lo, s.hi+hi, s.slope+factor*other.slope, s.offset+factor*other.offset
	switch {
	case s.isConstant():
		s.variable = other.variable
	case !other.isConstant() && other.variable != s.variable:
		s.variable = manyVariables
	}
}

// collectConstraints lists the constraints, and the ranges that are not on plain variables.
func (r *tapeBuilder) collectConstraints(priced *model.Priced) {
	r.constraints = r.constraints[:0]
	for k, output := range priced.Outputs {
		switch within := priced.Ranges[k]; {
		case r.graph.Nodes[output.Expr].Op == expr.Var:
		case within.IsPoint():
			r.constraints = append(r.constraints, constraint{output.Expr, absent, -within.Lo, true})
		default:
			if !math.IsInf(within.Lo, 0) {
				r.constraints = append(r.constraints, constraint{absent, output.Expr, within.Lo, false})
			}
			if !math.IsInf(within.Hi, 0) {
				r.constraints = append(r.constraints, constraint{output.Expr, absent, -within.Hi, false})
			}
		}
	}
	for _, c := range priced.Block.Constraints {
		r.constraints = append(r.constraints, constraint{c.Left, c.Right, 0, c.Equal})
	}
}

// eachSide visits the sides that the constraint has, with their signs.
func (l *constraint) eachSide(visit func(id expr.ID, sign float64)) {
	if l.left != absent {
		visit(l.left, 1)
	}
	if l.right != absent {
		visit(l.right, -1)
	}
}

// presolve narrows the variables, drops the constraints that then say nothing, and leaves the nodes' shapes.
// It reports false if a constraint plainly cannot be met.
func (b *block) presolve() bool {
	r := &b.tapeBuilder
	r.locks = scratch.Resize(r.locks, len(r.graph.Nodes))
	for pass := 0; ; pass++ {
		b.effort += presolveEffort * int64(len(r.graph.Nodes))
		if r.findShapes(b.variables); pass == mostPresolvePasses {
			return true
		}
		clear(r.locks)
		kept, narrowed := r.constraints[:0], false
		for _, l := range r.constraints {
			switch r.judge(&l, b.variables) {
			case contradicts:
				return false
			case stays:
				kept = append(kept, l)
			case forces:
				kept, narrowed = append(kept, l), true
			case bounds:
				narrowed = true
			}
		}
		if r.constraints = kept; !narrowed {
			return true
		}
		r.fixForced(b.variables)
	}
}

// verdict is what presolve makes of a constraint.
type verdict uint8

const (
	stays     verdict = iota
	redundant         // it holds wherever the variables are, or as well as it can
	bounds            // it has become the bound of a variable
	forces            // its variables must lie at the ends that favour it; the next pass judges it there
	contradicts
)

func (r *tapeBuilder) judge(l *constraint, variables []variable) verdict {
	value, size := constantShape(l.constant), math.Abs(l.constant)
	l.eachSide(func(id expr.ID, sign float64) {
		side := &r.shapes[id]
		value.add(side, sign)
		size = max(size, math.Abs(min(max(0, side.lo), side.hi)))
	})
	force := func(direction locks) verdict {
		l.eachSide(func(id expr.ID, sign float64) { r.locks[id] |= direction.times(sign) })
		return forces
	}
	switch margin := plainMiss * max(1, size); {
	case value.lo > margin || l.equal && value.hi < -margin:
		return contradicts
	case value.isConstant() || value.hi <= 0 && !l.equal:
		return redundant
	case value.variable >= 0 && value.slope != 0 && !math.IsInf(value.offset/value.slope, 0):
		within := interval.Point(-value.offset / value.slope)
		if !l.equal && value.slope > 0 {
			within.Lo = math.Inf(-1)
		} else if !l.equal {
			within.Hi = math.Inf(1)
		}
		if variables[value.variable].imply(within) {
			return bounds
		}
		return forces
	case value.lo >= -forcingSlack*size:
		return force(upLock)
	case value.hi <= forcingSlack*size && l.equal:
		return force(downLock)
	}
	return stays
}

// fixForced passes the ends that constraints force on their sides down to the variables.
func (r *tapeBuilder) fixForced(variables []variable) {
	for id := len(r.locks) - 1; id >= 0; id-- {
		switch node, s, end := &r.graph.Nodes[id], &r.shapes[id], r.locks[id]; {
		case end == 0 || s.isConstant():
		case node.Op == expr.Var && end == downLock:
			variables[node.Variable].fixNear(s.hi)
		case node.Op == expr.Var:
			variables[node.Variable].fixNear(s.lo)
		case s.isSum:
			r.eachAddend(expr.ID(id), func(operand expr.ID, factor float64) { r.locks[operand] |= end.times(factor) })
		}
	}
}

// eachAddend visits the operands of a sum that are not constant.
func (r *tapeBuilder) eachAddend(id expr.ID, visit func(operand expr.ID, factor float64)) {
	for i, factor := range r.shapes[id].factors {
		if factor != 0 {
			visit(r.graph.Nodes[id].Args[i], factor)
		}
	}
}

func (r *tapeBuilder) findShapes(variables []variable) {
	r.shapes = scratch.Resize(r.shapes, len(r.graph.Nodes))
	for id := range r.graph.Nodes {
		switch node, s := &r.graph.Nodes[id], &r.shapes[id]; {
		case node.Op == expr.Const:
			*s = constantShape(node.Value)
		case node.Op == expr.If:
			*s = opaque
		case node.Op != expr.Var:
			r.shapeOperation(node, s)
		case variables[node.Variable].domain.IsPoint():
			*s = constantShape(variables[node.Variable].domain.Lo)
		default:
			domain := variables[node.Variable].domain
			*s = shape{lo: domain.Lo, hi: domain.Hi, variable: node.Variable, slope: 1}
		}
	}
}

func (r *tapeBuilder) shapeOperation(node *expr.Node, s *shape) {
	operands := [2]*shape{&r.shapes[node.Args[0]], &r.shapes[node.Args[node.Op.Arity()-1]]}
	a, b := operands[0], operands[1]
	var factors [2]float64
	switch op := node.Op; {
	case a.isConstant() && b.isConstant():
		if *s = constantShape(node.Of(a.offset, b.offset)); math.IsNaN(s.offset) {
			*s = opaque
		}
		return
	case op == expr.Add:
		factors = [2]float64{1, 1}
	case op == expr.Sub:
		factors = [2]float64{1, -1}
	case op == expr.Neg:
		factors[0] = -1
	case op == expr.Mul && a.isConstant():
		factors[1] = a.offset
	case op == expr.Mul && b.isConstant():
		factors[0] = b.offset
	case op == expr.Div && b.isConstant() && !math.IsInf(1/b.offset, 0):
		factors[0] = 1 / b.offset
	default:
		*s = opaque
		return
	}
	*s = constantShape(0)
	for i, operand := range operands {
		if s.add(operand, factors[i]); operand.isConstant() {
			s.constant += factors[i] * operand.offset
		} else {
			s.factors[i] = factors[i]
		}
	}
	if s.isSum = !s.isConstant(); math.IsNaN(s.offset - s.offset) {
		*s = opaque
	}
}
