package solvers

import (
	"context"

	"github.com/quasisep/quasisep/solvers/internal/driver"
	"github.com/quasisep/quasisep/solvers/internal/local/sensitivity"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Explanation says what holds a design where it is, or why there is none.
type Explanation struct {
	// Active are the blocks' inequalities that have no room left.
	Active []Entry `json:"active,omitempty"`
	// AtLower and AtUpper are the variables at a bound. Fixed and binary ones, which always are, are left out.
	AtLower []Entry `json:"at_lower,omitempty"`
	AtUpper []Entry `json:"at_upper,omitempty"`

	// Worth is what easing each of those limits would gain, where that is anything.
	Worth []Worth `json:"worth,omitempty"`

	Couplings []Coupling `json:"couplings,omitempty"`
	Conflict  *Conflict  `json:"conflict,omitempty"` // of an infeasible problem, if one was found
}

// Entry is a constraint or a variable.
type Entry struct {
	Name string `json:"name"`
	// Block counts from 1. It is 0 for a coupling, and in an .nl file, whose names stand for themselves.
	Block int `json:"block,omitempty"`
}

// Coupling is the state of a coupling Left <= Right, or Left == Right, at a design.
type Coupling struct {
	Name   string  `json:"name"`
	Left   float64 `json:"left"`
	Right  float64 `json:"right"`
	Equal  bool    `json:"equal,omitempty"`
	Active bool    `json:"active"`
	// Gain is the rate at which the objective improves as Right rises: a Lagrange multiplier, and so a local estimate
	// for small changes with the discrete choices fixed. It is nil where the design has no multipliers,
	// and for an active coupling that only discrete choices move, of which a slope says nothing.
	Gain *float64 `json:"gain"`
}

// Explain looks into a result of the problem. It takes a few seconds at most. Its work is counted, so it repeats, unless
// the search for a conflict meets its limit of time.
// It returns ctx's error if ctx ends before there is anything to say.
func Explain(ctx context.Context, problem *Problem, result Result) (Explanation, error) {
	if result.Status == Infeasible {
		return Explanation{Conflict: problem.conflict(ctx, result)}, nil
	}
	if result.Objective == nil || result.Status == Unbounded {
		return Explanation{}, nil
	}
	design, err := problem.designOf(result.Blocks)
	if err != nil {
		return Explanation{}, err
	}
	return unlessEnded(ctx, func() (Explanation, error) {
		explanation := problem.limitsReached(design)
		explanation.Couplings, explanation.Worth = problem.gainsAt(ctx, design)
		return explanation, nil
	})
}

// entries collects names, each once: both sides of a range have one name, and so have the copies in a divided .nl file.
type entries struct {
	numbered bool
	seen     map[Entry]bool
	list     []Entry
}

func (p *Problem) newEntries() *entries { return &entries{numbered: !p.fromNL, seen: map[Entry]bool{}} }

// of takes a block counted from 0, or -1 for none.
func (e *entries) of(name string, block int) Entry {
	if !e.numbered {
		return Entry{Name: name}
	}
	return Entry{Name: name, Block: block + 1}
}

func (e *entries) add(name string, block int) {
	entry := e.of(name, block)
	if !e.seen[entry] {
		e.seen[entry], e.list = true, append(e.list, entry)
	}
}

func (p *Problem) limitsReached(design model.Design) Explanation {
	active, atLower, atUpper := p.newEntries(), p.newEntries(), p.newEntries()
	for b, block := range p.model.Blocks {
		point := sensitivity.At(block, design[b])
		for _, c := range block.Constraints {
			if !c.Equal && point.Active(c) {
				active.add(c.Name, b)
			}
		}
		for v, variable := range block.Variables {
			isBinary := variable.Integer && variable.Lower == 0 && variable.Upper == 1
			switch lower, upper := point.AtBounds(v); {
			case isBinary || variable.IsRow || lower == upper:
			case lower:
				atLower.add(variable.Name, b)
			default:
				atUpper.add(variable.Name, b)
			}
		}
	}
	return Explanation{Active: active.list, AtLower: atLower.list, AtUpper: atUpper.list}
}

func (p *Problem) gainsAt(ctx context.Context, design model.Design) (couplings []Coupling, worth []Worth) {
	problem := p.model.Fix(p.model.PlatformOf(design))
	if len(problem.Couplings) == 0 && p.Variables() > mostWeighed {
		return nil, nil
	}
	merged := problem.Merge()
	point := sensitivity.At(merged.Block, merged.Join(design))
	gains := driver.GainsNear(ctx, problem, design, merged.Block, merged.Join)
	first := len(merged.Block.Constraints) - len(problem.Couplings) // Merge puts the couplings last
	for k, c := range merged.Block.Constraints[first:] {
		coupling := Coupling{Name: c.Name, Left: point.Value(c.Left), Right: point.Value(c.Right), Equal: c.Equal, Active: point.Active(c)}
		if gains != nil && (point.Moves(c) || !coupling.Active) {
			coupling.Gain, coupling.Active = finite(gains[first+k]), coupling.Active || gains[first+k] != 0
		}
		couplings = append(couplings, coupling)
	}
	if gains != nil {
		worth = p.worthAt(merged, point, design, gains)
	}
	return couplings, worth
}
