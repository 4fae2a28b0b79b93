package textfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

type kind uint8

const (
	scalar kind = iota
	list
	table
)

// Value is a part of a TOML file: a scalar, a list or a table. A nil Value is an absent key;
// Fields, Entries and List take it as empty.
type Value struct {
	Key  string // as written; empty for a list's item
	Line int

	kind          kind
	scalar        any
	children      []*Value
	file          string
	parent        *Value
	index, offset int
	tight         bool
}

// Errorf returns an error that starts with the value's file, line and key.
func (v *Value) Errorf(format string, args ...any) error {
	if v.parent == nil {
		return fmt.Errorf("%s: %w", v.file, fmt.Errorf(format, args...))
	}
	return fmt.Errorf("%s:%d: %s: %w", v.file, v.Line, v.path(), fmt.Errorf(format, args...))
}

func (v *Value) path() string {
	if v.parent.kind == list {
		return fmt.Sprintf("%s[%d]", v.parent.path(), v.index+1)
	}
	key := v.Key
	if quoted := Quote(key); key == "" || quoted != `"`+key+`"` {
		key = quoted
	}
	if v.parent.parent == nil {
		return key
	}
	return v.parent.path() + "." + key
}

// IsList reports whether the value is a list, or repeated [[tables]].
func (v *Value) IsList() bool { return v != nil && v.kind == list }

// MayHoldDecimalComma reports whether a list is written like [0,5,2]: a comma between two digits, and no point.
func (v *Value) MayHoldDecimalComma() bool { return v.tight }

// IsTable reports whether the value is a table.
func (v *Value) IsTable() bool { return v != nil && v.kind == table }

// IsString reports whether the value is written in quotes.
func (v *Value) IsString() bool {
	_, is := v.scalar.(string)
	return is
}

// List returns a list's items. Any other value is a list of one.
func (v *Value) List() []*Value {
	switch {
	case v == nil:
		return nil
	case v.kind == list:
		return v.children
	}
	return []*Value{v}
}

// Entries returns the entries of a table whose keys are the user's names, in the file's order.
func (v *Value) Entries() ([]*Value, error) {
	switch {
	case v == nil:
		return nil, nil
	case v.kind != table:
		return nil, v.expected("a table")
	}
	return v.children, nil
}

// Fields returns a table's entries under the known keys, which match whatever their letter case,
// and with - for _. Any other key is an error with a suggestion.
func (v *Value) Fields(known ...string) (map[string]*Value, error) {
	entries, err := v.Entries()
	if err != nil {
		return nil, err
	}
	fields := make(map[string]*Value, len(entries))
	for _, entry := range entries {
		index := Match(entry.Key, known)
		if index < 0 {
			return nil, entry.Errorf("unknown key %s%s", Quote(entry.Key), Suggest(entry.Key, known))
		}
		if first := fields[known[index]]; first != nil {
			if entry, err = merge(first, entry); err != nil {
				return nil, err
			}
		}
		fields[known[index]] = entry
	}
	return fields, nil
}

// merge joins two spellings of one key, as in [Models.a] and [models.b], or [[Blocks]] and [[blocks]].
func merge(first, second *Value) (*Value, error) {
	isTables := func(v *Value) bool { return v.kind == list && len(v.children) > 0 && v.children[0].kind == table }
	merged := *first
	merged.children = slices.Clone(first.children)
	switch {
	case isTables(first) && isTables(second):
		merged.children = append(merged.children, second.children...)
	case first.kind == table && second.kind == table:
		indices := make(map[string]int, len(first.children))
		for i, child := range first.children {
			indices[child.Key] = i
		}
		for _, child := range second.children {
			var err error
			if i, taken := indices[child.Key]; !taken {
				merged.children = append(merged.children, child)
			} else if merged.children[i], err = merge(merged.children[i], child); err != nil {
				return nil, err
			}
		}
	default:
		return nil, second.Errorf("the key is given twice, first on line %d", first.Line)
	}
	slices.SortFunc(merged.children, inFileOrder)
	return &merged, nil
}

// Text returns a string, or a number or a truth value spelled out.
func (v *Value) Text() (string, error) {
	switch value := v.scalar.(type) {
	case string:
		return value, nil
	case int64:
		return strconv.FormatInt(value, 10), nil
	case float64:
		return strconv.FormatFloat(value, 'g', -1, 64), nil
	case bool:
		return strconv.FormatBool(value), nil
	}
	return "", v.expected("a text in quotes or a number")
}

// Number returns a number, also one in quotes. It may be infinite or NaN.
func (v *Value) Number() (float64, error) {
	switch value := v.scalar.(type) {
	case int64:
		return float64(value), nil
	case float64:
		return value, nil
	case string:
		if number, err := strconv.ParseFloat(strings.TrimSpace(strings.Map(Plain, value)), 64); err == nil {
			return number, nil
		}
		if HasDecimalComma(value) {
			return 0, v.Errorf("%s is not a number: write a decimal point, not a decimal comma", Quote(value))
		}
	}
	return 0, v.expected("a number")
}

// Whole returns a whole number, however it is written: 5, 5.0 or "5".
func (v *Value) Whole() (int, error) {
	number, err := v.Number()
	if err != nil || number != math.Trunc(number) || math.Abs(number) > math.MaxInt32 {
		return 0, v.expected("a whole number below 2^31")
	}
	return int(number), nil
}

// Bool returns a truth value, also one written as "yes", "no", 1 or 0.
func (v *Value) Bool() (bool, error) {
	text, _ := v.Text()
	switch Fold(text) {
	case "true", "yes", "1":
		return true, nil
	case "false", "no", "0":
		return false, nil
	}
	return false, v.expected("true or false")
}

func (v *Value) expected(what string) error {
	found := "a date"
	switch value := v.scalar.(type) {
	case nil:
		found = [...]string{list: "a list", table: "a table"}[v.kind]
	case string:
		found = Quote(value)
	case int64, float64, bool:
		found = fmt.Sprint(value)
	}
	return v.Errorf("expected %s, found %s", what, found)
}
