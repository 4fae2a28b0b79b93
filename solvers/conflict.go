package solvers

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// Conflict is a set of constraints that is proved to have no design within the variables' domains and the sharing.
// Without constraints, the domains of the variables and of the expressions leave none.
type Conflict struct {
	Constraints []Entry `json:"constraints"`
	// Irreducible says that without any one of them the rest have a design. Otherwise some may be spare.
	Irreducible bool `json:"irreducible"`
}

// A trial may take about twice the work of the proof that the whole problem is infeasible, and at least leastTrial.
const (
	leastTrial  = 100 * work.Millisecond
	trialPerLP  = work.Millisecond / 2
	wholeTrials = 20 // all trials together may take this many times as much
)

// member is a constraint of a block, or a coupling if block is -1.
type member struct{ block, index int }

// filter is Chinneck's deletion filter, which drops groups before single constraints (Guieu and Chinneck, 1999).
// Only a proof drops anything, so what is left is a conflict whenever the filter stops.
type filter struct {
	*job
	trial int64 // the effort of one
}

// conflict returns nil if it could not narrow the problem down at all.
func (p *Problem) conflict(ctx context.Context, result Result) *Conflict {
	if emptyDomain(p.model) != "" {
		return &Conflict{Constraints: []Entry{}, Irreducible: true}
	}
	f := filter{newJob(ctx, p, Settings{Threads: 1}.withDefaults(), time.Now()), max(leastTrial, trialPerLP*result.LPSolves)}
	var all []member
	for b, block := range p.model.Blocks {
		for i := range block.Constraints {
			all = append(all, member{b, i})
		}
	}
	for i := range p.model.Couplings {
		all = append(all, member{-1, i})
	}
	// The trials leave the limits on parts out, and those may be the cause.
	if len(p.model.Parts) > 0 && f.try(all) != Infeasible {
		return nil
	}
	suspects := slices.DeleteFunc(slices.Clone(all), func(m member) bool { return result.Message != infeasibleAlone(m.block+1) })
	if len(suspects) == 0 || f.try(suspects) != Infeasible {
		suspects = all
	}
	kept, isIrreducible := f.narrow(suspects)
	if len(kept) == len(all) && !isIrreducible {
		return nil
	}
	names := p.newEntries()
	names.list = []Entry{}
	for _, m := range kept {
		if m.block < 0 {
			names.add(p.model.Couplings[m.index].Name, m.block)
		} else {
			names.add(p.model.Blocks[m.block].Constraints[m.index].Name, m.block)
		}
	}
	return &Conflict{Constraints: names.list, Irreducible: isIrreducible}
}

// narrow tries to drop all members, then halves, quarters and so on down to single ones.
func (f filter) narrow(kept []member) (_ []member, isIrreducible bool) {
	for group := len(kept); len(kept) > 0; group = (min(group, len(kept)) + 1) / 2 {
		isIrreducible = true
		for first := 0; first < len(kept); {
			if f.run.Stopped() || f.run.Effort() > wholeTrials*f.trial {
				return kept, false
			}
			rest := slices.Concat(kept[:first], kept[min(first+group, len(kept)):])
			if status := f.try(rest); status == Infeasible {
				kept = rest
			} else {
				first, isIrreducible = first+group, isIrreducible && status == Feasible
			}
		}
		if group == 1 {
			return kept, isIrreducible
		}
	}
	return kept, true
}

// try returns Infeasible for a proof that the members have no design, Feasible for a design, and else Unresolved.
func (f filter) try(members []member) Status {
	var found finding
	isDone := f.spendAtMost(f.trial, func(run *work.Run) {
		trial := f.another(restricted(f.problem, members))
		const nodeEffort = 200 // of copying one
		for _, block := range trial.problem.Blocks {
			run.Spend(nodeEffort * int64(len(block.Graph.Nodes)))
		}
		trial.run = run
		found = trial.decompose()
	})
	switch {
	case found.design != nil:
		return Feasible
	case isDone && math.IsInf(found.bound, 1):
		return Infeasible
	}
	return Unresolved
}

// restricted returns the question whether the members have a design. It has only the blocks that they read, or all
// for no members. The objective is 0, so any design answers it, but the problem's own must still be defined.
func restricted(problem *model.Problem, members []member) *model.Problem {
	part, places := &model.Problem{}, map[int]int{}
	place := func(b int) int {
		if _, isKnown := places[b]; !isKnown {
			places[b], part.Blocks = len(part.Blocks), append(part.Blocks, withoutAims(problem.Blocks[b]))
		}
		return places[b]
	}
	for _, m := range members {
		if m.block >= 0 {
			at := place(m.block)
			part.Blocks[at].Constraints = append(part.Blocks[at].Constraints, problem.Blocks[m.block].Constraints[m.index])
			continue
		}
		coupling := problem.Couplings[m.index]
		for _, side := range []*model.Side{&coupling.Left, &coupling.Right} {
			side.Terms = slices.Clone(side.Terms)
			for i := range side.Terms {
				side.Terms[i].Block = place(side.Terms[i].Block)
			}
		}
		part.Couplings = append(part.Couplings, coupling)
	}
	if len(part.Blocks) == 0 {
		for b := range problem.Blocks {
			place(b)
		}
	}
	for _, group := range problem.Shared {
		kept, domain := model.Shared{Name: group.Name}, problem.Domain(group)
		for _, c := range group.Copies {
			if at, isKept := places[c.Block]; isKept {
				variable := &part.Blocks[at].Variables[c.Variable]
				*variable, kept.Copies = variable.Common(domain), append(kept.Copies, model.Copy{Block: at, Variable: c.Variable})
			}
		}
		if len(kept.Copies) > 1 {
			part.Shared = append(part.Shared, kept)
		}
	}
	return part
}

// withoutAims returns the block without its constraints and with the objective 0. Its nodes keep their numbers.
func withoutAims(block *model.Block) *model.Block {
	bare := &model.Block{Graph: &expr.Graph{Nodes: slices.Clone(block.Graph.Nodes)}, Variables: slices.Clone(block.Variables), Required: slices.Clone(block.Required), OwnTolerance: block.OwnTolerance}
	bare.Objective = bare.Graph.Const(0)
	for _, term := range rewrite.NewWalker(block.Graph).Terms(block.Objective, func(expr.ID) bool { return true }) {
		if block.Graph.Nodes[term.Expr].Op.Arity() > 0 {
			bare.Required = append(bare.Required, term.Expr)
		}
	}
	return bare
}
