package platform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// family is the blocks with their coordinates: every quantity that some platform ties to another block.
// Those are the parts' variables, the copies of shared variables and the couplings' terms.
type family struct {
	problem     *model.Problem
	members     []*member
	coordinates []coordinate // member by member

	seats     [][]int // by part and user: the coordinate of the part's first variable; the others follow it
	shared    [][]int // by shared variable: the coordinates of its copies
	couplings []coupling

	subfamilies []*subfamily // that have been solved

	alone float64 // the sum of the members' least costs: a bound without the parts' costs

	// The coordinates' ranges, and so the cuts, hold for the designs whose blocks cost less than this in all.
	ceiling float64
}

// coordinate is an output of a member. Cuts are linear in its value, or in the logarithm of it.
type coordinate struct {
	model.Output
	member   int
	variable int               // of its block, or -1 for a coupling's term
	within   interval.Interval // of what the cuts are linear in
}

// coupling is constant + Σ sign·term <= 0, or == 0.
type coupling struct {
	terms  []term
	within interval.Interval // of the sum of the terms
}

type term struct {
	coordinate int
	sign       float64
}

// seat is a block's place in a part. A platform gives each seat a design.
type seat struct{ part, user int }

// unseated stands in a partial platform for a seat that has no design yet.
const unseated = -1

func newFamily(request Request) *family {
	problem := request.Problem
	f := &family{problem: problem, alone: -inf, ceiling: inf}
	for _, block := range problem.Blocks {
		own := *block // its graph may gain a node for a variable that nothing reads
		f.members = append(f.members, &member{block: &own, sense: problem.Sense(), least: -inf})
	}
	// The coordinates are numbered member by member, so the ties' references wait until all are known.
	coordinates := make([][]coordinate, len(f.members))
	references := make([][]*int, len(f.members))
	add := func(c coordinate, reference *int) {
		if block := f.members[c.member].block; c.variable >= 0 {
			block.Graph, c.Expr = block.Graph.WithVar(c.variable)
		}
		coordinates[c.member], references[c.member] = append(coordinates[c.member], c), append(references[c.member], reference)
	}
	logarithmic := func(copies []model.Copy) model.Output {
		return model.Output{Log: request.LogPrices && !slices.ContainsFunc(copies, func(c model.Copy) bool {
			return !(problem.Blocks[c.Block].Variables[c.Variable].Lower > 0)
		})}
	}
	for _, part := range problem.Parts {
		seats := make([]int, len(part.Users))
		for v := range part.Variables {
			copies := part.Copies(v)
			output := logarithmic(copies)
			for i, c := range copies {
				reference := new(int)
				if v == 0 {
					reference = &seats[i]
				}
				add(coordinate{Output: output, member: c.Block, variable: c.Variable}, reference)
			}
		}
		f.seats = append(f.seats, seats)
	}
	for _, group := range problem.Shared {
		places, output := make([]int, len(group.Copies)), logarithmic(group.Copies)
		for i, c := range group.Copies {
			add(coordinate{Output: output, member: c.Block, variable: c.Variable}, &places[i])
		}
		f.shared = append(f.shared, places)
	}
	for _, c := range problem.Couplings {
		terms := make([]term, len(c.Left.Terms)+len(c.Right.Terms))
		for i, t := range slices.Concat(c.Left.Terms, c.Right.Terms) {
			if terms[i].sign = 1; i >= len(c.Left.Terms) {
				terms[i].sign = -1
			}
			add(coordinate{Output: model.Output{Expr: t.Expr, Limited: true}, member: t.Block, variable: -1}, &terms[i].coordinate)
		}
		f.couplings = append(f.couplings, coupling{terms, allowedSum(c)})
	}
	for b, m := range f.members {
		m.first, m.outputs = len(f.coordinates), []model.Output{{Expr: m.block.Objective}}
		for k, c := range coordinates[b] {
			c.within, *references[b][k] = interval.Entire, len(f.coordinates)
			f.coordinates, m.outputs = append(f.coordinates, c), append(m.outputs, c.Output)
		}
		m.ranges = slices.Repeat([]interval.Interval{interval.Entire}, len(m.outputs))
		m.proved.width, m.guessed.width = m.width(), m.width()
		m.solver = spatial.New(m.block, m.outputs, request.Style)
	}
	return f
}

// allowedSum encloses the values that the coupling allows its left terms less its right ones.
func allowedSum(c model.Coupling) interval.Interval {
	within := c.Offset().Neg()
	if !c.Equal {
		within.Lo = -inf
	}
	return within
}

// allowed widens the coupling's range by the slack of its terms.
func (f *family) allowed(c coupling) interval.Interval {
	slack := 0.0
	for _, t := range c.terms {
		slack += model.TermSlack(f.coordinates[t.coordinate].within)
	}
	return c.within.Widen(slack)
}

// prepare encloses each member's cost and coordinates by propagation, and guesses its own optimum.
func (f *family) prepare(run *work.Run) {
	run.Each(len(f.members), func(b int) {
		if run.Stopped() {
			return
		}
		m := f.members[b]
		ranges := m.solver.Ranges(run)
		if slices.ContainsFunc(ranges, interval.Interval.IsEmpty) {
			m.least = inf
			return
		}
		m.least = max(m.least, ranges[0].Scale(m.sense).Lo)
		for k, within := range ranges[1:] {
			c := &f.coordinates[m.first+k]
			if c.within = within; c.Log {
				c.within = within.Log()
			}
		}
		if point, found := m.solver.Guess(run, m.priced(nil)); found {
			m.remember(point)
		}
	})
	f.addUpAlone()
}

func (f *family) addUpAlone() {
	f.alone = 0
	for _, m := range f.members {
		if m.least == inf {
			f.alone = inf
			return
		}
		f.alone = interval.AddDown(f.alone, m.least)
	}
}

// typicalCost is about the least that a design can cost, for tolerances while none is known.
func (f *family) typicalCost() float64 {
	cost := f.partsCost(f.emptyPlatform())
	for _, m := range f.members {
		if m.best.X != nil {
			cost += m.best.cost
		}
	}
	return cost
}

// emptyPlatform has no seat filled, except in the parts that can have only one design.
func (f *family) emptyPlatform() model.Platform {
	platform := make(model.Platform, len(f.problem.Parts))
	for k, part := range f.problem.Parts {
		if platform[k] = make([]int, len(part.Users)); part.Most > 1 {
			for i := range platform[k] {
				platform[k][i] = unseated
			}
		}
	}
	return platform
}

// partsCost is at most what the part designs cost on any platform that completes this one.
func (f *family) partsCost(platform model.Platform) float64 {
	cost := 0.0
	for k, part := range f.problem.Parts {
		cost = interval.AddDown(cost, interval.MulDown(part.Cost, float64(max(1, platform.Designs(k)))))
	}
	return cost
}

// designsOf is the least number of part designs of any platform that completes this one.
func designsOf(platform model.Platform) int {
	count := 0
	for k := range platform {
		count += max(1, platform.Designs(k))
	}
	return count
}

func clone(platform model.Platform) model.Platform {
	copied := make(model.Platform, len(platform))
	for k := range platform {
		copied[k] = slices.Clone(platform[k])
	}
	return copied
}
