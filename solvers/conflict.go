package solvers

import (
	"context"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/driver"
)

// Conflict is a set of constraints that is proved to have no design within the variables' domains and the sharing.
// Without constraints, the domains of the variables and of the expressions leave none.
type Conflict struct {
	Constraints []Entry `json:"constraints"`
	// Irreducible says that without any one of them the rest have a design. Otherwise some may be spare.
	Irreducible bool `json:"irreducible"`
	// ByName says that the conflict runs through too many blocks to list. Each name then stands once, without a block,
	// for that constraint in every block that has it.
	ByName bool `json:"by_name,omitempty"`
}

// conflictTime limits the search for a conflict, which a user who has the verdict already waits for.
const conflictTime = 1500 * time.Millisecond

// conflict returns nil if it could not narrow the problem down at all.
func (p *Problem) conflict(ctx context.Context, result Result) *Conflict {
	proof := driver.Answer{LPSolves: result.LPSolves}
	proof.Cause = result.Message
	found := driver.FindConflict(ctx, p.model, Settings{TimeLimit: conflictTime}.withDefaults().config(p), proof)
	if found == nil {
		return nil
	}
	names := p.newEntries()
	byName := names.numbered && len(found.Constraints) > driver.FewConstraints && found.Constraints[0].Block != found.Constraints[len(found.Constraints)-1].Block
	names.list, names.numbered = []Entry{}, names.numbered && !byName
	for _, c := range found.Constraints {
		if c.Block < 0 {
			names.add(p.model.Couplings[c.Index].Name, c.Block)
		} else {
			names.add(p.model.Blocks[c.Block].Constraints[c.Index].Name, c.Block)
		}
	}
	return &Conflict{Constraints: names.list, Irreducible: found.Irreducible && !byName, ByName: byName}
}
