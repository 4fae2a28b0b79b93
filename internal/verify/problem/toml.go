package problem

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
)

// A section is a table of a TOML file. Its keys are matched exactly, letter case included.
type section struct {
	path   string // for messages, with a final dot
	values map[string]any
	order  map[string]int // where each path of the file is first met
}

func parseTOML(data []byte) (section, error) {
	switch {
	case len(data) > maxTOMLSize:
		return section{}, unsupported("a problem file of more than %d MB", maxTOMLSize>>20)
	case !utf8.Valid(data):
		return section{}, unsupported("text in another encoding than UTF-8")
	case bytes.LastIndex(data, []byte("\ufeff")) > 0: // the solver drops it, also from a key
		return section{}, unsupported("a byte-order mark after the start")
	}
	switch outline := stringOrComment.ReplaceAllFunc(data, blankOut); {
	case nestedTooDeep(outline):
		return section{}, unsupported("lists and tables nested more than %d deep", maxTOMLNesting)
	case pathBytes(outline) > maxPathBytes:
		return section{}, unsupported("so many keys in tables with such long names")
	}
	file := section{order: map[string]int{}}
	meta, err := toml.NewDecoder(bytes.NewReader(data)).Decode(&file.values)
	for i, key := range slices.Backward(meta.Keys()) {
		if slices.ContainsFunc(key, isTooLong) {
			return section{}, unsupported("a key of more than %d bytes", maxWord)
		}
		file.order[strings.Join(key, ".")] = i
	}
	return file, err
}

const (
	maxTOMLNesting = 16
	maxPathBytes   = 256 << 20
	maxWord        = 256 // bytes of a key, a name or a number, which each block looks up anew
)

func isTooLong(word string) bool { return len(word) > maxWord }

var stringOrComment = regexp.MustCompile(`(?s)"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*`)

// blankOut drops a comment, and leaves of a string only its length.
func blankOut(text []byte) []byte {
	if text[0] == '#' {
		return nil
	}
	return bytes.Repeat([]byte("_"), len(text))
}

// pathBytes estimates what the TOML library needs to keep the whole path of each key, list and table.
func pathBytes(outline []byte) (total int64) {
	var outer []int // for each open bracket, the length of the path around it
	header, path, key, word := 0, 0, 0, 0
	for _, c := range outline {
		switch c {
		case '=':
			key = word
			total += int64(header + path + key)
		case '[', '{':
			outer, path, key = append(outer, path), path+key, 0
			total += int64(header + path)
		case ']', '}':
			if path == 0 {
				header = max(header, word)
			}
			if last := len(outer) - 1; last >= 0 {
				outer, path = outer[:last], outer[last]
			}
		case ',', '\n':
			key = 0
		default:
			word++
			continue
		}
		word = 0
	}
	return total
}

// nestedTooDeep looks at brackets and dotted keys before the TOML library does, which has no limit.
func nestedTooDeep(outline []byte) bool {
	brackets, dots := 0, 0
	for _, c := range outline {
		switch c {
		case '[', '{':
			brackets++
		case ']', '}':
			brackets--
		case '.':
			dots++
		case ',', '=', '\n':
			dots = 0
		}
		if max(brackets, dots) > maxTOMLNesting {
			return true
		}
	}
	return false
}

// keys lists the keys in the file's order.
func (s section) keys() []string {
	return slices.SortedFunc(maps.Keys(s.values), func(a, b string) int {
		return cmp.Or(cmp.Compare(s.order[s.path+a], s.order[s.path+b]), cmp.Compare(a, b))
	})
}

func (s section) has(key string) bool { return s.values[key] != nil }

// only refuses any key but the known ones.
func (s section) only(known ...string) error {
	for _, key := range s.keys() {
		if !slices.Contains(known, key) {
			return unsupported("the key %s%s", s.path, key)
		}
	}
	return nil
}

// expected is the error for a value of the wrong kind.
func (s section) expected(key, kind string) error {
	return fmt.Errorf("%s%s: expected %s", s.path, key, kind)
}

// table returns the table under a key, which is empty if the key is missing.
func (s section) table(key string) (section, error) {
	values, ok := s.values[key].(map[string]any)
	if !ok && s.has(key) {
		return section{}, s.expected(key, "a table")
	}
	return section{path: s.path + key + ".", values: values, order: s.order}, nil
}

// tables returns the list of tables under a key.
func (s section) tables(key string) ([]section, error) {
	list, _ := s.values[key].([]map[string]any)
	inline, _ := s.values[key].([]any)
	for _, entry := range inline {
		if values, ok := entry.(map[string]any); ok {
			list = append(list, values)
		}
	}
	if len(list) == 0 || len(list) < len(inline) {
		return nil, s.expected(key, "a list of tables")
	}
	var tables []section
	for _, values := range list {
		tables = append(tables, section{path: s.path + key + ".", values: values, order: s.order})
	}
	return tables, nil
}

func (s section) text(key string) (string, error) {
	text, ok := s.values[key].(string)
	if !ok {
		return "", s.expected(key, "text in quotes")
	}
	return text, nil
}

func (s section) number(key string) (float64, error) {
	x, ok := asNumber(s.values[key])
	if !ok {
		return 0, s.expected(key, "a number")
	}
	return x, nil
}

func asNumber(value any) (float64, bool) {
	if n, ok := value.(int64); ok {
		return float64(n), true
	}
	x, ok := value.(float64)
	return x, ok
}

// entries are values by name, in the order in which they were first given.
type entries[T any] struct {
	names  []string
	values map[string]T
}

// extend returns the entries with those of the table under a key, which add to or replace them.
func (e entries[T]) extend(parent section, key string, read func(section, string) (T, error)) (entries[T], error) {
	table, err := parent.table(key)
	if err != nil {
		return e, err
	}
	if err := sameSpelling(table.keys(), e.values); err != nil {
		return e, err
	}
	extended := entries[T]{names: slices.Clone(e.names), values: map[string]T{}}
	maps.Copy(extended.values, e.values)
	for _, name := range table.keys() {
		if _, replaced := e.values[name]; !replaced {
			extended.names = append(extended.names, name)
		}
		if extended.values[name], err = read(table, name); err != nil {
			return e, err
		}
	}
	return extended, nil
}

// sameSpelling refuses a name that is a known one in another letter case.
// The solver may take it for that one, where the checker would see a new name.
func sameSpelling[T any](names []string, known map[string]T) error {
	folded := map[string]string{}
	for name := range known {
		folded[strings.ToLower(name)] = name
	}
	for _, name := range names {
		_, exact := known[name]
		if other, alike := folded[strings.ToLower(name)]; alike && !exact {
			return unsupported("%s in the place of %s", name, other)
		}
	}
	return nil
}
