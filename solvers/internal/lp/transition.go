package lp

import "github.com/quasisep/quasisep/solvers/internal/base/interval"

// Minimize is Solve's value.
func (p *LP) Minimize(cost []Entry, enough float64) float64 { return p.Solve(cost, enough).Value() }

// Probe is SolveChild with the bound's value.
func (p *LP) Probe(index int, within interval.Interval, pivots int, enough float64) (estimate, bound float64) {
	estimate, proof := p.SolveChild(index, within, pivots, enough)
	return estimate, proof.Value()
}
