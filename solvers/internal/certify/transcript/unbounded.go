package transcript

import (
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A reduced cost that is zero only up to rounding makes the bound infinite if its column has no range. Package lp/safe then
// encloses multipliers that cancel it exactly, by Gaussian elimination in intervals. The certificate does the same with sums
// whose weights cancel a term. Those weights may have either sign, so each row of the LP is first made an equation: its
// left side is named as a term, whose range is the row's.

// equation says that a term is a sum of columns.
type equation struct {
	row     script.Row
	columns map[int32]float64 // their coefficients in the row, roughly
	weight  float64           // of the row in the LP's sum
}

// noiseShare is the share of its parts' size below which a coefficient is taken for rounding.
const noiseShare = 1e-9

// addUpExactly is addUp for a sum that must cancel the unbounded columns of the box.
func (t *Transcript) addUpExactly(to *script.Script, premises []proof.Premise, of objective, box relax.Box) script.Row {
	var equations []*equation
	switch {
	case of.cost:
		equations = append(equations, t.costEquation(to, 1))
	case of.sign != 0 && t.system.Auxiliaries[of.aux].Parts != nil:
		equations = append(equations, t.formEquation(to, of.aux, of.sign))
	}
	for _, premise := range premises {
		weight := -premise.Weight.Mid()
		switch form, isForm := premise.Why.Subject.(int32); {
		case weight == 0:
		case isForm:
			equations = append(equations, t.formEquation(to, form, weight))
		case premise.Why.Rule == proof.Cutoff:
			equations = append(equations, t.costEquation(to, weight))
		default:
			if c := t.cited(premise.Why); c != nil {
				equations = append(equations, t.cutEquation(to, c, weight))
			}
		}
	}
	var sum script.Sum
	total, size := map[int32]float64{}, map[int32]float64{}
	for _, e := range equations {
		sum.Add(e.weight, e.row)
		for aux, coefficient := range e.columns {
			total[aux], size[aux] = total[aux]+e.weight*coefficient, size[aux]+math.Abs(e.weight*coefficient)
		}
	}
	for _, aux := range slices.Sorted(maps.Keys(total)) {
		if !box[aux].Bounded() && aux != of.aux && math.Abs(total[aux]) <= noiseShare*size[aux] && !isHarmless(-total[aux], size[aux], box[aux]) {
			equations = t.eliminate(to, &sum, equations, aux)
		}
	}
	return to.Sum(sum)
}

// isHarmless reports whether a reduced cost, though small beside the size of its parts, surely points to an end that its column has.
// To cancel such a column as well could use up the last equation, and leave nothing of the sum.
func isHarmless(reducedCost, size float64, within interval.Interval) bool {
	const sureShare = 1e-12 // far more than the other eliminations move it
	return math.Abs(reducedCost) > sureShare*size && !math.IsInf(within.Scale(reducedCost).Lo, -1)
}

// eliminate cancels a column in the sum by the equation that counts most for it there, and in the other equations, which it returns.
func (t *Transcript) eliminate(to *script.Script, sum *script.Sum, equations []*equation, aux int32) []*equation {
	best, most := -1, 0.0
	for i, e := range equations {
		if worth := math.Abs(e.weight * e.columns[aux]); worth > most {
			best, most = i, worth
		}
	}
	if best < 0 {
		return equations
	}
	pivot, column := equations[best], t.system.Meanings[aux]
	sum.Cancel(column, pivot.row)
	equations = slices.Delete(equations, best, best+1)
	for _, e := range equations {
		coefficient, has := e.columns[aux]
		if !has {
			continue
		}
		var reduced script.Sum
		reduced.Add(1, e.row)
		reduced.Cancel(column, pivot.row)
		e.row = to.Sum(reduced)
		for other, value := range pivot.columns {
			change := coefficient / pivot.columns[aux] * value
			if e.columns[other] -= change; math.Abs(e.columns[other]) <= noiseShare*math.Abs(change) {
				e.columns[other] = 0
			}
		}
		delete(e.columns, aux)
	}
	return equations
}

// inColumns finishes an equation whose sum has the auxiliary variables that were added since the last reset.
func (t *Transcript) inColumns(to *script.Script, sum script.Sum, weight float64) *equation {
	t.openForms(&sum)
	e := &equation{row: to.Sum(sum), columns: map[int32]float64{}, weight: weight}
	for _, aux := range t.system.Columns {
		if t.touched[aux] {
			e.columns[aux] = t.coefficients[aux]
		}
	}
	return e
}

func (t *Transcript) equationOf(to *script.Script, row script.Row, parts []relax.Part, weight float64) *equation {
	t.reset()
	var sum script.Sum
	sum.Add(1, row)
	for _, part := range parts {
		t.add(part.Aux, -part.Factor.Mid())
	}
	return t.inColumns(to, sum, weight)
}

func (t *Transcript) costEquation(to *script.Script, weight float64) *equation {
	return t.equationOf(to, t.cost.Row, t.cost.Parts, weight)
}

func (t *Transcript) formEquation(to *script.Script, form int32, weight float64) *equation {
	return t.equationOf(to, t.system.Definitions[form], t.system.Auxiliaries[form].Parts, weight)
}

// cutEquation names the left side of a cut, and gives it the cut's range.
func (t *Transcript) cutEquation(to *script.Script, c *cut, weight float64) *equation {
	var weights []float64
	var terms []*script.Term
	var parts []relax.Part
	for _, term := range c.terms {
		weights, terms = append(weights, term.weight), append(terms, term.Of)
		parts = append(parts, relax.Part{Aux: term.Aux, Factor: term.Scale.Mul(interval.Point(term.weight))})
	}
	side := script.Identity(t.terms.Linear(weights, terms))
	var limited, linked script.Sum
	limited.Add(1, side)
	limited.Add(c.orientation, c.row)
	to.Narrow(to.Sum(limited))
	linked.Add(1, side)
	for _, term := range c.terms {
		linked.Cancel(term.Of, term.Link)
	}
	return t.equationOf(to, to.Sum(linked), parts, weight)
}
