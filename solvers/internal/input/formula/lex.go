package formula

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/quasisep/quasisep/internal/textfile"
)

type tokenKind uint8

const (
	end tokenKind = iota
	number
	name
	mark // an operator, a bracket, or a character without meaning
)

type token struct {
	kind       tokenKind
	text       string // of a mark, in its plain spelling
	start, end int    // in the source
}

// spellings maps the marks of several characters, and those that people paste, to the plain ones.
var spellings = [][2]string{
	{"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"=<", "<="}, {"=>", ">="}, {"=", "=="}, {"!=", "!="},
	{"≤", "<="}, {"⩽", "<="}, {"≦", "<="}, {"≥", ">="}, {"⩾", ">="}, {"≧", ">="},
	{"×", "*"}, {"·", "*"}, {"⋅", "*"}, {"∗", "*"}, {"÷", "/"}, {"∕", "/"},
}

// lex returns the token at or after source[at].
func lex(source string, at int) token {
	rest := strings.TrimLeftFunc(source[at:], func(r rune) bool { return unicode.IsSpace(r) || textfile.Plain(r) < 0 })
	start := len(source) - len(rest)
	if rest == "" {
		return token{end, "", start, start}
	}
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case isDigit(rest, 0) || first == '.' && isDigit(rest, 1):
		size = numberLength(rest)
		return token{number, strings.Map(textfile.Plain, rest[:size]), start, start + size}
	case startsName(first):
		size = len(rest) - len(strings.TrimLeftFunc(rest, continuesName))
		return token{name, rest[:size], start, start + size}
	}
	for _, spelling := range spellings {
		if strings.HasPrefix(rest, spelling[0]) {
			return token{mark, spelling[1], start, start + len(spelling[0])}
		}
	}
	return token{mark, strings.Map(textfile.Plain, rest[:size]), start, start + size}
}

func numberLength(text string) int {
	size := 0
	for isDigit(text, size) || size < len(text) && text[size] == '.' {
		size++
	}
	if size == len(text) || text[size] != 'e' && text[size] != 'E' {
		return size
	}
	exponent := size + 1
	if sign, width := utf8.DecodeRuneInString(text[exponent:]); sign == '+' || textfile.Plain(sign) == '-' {
		exponent += width
	}
	for ; isDigit(text, exponent); exponent++ {
		size = exponent + 1
	}
	return size
}

func isDigit(text string, at int) bool { return at < len(text) && '0' <= text[at] && text[at] <= '9' }

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.Is(unicode.Mn, r)
}

// IsName reports whether an expression can refer to text.
func IsName(text string) bool {
	first := lex(text, 0)
	return first.kind == name && first.text == text
}
