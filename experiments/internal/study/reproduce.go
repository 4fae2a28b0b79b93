package study

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/execute"
	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
)

// rivalMargin is how much longer than its rival a baseline may run, so that a baseline which hits its limit has clearly lost.
const rivalMargin = 1.1

// progress is how far a study has got. Its tasks run one after another.
type progress struct {
	Study
	runs []*record.Run // one for each task that is done; nil where it crashed or was left out
	busy bool
}

// ending is what a task came to.
type ending struct {
	*progress
	summary execute.Summary
	err     error
}

// Reproduce runs the studies, up to the runner's Jobs at once, and gives each run its study's name.
// The earlier studies go first, so the longest should. It repeats nothing that the folder holds.
func Reproduce(ctx context.Context, r execute.Runner, studies []Study) (total execute.Summary, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	all := lists.Map(studies, func(s Study) *progress { return &progress{Study: s} })
	endings, running := make(chan ending), 0
	for {
		for _, p := range all {
			if err != nil || running >= max(1, r.Jobs) {
				break
			}
			if t, ready := p.next(all); ready {
				p.busy, running = true, running+1
				go func() { endings <- p.run(ctx, r, t) }()
			}
		}
		if running == 0 {
			return total, err
		}
		e := <-endings
		total.Add(e.summary)
		if e.busy, running = false, running-1; e.err != nil {
			err = cmp.Or(err, e.err)
			cancel()
			continue
		}
		run := e.summary.Runs[0]
		if e.runs = append(e.runs, run); run == nil {
			r.Logf("%s, %s: no result", e.Name, e.Tasks[len(e.runs)-1].Problem.Name)
		} else if e.summary.Ran > 0 {
			r.Logf("%s, %s: %s after %s s", e.Name, run.Problem.Name, strings.ReplaceAll(string(run.Result.Status), "_", " "), numfmt.Digits(run.Seconds(), 2))
		}
	}
}

// next returns the study's next task with its time limit, unless it has none or must wait.
func (p *progress) next(all []*progress) (t task.Task, ready bool) {
	if p.busy || len(p.runs) == len(p.Tasks) {
		return t, false
	}
	t = p.Tasks[len(p.runs)]
	rivalTime, known := p.rivalTime(all, t.Problem)
	if !known {
		return t, false
	}
	if p.untilLimit && slices.ContainsFunc(p.runs, func(run *record.Run) bool { return run != nil && record.ClockCut(run) }) {
		if t.Settings.TimeLimit = p.thenLimit; max(rivalTime, p.thenLimit) == 0 {
			p.runs = append(p.runs, nil)
			return p.next(all)
		}
	}
	t.Settings.TimeLimit = max(t.Settings.TimeLimit, rivalTime)
	return t, true
}

// rivalTime is the least that the study gets for a problem: 0 if no rival solves it, and not known until the rival has.
// It comes from the stored run, so a resumed reproduction sets the same limit.
func (p *progress) rivalTime(all []*progress, problem *task.Problem) (limit time.Duration, known bool) {
	for _, rival := range all {
		i := slices.IndexFunc(rival.Tasks, func(t task.Task) bool { return t.Problem.Fingerprint == problem.Fingerprint })
		switch {
		case rival.Name != p.rival || i < 0:
		case i >= len(rival.runs):
			return 0, false
		case rival.runs[i] != nil:
			return time.Duration(math.Ceil(rivalMargin*rival.runs[i].Seconds())) * time.Second, true
		}
	}
	return 0, true
}

// run solves a task, and then breaks its ties if the study has any.
func (p *progress) run(ctx context.Context, r execute.Runner, t task.Task) ending {
	r.Name, r.Log = paper.StudyPrefix+p.Name, nil // progress bars would overwrite each other
	summary, err := r.Run(ctx, []task.Task{t})
	if err != nil || p.ties == "" || summary.Runs[0] == nil {
		return ending{p, summary, err}
	}
	ties, err := p.tieBreak(summary.Runs[0].Path)
	if err == nil {
		var more execute.Summary
		r.Name += paper.TiesSuffix
		more, err = r.Run(ctx, ties)
		summary.Add(more)
	}
	return ending{p, summary, err}
}
