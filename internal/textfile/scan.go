package textfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// place is where a key or a list's item stands. The TOML library does not keep that.
type place struct {
	line, offset int
	keys         map[string]*place
	items        []*place
	parent       *place
	key          string // under the parent; empty for an item
	tight        bool   // see Value.MayHoldDecimalComma
}

// scanner passes once over TOML text before the library does. It notes places, stops at
// too deep a nesting, and writes the text again without comments and with pasted characters
// made plain. It judges no syntax: what it does not understand, it copies.
type scanner struct {
	rest  string
	line  int
	clean strings.Builder
	err   error
	limit ListLimit
}

func (s *scanner) document() *place {
	root := &place{line: 1}
	table := root
	for s.skip(true); s.rest != ""; s.skip(true) {
		if s.accept("[") {
			list := s.accept("[")
			table = s.key(root)
			if list {
				table = s.addItem(table)
			}
			for s.accept("]") {
			}
		} else {
			s.entry(table, 0)
		}
	}
	return root
}

// entry reads key = value. It always advances.
func (s *scanner) entry(table *place, depth int) {
	before := len(s.rest)
	at := s.key(table)
	if s.accept("=") {
		s.skip(false)
		s.value(at, depth)
	} else if len(s.rest) == before {
		s.copy(min(1, before))
	}
}

// key reads a dotted key and returns its place under table.
func (s *scanner) key(table *place) *place {
	for parts := 1; ; parts++ {
		if parts > MaxDepth {
			s.fail("a key has more than the limit of %d parts", MaxDepth)
		}
		s.skip(false)
		name, quoted := s.quoted()
		if !quoted {
			name = s.word(".=[]{},#\"'")
			if strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) {
				s.clean.WriteString(strconv.Quote(name)) // TOML has no bare keys such as Größe
			} else {
				s.clean.WriteString(name)
			}
		}
		if len(table.items) > 0 {
			table = table.items[len(table.items)-1]
		}
		if table.keys == nil {
			table.keys = map[string]*place{}
		}
		if table.keys[name] == nil {
			table.keys[name] = s.here(table, name)
		}
		table = table.keys[name]
		if s.skip(false); !s.accept(".") {
			return table
		}
	}
}

func (s *scanner) value(at *place, depth int) {
	switch {
	case depth > MaxDepth:
		s.fail("lists and tables are nested deeper than the limit of %d", MaxDepth)
	case s.accept("["):
		s.list(at, depth+1)
	case s.accept("{"):
		for s.skip(true); s.rest != "" && !s.accept("}"); s.skip(true) {
			if !s.accept(",") {
				s.entry(at, depth+1)
			}
		}
	default:
		if _, quoted := s.quoted(); !quoted {
			s.clean.WriteString(literal(s.word("[]{},#")))
		}
	}
}

func (s *scanner) list(at *place, depth int) {
	start := s.rest
	for s.skip(true); s.rest != "" && !s.accept("]"); s.skip(true) {
		if s.accept(",") {
			continue
		}
		before := len(s.rest)
		if s.value(s.addItem(at), depth); len(s.rest) == before {
			s.copy(1)
		}
	}
	text := start[:len(start)-len(s.rest)]
	at.tight = !strings.Contains(text, ".") && HasDecimalComma(text)
	if number := decimalCommaIn(text); number != "" {
		s.fail("%s may be one number or two: write a decimal point, not a decimal comma, or put a space after the comma", Quote(number))
	}
}

// quoted copies a string and returns its content, if one stands next. Curly quotes become straight.
func (s *scanner) quoted() (string, bool) {
	if first, size := utf8.DecodeRuneInString(s.rest); strings.ContainsRune("“”„‘’", first) {
		end := size + strings.IndexAny(s.rest[size:], "“”‘’\"\n")
		if end < size || s.rest[end] == '\n' {
			return "", false
		}
		content := s.rest[size:end]
		s.clean.WriteString(`"` + content + `"`)
		_, size = utf8.DecodeRuneInString(s.rest[end:])
		s.rest = s.rest[end+size:]
		return content, true
	}
	for _, mark := range []string{`"""`, `'''`, `"`, `'`} {
		if !strings.HasPrefix(s.rest, mark) {
			continue
		}
		end := len(mark)
		for ; end < len(s.rest) && !strings.HasPrefix(s.rest[end:], mark) && (len(mark) > 1 || s.rest[end] != '\n'); end++ {
			if s.rest[end] == '\\' && mark[0] == '"' && end+1 < len(s.rest) {
				end++
			}
		}
		content := s.rest[len(mark):end]
		for limit := end + 2*len(mark) - 1; end < min(limit, len(s.rest)) && s.rest[end] == mark[0]; {
			end++ // a long string may end in two quotes of its own
		}
		if plain, err := strconv.Unquote(s.rest[:end]); err == nil && mark == `"` {
			content = plain
		}
		s.copy(end)
		return content, true
	}
	return "", false
}

// word consumes text up to a space or one of the stops, and returns it made plain.
func (s *scanner) word(stops string) string {
	end := strings.IndexFunc(s.rest, func(r rune) bool { return r <= ' ' || Plain(r) == ' ' || strings.ContainsRune(stops, r) })
	if end < 0 {
		end = len(s.rest)
	}
	word := s.rest[:end]
	s.rest = s.rest[end:]
	return strings.Map(Plain, word)
}

// skip passes spaces and comments, and line ends if asked to.
func (s *scanner) skip(lines bool) {
	for s.rest != "" {
		r, size := utf8.DecodeRuneInString(s.rest)
		switch {
		case r == '#':
			if size = strings.IndexByte(s.rest, '\n'); size < 0 {
				size = len(s.rest)
			}
		case r == '\n' && lines:
			s.line++
			s.clean.WriteByte('\n')
		case r == '\t' || r == '\f' || Plain(r) == ' ':
			s.clean.WriteByte(' ')
		case Plain(r) >= 0:
			return
		}
		s.rest = s.rest[size:]
	}
}

func (s *scanner) accept(text string) bool {
	found := strings.HasPrefix(s.rest, text)
	if found {
		s.copy(len(text))
	}
	return found
}

func (s *scanner) copy(size int) {
	size = min(size, len(s.rest))
	s.line += strings.Count(s.rest[:size], "\n")
	s.clean.WriteString(s.rest[:size])
	s.rest = s.rest[size:]
}

func (s *scanner) here(parent *place, key string) *place {
	return &place{line: s.line, offset: s.clean.Len(), parent: parent, key: key}
}

// addItem asks for a list's limit only now and then, which costs a short list nothing.
func (s *scanner) addItem(list *place) *place {
	const checkEvery = 1000
	if count := len(list.items); s.limit != nil && count > 0 && count%checkEvery == 0 {
		var keys []string
		for at := list; at != nil; at = at.parent {
			if at.key != "" {
				keys = slices.Insert(keys, 0, Fold(at.key))
			}
		}
		if most, items := s.limit(keys); most > 0 && count >= most {
			s.fail("%s: the list has more than the limit of %d %s", Quote(strings.Join(keys, ".")), most, items)
		}
	}
	list.items = append(list.items, s.here(list, ""))
	return list.items[len(list.items)-1]
}

// fail ends the scan, and leaves line at the fault.
func (s *scanner) fail(format string, args ...any) {
	if s.err == nil {
		s.err = fmt.Errorf(format, args...)
	}
	s.rest = ""
}
