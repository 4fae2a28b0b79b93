package gate

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/experiments/internal/worker"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers"
)

// mostTurns is where a run that stays in doubt is left so.
const mostTurns = 30

// InTurns runs the tasks with two programs, each task with one right after the other, and compares them.
// A slow spell of the machine then hits both alike. Unless NoTime is set, a run whose time
// is in doubt gets more turns. The runs are stored in the new result folders old and new within dir.
func (g Gate) InTurns(ctx context.Context, oldProgram, newProgram string, tasks []task.Task, dir string, log io.Writer) (*Comparison, error) {
	t := turns{id: rand.Text(), problems: map[*task.Problem]*solvers.Problem{}}
	for i, side := range [][2]string{{"old", oldProgram}, {"new", newProgram}} {
		t.folders[i].Dir = filepath.Join(dir, side[0])
		if _, err := os.Stat(t.folders[i].Dir); err == nil {
			return nil, fmt.Errorf("%s exists already, and runs in turns cannot be resumed; choose another folder", t.folders[i].Dir)
		}
		var err error
		if t.programs[i], err = worker.FindProgram(ctx, side[1]); err != nil {
			return nil, err
		}
	}
	keys, repeats := lists.Group(tasks, func(t task.Task) string { t.Repeat = 1; return record.Identity(task.Blank(t)) })
	due := lists.Map(keys, func(key string) *contest {
		return &contest{task: repeats[key][0], asked: slices.Max(lists.Map(repeats[key], func(t task.Task) int { return t.Repeat }))}
	})
	for all, turn := due, 1; len(due) > 0; turn++ {
		if log != nil {
			_, _ = fmt.Fprintf(log, "turn %d: %s\n", turn, words.Counted(len(due), "run"))
		}
		for _, c := range due {
			if err := t.take(ctx, c, turn); err != nil {
				return nil, err
			}
		}
		due = g.stillDue(all, turn)
	}
	return g.Compare(t.folders[0].Dir, t.folders[1].Dir)
}

// contest is one task and its runs so far.
type contest struct {
	pair
	task    task.Task
	asked   int // the repeats that the experiment file asks for
	crashed bool
}

// stillDue returns the contests that need another turn.
func (g Gate) stillDue(all []*contest, turn int) []*contest {
	all = lists.Filter(all, func(c *contest) bool { return !c.crashed })
	timed := lists.Filter(lists.Map(all, func(c *contest) pair { return c.pair }), func(p pair) bool { return p.counted() && p.untimed() == "" })
	timings, _ := timeAll(timed, g.Time)
	return lists.Filter(all, func(c *contest) bool {
		inDoubt := turn < leastRepeats || timings[c.after[0]].verdict == cannotTell
		return turn < c.asked || !g.NoTime && c.counted() && inDoubt && len(c.after) < mostTurns
	})
}

// turns is the two sides of a comparison, the old one first.
type turns struct {
	id       string
	programs [2]*worker.Program
	folders  [2]store.Folder
	problems map[*task.Problem]*solvers.Problem // those that both folders hold
}

// take runs a task once on each side. The sides go first by turns, since the second finds warm caches.
func (t turns) take(ctx context.Context, c *contest, turn int) error {
	if err := t.prepare(c.task.Problem); err != nil {
		return err
	}
	c.task.Repeat = len(c.after) + 1
	for _, side := range []int{turn % 2, 1 - turn%2} {
		run, folder := task.Blank(c.task), t.folders[side]
		run.Version, run.Machine, run.Jobs, run.Command, run.Turns = t.programs[side].Version, record.ThisMachine(), 1, task.Command(c.task), t.id
		var err error
		run.Result, run.Usage, err = t.programs[side].Solve(ctx, folder.Dir, c.task)
		if cause, crashed := errors.AsType[*worker.Crash](err); crashed {
			c.crashed, err = true, folder.SaveCrash(run, cause.Reason, cause.Output)
		} else if err == nil {
			run.Verdict, run.Finished = record.Judge(t.problems[c.task.Problem].WithTolerance(run.Tolerance()), run.Result), time.Now().UTC()
			err = folder.Save(task.Digest(record.Identity(run)+run.Version), run)
			runs := [...]*[]*record.Run{&c.before, &c.after}[side]
			*runs = append(*runs, run)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// prepare copies a problem into both folders, once.
func (t turns) prepare(problem *task.Problem) (err error) {
	if t.problems[problem] != nil {
		return nil
	}
	for _, folder := range t.folders {
		if err := cmp.Or(folder.Create(), folder.SaveProblem(problem)); err != nil {
			return err
		}
	}
	t.problems[problem], err = task.OpenCopy(t.folders[0].Dir, problem.ProblemInfo)
	return err
}
