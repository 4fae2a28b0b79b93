package driver

import (
	"fmt"

	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

// Audit is the outcome of checking a solve's steps against Config.Witness.
type Audit struct {
	Checks int64
	Alarm  string // the first step that lost the design, and how; empty if none did
}

// The audit forgives a step that misses the witness by rounding, or by what the witness's own miss of a constraint explains.
const (
	roundingSlack = 1e-9
	slackPerMiss  = 100
)

// newWitness checks that the design is feasible. It returns nil, which turns the audit off, for no design.
func newWitness(problem *model.Problem, design model.Design) (*family.Witness, error) {
	if design == nil {
		return nil, nil
	}
	if _, err := problem.Evaluate(design); err != nil {
		return nil, fmt.Errorf("the witness is no feasible design: %w", err)
	}
	merged := problem.Merge()
	x := merged.Join(design)
	miss := merged.Block.Miss(x, merged.Block.Graph.Eval(x, nil))
	return &family.Witness{Audit: &witness.Audit{Slack: max(roundingSlack, slackPerMiss*miss)}, Design: design}, nil
}

// witnessOf is the part of the job's witness that lies in a component.
func (j *job) witnessOf(component model.Component) *family.Witness {
	if j.witness == nil {
		return nil
	}
	return &family.Witness{Audit: j.witness.Audit, Design: partOf(j.witness.Design, component)}
}

func partOf(design model.Design, component model.Component) model.Design {
	if design == nil {
		return nil
	}
	part := make(model.Design, len(component.Places))
	for i, place := range component.Places {
		part[i] = design[place]
	}
	return part
}

// auditOf reports the audit, after a last check of the final bound; nil if the audit is off.
func (j *job) auditOf(found Finding) *Audit {
	if j.witness == nil {
		return nil
	}
	objective, _ := j.problem.Evaluate(j.witness.Design)
	cost := j.problem.Sense() * objective
	j.witness.Check(found.Bound <= cost+j.witness.Slack*max(1, cost, -cost), "the final bound", "it is %g, and the design costs %g", found.Bound, cost)
	return &Audit{Checks: j.witness.Checks(), Alarm: j.witness.Alarm()}
}
