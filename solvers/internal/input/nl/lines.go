package nl

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
)

// lines reads a file's lines and their fields. After its first error it gives only zeros,
// so callers need check err only where they loop.
type lines struct {
	name      string
	rest      string
	line      string // what is left of the current line, without its comment
	number    int
	commented bool // a line so far had a comment
	err       error

	firstLetter byte
	isBinary    bool
	order       binary.ByteOrder // set once the header of a binary file is read
	size        int              // of the file
}

func newLines(name string, data []byte) (l lines, err error) {
	l = lines{name: name, isBinary: Detect(data) && strings.ContainsRune(binaryLetters, rune(data[0])), size: len(data)}
	if l.isBinary {
		l.rest = string(data)
		return l, nil
	}
	l.rest, err = textfile.Decode(name, data)
	return l, err
}

// more moves to the next line that is not blank, and reports whether there is one.
func (l *lines) more() bool {
	if l.order != nil {
		return l.rest != "" && l.err == nil
	}
	for l.line = ""; l.line == "" && l.rest != "" && l.err == nil; l.number++ {
		l.line, l.rest, _ = strings.Cut(l.rest, "\n")
		if at := strings.IndexByte(l.line, '#'); at >= 0 {
			l.line, l.commented = l.line[:at], true
		}
		l.line = strings.TrimSpace(l.line)
	}
	return l.line != ""
}

// next moves to a line that must exist.
func (l *lines) next(what string) {
	if l.endLine(); !l.more() {
		l.fail("the file ends where %s should follow; it may be cut off", what)
	}
}

func (l *lines) endLine() {
	if extra := l.field(); extra != "" {
		l.fail("unexpected %s at the end of the line", textfile.Quote(extra))
	}
}

// letter takes the character that starts the line.
func (l *lines) letter() byte {
	if l.order != nil {
		return l.take(1)[0]
	}
	if l.line == "" {
		return 0
	}
	first := l.line[0]
	l.line = l.line[1:]
	return first
}

func (l *lines) field() string {
	start := 0
	for start < len(l.line) && l.line[start] <= ' ' {
		start++
	}
	end := start
	for end < len(l.line) && l.line[end] > ' ' {
		end++
	}
	field := l.line[start:end]
	l.line = l.line[end:]
	return field
}

// index reads a whole number from 0 to below limit.
func (l *lines) index(what string, limit int) int {
	if l.order != nil {
		return l.within(l.binaryWhole(), what, limit)
	}
	field := l.field()
	value, err := strconv.Atoi(field)
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange):
		l.fail("expected %s, found %s", what, textfile.Quote(field))
	case err != nil || value < 0 || value >= limit:
		l.fail("%s is out of range for %s", textfile.Quote(field), what)
	default:
		return value
	}
	return 0
}

func (l *lines) within(value int, what string, limit int) int {
	if value < 0 || value >= limit {
		l.fail("%d is out of range for %s", value, what)
		return 0
	}
	return value
}

// count reads how many lines follow, which the rest of the file limits.
func (l *lines) count() int { return l.index("the number of entries that follow", len(l.rest)+1) }

// real reads a number that may be infinite.
func (l *lines) real() float64 {
	if l.order != nil {
		if value := l.binaryReal(); !math.IsNaN(value) {
			return value
		}
		l.fail("expected a number, found NaN")
		return 0
	}
	field := l.field()
	value, err := strconv.ParseFloat(field, 64)
	switch {
	case err != nil && textfile.HasDecimalComma(field):
		l.fail("%s is not a number: write a decimal point, not a decimal comma", textfile.Quote(field))
	case err != nil && !errors.Is(err, strconv.ErrRange) || math.IsNaN(value):
		l.fail("expected a number, found %s", textfile.Quote(field))
	default:
		return value
	}
	return 0
}

func (l *lines) finite() float64 {
	value := l.real()
	if math.IsInf(value, 0) {
		l.fail("only a bound may be infinite")
		return 0
	}
	return value
}

func (l *lines) fail(format string, args ...any) {
	switch {
	case l.err != nil:
	case l.order != nil:
		l.err = fmt.Errorf("%s: before byte %d: %s", l.name, l.size-len(l.rest), fmt.Sprintf(format, args...))
	default:
		l.err = fmt.Errorf("%s:%d: %s", l.name, max(1, l.number), fmt.Sprintf(format, args...))
	}
	l.line = ""
}

// failAt reports a line, or in a binary file a letter, that is not what was expected.
func (l *lines) failAt(expected, line string, letter byte) {
	if l.order != nil {
		line = string(rune(letter))
	}
	l.fail("expected %s, found %s", expected, textfile.Quote(line))
}

func (l *lines) refuse(what string) { l.fail("%s is not supported", what) }

// orNaN reads a number, and takes anything else for NaN.
func (l *lines) orNaN() float64 {
	value, err := strconv.ParseFloat(l.field(), 64)
	if err != nil {
		return math.NaN()
	}
	return value
}
