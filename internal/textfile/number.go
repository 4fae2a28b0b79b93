package textfile

import (
	"strconv"
	"strings"
)

const digits = "0123456789"

// literal spells a bare value as TOML wants it, where only one thing can be meant: True, Inf, .5, 5.
func literal(word string) string {
	unsigned := strings.TrimLeft(word, "+-")
	sign := word[:len(word)-len(unsigned)]
	switch lower := strings.ToLower(unsigned); lower {
	case "true", "false", "nan", "inf":
		return sign + lower
	case "infinity", "∞":
		return sign + "inf"
	}
	whole, fraction, pointed := strings.Cut(unsigned, ".")
	if !pointed || whole != "" && strings.IndexAny(fraction, digits) == 0 {
		return word
	}
	if value, err := strconv.ParseFloat(word, 64); err == nil {
		return strconv.FormatFloat(value, 'e', -1, 64)
	}
	return word
}

// decimalCommaIn returns the first suspect in a list such as "0,1, 0,25]", which TOML would
// take for four numbers: spaces part its items, no item has a point, and some have one comma.
func decimalCommaIn(list string) string {
	items := strings.Split(strings.ReplaceAll(strings.TrimSuffix(list, "]"), ",\n", ", "), ", ")
	if len(items) < 2 || strings.ContainsAny(list, ".[{\"'#") {
		return ""
	}
	suspect := ""
	for _, item := range items {
		if strings.Count(item, ",") > 1 {
			return ""
		}
		if suspect == "" && HasDecimalComma(item) {
			suspect = strings.TrimSpace(item)
		}
	}
	return suspect
}

// HasDecimalComma reports whether a comma stands directly between two digits.
func HasDecimalComma(text string) bool {
	isDigit := func(c byte) bool { return '0' <= c && c <= '9' }
	for i := 1; i+1 < len(text); i++ {
		if text[i] == ',' && isDigit(text[i-1]) && isDigit(text[i+1]) {
			return true
		}
	}
	return false
}
