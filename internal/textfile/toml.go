package textfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// The limits on a TOML file.
const (
	MaxTOMLSize = 16 << 20 // bytes
	MaxDepth    = 16       // lists and tables inside each other, and parts of a key
)

// ParseTOML decodes a file and returns its top table. Name is the file's name in messages.
func ParseTOML(name string, data []byte) (*Value, error) { return ParseLimitedTOML(name, data, nil) }

// ListLimit gives the most items that a list may have, and what they are called in a message, or 0 for any number.
// Keys lead to the list, and are folded.
type ListLimit func(keys []string) (most int, items string)

// ParseLimitedTOML is ParseTOML that stops at a list that is too long, before the slow work of decoding it. The limit may be nil.
func ParseLimitedTOML(name string, data []byte, limit ListLimit) (*Value, error) {
	if len(data) > MaxTOMLSize {
		return nil, TooLarge(name, MaxTOMLSize)
	}
	text, err := Decode(name, data)
	if err != nil {
		return nil, err
	}
	scan := scanner{rest: text, line: 1, limit: limit}
	places := scan.document()
	if scan.err != nil {
		return nil, fmt.Errorf("%s:%d: %w", name, scan.line, scan.err)
	}
	var table map[string]any
	if _, err := toml.Decode(scan.clean.String(), &table); err != nil {
		return nil, syntaxError(name, scan.clean.String(), err)
	}
	root := &Value{file: name}
	root.fill(table, places)
	root.Line = 0
	return root, nil
}

func syntaxError(name, text string, err error) error {
	fault, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return fmt.Errorf("%s: %w", name, err)
	}
	// The library's line number is one too high where the fault is a line's end.
	at := max(0, min(fault.Position.Start, len(text)-1))
	start := strings.LastIndexByte(text[:at], '\n') + 1
	line, _, _ := strings.Cut(text[start:], "\n")
	hint := ""
	switch near := text[max(start, at-2):min(start+len(line), at+fault.Position.Len+3)]; {
	case HasDecimalComma(near) || strings.Contains(line, ";") && HasDecimalComma(line):
		hint = "; write numbers with a decimal point, not a decimal comma, and without thousands separators"
	case strings.Contains(fault.Message, "escape"):
		hint = "; put a text with backslashes in 'single quotes'"
	case strings.HasPrefix(fault.Message, "expected value"):
		hint = `; words and expressions need "quotes"`
	}
	if len(fault.Message) > 200 {
		fault.Message = strings.ToValidUTF8(fault.Message[:200], "") + "..."
	}
	return fmt.Errorf("%s:%d: %s, in %s%s", name, 1+strings.Count(text[:start], "\n"), fault.Message, Quote(strings.TrimSpace(line)), hint)
}

// fill makes v the tree of what the library decoded.
func (v *Value) fill(data any, at *place) {
	v.Line, v.offset, v.tight = at.line, at.offset, at.tight
	add := func(key string, data any, where *place) {
		child := &Value{Key: key, file: v.file, parent: v, index: len(v.children)}
		child.fill(data, cmp.Or(where, &place{line: at.line, offset: at.offset}))
		v.children = append(v.children, child)
	}
	addItem := func(data any) {
		var where *place
		if len(v.children) < len(at.items) {
			where = at.items[len(v.children)]
		}
		add("", data, where)
	}
	switch data := data.(type) {
	case map[string]any:
		v.kind = table
		for key, child := range data {
			add(key, child, at.keys[key])
		}
		slices.SortFunc(v.children, inFileOrder)
	case []map[string]any:
		v.kind = list
		for _, item := range data {
			addItem(item)
		}
	case []any:
		v.kind = list
		for _, item := range data {
			addItem(item)
		}
	default:
		v.scalar = data
	}
}

func inFileOrder(a, b *Value) int {
	return cmp.Or(cmp.Compare(a.offset, b.offset), cmp.Compare(a.Key, b.Key))
}
