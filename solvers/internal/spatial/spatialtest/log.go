package spatialtest

import (
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

// Log is what a Recorder has heard. Its audit follows any number of feasible points at once.
type Log struct {
	witness.Audit
	mutex sync.Mutex
	steps map[string]int
}

// NewLog returns a log, and the recorder of a block's solve that writes to it and audits the points.
func NewLog(points ...[]float64) (*Log, proof.Recorder) {
	const slack = 1e-9
	log := &Log{Audit: witness.Audit{Slack: slack}, steps: map[string]int{}}
	recorder := &tee{log: log}
	for _, x := range points {
		recorder.followers = append(recorder.followers, log.Follow(proof.Design{x}))
	}
	return log, recorder
}

// Count is how many changes, rows and sub-solves were given a reason with that step.
func (l *Log) Count(step string) int {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.steps[step]
}

// tee counts each step, and passes it on to the followers of the points that the node holds.
type tee struct {
	log       *Log
	followers []proof.Recorder
}

func (t *tee) tell(why proof.Reason, tell func(proof.Recorder)) {
	t.log.mutex.Lock()
	t.log.steps[why.Step]++
	t.log.mutex.Unlock()
	for _, follower := range t.followers {
		tell(follower)
	}
}

func (t *tee) adopt(follower proof.Recorder) {
	if follower != nil {
		t.followers = append(t.followers, follower)
	}
}

func (t *tee) Assume(cutoff float64) {
	t.tell(proof.Reason{}, func(r proof.Recorder) { r.Assume(cutoff) })
}

func (t *tee) Raise(bound float64, why proof.Reason) {
	t.tell(why, func(r proof.Recorder) { r.Raise(bound, why) })
}

func (t *tee) Tighten(variable int, within interval.Interval, why proof.Reason) {
	t.tell(why, func(r proof.Recorder) { r.Tighten(variable, within, why) })
}

func (t *tee) AddRow(row proof.Row, why proof.Reason) {
	t.tell(why, func(r proof.Recorder) { r.AddRow(row, why) })
}

func (t *tee) Split(regions []proof.Region, why proof.Reason) []proof.Recorder {
	tees, children := make([]tee, len(regions)), make([]proof.Recorder, len(regions))
	for i := range tees {
		tees[i].log, children[i] = t.log, &tees[i]
	}
	t.tell(why, func(r proof.Recorder) {
		for i, follower := range r.Split(regions, why) {
			tees[i].adopt(follower)
		}
	})
	return children
}

func (t *tee) Enter(region proof.Region, why proof.Reason) proof.Recorder {
	inner := &tee{log: t.log}
	t.tell(why, func(r proof.Recorder) { inner.adopt(r.Enter(region, why)) })
	return inner
}
