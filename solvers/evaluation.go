package solvers

import "math"

// Evaluation is the judgement of a given design.
type Evaluation struct {
	Feasible  bool     `json:"feasible"`
	Reason    string   `json:"reason,omitempty"` // the first one why it is not
	Objective *float64 `json:"objective"`        // nil where it is undefined
	Margins   []Margin `json:"margins"`
}

// Margin is the room that a design leaves in a constraint, in the constraint's own units. A variable outside
// its domain, and a shared one whose copies differ, have one too.
type Margin struct {
	Entry
	// Margin is negative where the constraint is violated, 0 where it is met within the tolerance, and nil where it has no value.
	// Of a chain such as a <= x <= b it is the smaller.
	Margin *float64 `json:"margin"`
	// Relative is the margin over the size of the larger side.
	Relative *float64 `json:"relative"`
}

// Judge evaluates a design, feasible or not. It returns an error only for one that lacks a value.
func (p *Problem) Judge(blocks []Block) (Evaluation, error) {
	design, err := p.designOf(blocks)
	if err != nil {
		return Evaluation{}, err
	}
	objective, margins := p.model.Margins(design)
	evaluation := Evaluation{Feasible: true, Objective: finite(objective), Margins: []Margin{}}
	if established, err := p.model.Evaluate(design); err == nil {
		evaluation.Objective = finite(established)
	} else {
		evaluation.Feasible, evaluation.Reason = false, err.Error()
	}
	names, places := p.newEntries(), map[Entry]int{}
	for _, m := range margins {
		margin := Margin{names.of(m.Name, m.Block), finite(m.Room), finite(m.Room / max(m.Scale, math.SmallestNonzeroFloat64))}
		place, known := places[margin.Entry]
		if !known {
			places[margin.Entry], evaluation.Margins = len(evaluation.Margins), append(evaluation.Margins, margin)
		} else if old := evaluation.Margins[place].Margin; old != nil && !(*old <= m.Room) {
			evaluation.Margins[place] = margin
		}
	}
	return evaluation, nil
}
