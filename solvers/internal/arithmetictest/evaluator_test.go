package arithmetictest

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

// term is an expression: an operation on operands, a variable or a number.
type term struct {
	operation string // empty for a leaf
	operands  []*term
	variable  int // from 1; 0 for a number
	number    float64
}

// rough is the value in float64; NaN where it is undefined.
func (t *term) rough(x []float64) float64 {
	switch {
	case t.variable > 0:
		return x[t.variable-1]
	case t.operation == "":
		return t.number
	}
	a, b := t.operands[0].rough(x), 0.0
	if len(t.operands) > 1 {
		b = t.operands[1].rough(x)
	}
	switch {
	case math.IsNaN(a + b):
		return math.NaN()
	case len(t.operands) == 4:
		return t.side(choose(a < b, -1, choose(a > b, 1, 0))).rough(x)
	}
	value := operations[t.operation].rough(a, b)
	return value + (value - value) // an infinity becomes NaN
}

// side is the side of an `if` whose operands compare so.
func (t *term) side(order int) *term {
	return t.operands[choose(order < 0 || order == 0 && t.operation == "if<=", 2, 3)]
}

// evaluator computes terms at one point.
type evaluator struct {
	digits
	x []float64
	// asDecimals reads each number as the decimal that the file or the record shows, and not as the float64 nearest to it.
	asDecimals bool
	// binaryDesign exempts the design from that: a search's value of seventeen digits is no decimal that anybody wrote.
	binaryDesign bool

	// shake, unless nil, moves each rounded result by a little more than its error. A verdict that survives
	// many such evaluations does not rest on the evaluator's own rounding (Vignes's CESTAC method).
	shake *rand.Rand

	gaveUp bool // a value was out of reach, or so large that whether it overflows is open
}

// Each result is computed with guardBits more than are trusted, of which the shaking spoils all but a few.
const (
	guardBits = 64
	largest   = 1e300
)

// value is nil where the term is undefined.
func (e *evaluator) value(t *term) *big.Float {
	switch {
	case t.variable > 0 && e.asDecimals && !e.binaryDesign:
		return e.value(number(e.x[t.variable-1]))
	case t.variable > 0:
		return big.NewFloat(e.x[t.variable-1])
	case t.operation == "" && e.asDecimals:
		decimal, _ := new(big.Rat).SetString(strconv.FormatFloat(t.number, 'g', -1, 64))
		value := e.new().SetRat(decimal)
		return e.shaken(value, value.Acc() == big.Exact)
	case t.operation == "":
		return big.NewFloat(t.number)
	}
	operands := [2]*big.Float{}
	for i, operand := range t.operands[:min(2, len(t.operands))] {
		if operands[i] = e.value(operand); operands[i] == nil {
			return nil
		}
	}
	if len(t.operands) == 4 {
		return e.value(t.side(operands[0].Cmp(operands[1])))
	}
	value, exact := operations[t.operation].precise(e.digits, operands[0], operands[1])
	if value != nil && math.Abs(float(value)) > largest {
		e.gaveUp = true
		return nil
	}
	return e.shaken(value, exact)
}

func (e *evaluator) shaken(value *big.Float, exact bool) *big.Float {
	if value == nil || exact || e.shake == nil {
		return value
	}
	return e.add(value, e.shift(e.mul(value, big.NewFloat(e.shake.NormFloat64())), guardBits/2-int(e.digits)))
}

func TestTheEvaluatorAgreesWithFloat64WhereThatIsGood(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, o := range operations {
		agreed := 0
		for range 60 {
			x := []float64{random.NormFloat64() * 2, random.NormFloat64() * 2, 1, 2}
			call := &term{operation: name}
			for v := range o.arity {
				call.operands = append(call.operands, &term{variable: v + 1})
			}
			precise, rough := (&evaluator{digits: firstDigits, x: x}).value(call), call.rough(x)
			switch {
			case precise == nil && math.IsNaN(rough):
			case precise != nil && math.Abs(float(precise)-rough) <= 1e-12*math.Abs(rough):
				agreed++
			default:
				t.Errorf("%s at %v is %v, and %v in float64", name, x, precise, rough)
			}
		}
		if agreed == 0 {
			t.Errorf("%s was never defined", name)
		}
	}
}

func TestTheEvaluatorKeepsTwoHundredBits(t *testing.T) {
	const d = firstDigits
	for _, size := range []float64{1e-40, 1e-9, 0.3, 1.2} {
		x := d.of(size)
		for name, back := range map[string]*big.Float{
			"log1p(expm1)": d.log1p(d.expm1(x)),
			"exp(log)":     d.exp(d.log(x)),
			"atan(tan)":    d.atan2(d.wave(x, 0), d.wave(x, 1)),
			"asinh(sinh)":  d.asinh(d.sinh(x)),
		} {
			if miss := d.sub(back, x); miss.Sign() != 0 && exponent(miss) > exponent(x)-200 {
				t.Errorf("%s at %g misses by %v", name, size, miss)
			}
		}
	}
}
