package external

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// listener takes a solver's output. It keeps both ends of it, and reports the rows of SCIP's table of progress as they come.
type listener struct {
	job   job
	start time.Time

	mutex      sync.Mutex
	head, tail []byte
	unfinished []byte   // the line that is being written
	columns    []string // of SCIP's table, once its heading has been seen
	progress   Progress
}

// keptBytes of each end hold a solver's banner, and SCIP's statistics.
const keptBytes = 64 << 10

func (l *listener) Write(data []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.head = append(l.head, data[:min(len(data), keptBytes-len(l.head))]...)
	if l.tail = append(l.tail, data...); len(l.tail) > 2*keptBytes {
		l.tail = l.tail[:copy(l.tail, l.tail[len(l.tail)-keptBytes:])]
	}
	for piece := range bytes.Lines(data) {
		if len(l.unfinished) < keptBytes {
			l.unfinished = append(l.unfinished, piece...)
		}
		if bytes.HasSuffix(piece, []byte("\n")) {
			l.readRow(string(l.unfinished))
			l.unfinished = l.unfinished[:0]
		}
	}
	return len(data), nil
}

func (l *listener) readRow(line string) {
	cells := strings.Split(line, "|")
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	if slices.Contains(cells, "dualbound") && slices.Contains(cells, "primalbound") {
		l.columns = cells
		return
	}
	if len(cells) != len(l.columns) {
		return
	}
	for i, cell := range cells {
		value, err := strconv.ParseFloat(cell, 64)
		switch {
		case err != nil || !(math.Abs(value) < infinite):
		case l.columns[i] == "node":
			l.progress.Nodes = int64(value)
		case l.columns[i] == "primalbound":
			l.progress.Objective = &value
		case l.columns[i] == "dualbound" && !l.job.mistrusted:
			l.progress.Bound = new(loosened(value, scipRowDigits, l.job.maximize))
		}
	}
	l.report()
}

// tick reports the time with what was last heard.
func (l *listener) tick() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.report()
}

func (l *listener) report() {
	if l.job.Report != nil {
		l.progress.Elapsed = time.Since(l.start)
		l.job.Report(l.progress)
	}
}

// tickUntil makes the time pass for whoever watches, until the returned function is called.
func (l *listener) tickUntil() (stop func()) {
	const interval = 200 * time.Millisecond
	done := make(chan struct{})
	var ticking sync.WaitGroup
	ticking.Go(func() {
		for ticks := time.Tick(interval); ; {
			select {
			case <-ticks:
				l.tick()
			case <-done:
				return
			}
		}
	})
	return func() {
		close(done)
		ticking.Wait()
	}
}

// The significant digits of the bounds that solvers print.
const (
	scipRowDigits = 7
	couenneDigits = 6
)

// loosened returns a bound that holds whichever way the printed one was rounded to so many digits.
func loosened(printed float64, digits int, maximize bool) float64 {
	if printed == 0 {
		return 0
	}
	half := math.Pow10(int(math.Floor(math.Log10(math.Abs(printed))))+1-digits) / 2
	if maximize {
		return printed + half
	}
	return printed - half
}

func (l *listener) lastLines() string {
	const most = 3
	lines := strings.FieldsFunc(string(l.tail), func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) == 0 {
		return ""
	}
	return "\nits output ended: " + printable(strings.Join(lines[max(0, len(lines)-most):], " | "))
}

// scipComplaint is how SCIP passes over an option, and solves on without it.
var scipComplaint = regexp.MustCompile(`(?i)(?:unknown parameter|invalid (?:parameter )?value <[^>\n]*> for \S+ parameter) <([^>\n]*)>`)

// refusedOption returns the solver's complaint about one of the request's options, if it has one.
func (l *listener) refusedOption() string {
	for _, match := range scipComplaint.FindAllStringSubmatch(string(l.head), -1) {
		if l.job.hasOption(match[1]) {
			return printable(match[0])
		}
	}
	return ""
}
