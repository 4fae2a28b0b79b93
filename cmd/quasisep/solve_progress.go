package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/solvers"
)

// progress shows a running solve.
type progress interface {
	show(solvers.Progress)
	// clear ends the display, before anything else is written.
	clear()
}

// newProgress returns a log if one is asked for, and else a line that shows only on a terminal.
func newProgress(asLog bool, w io.Writer) progress {
	if asLog {
		return &progressLog{out: w}
	}
	if line := newProgressLine(w); line != nil {
		return line
	}
	return nil
}

// progressLog prints a line for a new design, one now and then, and the last.
type progressLog struct {
	out           io.Writer
	latest, shown *solvers.Progress
}

// The time between two lines of a log. Without a new design it grows with the time spent, up to a limit.
const (
	afterNewDesign = 100 * time.Millisecond
	leastQuiet     = time.Second
	mostQuiet      = 30 * time.Second
)

func (l *progressLog) show(p solvers.Progress) {
	if l.latest = &p; l.shown == nil {
		l.print()
		return
	}
	pause := min(max(leastQuiet, p.Elapsed/10), mostQuiet)
	if numberOr(p.Objective, "") != numberOr(l.shown.Objective, "") {
		pause = afterNewDesign
	}
	if p.Elapsed-l.shown.Elapsed >= pause {
		l.print()
	}
}

func (l *progressLog) clear() {
	if l.latest != l.shown {
		l.print()
	}
}

func (l *progressLog) print() {
	const columns = "%9s %10s %15s %15s %11s\n"
	if l.shown == nil {
		_, _ = fmt.Fprintf(l.out, columns, "time", "nodes", "objective", "bound", "gap")
	}
	p := l.latest
	_, _ = fmt.Fprintf(l.out, columns, fmt.Sprintf("%.2f s", p.Elapsed.Seconds()), numfmt.Whole(p.Nodes), numberOr(p.Objective, "-"), numberOr(p.Bound, "-"), gapOf(*p))
	l.shown = p
}

func gapOf(p solvers.Progress) string {
	if p.Objective == nil || p.Bound == nil || *p.Objective == 0 {
		return "-"
	}
	return numfmt.Percent(math.Abs((*p.Objective - *p.Bound) / *p.Objective))
}

// progressLine is one line of a terminal that is written again and again.
type progressLine struct {
	out     io.Writer
	columns int
	shown   time.Duration // when it was last written
	width   int           // of what stands there
}

// newProgressLine returns nil unless w is a terminal.
func newProgressLine(w io.Writer) *progressLine {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	columns, _, err := term.GetSize(int(file.Fd()))
	if err != nil || columns < 2 {
		columns = 80
	}
	return &progressLine{out: w, columns: columns}
}

func (l *progressLine) show(p solvers.Progress) {
	if p.Elapsed-l.shown < 100*time.Millisecond {
		return
	}
	l.shown = p.Elapsed
	l.write(fmt.Sprintf("%.1f s  best %s  bound %s  gap %s  nodes %d  LPs %d",
		p.Elapsed.Seconds(), numberOr(p.Objective, "-"), numberOr(p.Bound, "-"), gapOf(p), p.Nodes, p.LPSolves))
}

func (l *progressLine) clear() {
	if l != nil && l.width > 0 {
		l.write("")
		_, _ = io.WriteString(l.out, "\r")
	}
}

// write pads with spaces, which every terminal understands, and never wraps.
func (l *progressLine) write(text string) {
	text = text[:min(len(text), l.columns-1)]
	_, _ = fmt.Fprintf(l.out, "\r%-*s", l.width, text)
	l.width = len(text)
}
