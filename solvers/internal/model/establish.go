package model

import (
	"math"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/precise"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A search finds the very point at which float64 fails: (sqrt(1 + x) - 1)/x is 0 at x = 1e-20, and truly 0.5. So nothing is
// believed of a point until an enclosure shows it. Each question, such as whether a constraint holds, goes through these steps:
//
//  1. Float64 with a bound on its error. That settles nearly all.
//  2. Higher precision, if that confirms what float64 says.
//  3. Higher precision on the numbers as they were written, if that confirms it. This upholds the user's meaning where 0.1 + 0.9 <= 1
//     holds in float64 and not in binary. Otherwise float64 was only noise, and the answer is that of step 2.
//
// What is still in doubt then makes the point no design.

// Verdict is what is proved of a point.
type Verdict uint8

// The verdicts.
const (
	Undecided Verdict = iota
	Feasible
	Infeasible
)

// The working precisions. The second outlasts the cancellation of the square of any float64.
const (
	usualBits precise.Bits = 192
	mostBits  precise.Bits = 2304
)

// A value is established if its error is below this share of its size, or the next of the size that its terms usually have, up to 1.
const (
	relativeAccuracy = 1e-9
	absoluteAccuracy = 1e-12
)

// arithmetic is one way to evaluate. Without bits it is float64 with a bound on its error.
type arithmetic struct {
	reading  expr.Reading
	bits     precise.Bits
	trusted  bool // float64 is taken at its word
	searched bool // nobody has written the values of the continuous variables, but for their bounds
}

// estimate is a value, and at least its error. It is NaN with a radius of 0 for what is proved undefined.
type estimate struct{ value, radius float64 }

func (e estimate) isUndefined() bool { return math.IsNaN(e.value) && e.radius == 0 }

// answer is a verdict on one question. Its value is an expression's, or a violated constraint's miss.
type answer struct {
	verdict Verdict
	estimate
	slack float64 // by which another answer's value may differ and still be the same
}

func (a answer) agrees(other answer) bool {
	return a.verdict == other.verdict && a.verdict != Undecided && (a.verdict != Feasible || math.Abs(a.value-other.value) <= 2*max(a.slack, other.slack))
}

type question func(arithmetic) answer

// purpose is what a point is judged for.
type purpose uint8

const (
	reporting  purpose = iota // it accepts whatever a search does
	searching                 // a doubtful point is not worth the highest precision
	discarding                // the answer must also be that for the numbers as they were written
)

// settle takes a question through the three steps.
func (p purpose) settle(ask question) answer {
	first := arithmetic{reading: expr.Binary}
	if p == discarding {
		first.reading = expr.AsWritten // its radii cover both readings
	}
	if found := ask(first); found.verdict != Undecided {
		return found
	}
	binary, plain := p.precisely(ask, arithmetic{reading: expr.Binary}), ask(arithmetic{trusted: true})
	confirmed := binary.agrees(plain)
	if confirmed && p != discarding {
		return binary
	}
	written := p.precisely(ask, arithmetic{reading: expr.AsWritten, searched: p == searching})
	switch {
	case written.agrees(plain) && !confirmed:
		return written
	case p == discarding && !written.agrees(binary):
		return answer{}
	case p == reporting:
		if found := p.precisely(ask, arithmetic{reading: expr.AsWritten, searched: true}); found.agrees(plain) {
			return found
		}
	}
	return binary
}

func (p purpose) precisely(ask question, in arithmetic) answer {
	in.bits = usualBits
	if found := ask(in); found.verdict != Undecided || p == searching {
		return found
	}
	in.bits = mostBits
	return ask(in)
}

// appraisal answers questions about a block at one point. It does no work until it is asked.
type appraisal struct {
	gauge
	x []float64
	purpose

	radii     *[]float64
	enclosers map[arithmetic]*expr.Encloser
}

func (b *Block) appraise(x []float64) appraisal {
	return appraisal{gauge: gauge{block: b, values: b.Graph.Eval(x, nil)}, x: x}
}

var radiiPool = sync.Pool{New: func() any { return new([]float64) }}

// release gives up the appraisal's memory, and returns the block's usual terms if it knows them.
func (a *appraisal) release() []terms {
	if a.radii != nil {
		radiiPool.Put(a.radii)
	}
	return a.usual
}

func (a *appraisal) estimate(id expr.ID, in arithmetic) estimate {
	switch {
	case in.trusted:
		return estimate{value: a.values[id]}
	case in.bits > 0:
		value, radius := a.number(id, in).Float64()
		return estimate{value, radius}
	case a.radii == nil:
		a.radii = radiiPool.Get().(*[]float64)
		*a.radii = a.block.Graph.Radii(a.values, in.reading, *a.radii)
	}
	return estimate{a.values[id], (*a.radii)[id]}
}

func (a *appraisal) number(id expr.ID, in arithmetic) precise.Number {
	if a.enclosers == nil {
		a.enclosers = map[arithmetic]*expr.Encloser{}
	}
	if a.enclosers[in] == nil {
		a.enclosers[in] = a.block.Graph.Encloser(func(i int) precise.Number {
			if v := &a.block.Variables[i]; in.searched && !v.Discrete() && a.x[i] != v.Lower && a.x[i] != v.Upper {
				return precise.Float(a.x[i])
			}
			return in.reading.Value(a.x[i])
		}, in.reading, in.bits)
	}
	return a.enclosers[in].Of(id)
}

// definedness asks whether a node has a value.
func (a *appraisal) definedness(id expr.ID) answer {
	return a.settle(func(in arithmetic) answer {
		switch found := a.estimate(id, in); {
		case found.isUndefined():
			return answer{verdict: Infeasible}
		case found.radius < math.Inf(1):
			return answer{verdict: Feasible}
		}
		return answer{}
	})
}

// value asks for a node's value.
func (a *appraisal) value(id expr.ID) answer {
	return a.settle(func(in arithmetic) answer {
		return a.estimate(id, in).established(func() float64 { return a.usualTerms(id).largest() })
	})
}

func (e estimate) established(usualSize func() float64) answer {
	found := answer{estimate: e, slack: relativeAccuracy * math.Abs(e.value)}
	if e.radius > found.slack {
		found.slack = absoluteAccuracy*min(1, usualSize()) + leastSlack
	}
	switch {
	case e.isUndefined():
		found.verdict = Infeasible
	case e.radius <= found.slack:
		found.verdict = Feasible
	}
	return found
}

// leastSlack lets a value count as zero that is known to have underflowed.
const leastSlack = 1e-280

// constraint asks whether one holds within the tolerance.
func (a *appraisal) constraint(c Constraint, tolerance float64) answer {
	return a.settle(func(in arithmetic) answer {
		return compare(a.estimate(c.Left, in), a.estimate(c.Right, in), c.Equal, tolerance, func() (sizes, sizes) { return a.sizes(c.Left), a.sizes(c.Right) })
	})
}

// compare finds that a constraint holds if it does with both errors against it, and that it fails if it does with both in its favour.
func compare(left, right estimate, equal bool, tolerance float64, measure func() (left, right sizes)) answer {
	if left.isUndefined() || right.isUndefined() {
		return answer{verdict: Infeasible, estimate: estimate{value: math.Inf(1)}}
	}
	if equal && left.value < right.value {
		left, right = right, left // an equation's scale treats both sides alike
	}
	doubt := left.radius + right.radius
	switch {
	case !(doubt < math.Inf(1)):
	case violation(left.value+doubt, right.value, equal, tolerance, measure) <= tolerance:
		return answer{verdict: Feasible}
	case left.value-doubt > right.value && violation(left.value-doubt, right.value, equal, tolerance, measure) > tolerance:
		return answer{verdict: Infeasible, estimate: estimate{value: violation(left.value, right.value, equal, tolerance, measure)}}
	}
	return answer{}
}

// appraisals has one for each block of a problem.
type appraisals []appraisal

// sum adds in the order of Merge, so that a design has one verdict whether the problem is divided or not.
func (at appraisals) sum(s Side, in arithmetic) (sum estimate) {
	if in.bits > 0 {
		total := in.reading.Constant(s.Constant)
		for _, term := range s.Terms {
			total = in.bits.Add(total, at[term.Block].number(term.Expr, in))
		}
		sum.value, sum.radius = total.Float64()
		return sum
	}
	add := func(term estimate) {
		sum = estimate{sum.value + term.value, sum.radius + term.radius + expr.SumError(sum.value, term.value)}
	}
	for _, term := range s.Terms {
		add(at[term.Block].estimate(term.Expr, in))
	}
	switch add(estimate{value: s.Constant}); {
	case in.trusted:
		sum.radius = 0
	case math.IsNaN(sum.radius):
		sum.radius = math.Inf(1)
	}
	return sum
}

func (at appraisals) sizes(s Side) sizes {
	all := constantSizes(s.Constant)
	for _, term := range s.Terms {
		all = all.plus(at[term.Block].sizes(term.Expr))
	}
	return all
}

// coupling asks whether one holds within the tolerance.
func (at appraisals) coupling(c Coupling, tolerance float64) answer {
	return reporting.settle(func(in arithmetic) answer {
		return compare(at.sum(c.Left, in), at.sum(c.Right, in), c.Equal, tolerance, func() (sizes, sizes) { return at.sizes(c.Left), at.sizes(c.Right) })
	})
}

// total asks for the value of a sum over blocks.
func (at appraisals) total(s Side) answer {
	return reporting.settle(func(in arithmetic) answer {
		return at.sum(s, in).established(func() float64 { return at.sizes(s).usual.largest() })
	})
}
