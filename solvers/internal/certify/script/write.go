package script

import (
	"bufio"
	"io"
	"strconv"
)

// Write writes a whole certificate as plain text. It names each term before the first step that needs it.
func (s *Script) Write(to io.Writer) error {
	w := writer{out: bufio.NewWriterSize(to, 1<<16)}
	w.line = append(w.line, "quasisep certificate 1"...)
	w.endLine()
	w.steps(s.steps)
	w.line = append(w.line, "done"...)
	w.endLine()
	for _, t := range w.named {
		t.name = 0
	}
	return w.out.Flush()
}

type writer struct {
	out   *bufio.Writer // keeps its first error for Flush
	line  []byte
	named []*Term
	rows  int
}

func (w *writer) endLine() {
	_, _ = w.out.Write(append(w.line, '\n'))
	w.line = w.line[:0]
}

func (w *writer) steps(steps []*Step) {
	for _, step := range steps {
		switch step.word {
		case "":
			w.steps(step.body)
		case supposeWord:
			rows := w.rows
			w.step(step)
			w.steps(step.body)
			w.line, w.rows = append(w.line, "end"...), rows
			w.endLine()
		default:
			w.step(step)
		}
	}
}

func (w *writer) step(step *Step) {
	for _, f := range step.fields {
		if f.term != nil && f.term.Serial != 0 {
			w.name(f.term)
		}
	}
	w.line = append(w.line, step.word...)
	for _, f := range step.fields {
		w.field(f)
	}
	w.endLine()
	if step.makeRow {
		w.rows++
		step.place = w.rows
	}
}

func (w *writer) field(f field) {
	switch w.line = append(w.line, ' '); {
	case f.step != nil:
		w.line = strconv.AppendInt(append(w.line, 'r'), int64(f.step.place), 10)
	case f.term == nil:
		w.line = strconv.AppendFloat(w.line, f.number, 'g', -1, 64)
	case f.term.Serial == 0:
		w.line = append(w.line, f.term.Op...)
	default:
		w.line = strconv.AppendInt(append(w.line, 't'), int64(f.term.name), 10)
	}
}

// name writes the lines that name a term and its operands, unless they have names.
func (w *writer) name(t *Term) {
	if t.name != 0 {
		return
	}
	for _, arg := range t.Args {
		w.name(arg)
	}
	w.line = append(append(w.line, "term "...), t.Op...)
	switch t.Op {
	case Number:
		w.field(field{number: t.Number})
	case Variable:
		w.line = append(append(strconv.AppendInt(append(w.line, ' '), int64(t.Block), 10), ' '), t.Domain.Name...)
	}
	for i, arg := range t.Args {
		if t.Op == Linear {
			w.field(field{number: t.Weights[i]})
		}
		w.field(field{term: arg})
	}
	w.endLine()
	w.named = append(w.named, t)
	t.name = len(w.named)
}
