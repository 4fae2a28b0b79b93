package heuristic

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// RINS fixes the discrete variables on which the LP's point agrees with the incumbent, and searches the rest (Danna, Rothberg and Le Pape,
// "Exploring relaxation induced neighborhoods to improve MIP solutions", 2005). Without an incumbent it is RENS, which keeps each
// variable to the values next to the LP's point (Berthold, "RENS: the optimal rounding", 2014).

const (
	// rinsShare is its share of the search's effort, and rinsNodes the size of one search, which is small enough to try many.
	rinsShare = 0.05
	rinsNodes = 200
	// leastFixed is the share of the discrete variables that a neighbourhood must fix, to be much easier than the block.
	leastFixed = 0.4
	// leastDiscrete is the number of discrete variables below which the tree itself is as quick as a neighbourhood's.
	leastDiscrete = 10
)

// RINS is RINS and RENS.
type RINS struct{ account effort.Account }

// Fork implements Heuristic.
func (r *RINS) Fork(int) Heuristic { return &RINS{r.account} }

// Run implements Heuristic.
func (r *RINS) Run(host Host) {
	if !hasNeighbourhoods(host) || !due(host, &r.account, rinsShare) || host.Node().Integral() {
		return
	}
	if part, ok := agreement(host); ok {
		attempt(host, &r.account, func() { host.Search(part, rinsNodes) })
	}
}

// hasNeighbourhoods reports whether the search is large enough, and has lasted long enough, to search parts of its box.
func hasNeighbourhoods(host Host) bool {
	n := host.Node()
	return n.Open == nil && len(n.Discrete) >= leastDiscrete && host.Meter().Spent >= hardlyEasyEffort
}

// agreement returns the neighbourhood, and reports whether it fixes enough.
func agreement(host Host) (node.Part, bool) {
	n := host.Node()
	part, guide, open, fixed := host.Root().Part(), n.AtIncumbent(), 0, 0
	for i := range n.Discrete {
		d := &n.Discrete[i]
		if part.Range(d.Aux).IsPoint() {
			continue
		}
		value := n.Range(d.Aux).Clamp(n.Value(d.Aux))
		within := interval.New(d.Floor(value), d.Ceil(value))
		if nearest := d.Nearest(value); math.Abs(nearest-value) <= nodelp.IntegralityTolerance*within.Width() {
			within = interval.Point(nearest)
		}
		if open++; guide != nil && within != interval.Point(guide[d.Aux]) {
			continue
		}
		if part.Restrict(d.Aux, within) && within.IsPoint() {
			fixed++
		}
	}
	return part, float64(fixed) >= leastFixed*float64(open)
}
