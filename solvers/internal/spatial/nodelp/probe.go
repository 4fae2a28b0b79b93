package nodelp

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Probe lets a propagator solve the node's LP for other costs and ranges. What it proves goes to the node with the LP's multipliers
// as its reason. A method that tightens reports false if the node has become empty.
type Probe struct{ r *Relaxation }

// Probe returns the probe of the node that is loaded.
func (r *Relaxation) Probe() Probe { return Probe{r} }

// View returns the view of the same LP, whose point moves with each solve.
func (p Probe) View() View { return p.r.View() }

// Sink returns the sink of the same LP.
func (p Probe) Sink() Sink { return p.r.Sink() }

// Measure measures the violations at the last solve's point.
func (p Probe) Measure() { p.r.Measure() }

// TightenByReducedCosts tightens the node to what the last solve's multipliers leave of it at a cutoff, which must have been assumed.
func (p Probe) TightenByReducedCosts(cutoff float64, step string) {
	r, n := p.r, p.r.node
	why := r.cite(r.lp.Proof(), proof.Duality, step)
	r.lp.Narrow(n.Goal.ToCost(cutoff), func(index int, within interval.Interval) {
		if index < len(r.bounds) {
			n.Tighten(n.Columns[index], within, why)
		} else if form := r.rows[index-len(r.bounds)].form; form != 0 {
			n.Tighten(form, within, why)
		}
	})
}

// CutoffRow is a row that holds the cost to a cutoff.
type CutoffRow struct {
	r     *Relaxation
	index int
}

// AddCutoffRow holds the cost to at most a value, which must be at least a cutoff that was assumed.
func (p Probe) AddCutoffRow(cutoff float64) CutoffRow {
	p.r.left = nil
	return CutoffRow{p.r, p.r.add(cut{fixed: &fixedRow{Inequality: p.r.costAtMost(cutoff), why: byCutoff}})}
}

// Lower holds the cost to a lower cutoff, which must have been assumed.
func (c CutoffRow) Lower(cutoff float64) {
	row := c.r.costAtMost(cutoff)
	c.r.node.RecordRow(row, byCutoff)
	c.r.lp.SetRange(c.index, row.Within)
}

var byCutoff = proof.Reason{Rule: proof.Cutoff, Step: "the cutoff's row"}

func (r *Relaxation) costAtMost(cutoff float64) relax.Inequality {
	return relax.Inequality{Entries: r.node.Goal.Cost, Within: interval.AtMost(r.node.Goal.ToCost(cutoff))}
}

// Tighten tightens a variable in the node and in the LP.
func (p Probe) Tighten(aux int32, within interval.Interval, why proof.Reason) bool {
	r, n := p.r, p.r.node
	if !n.Tighten(aux, within, why) {
		return false
	}
	switch row := int(r.rowOf[aux]); {
	case n.Auxiliaries[aux].Column >= 0:
		r.lp.SetBounds(row, n.Range(aux))
	case row >= 0:
		r.lp.SetRange(row, n.Range(aux))
	}
	return true
}

// TightenEnd minimises sign times a variable over the LP, and tightens the variable to the proven bound.
func (p Probe) TightenEnd(aux int32, sign float64, step string) bool {
	cost := slices.Clone(p.r.node.Auxiliaries[aux].Entries)
	for i := range cost {
		cost[i].Value *= sign
	}
	end := p.r.minimize(cost, math.Inf(1))
	within := interval.Empty
	switch {
	case math.IsNaN(end.Value()):
		return true
	case !end.Infeasible():
		within = interval.AtLeast(end.Value()).Scale(sign)
	}
	return p.Tighten(aux, within, p.r.cite(end, proof.Duality, step))
}

// TightenBySlacks goes on from the proof of TightenEnd, with the slacks of the variable's own curves added to it (see relax.Budget).
// A secant is slack just inside the end of its range, so this often moves the end several times as far.
func (p Probe) TightenBySlacks(aux int32, sign float64, step string) bool {
	r, n := p.r, p.r.node
	budget := relax.Budget{Slacks: r.slacks[:0], Slope: -sign}
	budget.Room = -r.lp.Weights(func(row int, weight float64) {
		if c := &r.rows[row-len(r.bounds)]; c.isLine && n.Relations[c.Relation].X.Aux == aux {
			budget.Slacks = append(budget.Slacks, relax.Slack{Relation: c.Relation, Side: c.Side, Line: c.line, Weight: weight})
		}
	})
	if r.slacks = budget.Slacks; len(budget.Slacks) == 0 {
		return true
	}
	farEnd := sign * n.Range(aux).Scale(sign).Hi
	rest, effort := n.Trim(budget, n.Range(aux), farEnd)
	r.meter.Spend(effort)
	return p.Tighten(aux, rest, r.cite(r.lp.Proof(), proof.Slacks, step))
}

// Leak splits the last solve's bound where unbounded columns spoiled it: its cost is at least bound - Σ leak[j]·|x[j]|.
func (p Probe) Leak() (bound float64, leak []float64) { return p.r.lp.Leak() }

// Renew replaces the cuts that depend on a variable's range, if that has shrunk much from its former width, so that the next solve gains by it.
func (p Probe) Renew(aux int32, formerWidth float64) {
	const replaced = MostIdle + 1
	r := p.r
	if !(r.node.Range(aux).Width() < worthRenewing*formerWidth) {
		return
	}
	for i := range len(r.rows) {
		if r.rows[i].idle < replaced && r.renew(r.rows[i], func(other int32) bool { return other == aux }) {
			r.rows[i].idle = replaced
		}
	}
}

// Objective is the last solve's cost at the LP's point. It is no bound.
func (p Probe) Objective() float64 { return p.r.lp.Objective() }

// Trial is one child in strong branching.
type Trial struct {
	Column int32 // an auxiliary variable that is a column
	Within interval.Interval
	Pivots int     // at most
	Enough float64 // see node.Space.EnoughFor
	Step   string  // for the reason
}

// Try solves a child's LP, and leaves the LP as it was. The estimate of the LP's cost is not proven.
// The bound on the child's cost is, but it is -Inf unless the LP's cost reaches Enough.
func (p Probe) Try(trial Trial) (estimate, bound float64) {
	r, n := p.r, p.r.node
	r.meter.Run.LPSolves.Add(1)
	estimate, proven := r.lp.SolveChild(int(n.Auxiliaries[trial.Column].Column), trial.Within, trial.Pivots, trial.Enough)
	if bound = n.Goal.Round(n.Goal.FromCost(proven.Value())); bound > math.Inf(-1) {
		n.RecordTrial(trial.Column, trial.Within, bound, r.cite(proven, proof.Duality, trial.Step))
	}
	return estimate, bound
}
