package transcript

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/propagate"
)

// An LP's multipliers y give  objective = Σ y·cut + Σ y·form + reduced costs·columns.  The checker adds up the cuts, which are
// rows in terms. Links take those terms to auxiliary variables, and definitions take the forms to columns, but for the share
// of each form that has a multiplier. Narrowing the row that is left gives the bound, the contradiction or the reduced-cost fixing.

// objective is what an LP minimised: the cost, sign times an auxiliary variable, or nothing, as in a Farkas proof.
type objective struct {
	cost bool
	aux  int32
	sign float64
}

// addUp appends the sum of an LP's premises, and returns its row.
func (t *Transcript) addUp(to *script.Script, premises []proof.Premise, of objective, box relax.Box) script.Row {
	if slices.ContainsFunc(premises, func(p proof.Premise) bool { return !p.Weight.IsPoint() }) {
		return t.addUpExactly(to, premises, of, box)
	}
	t.reset()
	clear(t.cancelled)
	var sum, links script.Sum
	costWeight := 0.0
	if t.kept[of.aux] = of.sign; of.cost {
		costWeight = 1
	}
	for _, premise := range premises {
		weight := premise.Weight.Mid()
		switch form, isForm := premise.Why.Subject.(int32); {
		case weight == 0:
		case isForm:
			t.kept[form] -= weight
		case premise.Why.Rule == proof.Cutoff:
			costWeight -= weight
		default:
			t.addCut(&sum, &links, premise.Why, weight)
		}
	}
	sum.Append(links)
	if costWeight != 0 {
		sum.Add(costWeight, t.cost.Row)
		for _, part := range t.cost.Parts {
			t.add(part.Aux, -costWeight*part.Factor.Mid())
		}
	}
	t.openForms(&sum)
	if sum.Empty() {
		return script.Row{}
	}
	return to.Sum(sum)
}

func (t *Transcript) reset() {
	clear(t.coefficients)
	clear(t.kept)
	clear(t.touched)
}

// cited returns the cut behind a premise, with its steps; or nil if no rule states it.
func (t *Transcript) cited(why proof.Reason) *cut {
	var c *cut
	if why.Note != nil {
		c, _ = (*why.Note).(*cut)
	}
	if c == nil {
		t.refuse(why)
		return nil
	}
	t.state(c)
	return c
}

func (t *Transcript) addCut(sum, links *script.Sum, why proof.Reason, weight float64) {
	c := t.cited(why)
	if c == nil {
		return
	}
	sum.Add(weight*c.orientation, c.row)
	for _, term := range c.terms {
		t.add(term.Aux, weight*term.weight*term.Scale.Mid())
		if !term.Link.None() && !t.cancelled[term.Of] {
			t.cancelled[term.Of] = true
			links.Cancel(term.Of, term.Link)
		}
	}
}

// openForms puts each form's parts in its place, but for the share that is to be kept.
func (t *Transcript) openForms(sum *script.Sum) {
	for aux := len(t.coefficients) - 1; aux > 0; aux-- {
		opened, parts := t.coefficients[aux]-t.kept[aux], t.system.Auxiliaries[aux].Parts
		switch {
		case parts == nil || opened == 0 && !t.touched[aux]:
			continue
		case t.kept[aux] == 0:
			sum.Cancel(t.system.Meanings[aux], t.system.Definitions[aux])
		case opened != 0:
			sum.Add(-opened, t.system.Definitions[aux])
		}
		for _, part := range parts {
			t.add(part.Aux, opened*part.Factor.Mid())
		}
	}
}

// add adds to an auxiliary variable's coefficient. The checker's may not be zero even where this one cancels.
func (t *Transcript) add(aux int32, coefficient float64) {
	t.coefficients[aux] += coefficient
	t.touched[aux] = true
}

// tightenByLP restates OBBT, reduced-cost fixing and strong branching.
func (n *node) tightenByLP(aux int32, within interval.Interval, why proof.Reason) {
	n.propagation.Interrupt()
	switch {
	case why.Rule == proof.Probing: // its trials have said all
	case why.Rule == proof.Leaks:
		n.contract(aux)
	case why.Rule != proof.Duality:
		n.refuse(why)
	case why.Step == propagate.OBBTStep:
		premises := why.Premises.Premises()
		for _, sign := range signsOf(n.ranges[aux], within) {
			n.steps.Narrow(n.addUp(&n.steps, premises, objective{aux: aux, sign: sign}, n.ranges))
		}
	case !n.fixing:
		n.fixing = true
		n.steps.Narrow(n.addUp(&n.steps, why.Premises.Premises(), objective{cost: true}, n.ranges))
	}
}

// signsOf returns the sign of the variable whose minimum narrowed its range so. An empty range does not tell, and may come from a Farkas proof too.
func signsOf(before, after interval.Interval) []float64 {
	switch {
	case after.IsEmpty():
		return []float64{0, 1, -1}
	case after.Lo > before.Lo:
		return []float64{1}
	}
	return []float64{-1}
}

// leaks has the rows that bound unbounded columns in terms of each other, and the step that will contract some of them.
type leaks struct {
	terms []*script.Term
	rows  []script.Row
	set   []*script.Term
	place *script.Step
}

func (n *node) noteLeak(of proof.Term, why proof.Reason) {
	if n.leaks.place != nil {
		n.leaks = leaks{}
	}
	if row := n.addUp(&n.steps, why.Premises.Premises(), objective{aux: int32(of.Variable), sign: of.Value}, n.ranges); !row.None() {
		n.leaks.terms, n.leaks.rows = append(n.leaks.terms, n.system.Meanings[of.Variable]), append(n.leaks.rows, row)
	}
}

// contract adds a column to the set that is contracted.
func (n *node) contract(aux int32) {
	l := &n.leaks
	if l.place == nil {
		l.place = n.steps.Reserve()
	}
	l.set = append(l.set, n.system.Meanings[aux])
	var terms []*script.Term
	var rows []script.Row
	for i, term := range l.terms {
		if slices.Contains(l.set, term) {
			terms, rows = append(terms, term), append(rows, l.rows[i])
		}
	}
	var step script.Script
	step.Contract(terms, rows)
	l.place.Fill(&step)
}
