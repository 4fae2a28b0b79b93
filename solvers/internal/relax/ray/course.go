package ray

import (
	"math"
	"math/big"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// course is what is proved of an expression's value v along a ray.
type course struct {
	doubtful bool              // it may be undefined somewhere, and then nothing else here counts
	within   interval.Interval // holds v for every t

	limit   int     // 1 or -1 if v tends to that infinity, and else 0
	slowest float64 // with a limit, |v| grows at least like t to this power
	fastest float64 // |v| grows at most like t to this power, which may be +Inf

	polynomial polynomial
	moves      bool     // it reads a variable that moves
	slope      *big.Rat // if v is its value at the start plus t times this, from whichever start
}

// logarithmic is a power of t that outgrows every logarithm. Like the other powers here it is a short binary fraction, so their sums are exact.
const logarithmic = 1.0 / 1024

var unknown = course{doubtful: true, moves: true, within: interval.Entire, fastest: math.Inf(1)}

// follow returns the course of each node.
func follow(graph *expr.Graph, ray Ray) []course {
	courses := make([]course, len(graph.Nodes))
	for id := range graph.Nodes {
		node, c := &graph.Nodes[id], &courses[id]
		switch node.Op {
		case expr.Const:
			*c = polynomial{written(node.Value)}.course()
		case expr.Var:
			line := polynomial{written(ray.Start[node.Variable]), written(ray.Direction[node.Variable])}
			if *c = line[:1].course(); line[1].value.Sign() != 0 {
				*c = line.course()
				c.moves, c.slope = true, line[1].value
			}
		default:
			*c = apply(graph, node, courses)
			c.moves = false
			for _, operand := range node.Operands() {
				c.moves = c.moves || courses[operand].moves
			}
		}
		if !c.moves { // it keeps the value that it has at the start, where whatever counts is defined
			if c.doubtful {
				*c = course{within: interval.Entire}
			}
			c.fastest, c.slope = 0, new(big.Rat)
		}
	}
	return courses
}

func apply(graph *expr.Graph, node *expr.Node, courses []course) course {
	a, b := courses[node.Args[0]], courses[node.Args[1]]
	if a.doubtful || node.Op.Arity() > 1 && b.doubtful {
		return unknown
	}
	first, firstFixed := graph.Constant(node.Args[0])
	second, secondFixed := graph.Constant(node.Args[1])
	switch node.Op {
	case expr.Neg:
		return a.negated()
	case expr.Add:
		return a.plus(b)
	case expr.Sub:
		return a.plus(b.negated())
	case expr.Mul:
		product := a.times(b)
		if firstFixed && b.slope != nil {
			product.slope = new(big.Rat).Mul(decimal(first), b.slope)
		} else if secondFixed && a.slope != nil {
			product.slope = new(big.Rat).Mul(a.slope, decimal(second))
		}
		return product
	case expr.Div:
		if b.within.Contains(0) {
			return unknown
		}
		quotient := a.over(b)
		if secondFixed && a.slope != nil {
			quotient.slope = new(big.Rat).Quo(a.slope, decimal(second))
		}
		return quotient
	case expr.Pow:
		if secondFixed {
			return a.power(second)
		}
		return b.times(a.log()).exp()
	case expr.Sqrt:
		return a.power(0.5)
	case expr.Exp:
		return a.exp()
	case expr.Log:
		return a.log()
	case expr.Abs:
		return a.max(a.negated()).inside(a.within.Abs())
	case expr.Max:
		return a.max(b)
	case expr.Min:
		return a.negated().max(b.negated()).negated()
	case expr.Floor:
		return a.plus(bounded(interval.New(-1, 0)))
	case expr.Sin:
		return bounded(a.within.Sin())
	case expr.Cos:
		return bounded(a.within.Cos())
	case expr.Tanh:
		return bounded(a.within.Tanh())
	case expr.Atan:
		return bounded(a.within.Atan())
	}
	return unknown
}

func bounded(within interval.Interval) course { return course{within: within} }

func (a course) inside(within interval.Interval) course {
	a.within = a.within.Intersect(within)
	return a
}

func (a course) negated() course {
	a.within, a.limit, a.polynomial = a.within.Neg(), -a.limit, a.polynomial.times(polynomial{written(-1)})
	if a.slope != nil {
		a.slope = new(big.Rat).Neg(a.slope)
	}
	return a
}

// outweighs reports whether adding b leaves a's limit as it is: b is slower, or does not run the other way.
func (a course) outweighs(b course) bool {
	return a.limit != 0 && (b.fastest == 0 || b.fastest < a.slowest || b.limit == a.limit || b.within.Scale(float64(a.limit)).Lo > math.Inf(-1))
}

func (a course) plus(b course) course {
	sum := course{within: a.within.Add(b.within), fastest: max(a.fastest, b.fastest)}
	if exact := a.polynomial.plus(b.polynomial); exact != nil {
		sum = exact.course()
	} else if a.outweighs(b) {
		sum.limit, sum.slowest = a.limit, a.slowest
	} else if b.outweighs(a) {
		sum.limit, sum.slowest = b.limit, b.slowest
	}
	if sum.doubtful = a.doubtful || b.doubtful; a.slope != nil && b.slope != nil {
		sum.slope = new(big.Rat).Add(a.slope, b.slope)
	}
	return sum
}

// farSign is the sign that v has far out, if it keeps away from zero there, and the least power at which it grows.
func (a course) farSign() (sign int, slowest float64) {
	switch {
	case a.limit != 0:
		return a.limit, a.slowest
	case a.within.Lo > 0:
		return 1, 0
	case a.within.Hi < 0:
		return -1, 0
	}
	return 0, 0
}

func (a course) times(b course) course {
	if exact := a.polynomial.times(b.polynomial); exact != nil {
		return exact.course()
	}
	product := course{doubtful: a.doubtful || b.doubtful, within: a.within.Mul(b.within), fastest: a.fastest + b.fastest}
	if a.limit != 0 || b.limit != 0 {
		first, firstPower := a.farSign()
		second, secondPower := b.farSign()
		product.limit, product.slowest = first*second, firstPower+secondPower
	}
	return product
}

// over divides by something whose range keeps away from zero.
func (a course) over(b course) course {
	if exact := a.polynomial.times(b.polynomial.reciprocal()); exact != nil {
		return exact.course()
	}
	quotient := course{within: a.within.Div(b.within), fastest: a.fastest}
	if sign, _ := b.farSign(); b.fastest == 0 || a.slowest > b.fastest {
		quotient.limit, quotient.slowest = a.limit*sign, a.slowest-b.fastest
	}
	return quotient
}

func (a course) power(exponent float64) course {
	if exponent == math.Trunc(exponent) && exponent >= 1 && exponent <= highestDegree {
		product := a
		for range int(exponent) - 1 {
			product = product.times(a)
		}
		return product.inside(a.within.Pow(exponent))
	}
	// The exponent is the user's decimal, which lies between the neighbours of its float64.
	exact := enclose(decimal(exponent))
	switch {
	case a.within.Lo < 0 || a.within.Lo == 0 && exponent <= 0:
		return unknown
	case exponent <= 0:
		return bounded(a.within.Pow(exact.Lo).Hull(a.within.Pow(exact.Hi)))
	}
	return course{
		within: a.within.Pow(exact.Lo).Hull(a.within.Pow(exact.Hi)), limit: a.limit,
		slowest: max(0, math.Floor(a.slowest*exponent/logarithmic)-1) * logarithmic,
		fastest: choose(a.fastest == 0, 0, (math.Ceil(a.fastest*exponent/logarithmic)+1)*logarithmic),
	}
}

func (a course) exp() course {
	c := course{doubtful: a.doubtful, within: a.within.Exp(), fastest: math.Inf(1)}
	switch {
	case a.limit > 0: // the exponential of a power of t outgrows every power
		c.limit, c.slowest = 1, choose(a.slowest > 0, 2*highestDegree, 0)
	case a.limit < 0 || a.within.Hi < math.Inf(1):
		c.fastest = 0
	}
	return c
}

func (a course) log() course {
	if !(a.within.Lo > 0) {
		return unknown
	}
	return course{within: a.within.Log(), limit: a.limit, fastest: choose(math.IsInf(a.fastest, 1), a.fastest, min(a.fastest, logarithmic))}
}

func (a course) max(b course) course {
	c := course{within: a.within.Max(b.within), fastest: max(a.fastest, b.fastest)}
	switch {
	case a.limit > 0:
		c.limit, c.slowest = 1, a.slowest
	case b.limit > 0:
		c.limit, c.slowest = 1, b.slowest
	case a.limit < 0 && b.limit < 0:
		c.limit, c.slowest = -1, min(a.slowest, b.slowest)
	}
	return c
}

func choose(condition bool, then, otherwise float64) float64 {
	if condition {
		return then
	}
	return otherwise
}
