package problem

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// nlLines gives the fields of an .nl file. It keeps the first error, and from then on gives zeros.
type nlLines struct {
	rest   string   // the lines to come
	number int      // of the present line
	fields []string // those that are left of it
	err    error
}

// fail keeps err if it is the first.
func (l *nlLines) fail(err error) {
	if l.err == nil {
		l.err = err
	}
}

func (l *nlLines) nextLine() {
	if l.fields = nil; l.err != nil {
		return
	}
	line, rest, whole := strings.Cut(l.rest, "\n")
	if l.rest == "" || !whole && strings.TrimSpace(line) == "" {
		l.fail(errors.New("the file ends too early"))
	}
	line, _, _ = strings.Cut(line, "#")
	l.rest, l.fields = rest, strings.Fields(line)
	l.number++
}

func (l *nlLines) skipLines(n int) {
	for ; n > 0 && l.err == nil; n-- {
		l.nextLine()
	}
}

// nextLetter goes to the next line, and takes its first letter.
func (l *nlLines) nextLetter() byte {
	l.nextLine()
	if len(l.fields) == 0 {
		l.fail(errors.New("the line is empty"))
		return 0
	}
	letter := l.fields[0][0]
	if l.fields[0] = l.fields[0][1:]; l.fields[0] == "" {
		l.fields = l.fields[1:]
	}
	return letter
}

func (l *nlLines) nextField() string {
	if len(l.fields) == 0 {
		l.fail(errors.New("the line ends too early"))
		return ""
	}
	field := l.fields[0]
	l.fields = l.fields[1:]
	return field
}

// index takes a whole number from 0 up to, but not including, end.
func (l *nlLines) index(end int) int {
	field := l.nextField()
	n, err := strconv.Atoi(field)
	if err != nil || n < 0 || n >= end {
		l.fail(fmt.Errorf("expected a whole number from 0 to %d, but found %.40q", end-1, field))
		return 0
	}
	return n
}

// decimal takes a finite number.
func (l *nlLines) decimal() float64 {
	x, err := ParseNumber(l.nextField())
	l.fail(err)
	return x
}

// bound takes a finite number, or the infinity that stands for no bound.
func (l *nlLines) bound(none float64) float64 {
	if len(l.fields) > 0 {
		if x, err := strconv.ParseFloat(l.fields[0], 64); err == nil && x == none {
			l.nextField()
			return none
		}
	}
	return l.decimal()
}
