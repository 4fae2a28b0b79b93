package nl

import (
	"fmt"
	"math"
	"strings"
)

// header is the counts on a file's first ten lines.
type header struct {
	variables, rows, objectives int
	nonlinearRows               int
	nonlinear                   usage // variables that stand in nonlinear expressions
	nonlinearIntegers           usage // here, rows and objectives leave out those in both
	binaries, integers          int   // among the linear variables
	jacobian, gradient          int   // entries of the J and G segments
	defined                     int
	bare                        bool // it has no comment
}

// The first letters that AMPL's solver library allows. The last kind has operation codes of two bytes, and for h whole numbers of eight.
const (
	textLetters      = "gG"
	binaryLetters    = "bB" + shortCodeLetters
	shortCodeLetters = "zZhH"
)

// usage counts variables by where they stand.
type usage struct{ rows, objectives, both int }

func (l *lines) header() header {
	var h header
	size := len(l.rest)
	_, counts := l.frame()
	if strings.ContainsRune(shortCodeLetters, rune(l.firstLetter)) {
		l.refuse(fmt.Sprintf("the binary format %q, with short codes,", string(l.firstLetter)))
	}
	h.variables, h.rows, h.objectives = counts[0], counts[1], counts[2]
	switch {
	case counts[5] > 0:
		l.refuse("a logical constraint")
	case h.variables == 0:
		l.fail("the problem has no variables")
	case h.variables > size || h.rows > size || h.objectives > size:
		l.fail("the file is too short for so many variables and constraints; it may be cut off")
	case h.variables > MaxEntries || h.rows > MaxEntries || h.objectives > MaxEntries:
		l.fail("the problem has more than the limit of %d million variables or constraints", MaxEntries/1_000_000)
	}
	h.nonlinearRows = l.counts(2)[0] // complementarity rows are known by their bounds
	l.counts(2)                      // network constraints are ordinary rows
	counts = l.counts(2)
	h.nonlinear = usage{counts[0], counts[1], counts[2]}
	arithmetic := l.counts(2)[2] // imported functions are refused where they are named
	counts = l.counts(2)
	h.binaries, h.integers, h.nonlinearIntegers = counts[0], counts[1], usage{counts[3], counts[4], counts[2]}
	counts = l.counts(2)
	h.jacobian, h.gradient = counts[0], counts[1]
	l.counts(2) // the lengths of names
	for _, count := range l.counts(5) {
		h.defined += min(count, MaxSize)
	}
	h.bare = !l.commented
	if l.isBinary {
		l.startBinary(arithmetic)
	}
	return h
}

// counts reads a line of the header. Numbers that it leaves out are 0.
func (l *lines) counts(least int) (counts [6]int) {
	l.next("the rest of the header")
	for i := range counts {
		if i < least || l.line != "" {
			counts[i] = l.index("a count of the header", math.MaxInt32)
		}
	}
	l.line = ""
	return counts
}
