package driver

import (
	"context"
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// A conflict is a set of constraints that no design meets, and an irreducible one is known as an IIS. It is found by the deletion
// filter (Chinneck and Dravnieks, 1991): a constraint is dropped if the rest are still proved infeasible. Groups are tried before
// single constraints (Guieu and Chinneck, 1999). Only a proof drops anything, so what is left is a conflict whenever the filter stops.

// Conflict is a set of constraints that is proved to have no design within the variables' domains and the sharing.
type Conflict struct {
	Constraints []Constraint
	Irreducible bool // without any one of them the rest have a design
}

// Constraint is a constraint of a block, or a coupling if Block is -1. Both count from 0.
type Constraint struct{ Block, Index int }

// A trial may take about twice the work of the proof that the whole problem is infeasible, and at least leastTrial.
const (
	leastTrial  = 100 * work.Millisecond
	trialPerLP  = work.Millisecond / 2
	wholeTrials = 20 // all trials together may take this many times as much
)

// filter is the deletion filter.
type filter struct {
	*job
	trial int64 // the effort of one
}

// FindConflict explains a proof of infeasibility, of which it needs the cause and the work.
// It returns nil if it could not narrow the problem down at all.
func FindConflict(ctx context.Context, problem *model.Problem, config Config, proof Answer) *Conflict {
	if EmptyDomain(problem) != "" {
		return &Conflict{Irreducible: true}
	}
	j, cancel := newJob(ctx, problem, config)
	defer cancel()
	f := filter{j, max(leastTrial, trialPerLP*proof.LPSolves)}
	var all []Constraint
	for b, block := range problem.Blocks {
		for i := range block.Constraints {
			all = append(all, Constraint{b, i})
		}
	}
	for i := range problem.Couplings {
		all = append(all, Constraint{-1, i})
	}
	// The trials leave the limits on parts out, and those may be the cause.
	if len(problem.Parts) > 0 && f.try(all) != infeasible {
		return nil
	}
	suspects := slices.DeleteFunc(slices.Clone(all), func(c Constraint) bool { return proof.Cause != infeasibleAlone(c.Block+1) })
	if len(suspects) == 0 || f.try(suspects) != infeasible {
		suspects = all
	}
	kept, isIrreducible := f.narrow(f.narrowByName(suspects))
	// If nothing was dropped, no trial has proved the conflict yet, and the verdict may be another solver's word.
	if len(kept) == len(all) && (!isIrreducible && len(all) <= FewConstraints || f.try(all) != infeasible) {
		return nil
	}
	return &Conflict{Constraints: kept, Irreducible: isIrreducible}
}

// verdict is the outcome of a trial.
type verdict uint8

const (
	undecided  verdict = iota
	feasible           // a design was found
	infeasible         // proved
)

// FewConstraints is how many constraints a reader takes in one by one.
const FewConstraints = 20

// narrowByName tries to drop each of a large family's constraints from all its blocks at once.
func (f filter) narrowByName(kept []Constraint) []Constraint {
	name := func(c Constraint) string {
		if c.Block < 0 {
			return "coupling " + f.problem.Couplings[c.Index].Name
		}
		return f.problem.Blocks[c.Block].Constraints[c.Index].Name
	}
	names := lists.Distinct(lists.Map(kept, name), func(text string) string { return text })
	if len(kept) <= FewConstraints || len(names) > FewConstraints {
		return kept
	}
	for _, spare := range names {
		rest := slices.DeleteFunc(slices.Clone(kept), func(c Constraint) bool { return name(c) == spare })
		if !f.run.Stopped() && f.try(rest) == infeasible {
			kept = rest
		}
	}
	return kept
}

// narrow tries to drop all members, then halves, quarters and so on down to single ones.
func (f filter) narrow(kept []Constraint) (_ []Constraint, isIrreducible bool) {
	for group := len(kept); len(kept) > 0; group = (min(group, len(kept)) + 1) / 2 {
		isIrreducible = true
		for first := 0; first < len(kept); {
			if f.run.Stopped() || f.run.Effort() > wholeTrials*f.trial {
				return kept, false
			}
			rest := slices.Concat(kept[:first], kept[min(first+group, len(kept)):])
			if status := f.try(rest); status == infeasible {
				kept = rest
			} else {
				first, isIrreducible = first+group, isIrreducible && status == feasible
			}
		}
		if group == 1 {
			return kept, isIrreducible
		}
	}
	return kept, true
}

// try asks whether the members of a set of constraints have a design.
func (f filter) try(members []Constraint) verdict {
	var found Finding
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
	case found.Design != nil:
		return feasible
	case isDone && math.IsInf(found.Bound, 1):
		return infeasible
	}
	return undecided
}

// restricted returns the question whether the members have a design. It has only the blocks that they read, or all
// for no members. The objective is 0, so any design answers it, but the problem's own must still be defined.
func restricted(problem *model.Problem, members []Constraint) *model.Problem {
	part, places := &model.Problem{}, map[int]int{}
	place := func(b int) int {
		if _, isKnown := places[b]; !isKnown {
			places[b], part.Blocks = len(part.Blocks), append(part.Blocks, withoutAims(problem.Blocks[b]))
		}
		return places[b]
	}
	for _, m := range members {
		if m.Block >= 0 {
			at := place(m.Block)
			part.Blocks[at].Constraints = append(part.Blocks[at].Constraints, problem.Blocks[m.Block].Constraints[m.Index])
			continue
		}
		coupling := problem.Couplings[m.Index]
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
