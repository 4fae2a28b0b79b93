package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/quasisep/quasisep/solvers"
)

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
	gap := "-"
	if p.Objective != nil && p.Bound != nil && *p.Objective != 0 {
		gap = fmt.Sprintf("%.3g %%", 100*math.Abs((*p.Objective-*p.Bound) / *p.Objective))
	}
	l.write(fmt.Sprintf("%.1f s  best %s  bound %s  gap %s  nodes %d  LPs %d",
		p.Elapsed.Seconds(), numberOr(p.Objective, "-"), numberOr(p.Bound, "-"), gap, p.Nodes, p.LPSolves))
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
