package verify

// The rule `curve` bounds g(x) = Σ weight·f(scale·x + offset) − slope·x from below.
//
// On each piece of the range of x, every summand is replaced by a function whose chord lies below
// it. The sum of the chords is least at an end of the piece. That argument is made for fixed
// scales and offsets, and interval arithmetic encloses its result for all of them.

import (
	"math"

	"github.com/quasisep/quasisep/internal/verify/interval"
)

// A summand is weight·f(scale·x + offset).
type summand struct {
	f                     function
	weight, scale, offset span
}

func (s summand) argument(x span) span { return s.scale.Mul(x).Add(s.offset) }

// slopeAt encloses the summand's derivative in x, where f has a value on the whole argument.
func (s summand) slopeAt(argument span) span { return s.weight.Mul(s.scale).Mul(s.f.slope(argument)) }

// curve adds the row of a line below a weighted sum of functions of one term.
func (c *checker) curve() {
	q, slope := c.readTerm(), c.file.number()
	addends := []addend{times(-slope, q)}
	var summands []summand
	for !c.file.accept("at") {
		weight, t := c.file.number(), c.readTerm()
		addends = append(addends, times(weight, t))
		summands = append(summands, c.readSummand(weight, t, q))
	}

	least := math.Inf(1)
	for from := math.Inf(-1); from < math.Inf(1); {
		touch, to := c.file.number(), math.Inf(1)
		if c.file.more() {
			to = c.file.number()
		}
		if to < from {
			reject("the breaks do not rise")
		}
		if piece := roundInward(q, c.rangeOf(q).Meet(interval.Between(from, to))); !piece.IsEmpty() {
			c.spend(functionWork * len(summands))
			least = min(least, boundOnPiece(summands, slope, piece, touch))
		}
		from = to
	}
	if least == math.Inf(1) { // no piece holds a point at which all the functions have values
		c.contradictory = true
		return
	}
	c.addRow(c.newRow(interval.AtLeast(least), addends...))
}

// readSummand reads the row that gives the argument of t in terms of q.
func (c *checker) readSummand(weight float64, t, q *term) summand {
	s := summand{f: c.functionOf(t), weight: interval.Point(weight), scale: interval.One, offset: interval.Zero}
	argument := t.Operands[0]
	if c.file.accept("-") {
		if argument != q {
			reject("%s is not a function of %s itself", c.describe(t), c.describe(q))
		}
		return s
	}
	solution := c.solve(c.readRow(), argument)
	s.scale, s.offset = interval.Zero, solution.offset
	for _, a := range solution.addends {
		if a.term == q {
			s.scale = a.coefficient
		} else {
			s.offset = s.offset.Add(c.valueOf(a))
		}
	}
	return s
}

// boundOnPiece is a lower bound on g over a piece. It is +∞ only if g has no value there.
func boundOnPiece(summands []summand, slope float64, piece span, touch float64) float64 {
	if piece.IsPoint() {
		g := minorant{slope: interval.Point(-slope), kept: summands}
		return g.at(piece.Lo)
	}
	m, ok := newMinorant(summands, slope, piece, min(max(touch, piece.Lo), piece.Hi))
	switch {
	case !ok:
	case piece.IsBounded():
		return min(m.at(piece.Lo), m.at(piece.Hi))
	case isFinite(piece.Lo) && m.slopeOver(piece).Lo >= 0:
		return m.at(piece.Lo)
	case isFinite(piece.Hi) && m.slopeOver(piece).Hi <= 0:
		return m.at(piece.Hi)
	}
	return math.Inf(-1)
}

// A minorant is the function value + slope·(x − touch) + Σ kept(x).
type minorant struct {
	touch        float64
	value, slope span
	kept         []summand
}

// newMinorant returns a function whose chords lie below g on the piece, and whether there is one.
func newMinorant(summands []summand, slope float64, piece span, touch float64) (minorant, bool) {
	m := minorant{touch: touch, slope: interval.Point(-slope)}
	m.value = m.slope.Mul(interval.Point(touch))
	for _, s := range summands {
		argument := s.argument(piece)
		bend := s.weight.Mul(s.f.bend(argument))
		switch hasValues := s.f.hasValuesOn(argument); {
		case hasValues && bend.Hi <= 0: // concave
			m.kept = append(m.kept, s)
		case bend.Lo >= 0: // convex: take the tangent
			at := s.argument(interval.Point(touch))
			if !s.f.hasValuesOn(at) {
				return minorant{}, false
			}
			steepness := s.slopeAt(at)
			if !steepness.IsBounded() {
				return minorant{}, false
			}
			m.value, m.slope = m.value.Add(s.weight.Mul(s.f.value(at))), m.slope.Add(steepness)
		case hasValues: // it sags below its chord by at most K·width²/8, if its second derivative is at most K
			step := s.scale.Abs().Mul(piece.Sub(piece).Abs())
			sag := bend.Mul(step).Mul(step).Div(interval.Point(8))
			m.value, m.kept = m.value.Sub(sag), append(m.kept, s)
		default:
			return minorant{}, false
		}
	}
	return m, true
}

// at is a lower bound on m at x, and +∞ if m has no value there.
func (m minorant) at(x float64) float64 {
	sum := m.value.Add(m.slope.Mul(interval.Point(x).Sub(interval.Point(m.touch))))
	for _, s := range m.kept {
		value := s.f.value(s.argument(interval.Point(x)))
		if value.IsEmpty() {
			return math.Inf(1)
		}
		sum = sum.Add(s.weight.Mul(value))
	}
	return sum.Lo
}

// slopeOver encloses the derivative of m on the piece.
func (m minorant) slopeOver(piece span) span {
	sum := m.slope
	for _, s := range m.kept {
		sum = sum.Add(s.slopeAt(s.argument(piece)))
	}
	return sum
}
