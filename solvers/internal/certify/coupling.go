package certify

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/derive"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
)

// coupling is a constraint over several blocks, as a row in one term for each block and side.
type coupling struct {
	row     script.Row
	terms   map[share]*script.Term
	allowed interval.Interval // for the signed sum of the terms
}

// share names a block's part of a coupling's left side, with the sign 1, or of its right.
type share struct {
	block int
	sign  float64
}

// division is a coupling on its way to shares.
type division struct {
	blocksOf map[*script.Term][]int
	owners   map[*script.Term]int
	rows     script.Sum
	order    []share
	leaves   map[share][]*script.Term
	weights  map[share][]float64
	constant interval.Interval
}

// Owners of a term that are not one block.
const (
	noBlock       = -1
	severalBlocks = -2
)

// divide takes a coupling apart as the reader of problem files does, and appends its row.
func (p *prover) divide(to *script.Script, constraint derive.Constraint) coupling {
	d := division{blocksOf: p.problem.blocksOf, owners: map[*script.Term]int{}, leaves: map[share][]*script.Term{}, weights: map[share][]float64{}}
	d.rows.Add(1, to.Given(constraint.Left, constraint.Right))
	d.collect(constraint.Left, interval.One, 1)
	d.collect(constraint.Right, interval.One, -1)
	c := coupling{terms: map[share]*script.Term{}, allowed: d.constant.Neg().Widen(couplingSlack * d.constant.Magnitude())}
	if !constraint.Equal {
		c.allowed = interval.AtMost(c.allowed.Hi)
	}
	for _, s := range d.order {
		if c.terms[s] = d.leaves[s][0]; len(d.leaves[s]) > 1 || d.weights[s][0] != 1 {
			c.terms[s] = p.terms.Linear(d.weights[s], d.leaves[s])
			d.rows.Add(s.sign, script.Identity(c.terms[s]))
		}
	}
	c.row = to.Sum(d.rows)
	return c
}

// couplingSlack covers the last digits in which the checker's ranges may differ from those worked out here.
const couplingSlack = 1e-13

// ownerOf returns the block whose own variables a term reads. Shared variables count for none.
func (d *division) ownerOf(t *script.Term) int {
	owner, known := d.owners[t]
	if known {
		return owner
	}
	if owner = noBlock; len(d.blocksOf[t]) == 1 {
		owner = d.blocksOf[t][0]
	}
	for _, arg := range t.Args {
		if other := d.ownerOf(arg); owner == noBlock {
			owner = other
		} else if other != noBlock && other != owner {
			owner = severalBlocks
		}
	}
	d.owners[t] = owner
	return owner
}

// collect opens a term until each part belongs to one block.
func (d *division) collect(t *script.Term, weight interval.Interval, sign float64) {
	if t.Constant {
		d.constant = d.constant.Add(t.Value.Mul(weight).Scale(sign))
		return
	}
	owner := d.ownerOf(t)
	if operands, weights := derive.LinearOperands(t); owner == severalBlocks && operands != nil {
		d.rows.Cancel(t, script.Identity(t))
		for i, operand := range operands {
			d.collect(operand, weights[i].Mul(weight), sign)
		}
		return
	}
	s := share{owner, sign}
	if d.leaves[s] == nil {
		d.order = append(d.order, s)
	}
	d.leaves[s], d.weights[s] = append(d.leaves[s], t), append(d.weights[s], weight.Mid())
}
