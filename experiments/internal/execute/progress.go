package execute

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/solvers"
)

// progress shows how far a sweep is: as a bar on a terminal, and elsewhere as a line now and then.
type progress struct {
	mutex   sync.Mutex
	log     io.Writer
	bar     *progressbar.ProgressBar // nil off a terminal
	total   int
	jobs    int
	pending map[*task.Keyed]bool
	paces   map[solvers.Method]pace
	stop    func()
}

// pace is what a method's finished runs took.
type pace struct{ seconds, blocks float64 }

func startProgress(log io.Writer, p plan, jobs int) *progress {
	s := &progress{log: log, total: len(p.share), jobs: jobs, stop: func() {},
		pending: map[*task.Keyed]bool{}, paces: map[solvers.Method]pace{}}
	if log == nil || len(p.missing) == 0 {
		s.log = io.Discard
		return s
	}
	for _, t := range p.share {
		s.pending[t] = true
		if t.Run != nil {
			s.finish(t)
		}
	}
	interval := 15 * time.Second
	if file, ok := log.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		interval = 250 * time.Millisecond
		// The library's own forecast would take stored runs for fast ones.
		s.bar = progressbar.NewOptions(s.total, progressbar.OptionSetWriter(log), progressbar.OptionSetWidth(30),
			progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionClearOnFinish())
	}
	quit, ended := make(chan struct{}), make(chan struct{})
	s.stop = func() { close(quit); <-ended }
	go func() {
		defer close(ended)
		for tick := time.Tick(interval); ; {
			select {
			case <-tick:
				s.draw()
			case <-quit:
				if s.bar != nil {
					_ = s.bar.Clear()
				}
				return
			}
		}
	}()
	return s
}

// finish notes that a task has ended, with a run or without.
func (s *progress) finish(t *task.Keyed) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	delete(s.pending, t)
	if t.Run != nil {
		sum := s.paces[t.Settings.Method]
		s.paces[t.Settings.Method] = pace{sum.seconds + t.Run.Result.Seconds, sum.blocks + float64(t.Problem.Blocks)}
	}
}

// logf prints a line without tearing the bar.
func (s *progress) logf(format string, args ...any) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.bar != nil {
		_ = s.bar.Clear()
	}
	_, _ = fmt.Fprintf(s.log, format+"\n", args...)
}

func (s *progress) draw() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	done, left := s.total-len(s.pending), "time left not known yet"
	if seconds, known := s.secondsLeft(); known {
		left = fmt.Sprintf("about %v left", time.Duration(min(seconds+1, 1e9))*time.Second)
	}
	if s.bar == nil {
		_, _ = fmt.Fprintf(s.log, "%d of %d runs, %s\n", done, s.total, left)
		return
	}
	s.bar.Describe(left)
	_ = s.bar.Set(done)
}

// secondsLeft expects of each task its method's time per block so far, within its time limit.
// A method that has not run yet is given its limit, or else the others' pace.
func (s *progress) secondsLeft() (seconds float64, known bool) {
	var overall pace
	for _, sum := range s.paces {
		overall = pace{overall.seconds + sum.seconds, overall.blocks + sum.blocks}
	}
	for t := range s.pending {
		limit := t.Settings.TimeLimit.Seconds()
		sum, measured := s.paces[t.Settings.Method]
		switch {
		case !measured && limit > 0:
			seconds += limit
			continue
		case overall.blocks == 0:
			return 0, false
		case !measured:
			sum = overall
		}
		expected := sum.seconds / sum.blocks * float64(t.Problem.Blocks)
		if limit > 0 {
			expected = min(expected, limit)
		}
		seconds += expected
	}
	return seconds / float64(s.jobs), true
}
