package reform

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// compileOutputs gives each output its term, locked against the sign of its usual price.
func compileOutputs(c *compiler) {
	for _, output := range c.outputs {
		var term relax.Term
		switch {
		case output.Log:
			term = c.logOf(output.Expr)
		case output.Limited:
			term = rounded(c, output.Expr)
		default:
			term = c.value(output.Expr)
		}
		c.Outputs = append(c.Outputs, term)
		c.Lock(term, outputLocks(output))
	}
}

// compileRequired compiles the expressions that nothing reads but that must be defined, for their domains.
func compileRequired(c *compiler) {
	for _, id := range c.block.Required {
		c.Lock(c.value(id), relax.BothLocks)
	}
}

// limitOutputsInLogarithms states a known limit on an output once more, as a comparison of logarithms, where the output
// is a difference of unbounded terms. That revenue must exceed the costs then bounds them all, as in a geometric program.
func limitOutputsInLogarithms(c *compiler) {
	if c.given == nil {
		return
	}
	for k, output := range c.outputs {
		within := c.known(output.Expr)
		if output.Log || c.Outputs[k].Range(c.Box).Bounded() {
			continue
		}
		sign, limit := 1.0, within.Hi
		if math.IsInf(limit, 1) {
			sign, limit = -1, -within.Lo
		}
		s := summands{constant: interval.Point(-limit)}
		if c.collect(&s, output.Expr, interval.Point(sign), true); !s.constant.Bounded() || !sumsInLogarithms(c, s) {
			continue
		}
		if above, below := logarithmsBySign(c, s); len(above) > 0 && len(below) > 0 {
			excess := c.Form(logSum(c, above, output.Expr).Plus(logSum(c, below, output.Expr), minusOne), output.Expr)
			c.Require(excess, interval.NonPositive)
			c.Lock(excess, relax.UpLock)
		}
	}
}
