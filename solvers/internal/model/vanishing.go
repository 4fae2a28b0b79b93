package model

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Where both sides of a constraint vanish, as in x <= 100*open at open = 0, the tolerance lets x be 1e-13.
// That is harmless unless something magnifies it. A quantity of 1e-13 that is sold at a price of 1e22 earns a
// fortune, and a drag coefficient of 1e-80 in place of 1e-9 lets a wing of 1e54 fly for nothing. No true design
// is near such a point, so the searches pass it over. That can cost them a design, and never a bound.

const (
	// nudge is the share by which the variables may move to mend a miss that is not gross.
	nudge = 1e-3
	// A point gains from vanishing values if its objective is worse by this much, relative plus absolute, once they are zero.
	relativeGain, absoluteGain = 1e-5, 1e-7
	// mostFlushes limits the rounds in which one vanishing value that is set to zero exposes the next.
	mostFlushes = 6
	// widestRange is the size of a bound past which a variable can magnify a miss as one without bounds can.
	widestRange = 1e8
)

// gainsFromVanishing reports whether the point depends on misses that only their smallness lets pass.
// It sets the vanishing variables of such constraints to zero, and looks at what becomes of the point.
func (p *Priced) gainsFromVanishing(x, nodes []float64) bool {
	block := p.Block
	flushed, values := x, nodes
	for round := 0; ; round++ {
		read := block.grosslyMissed(values)
		if read == nil {
			break
		}
		next := slices.Clone(flushed)
		for _, i := range read {
			if v := block.Variables[i]; v.Admits(0) && math.Abs(next[i]) <= Tolerance*min(1, v.Upper-v.Lower) {
				next[i] = 0
			}
		}
		if round == mostFlushes || slices.Equal(next, flushed) {
			if slices.ContainsFunc(read, func(i int) bool { return block.Variables[i].Range().Magnitude() > widestRange }) {
				return true
			}
			break
		}
		flushed, values = next, block.Graph.Eval(next, nil)
	}
	if p.losesAValue(values) {
		return true
	}
	if len(p.Outputs) == 0 || p.Outputs[0].Expr != block.Objective {
		return false
	}
	objective := nodes[block.Objective]
	return p.Outputs[0].Sense*(values[block.Objective]-objective) > relativeGain*math.Abs(objective)+absoluteGain
}

// losesAValue reports whether something that a point needs is undefined where the nodes have these values, as q/x is once x has vanished.
func (p *Priced) losesAValue(values []float64) bool {
	undefined := func(id expr.ID) bool { return math.IsNaN(values[id]) }
	return undefined(p.Block.Objective) || slices.ContainsFunc(p.Block.Required, undefined) ||
		slices.ContainsFunc(p.Outputs, func(output Output) bool { return undefined(output.Expr) }) ||
		slices.ContainsFunc(p.Block.Constraints, func(c Constraint) bool { return undefined(c.Left) || undefined(c.Right) })
}

// grosslyMissed returns the variables of the constraints that no nudge of the variables would mend, or nil if there are none.
// A constraint that is undefined counts as missed.
func (b *Block) grosslyMissed(values []float64) (variables []int) {
	var sides []expr.ID
	var reach []float64
	for _, c := range b.Constraints {
		left, right := values[c.Left], values[c.Right]
		excess := excessOf(left, right, c.Equal)
		if excess <= nudge*max(math.Abs(left), math.Abs(right)) {
			continue
		}
		if reach == nil {
			reach = reachOfNudge(b.Graph, values)
		}
		if !(excess <= reach[c.Left]+reach[c.Right]) {
			sides = append(sides, c.Left, c.Right)
		}
	}
	if sides == nil {
		return nil
	}
	for id, read := range b.Graph.Reachable(sides...) {
		if node := &b.Graph.Nodes[id]; read && node.Op == expr.Var {
			variables = append(variables, int(node.Variable))
		}
	}
	return variables
}

// reachOfNudge estimates how far each node moves when every variable moves by the nudge, as a running error analysis does.
func reachOfNudge(graph *expr.Graph, values []float64) []float64 {
	reach := make([]float64, len(values))
	for id := range graph.Nodes {
		node := &graph.Nodes[id]
		a, b := node.Args[0], node.Args[1]
		switch node.Op {
		case expr.Const:
		case expr.Var:
			reach[id] = nudge * math.Abs(values[id])
		case expr.Add, expr.Sub:
			reach[id] = reach[a] + reach[b]
		case expr.If:
			reach[id] = max(reach[node.Args[2]], reach[node.Args[3]])
		default:
			for _, signs := range [...][2]float64{{1, 1}, {-1, -1}, {1, -1}, {-1, 1}} {
				moved := node.Of(values[a]+signs[0]*reach[a], values[b]+signs[1]*reach[b])
				if change := math.Abs(moved - values[id]); change > reach[id] {
					reach[id] = change
				}
			}
		}
	}
	return reach
}

// Judge returns the cost of a design that a search may keep: one that is feasible, and gains nothing from vanishing values.
// It is +Inf for any other.
func (p *Problem) Judge(design Design) float64 {
	objective, err := p.Evaluate(design)
	if err != nil {
		return math.Inf(1)
	}
	for b, block := range p.Blocks {
		alone := Alone(block, p.Sense())
		if _, ok := alone.PointAt(design[b], block.Graph.Eval(design[b], nil), Tolerance); !ok {
			return math.Inf(1)
		}
	}
	return p.Sense() * objective
}
