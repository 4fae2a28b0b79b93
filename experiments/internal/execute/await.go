package execute

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/slurm"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/lists"
)

const (
	firstPause   = 250 * time.Millisecond // between two looks at the queue; it grows, to spare the controller
	longestPause = 20 * time.Second
	mostFailures = 40 // looks in a row, which outlasts a controller that is away for some minutes

	// An NFS client may trust what it knows of a folder for a minute (the mount option acdirmax).
	longestLag = 75 * time.Second
)

// await returns when every job of this name has ended, and their runs can be seen. The id is the array's, if it is known.
func (r Runner) await(ctx context.Context, name, id string, p plan) error {
	pause, failures, shown := firstPause, 0, ""
	for {
		select {
		case <-ctx.Done():
			return errors.Join(context.Cause(ctx), slurm.Cancel(name))
		case <-time.After(pause):
			pause = min(longestPause, pause+pause/10)
		}
		queue, err := slurm.Look(ctx, name)
		if err != nil {
			if failures++; failures > mostFailures {
				return fmt.Errorf("%w; the jobs may still run, and the same command waits for them again", err)
			}
			continue
		}
		failures = 0
		if queue.Unfinished() == 0 {
			if queue = queue.Of(id); queue.CutShort() {
				r.Logf("Slurm ended jobs early: %s", queue)
				return nil
			}
			return r.awaitFiles(ctx, p)
		}
		if state := fmt.Sprintf("%d of %d runs; jobs: %s", len(p.share)-len(r.collect(p)), len(p.share), queue.Of(id)); state != shown {
			r.Logf("%s", state)
			shown = state
		}
	}
}

// awaitFiles waits until each task has a run or a crash note. Jobs that did all their work
// have written one or the other, but a network file system may show it late.
func (r Runner) awaitFiles(ctx context.Context, p plan) error {
	crashed := func(t *task.Keyed) bool { return store.Folder{Dir: r.Dir}.HasCrashed(t.Task) }
	for waited := time.Duration(0); waited < longestLag && !lists.All(r.collect(p), crashed); waited += time.Second {
		if waited == 0 {
			r.Logf("the jobs have ended, but some of their runs cannot be seen yet; waiting up to %v for the file system", longestLag)
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(time.Second):
		}
	}
	return nil
}
