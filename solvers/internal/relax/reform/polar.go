package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// The power that flows through a line is linear in v², w², v*w*cos(t) and v*w*sin(t), for the voltages v and w at its ends
// and the angle t between them (Jabr, 2006). Its losses are small differences of those terms, so a relaxation sees them only if
// both ends of the line read the same columns. These handlers give them that, however the products are bracketed,
// and whichever way round the angle is taken. Package cuts then ties the columns together.

// waveOfEitherSign takes the sign out of the angle of a sine or a cosine.
func waveOfEitherSign(c *compiler, id expr.ID) (relax.Term, bool) {
	node := &c.graph.Nodes[id]
	angle := c.value(node.Args[0])
	if angle.Scale.Hi >= 0 {
		return relax.Term{}, false
	}
	wave := c.Apply(curve.Of(node.Op), angle.Times(minusOne), id)
	if node.Op == expr.Sin {
		wave = wave.Times(minusOne)
	}
	return wave, true
}

// phasor is a number times at most two magnitudes and at most one sine or cosine.
type phasor struct {
	weight     interval.Interval
	magnitudes []expr.ID
	wave       expr.ID // or none
}

// mostPhasorVisits is how many nodes are visited to multiply out one product.
const mostPhasorVisits = 2000

// phasors multiplies a node out, and reports false if it is no sum of phasors.
func (r *reader) phasors(id expr.ID, visits *int) ([]phasor, bool) {
	if *visits++; *visits > mostPhasorVisits {
		return nil, false
	}
	if value, constant := r.constant(id); constant {
		return []phasor{{weight: value, wave: none}}, true
	}
	node := &r.graph.Nodes[id]
	switch operands, count := r.linearOperands(id); {
	case node.Op == expr.Sin || node.Op == expr.Cos:
		return []phasor{{weight: interval.One, wave: id}}, true
	case count == 1 || count == 2 && r.facts.readsWave[id]:
		var sum []phasor
		for _, operand := range operands[:count] {
			terms, ok := r.phasors(operand.node, visits)
			if !ok {
				return nil, false
			}
			for _, term := range terms {
				sum = append(sum, phasor{term.weight.Mul(operand.weight), term.magnitudes, term.wave})
			}
		}
		return sum, true
	case node.Op == expr.Mul:
		left, leftOK := r.phasors(node.Args[0], visits)
		right, rightOK := r.phasors(node.Args[1], visits)
		if !leftOK || !rightOK || len(left) > 1 && len(right) > 1 {
			return nil, false
		}
		return multiplyPhasors(left, right)
	}
	return []phasor{{interval.One, []expr.ID{id}, none}}, node.Op == expr.Var && r.known(id).Lo >= 0
}

func multiplyPhasors(left, right []phasor) ([]phasor, bool) {
	var products []phasor
	for _, a := range left {
		for _, b := range right {
			if a.wave != none && b.wave != none || len(a.magnitudes)+len(b.magnitudes) > 2 {
				return nil, false
			}
			products = append(products, phasor{a.weight.Mul(b.weight), slices.Concat(a.magnitudes, b.magnitudes), max(a.wave, b.wave)})
		}
	}
	return products, true
}

// asPolar multiplies out a product, if that gives phasors of which one has two magnitudes and a wave.
func (r *reader) asPolar(id expr.ID) ([]phasor, bool) {
	if !r.facts.readsWave[id] {
		return nil, false
	}
	terms, ok := r.phasors(id, new(int))
	return terms, ok && slices.ContainsFunc(terms, func(p phasor) bool { return len(p.magnitudes) == 2 && p.wave != none })
}

// polarProduct compiles each phasor as the product of its magnitudes, times its wave.
func polarProduct(c *compiler, id expr.ID) (relax.Term, bool) {
	terms, ok := c.asPolar(id)
	if !ok {
		return relax.Term{}, false
	}
	var total relax.Affine
	for _, p := range terms {
		term := relax.Constant(interval.One)
		for _, magnitude := range p.magnitudes {
			term = c.product(term, c.value(magnitude), id)
		}
		if p.wave != none {
			term = c.product(term, c.value(p.wave), id)
		}
		total.Add(term, p.weight)
	}
	return c.Form(total, id), true
}

// findFactors marks the nodes that are sums and products with a wave among their factors, and those with an absolute value.
func findFactors(c *compiler, f *facts) {
	f.readsWave, f.readsAbs = make([]bool, len(c.uses)), make([]bool, len(c.uses))
	knowing := c.reader
	knowing.facts = f
	for id := range c.uses {
		switch node := &c.graph.Nodes[id]; node.Op {
		case expr.Sin, expr.Cos:
			f.readsWave[id] = true
		case expr.Abs:
			f.readsAbs[id] = true
		case expr.Neg, expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Pow, expr.Sqrt:
			for _, operand := range node.Operands() {
				f.readsWave[id], f.readsAbs[id] = f.readsWave[id] || f.readsWave[operand], f.readsAbs[id] || f.readsAbs[operand]
			}
			if node.Op == expr.Mul && !f.polar && c.uses[id] > 0 {
				_, f.polar = knowing.asPolar(expr.ID(id))
			}
		}
	}
}
