package model

import "math"

// Margin is the room that a design leaves in a constraint: the right side less the left, and for an equation minus their distance.
// It is 0 for one that is missed within the tolerance, so it is negative exactly where the constraint is violated, and NaN where a side is undefined.
type Margin struct {
	Name        string
	Block       int // from 0; -1 for a coupling or a shared variable
	Room, Scale float64
}

// Margins returns the design's objective, whether it is feasible or not, and the margin of each constraint and coupling.
// A variable outside its domain, and a shared one whose copies differ, get a margin too.
func (p *Problem) Margins(design Design) (objective float64, margins []Margin) {
	add := func(name string, block int, left, right float64, equal bool, found answer) {
		room := -excessOf(left, right, equal)
		if found.verdict == Feasible {
			room = max(0, room)
		} else if room >= 0 { // float64 is misled here
			room = math.NaN()
		}
		margins = append(margins, Margin{name, block, room, max(math.Abs(left), math.Abs(right))})
	}
	at := make(appraisals, len(p.Blocks))
	for b, block := range p.Blocks {
		at[b] = block.appraise(design[b])
		objective += at[b].values[block.Objective]
		for v, variable := range block.Variables {
			if x := design[b][v]; !variable.Admits(x) && !variable.Range().IsEmpty() {
				add(variable.Name, b, x, variable.Nearest(x), true, answer{verdict: Infeasible})
			}
		}
		for _, c := range block.Constraints {
			add(c.Name, b, at[b].values[c.Left], at[b].values[c.Right], c.Equal, at[b].constraint(c, block.Tolerance()))
		}
	}
	for _, group := range p.Shared {
		least, most := math.Inf(1), math.Inf(-1)
		for _, c := range group.Copies {
			least, most = min(least, design[c.Block][c.Variable]), max(most, design[c.Block][c.Variable])
		}
		if least != most {
			add(group.Name, -1, least, most, true, answer{verdict: Infeasible})
		}
	}
	value := func(side Side) float64 {
		sum := side.Constant
		for _, term := range side.Terms {
			sum += at[term.Block].values[term.Expr]
		}
		return sum
	}
	for _, c := range p.Couplings {
		add(c.Name, -1, value(c.Left), value(c.Right), c.Equal, at.coupling(c, p.Tolerance()))
	}
	platform := p.PlatformOf(design)
	for k, part := range p.Parts {
		objective += p.Sense() * part.Cost * float64(platform.Designs(k))
	}
	return objective, margins
}
