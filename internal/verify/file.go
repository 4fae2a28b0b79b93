package verify

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/quasisep/quasisep/internal/verify/problem"
)

const firstLine = "quasisep certificate 1"

// A file gives the lines of a certificate, and the fields of the present one.
type file struct {
	packed     countingReader
	unpacked   int64 // bytes so far
	lines      *bufio.Scanner
	lineNumber int
	rest       string // the fields that are left of the line
}

type countingReader struct {
	io.Reader
	bytes int64
}

func (r *countingReader) Read(buffer []byte) (int, error) {
	n, err := r.Reader.Read(buffer)
	r.bytes += int64(n)
	return n, err
}

// open reads up to the first step.
func (f *file) open(certificate io.Reader) {
	f.packed.Reader = certificate
	text, err := gzip.NewReader(&f.packed)
	if err != nil {
		reject("a certificate is compressed by gzip, and this file is not (%v)", err)
	}
	f.lines = bufio.NewScanner(text)
	f.lines.Buffer(nil, maxLine)
	f.lines.Split(wholeLines)
	if !f.nextLine() || f.rest != firstLine {
		reject("expected %q, but found %.40q", firstLine, f.rest)
	}
}

// wholeLines splits at line feeds. Unlike bufio.ScanLines it keeps a carriage return, and
// does not take a line that is cut short.
func wholeLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if line, _, whole := bytes.Cut(data, []byte("\n")); whole {
		return len(line) + 1, line, nil
	}
	if atEOF && len(data) > 0 {
		return 0, nil, io.ErrUnexpectedEOF
	}
	return 0, nil, nil
}

// nextLine reports whether there is another line.
func (f *file) nextLine() bool {
	f.lineNumber++
	if !f.lines.Scan() {
		switch err := f.lines.Err(); {
		case errors.Is(err, bufio.ErrTooLong):
			reject("the line is longer than %d MB", maxLine>>20)
		case errors.Is(err, io.ErrUnexpectedEOF):
			reject("the file is cut short")
		case err != nil:
			reject("the file cannot be read: %v", err)
		}
		return false
	}
	f.rest = f.lines.Text()
	f.unpacked += int64(len(f.rest)) + 1
	f.checkUnpackedSize()
	if !utf8.ValidString(f.rest) {
		reject("the line is not UTF-8")
	}
	return true
}

// nextStep goes to the next line that is not a comment.
func (f *file) nextStep() {
	for f.nextLine() {
		switch {
		case strings.HasPrefix(f.rest, "#"):
		case strings.HasSuffix(f.rest, " "):
			reject("the line ends with a space")
		default:
			return
		}
	}
	reject("the file ends before `done`")
}

// close reads to the end, where gzip keeps its checksum.
func (f *file) close() {
	if f.nextLine() {
		reject("there is a line after `done`")
	}
}

// more reports whether the line has more fields.
func (f *file) more() bool { return f.rest != "" }

func (f *file) field() (field string) {
	if field, f.rest, _ = strings.Cut(f.rest, " "); field == "" {
		reject("a field is missing")
	}
	return field
}

// accept takes the next field if it is the given word.
func (f *file) accept(word string) bool {
	field, rest, _ := strings.Cut(f.rest, " ")
	if field == word {
		f.rest = rest
	}
	return field == word
}

// atTerm reports whether the next field is meant as the name of a term.
func (f *file) atTerm() bool { return strings.HasPrefix(f.rest, "t") }

func (f *file) number() float64 {
	x, err := problem.ParseNumber(f.field())
	if err != nil {
		reject("%v", err)
	}
	return x
}

// place takes the name of one of count things, such as t1 or r1, and returns its place from 0.
func (f *file) place(kind string, count int) int {
	field := f.field()
	digits, ok := strings.CutPrefix(field, kind[:1])
	n, err := strconv.ParseUint(digits, 10, 31)
	if !ok || err != nil || n < 1 || int(n) > count {
		reject("%.40q is not the name of a %s", field, kind)
	}
	return int(n) - 1
}
