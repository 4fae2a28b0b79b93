package nodelp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/lp/safe"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// citation is the proof.Premises of the bound that was cited last.
type citation struct {
	relaxation *Relaxation
	bound      safe.Bound
}

// cite returns the reason of a step that rests on a bound of this LP. Its premises can be read until the next solve.
func (r *Relaxation) cite(bound safe.Bound, rule proof.Rule, step string) proof.Reason {
	r.cited = citation{r, bound}
	return proof.Reason{Rule: rule, Step: step, Premises: &r.cited}
}

// Premises returns the rows with their multipliers. The columns' bounds are the node's box, and are not listed.
func (c *citation) Premises() []proof.Premise {
	var premises []proof.Premise
	r := c.relaxation
	for row, weight := range c.bound.Multipliers() {
		premises = append(premises, proof.Premise{
			Row:    r.node.ProofRow(relax.Inequality{Entries: r.lp.Row(row), Within: r.lp.Bounds(row)}),
			Weight: weight,
			Why:    r.rows[row-len(r.bounds)].reason(),
		})
	}
	return premises
}

// reason says why the row holds. Its subject is the form's auxiliary variable, the relax.Cut, or what the separator gave.
func (s *rowSource) reason() proof.Reason {
	switch {
	case s.form != 0:
		return proof.Reason{Rule: proof.Given, Step: "a form's range", Subject: s.form}
	case s.fixed != nil:
		why := s.fixed.why
		why.Note = s.note
		return why
	}
	return proof.Reason{Rule: proof.Envelope, Step: "cut", Subject: s.Cut, Note: s.note}
}

// RecordLeak tells the recorder of the last solve's multipliers, if that minimised sign times a variable and unbounded columns spoiled
// its bound. The row claims nothing by itself. A later step by the rule proof.Leaks rests on its premises.
func (p Probe) RecordLeak(aux int32, sign float64, step string) {
	if n := p.r.node; n.Recorded() && math.IsInf(n.Range(aux).Scale(sign).Lo, -1) {
		row := relax.Inequality{Entries: []lp.Entry{{Column: n.Auxiliaries[aux].Column, Value: sign}}, Within: interval.Entire}
		n.RecordRow(row, p.r.cite(p.r.lp.Proof(), proof.Leaks, step))
	}
}
