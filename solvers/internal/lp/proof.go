package lp

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp/safe"
)

// referee is all that a simplex sees of the proof: it can ask whether its multipliers would end the solve.
type referee interface {
	// reaches reports whether the present multipliers prove that the LP's cost is at least enough.
	reaches(enough float64) bool
	// refutes reports whether the ray proves that there is no point.
	refutes(ray []safe.Multiplier) bool
}

func (p *LP) reaches(enough float64) bool { return p.prove().Value() >= enough }

func (p *LP) refutes(ray []safe.Multiplier) bool {
	p.bound, p.proved = p.prover.Refute(provable{&p.program}, ray), false
	return p.bound.Infeasible()
}

// prove returns the bound that the simplex's multipliers give.
func (p *LP) prove() safe.Bound {
	p.multipliers = p.simplex.multipliers(p.multipliers[:0])
	p.bound, p.proved = p.prover.Prove(provable{&p.program}, p.cost, p.multipliers), true
	return p.bound
}

// minimize runs the simplex. An ending that claims a proof stands only if this run has led to one.
func (p *LP) minimize(asked goal) Status {
	p.bound, p.proved, asked.referee = safe.Bound{}, false, p
	status := p.simplex.minimize(asked)
	if status == Infeasible && !p.bound.Infeasible() || status == Cutoff && !(p.proved && p.bound.Value() >= asked.enough) {
		return Unfinished
	}
	return status
}

// Proof returns a finite bound or none on the last solve's cost, for the program as it is: that solve's own while it holds,
// and else one from the present multipliers. Narrow, Weights and Leak rest on it.
func (p *LP) Proof() safe.Bound {
	if !p.proved {
		p.prove()
	}
	return p.bound
}

// Narrow is reduced-cost fixing: it reports, for the active columns and rows, a range that
// holds at every feasible point at which the last solve's cost is at most the cutoff.
func (p *LP) Narrow(cutoff float64, report func(index int, within interval.Interval)) {
	p.Proof().Narrow(cutoff, func(column int) bool { return p.Side(column) != Inactive }, report)
}

// Weights returns the last solve's proven bound, and reports the rows that it rests on. At every feasible point, that solve's cost
// exceeds the bound by at least the sum of each row's weight times the distance of its activity from its nearer end.
func (p *LP) Weights(report func(row int, weight float64)) (bound float64) {
	proof := p.Proof()
	for row, multiplier := range proof.Multipliers() {
		if weight := multiplier.Abs().Lo; weight > 0 {
			report(row, weight)
		}
	}
	return proof.Value()
}

// Leak splits the last bound where unbounded columns spoiled it; see [safe.Bound.Leak].
func (p *LP) Leak() (bound float64, leak []float64) { return p.Proof().Leak() }

const (
	// tiltedSolves is how often a solve is repeated for a tilted cost. Each may make other columns leak.
	tiltedSolves = 3
	// tiltOverError is the size of a tilt in units of its reduced cost's rounding error: enough for the simplex to notice.
	tiltOverError = 1 << 24
)

// minimizeTilted tries to save a bound that was lost to columns with one infinite end. It solves for a cost that is a little lower
// towards those ends, so that the true cost's reduced costs have the safe sign with room to spare.
// Source: Jansson, "Rigorous lower and upper bounds in linear programming", SIAM J. Optim. 14 (2004).
func (p *LP) minimizeTilted(asked goal) {
	asked.cost, asked.enough = slices.Clone(p.cost), math.Inf(1)
	tilted := false
	for range tiltedSolves {
		before := len(asked.cost)
		for j, bounds := range p.box {
			if reducedCost, radius, leaks := p.bound.Leaks(j); leaks && bounds != interval.Entire {
				tilt := tiltOverError*radius + 2*math.Abs(reducedCost)
				asked.cost = append(asked.cost, Entry{Column: int32(j), Value: math.Copysign(tilt, -bounds.Lo-bounds.Hi)})
			}
		}
		if len(asked.cost) == before {
			break
		}
		if tilted = true; p.minimize(asked) != Optimal {
			break
		}
		if p.prove().Value() > math.Inf(-1) {
			return
		}
	}
	if tilted {
		asked.cost = p.cost
		p.minimize(asked)
		p.prove()
	}
}

// provable shows a program to package safe, with the columns' true bounds and not the artificial ones.
type provable struct{ p *program }

func (v provable) Box() []interval.Interval { return v.p.box }
func (v provable) Reach(index int) float64  { return v.p.constraints[index].reach }
func (v provable) Nonzeros() int            { return len(v.p.entries) }
func (v provable) Charge(effort int64)      { v.p.effort += effort }
func (v provable) Stopped() bool            { return v.p.stopped() }

func (v provable) Constraint(row int) ([]Entry, interval.Interval) {
	return v.p.Row(row), v.p.Bounds(row)
}
