package driver

import (
	"fmt"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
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

// newAudit checks that the witness is feasible. It returns nil, which turns the audit off, for no design.
func newAudit(problem *model.Problem, design model.Design) (*witness.Audit, error) {
	if design == nil {
		return nil, nil
	}
	if _, err := problem.Evaluate(design); err != nil {
		return nil, fmt.Errorf("the witness is no feasible design: %w", err)
	}
	merged := problem.Merge()
	x := merged.Join(design)
	miss := merged.Block.Miss(x, merged.Block.Graph.Eval(x, nil))
	return &witness.Audit{Slack: max(roundingSlack, slackPerMiss*miss)}, nil
}

// recorderOf returns the recorder of a component of the job's problem; nil if the job has none.
func (j *job) recorderOf(component model.Component) proof.Recorder {
	if j.recorder == nil {
		return nil
	}
	return proof.Enter(j.recorder, proof.Component(component.Places), "a component")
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
func (j *job) auditOf(audit *witness.Audit, found Finding) *Audit {
	if audit == nil {
		return nil
	}
	objective, _ := j.problem.Evaluate(j.Witness)
	cost := j.problem.Sense() * objective
	audit.Check(found.Bound <= cost+audit.Slack*max(1, cost, -cost), "the final bound", "it is %g, and the design costs %g", found.Bound, cost)
	return &Audit{Checks: audit.Checks(), Alarm: audit.Alarm()}
}
