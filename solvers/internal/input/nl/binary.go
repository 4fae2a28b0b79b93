package nl

import (
	"encoding/binary"
	"math"
	"strconv"
)

// A binary file has the header of a text file. After it come the same letters and numbers in the same order,
// without line ends: a letter is a byte, a whole number has four bytes, and any other number eight.

// startBinary switches to binary reading, in the byte order that the header's count of arithmetic names.
func (l *lines) startBinary(arithmetic int) {
	const unstated, littleEndian, bigEndian = 0, 1, 2
	switch arithmetic {
	case unstated, littleEndian:
		l.order = binary.LittleEndian
	case bigEndian:
		l.order = binary.BigEndian
	default:
		l.refuse("the binary number format " + strconv.Itoa(arithmetic))
	}
}

// take returns the next bytes, or zeros if the file ends before them.
func (l *lines) take(size int) []byte {
	if len(l.rest) < size {
		l.fail("the file ends within a segment; it may be cut off")
	}
	if l.err != nil {
		return make([]byte, size)
	}
	taken := l.rest[:size]
	l.rest = l.rest[size:]
	return []byte(taken)
}

func (l *lines) binaryWhole() int { return int(int32(l.order.Uint32(l.take(4)))) }

func (l *lines) binaryReal() float64 { return math.Float64frombits(l.order.Uint64(l.take(8))) }

// word reads a name, which in a binary file follows its length.
func (l *lines) word() string {
	if l.order == nil {
		return l.field()
	}
	return string(l.take(l.count()))
}

// digit reads a number below limit that even a binary file writes as a character.
func (l *lines) digit(what string, limit int) int {
	if l.order == nil {
		return l.index(what, limit)
	}
	return l.within(int(l.letter())-'0', what, limit)
}

// constant reads the number after an expression's letter: n for any, l for a long whole one, s for a short one.
func (l *lines) constant(letter byte) float64 {
	switch {
	case l.order == nil || letter == 'n':
		return l.finite()
	case letter == 's':
		return float64(int16(l.order.Uint16(l.take(2))))
	}
	return float64(l.binaryWhole())
}

// hint reads a number that the problem does not depend on as a rule, and so takes anything else for NaN.
func (l *lines) hint(isWhole bool) float64 {
	switch {
	case l.order == nil:
		return l.orNaN()
	case isWhole:
		return float64(l.binaryWhole())
	}
	return l.binaryReal()
}
