package heuristic

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// A weak relaxation puts the LP's point nowhere near a good design, and over ranges without an end it says nothing at all.
// Multistart makes local solves from points that owe nothing to it. It takes turns among a random point, the best of a sample
// (Rinnooy Kan and Timmer, "Stochastic global optimization methods", 1987), and a shaken incumbent (basin hopping; Wales and Doye, 1997).

const (
	// multistartShare is its share of the search's effort, and unboundedShare that where a curve's argument has no end.
	multistartShare = 0.05
	unboundedShare  = 0.4
	// mostStarts is the number of starts at one node.
	mostStarts = 12
	// samples is how many points are drawn for a start that is the best of them. An evaluation costs a hundredth of a solve.
	samples = 32
	// shaken is the share of its variables that a start near the incumbent draws anew.
	shaken = 0.25
)

// Multistart starts at the user's values, or the middle of the bounds, and then from random points.
type Multistart struct{ account effort.Account }

// Fork implements Heuristic.
func (m *Multistart) Fork(int) Heuristic { return &Multistart{m.account} }

// Run implements Heuristic.
func (m *Multistart) Run(host Host) {
	if host.Node().Linear() {
		return
	}
	for range mostStarts {
		if host.Status().Pruned || host.Meter().Halted() || !m.isDue(host) {
			return
		}
		attempt(host, &m.account, func() { host.LocalSolve(m.start(host), Cold) })
	}
}

func (m *Multistart) isDue(host Host) bool {
	switch n, unaided := host.Node(), host.Status().Unaided; {
	case unaided && m.account.Calls == 0 && ipm.HasStart(n.Block()):
		return true
	case unaided && len(n.Discrete) == 0 && host.Meter().Affords(&m.account, unboundedShare) && hasUnboundedArgument(n.View):
		return true
	}
	return host.Meter().Spent >= hardlyEasyEffort && due(host, &m.account, multistartShare)
}

func hasUnboundedArgument(n node.View) bool {
	for k := range n.Relations {
		if r := &n.Relations[k]; !n.Range(r.X.Aux).Bounded() || !n.Range(r.Z.Aux).Bounded() {
			return true
		}
	}
	return false
}

// start depends only on the worker and the count of starts for its random numbers.
func (m *Multistart) start(host Host) []float64 {
	number, x, status := m.account.Calls, ipm.Start(host.Node().Block()), host.Status()
	if number == 0 {
		return x
	}
	random, ranges := rand.New(rand.NewPCG(uint64(number), uint64(status.Worker))), variableRanges(host.Root())
	draw := func(x []float64, share float64) []float64 {
		decades := ipm.Decades(random)
		for i := range x {
			if random.Float64() < share {
				x[i] = ipm.Draw(random, ranges[i], decades)
			}
		}
		return x
	}
	switch {
	case number%3 == 1:
		return bestSample(host, func() []float64 { return draw(x, 1) })
	case number%3 == 2 && status.Incumbent != nil:
		return draw(slices.Clone(status.Incumbent), max(shaken, 1/float64(len(x))))
	}
	return draw(x, 1)
}

// bestSample returns the sample that violates the constraints least and, among equals, costs least.
func bestSample(host Host, sample func() []float64) (best []float64) {
	problem := host.Node().Problem()
	block, leastMiss, leastCost := problem.Block, math.Inf(1), math.Inf(1)
	for k := 0; k == 0 || k < samples && !host.Meter().Halted(); k++ {
		x := sample()
		for i, v := range block.Variables {
			x[i] = v.Nearest(x[i])
		}
		host.Meter().Spend(effort.Evaluation * int64(len(block.Graph.Nodes)))
		values := host.Evaluate(x)
		miss, cost := block.Miss(x, values), 0.0
		for k, output := range problem.Outputs {
			cost += problem.Prices[k] * output.Of(values[output.Expr])
		}
		if best == nil || miss < leastMiss || miss == leastMiss && cost < leastCost {
			best, leastMiss, leastCost = slices.Clone(x), miss, cost
		}
	}
	return best
}

// variableRanges returns the bounds of the block's variables, narrowed by a node.
func variableRanges(n node.View) []interval.Interval {
	ranges := make([]interval.Interval, len(n.Block().Variables))
	for i, v := range n.Block().Variables {
		ranges[i] = v.Range()
		if term, isLog, ok := n.Variable(i); ok && !isLog {
			if within := ranges[i].Intersect(n.TermRange(&term)); !within.IsEmpty() {
				ranges[i] = within
			}
		}
	}
	return ranges
}
