package relax

import "github.com/quasisep/quasisep/solvers/internal/base/interval"

// A fit has a few parameters and many relations, several for each datum. A split of one relation's
// argument mends that relation alone, whereas a split of a parameter narrows the arguments of all. So each
// branching score is passed back to the earlier auxiliary variables, in proportion to the width that each contributes
// (violation transfer; Tawarmalani and Sahinidis, 2004).

// relationsPerVariable is how many relations make it better to split the variables. A design model, whose
// relations each read other variables, has fewer.
const relationsPerVariable = 6

// unboundedWidth stands in for the width of a range without an end, so that widths can be added and compared.
const unboundedWidth = 1e100

// AttributeScores moves the branching scores of the auxiliary variables to the variables that make their ranges wide, if the
// system has few variables for its relations. It moves none to a range that is not divisible.
func (s *System) AttributeScores(scores []float64, box Box, divisible func(interval.Interval) bool) {
	if len(s.Relations) < relationsPerVariable*s.variableCount {
		return
	}
	var contributions []contribution
	for q := int32(len(scores) - 1); q > 0; q-- {
		if scores[q] == 0 {
			continue
		}
		contributions = s.contributions(contributions[:0], q, box, divisible)
		total := 0.0
		for _, c := range contributions {
			total += c.width
		}
		if total > 0 {
			for _, c := range contributions {
				scores[c.aux] += scores[q] * (c.width / total)
			}
			scores[q] = 0
		}
	}
}

// contribution is an earlier auxiliary variable, with the width that it gives to a later one.
type contribution struct {
	aux   int32
	width float64
}

func (s *System) contributions(contributions []contribution, q int32, box Box, divisible func(interval.Interval) bool) []contribution {
	add := func(of int32, slope float64) {
		if of != 0 && slope > 0 && divisible(box[of]) {
			contributions = append(contributions, contribution{of, min(slope*box[of].Width(), unboundedWidth)})
		}
	}
	aux := &s.Auxiliaries[q]
	for _, p := range aux.Parts {
		add(p.Aux, p.Factor.Magnitude())
	}
	r := &s.Relations[aux.Source.Relation]
	switch aux.Source.Kind {
	case CurveValue:
		add(r.X.Aux, 1)
		add(r.Z.Aux, r.Argument(box).Magnitude())
	case ProductValue:
		add(r.X.Aux, r.X.Scale.Mul(r.Z.Range(box)).Magnitude())
		add(r.Z.Aux, r.Z.Scale.Mul(r.X.Range(box)).Magnitude())
	case QuotientValue:
		add(r.Y.Aux, r.Y.Scale.Magnitude())
		add(r.Z.Aux, r.Z.Scale.Mul(r.X.Range(box)).Magnitude())
	}
	return contributions
}
