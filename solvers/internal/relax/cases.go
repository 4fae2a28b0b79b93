package relax

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// An `if` is relaxed by cases: each side is compiled on its own, with its condition as a
// constraint. So is a power with a variable exponent, by the sign of its base.

// zero stands for the number on the right of a Test.
const zero expr.ID = -1

// Test is the condition Left <= Right.
type Test struct{ Left, Right expr.ID }

// decision says on which side of a test a case lies.
type decision struct {
	Test
	Above bool // Left > Right
}

func (c *compiler) decided(test Test) (above, decided bool) {
	for _, decision := range c.decisions {
		if decision.Test == test {
			return decision.Above, true
		}
	}
	return false, false
}

func (c *compiler) sideTaken(node *expr.Node) (expr.ID, bool) {
	above, decided := c.decided(Test{node.Args[0], node.Args[1]})
	if above {
		return node.Args[3], true
	}
	return node.Args[2], decided
}

func (c *compiler) assume(decision decision) {
	if !decision.Above {
		c.limit(decision.Left, decision.Right, false, downward)
		return
	}
	if decision.Right == zero && c.graph.Nodes[decision.Left].Op == expr.Var && c.sign(decision.Left) > 0 {
		return // its logarithm says so
	}
	excess := c.excess(c.subtract(decision.Left, decision.Right), decision.Left)
	c.pull(excess, upward)
	c.restrict(excess, interval.NonNegative)
	c.nonzero = append(c.nonzero, excess)
}

func (c *compiler) leaveOpen(test Test) {
	if c.Open == nil {
		c.Open = &test
	}
}

// undecided stands in for an `if` by a column of its own. Its sides are not compiled,
// since what they need in order to be defined holds only where they are taken.
func (c *compiler) undecided(id expr.ID) Term {
	node := &c.graph.Nodes[id]
	test := Test{node.Args[0], node.Args[1]}
	if c.facts != nil {
		c.leaveOpen(test)
		c.pull(c.linear(c.testedBy(node)), bothWays)
		column := c.column(id, nodeValue, c.known(id))
		c.Switches = append(c.Switches, Switch{test, column.Quantity})
		return column
	}
	c.linear(test.Left)
	c.linear(test.Right)
	c.leaveOpen(test)
	c.switches = append(c.switches, id)
	return c.column(id, nodeValue, interval.Entire)
}

// boundSwitches gives each undecided `if` the range of its sides.
func (c *compiler) boundSwitches() {
	for _, id := range c.switches {
		e := encloser{c: c, budget: 4000}
		c.restrict(*c.linears[id], e.either(&c.graph.Nodes[id], map[expr.ID]interval.Interval{}))
	}
}

// Cases returns systems that together hold every feasible point. It decides switches
// for as long as that gives at most the number of cases. Once stopped, it settles for what it has.
func Cases(block *model.Block, outputs []model.Output, style Style, most int, stopped func() bool) []*System {
	var cases []*compiler
	if root := compileClassic(subject{block: block, outputs: outputs, uses: countUses(block, outputs)}, stopped); root != nil {
		cases = append(cases, root)
		if style != Classic && most > 1 {
			cases = root.splitAtZero()
		}
	}
	for k := 0; k < len(cases) && len(cases) < most; {
		if cases[k].Open == nil {
			k++
			continue
		}
		var sides []*compiler
		for _, subject := range cases[k].sides(*cases[k].Open) {
			if stopped() {
				return finishAll(cases, style, stopped)
			}
			if side := compileClassic(subject, stopped); side != nil {
				sides = append(sides, side)
			}
		}
		cases = slices.Replace(cases, k, k+1, sides...)
	}
	return finishAll(cases, style, stopped)
}

func finishAll(cases []*compiler, style Style, stopped func() bool) []*System {
	var systems []*System
	for _, classic := range cases {
		if stopped() {
			style = Classic
		}
		if system := classic.finish(style); system != nil {
			systems = append(systems, system)
		}
	}
	return systems
}

// Decide returns the cases on both sides of an undecided test, without those that are provably infeasible.
func (s *System) Decide(test Test) []*System {
	var systems []*System
	for _, subject := range s.sides(test) {
		if classic := compileClassic(subject, func() bool { return false }); classic != nil {
			if system := classic.finish(s.style); system != nil {
				systems = append(systems, system)
			}
		}
	}
	return systems
}

// sides returns the subject with the test decided to hold, and decided to fail.
func (s subject) sides(test Test) [2]subject {
	below, above := s, s
	below.decisions = append(slices.Clip(s.decisions), decision{test, false})
	above.decisions = append(slices.Clip(s.decisions), decision{test, true})
	return [2]subject{below, above}
}

// Holds reports whether a feasible point, at which the block's nodes have these values, lies in this case.
func (s *System) Holds(nodes []float64) bool {
	if slices.ContainsFunc(s.zeroTests, func(z zeroTest) bool { return z.isZero != (nodes[z.variable] == 0) }) {
		return false
	}
	return !slices.ContainsFunc(s.decisions, func(d decision) bool {
		right := 0.0
		if d.Right != zero {
			right = nodes[d.Right]
		}
		return d.Above != (nodes[d.Left] > right)
	})
}
