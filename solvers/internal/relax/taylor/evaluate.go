package taylor

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Evaluator bounds boxes, one at a time.
type Evaluator struct {
	tape      *Tape
	forms     []form
	spare     [2]form
	residuals residuals
}

// Evaluator returns one with forms of its own.
func (t *Tape) Evaluator() *Evaluator { return &Evaluator{tape: t, forms: make([]form, t.slots)} }

func (e *Evaluator) evaluate(box []interval.Interval) {
	e.residuals.clear()
	for i := range e.tape.steps {
		s := &e.tape.steps[i]
		f := &e.forms[s.slot]
		switch {
		case s.op == expr.Var:
			f.setVariable(int(s.variable), box[s.variable])
		case e.lacksOperand(s):
			f.within = interval.Empty
		case s.op == expr.Add:
			e.setSum(f, s)
		default:
			e.apply(f, s)
		}
	}
}

// lacksOperand reports whether an operand that the step always needs is nowhere defined.
func (e *Evaluator) lacksOperand(s *step) bool {
	for k, operand := range s.operands {
		if e.forms[operand].within.IsEmpty() {
			return s.op != expr.If || k == 0
		}
	}
	return false
}

func (e *Evaluator) apply(f *form, s *step) {
	a, b := &e.forms[s.operands[0]], &e.forms[s.operands[len(s.operands)-1]]
	switch s.op {
	case expr.Exp:
		f.setCurve(s.curve, a)
	case expr.Mul:
		if a == b {
			f.setSquare(a)
			e.residuals.keep(s.inCost, a)
		} else {
			f.setProduct(a, b)
		}
	case expr.Div:
		f.setQuotient(a, b, &e.spare)
	case expr.Pow:
		e.setPower(f, a, b)
	case expr.Abs:
		if f.setLarger(1, a, -1, a, &e.spare[0]); !f.within.IsEmpty() {
			f.settle(f.within.Intersect(a.within.Abs()))
		}
	case expr.Max:
		f.setLarger(1, a, 1, b, &e.spare[0])
	case expr.Min:
		f.setLarger(-1, a, -1, b, &e.spare[0])
	case expr.If:
		f.setChoice(a, &e.forms[s.operands[1]], b, &e.spare)
	}
}

func (e *Evaluator) setPower(f, base, exponent *form) {
	log, product := &e.spare[0], &e.spare[1]
	if base.within.Lo <= 0 {
		product.setDifference(base, 1, exponent) // only to be blamed
		f.flatten(relax.PowerImage(base.within, exponent.within), product)
		return
	}
	f.within = interval.Empty
	if log.setCurve(logarithm, base); log.within.IsEmpty() {
		return
	}
	if product.setProduct(log, exponent); !product.within.IsEmpty() {
		f.setCurve(exponential, product)
	}
}

// setSum widens each end of the range by a share of the terms that it adds up. So a sum of squares stays at zero or above.
func (e *Evaluator) setSum(f *form, s *step) {
	f.reset(s.mask, s.offset.Mid())
	f.remainder += s.offset.Width()
	lo, hi := s.offset.Lo, s.offset.Hi
	loSize, hiSize := math.Abs(lo), math.Abs(hi)
	for k, operand := range s.operands {
		x, weight := &e.forms[operand], s.weights[k]
		if f.add(weight, x); s.doubt > 0 {
			f.remainder += s.doubt * math.Abs(weight) * x.size()
		}
		least, most := x.within.Lo, x.within.Hi
		if weight < 0 {
			least, most = most, least
		}
		lo, loSize = lo+weight*least, loSize+termSize(weight, least)
		hi, hiSize = hi+weight*most, hiSize+termSize(weight, most)
	}
	slack := rounding + s.doubt
	f.settle(interval.Entire.Intersect(interval.New(lo-slack*loSize, hi+slack*hiSize))) // an overflow gives a NaN, and so no end
}

func termSize(weight, x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Abs(weight*x) + underflow
}
