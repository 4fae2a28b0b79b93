package work

import (
	"context"
	"slices"
	"testing"
)

func TestATaskPausesAtTheSameEffortOnAnyNumberOfThreads(t *testing.T) {
	pauses := func(threads int) (efforts []int64) {
		task := New(t.Context(), threads).Start(func(run *Run) {
			for range 20 {
				run.Each(7, func(i int) { run.Spend(int64(i)) })
				run.Spend(5)
			}
		})
		for !task.Done() {
			task.Advance(40)
			efforts = append(efforts, task.Effort())
		}
		return efforts
	}
	one, four := pauses(1), pauses(4)
	if !slices.Equal(one, four) || len(one) < 10 || one[len(one)-1] != 20*(21+5) {
		t.Errorf("it pauses at %v on one thread, and at %v on four", one, four)
	}
}

func TestAnAbandonedTaskFindsItsRunStoppedAndLeavesItsParentRunning(t *testing.T) {
	parent, returned := New(t.Context(), 1), false
	task := parent.Start(func(run *Run) {
		for !run.Stopped() {
			run.LPSolves.Add(1)
			run.Spend(10)
		}
		returned = true
	})
	task.Advance(100)
	task.Abandon()
	if !returned || parent.Stopped() || parent.Effort() != 100 || parent.LPSolves.Load() != 10 {
		t.Errorf("returned: %v; the parent has spent %d on %d LPs", returned, parent.Effort(), parent.LPSolves.Load())
	}
}

func TestAPartStopsAtItsLimit(t *testing.T) {
	part := New(t.Context(), 1).Part(30)
	part.Spend(29)
	before := part.Stopped()
	if part.Spend(1); before || !part.Stopped() {
		t.Errorf("stopped before its limit: %v; at it: %v", before, part.Stopped())
	}
}

func TestAwaitLeavesAStepBehindWhenTheRunEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	run, done := New(ctx, 1), false
	if !run.Await(func() { done = true }) || !done {
		t.Error("it did not wait for a step of a run that goes on")
	}
	release := make(chan struct{})
	defer close(release)
	if run.Await(func() { cancel(); <-release }) {
		t.Error("it says that a step has finished which has not")
	}
}
