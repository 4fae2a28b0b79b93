// Package certify writes the proof of a solve as a certificate (docs/certificate.md).
//
// It proves afterwards. The first solve races, restarts and lowers its cutoff, and a Plan keeps only its outline. Then each
// block is searched again, against a fixed target and by steps that a certificate can state. The packages below do that:
//
//   - script: the terms and steps, and their text
//   - derive: a block as a system, with the steps that justify it
//   - transcript: a search of such a system as steps
//
// The problem is taken as the checker reads it, and not as the solver does. Nothing here is trusted: Prove returns a
// certificate only after the checker has accepted it.
package certify

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/certify/derive"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Solve is what the first solve found. Like every search, it minimises: a cost is the objective times the problem's sense.
type Solve struct {
	Problem *model.Problem
	Plan    *Plan
	Design  model.Design // or nil
	Bound   float64      // that it proved; +Inf for an infeasible problem
	Limit   float64      // the bound to certify, which must be a little below that, or be +Inf too
	Effort  int64        // that it took
	// Columns names the variables of an .nl file in the file's order, as the blocks of Problem name them.
	Columns []string
}

const (
	// The proof may take effortFactor times the first solve's effort, and spareEffort more.
	effortFactor, spareEffort = 10, 1000 * work.Millisecond
	// spentShare is how much of what a sum of bounds has to spare is shared out among them.
	spentShare = 0.9
	// marginShare is how much of its share a search keeps between its target and what the checker supposes.
	// That makes up for the last digits in which the two differ.
	marginShare = 0.1
)

type prover struct {
	terms   *script.Terms
	problem *problem
	solve   Solve
	ctx     context.Context
	run     *work.Run
	budget  int64 // the run's effort at which it gives up
}

// exhausted returns why the prover must give up, or nil.
func (p *prover) exhausted() error {
	if p.run.Effort() >= p.budget {
		return errEffort
	}
	return context.Cause(p.ctx)
}

// renewBudget lets another way to the proof have a budget of its own.
func (p *prover) renewBudget() {
	p.budget = p.run.Effort() + effortFactor*p.solve.Effort + spareEffort
}

// prove returns the steps of the whole certificate.
func (p *prover) prove() (*script.Script, error) {
	steps, components := &script.Script{}, p.components()
	p.renewBudget()
	if math.IsInf(p.solve.Limit, 1) {
		for _, c := range components {
			if c.infeasible >= 0 && !p.problem.fromNL {
				c = &component{blocks: []int{c.infeasible}}
			} else if len(components) > 1 && !math.IsInf(c.bound, 1) {
				continue
			}
			return steps, p.refuteComponent(steps, c, math.Inf(1), 0)
		}
		return steps, p.refuteComponent(steps, p.whole(), math.Inf(1), 0)
	}
	spare := -p.solve.Limit
	for _, c := range components {
		spare += c.bound
	}
	sum := p.problem.objectiveRow()
	for _, c := range components {
		limit, share := p.solve.Limit, min(spare, p.solve.Bound-p.solve.Limit)
		if len(components) > 1 {
			share = spentShare * spare / float64(len(components))
			limit = c.bound - share
		}
		var refutation script.Script
		if err := p.refuteComponent(&refutation, c, limit, marginShare*share); err != nil {
			return nil, err
		}
		steps.Above(p.costOf(c), limit, &refutation)
		sum.Add(-p.solve.Problem.Sense(), script.Identity(p.costOf(c)))
	}
	steps.Narrow(steps.Sum(sum))
	return steps, nil
}

// components returns those of the first solve, if their bounds add up to more than the limit, and else the problem as one.
func (p *prover) components() []*component {
	var components []*component
	blocks, total := 0, 0.0
	for _, first := range slices.Sorted(maps.Keys(p.solve.Plan.components)) {
		c := p.solve.Plan.components[first]
		components, blocks, total = append(components, c), blocks+len(c.blocks), total+c.bound
	}
	usable := math.IsInf(p.solve.Limit, 1) || total > p.solve.Limit && total < math.Inf(1)
	if p.problem.fromNL || blocks != len(p.problem.Blocks) || !usable {
		return []*component{p.whole()}
	}
	return components
}

func (p *prover) whole() *component {
	c := &component{bound: p.solve.Bound, infeasible: -1}
	for b := range p.problem.Blocks {
		c.blocks = append(c.blocks, b)
	}
	return c
}

// costOf is the term of a component's cost.
func (p *prover) costOf(c *component) *script.Term {
	objectives := make([]*script.Term, len(c.blocks))
	for i, b := range c.blocks {
		objectives[i] = p.problem.Blocks[b].Objective
	}
	return p.terms.Linear(slices.Repeat([]float64{p.solve.Problem.Sense()}, len(objectives)), objectives)
}

var errSymmetry = errors.New("the search used that some blocks are identical, for which a certificate has no rule, and it does not close without that")

// refuteComponent appends a contradiction for a component whose cost is supposed to be at most the limit.
// It follows the divided search if that has proved as much, and else searches the component undivided.
func (p *prover) refuteComponent(to *script.Script, c *component, limit, margin float64) error {
	var divided error
	if c.root != nil && c.root.usesSymmetry() {
		divided = errSymmetry
	}
	if c.root != nil && c.root.reaches(limit) {
		var steps script.Script
		if divided = p.refuteLinked(&steps, c, p.costOf(c), limit); divided == nil {
			to.Include(&steps)
			return nil
		}
		p.renewBudget()
	}
	block, q := p.problem.merged(c.blocks), &question{prices: []float64{1}, target: limit + margin, hint: script.Estimates{}, effort: p.solve.Effort}
	cost := p.costOf(c)
	block.Outputs, q.cost = []derive.Output{{Term: cost, Locks: relax.UpLock}}, p.terms.Scaled(1, cost)
	for b, x := range p.solve.Design {
		if p.problem.fromNL || slices.Contains(c.blocks, b) {
			p.estimate(q.hint, b, x)
		}
	}
	analysed := p.analyse(block, derive.Facts{}.With(cost, interval.AtMost(q.target)))
	to.Include(&analysed.analysis.Steps)
	to.Narrow(script.Identity(q.cost))
	err := p.refute(to, analysed, q)
	if err != nil && p.ctx.Err() == nil && divided != nil && !errors.Is(divided, errMismatch) {
		return divided
	}
	return err
}

// estimate notes the values of the variables of one of the solver's blocks. There may be none.
func (p *prover) estimate(hint script.Estimates, block int, x []float64) {
	named := p.problem.Blocks[min(block, len(p.problem.Blocks)-1)].Variables
	for i, value := range x {
		if t := named[p.solve.Problem.Blocks[block].Variables[i].Name]; t != nil {
			hint[t] = value
		}
	}
}
