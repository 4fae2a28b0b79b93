package textfile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Plain maps what word processors put for a minus or a space back to ASCII, and drops
// invisible characters by returning -1. It suits strings.Map.
func Plain(r rune) rune {
	switch {
	case r < 0x80:
		return r
	case r == '−' || r == '－' || r >= '\u2010' && r <= '\u2015':
		return '-'
	case unicode.IsSpace(r):
		return ' '
	case unicode.Is(unicode.Cf, r):
		return -1
	}
	return r
}

// Fold is the form in which keys and option words are compared: lower case, with _ for - and space.
func Fold(word string) string {
	return strings.Map(func(r rune) rune {
		if r = Plain(r); r == '-' || r == ' ' {
			return '_'
		}
		return unicode.ToLower(r)
	}, strings.TrimSpace(word))
}

// Match returns the index of word in known, or else of the only entry that folds alike, or else -1.
func Match(word string, known []string) int {
	for i, candidate := range known {
		if candidate == word {
			return i
		}
	}
	found, folded := -1, Fold(word)
	for i, candidate := range known {
		if Fold(candidate) == folded {
			if found >= 0 {
				return -1
			}
			found = i
		}
	}
	return found
}

// Suggest returns the end of a message about an unknown word: `; did you mean "x"?` if a known
// word is near, else a list of the known words if they are few, else nothing.
func Suggest(word string, known []string) string {
	const longest, mostListed = 64, 16
	folded := Fold(word)
	nearest, least := "", (utf8.RuneCountInString(folded)+1)/3+1
	for _, candidate := range known {
		if len(word) > longest || len(candidate) > longest {
			continue
		}
		if distance := distance(folded, Fold(candidate)); distance < least {
			nearest, least = candidate, distance
		}
	}
	switch {
	case nearest != "":
		return fmt.Sprintf("; did you mean %q?", nearest)
	case len(known) > 0 && len(known) <= mostListed:
		return "; known are " + strings.Join(known, ", ")
	}
	return ""
}

// distance counts edits, and two swapped neighbours as one.
func distance(a, b string) int {
	for i := 0; len(a) == len(b) && i+1 < len(a); i++ {
		if a[i] != b[i] && a[i] == b[i+1] && a[i+1] == b[i] && a[:i] == b[:i] && a[i+2:] == b[i+2:] {
			return 1
		}
	}
	return levenshtein.ComputeDistance(a, b)
}

// Quote quotes a user's text for a message, shortened if it is long.
func Quote(text string) string {
	const longest = 60
	if runes := []rune(text[:min(len(text), 4*longest+4)]); len(runes) > longest {
		text = string(runes[:longest]) + "..."
	}
	return strconv.Quote(text)
}

// Ranges expands a text such as "1,3,5-7" into its numbers, which must lie in 1..largest.
// Each number is returned once, in the order written.
func Ranges(text string, largest int) ([]int, error) {
	var numbers []int
	seen := map[int]bool{}
	work := 0
	for part := range strings.SplitSeq(strings.Map(Plain, text), ",") {
		first, last, isRange := parseRange(part)
		switch {
		case !isRange:
			return nil, fmt.Errorf(`%s is not a list of numbers and ranges such as "1,3,5-7"`, Quote(text))
		case first > last:
			return nil, fmt.Errorf("the range %d-%d runs backwards", first, last)
		case first < 1:
			return nil, fmt.Errorf("%d is out of range: numbers run from 1 to %d", first, largest)
		case last > largest:
			return nil, fmt.Errorf("%d is out of range: numbers run from 1 to %d", last, largest)
		}
		if work += last - first + 1; work/100 > largest {
			return nil, fmt.Errorf("%s repeats its numbers too often", Quote(text))
		}
		for n := first; n <= last; n++ {
			if !seen[n] {
				seen[n] = true
				numbers = append(numbers, n)
			}
		}
	}
	return numbers, nil
}

// parseRange reads "5-7" or "5".
func parseRange(part string) (first, last int, isRange bool) {
	from, to, hasEnd := strings.Cut(part, "-")
	if !hasEnd {
		to = from
	}
	first, firstErr := strconv.Atoi(strings.TrimSpace(from))
	last, lastErr := strconv.Atoi(strings.TrimSpace(to))
	return first, last, firstErr == nil && lastErr == nil
}

// CountRanges is at least the count of the numbers that Ranges returns, without the cost of listing them.
func CountRanges(text string, largest int) (count int) {
	for part := range strings.SplitSeq(strings.Map(Plain, text), ",") {
		if first, last, isRange := parseRange(part); isRange && 1 <= first && first <= last && last <= largest {
			count = min(count+last-first+1, largest)
		}
	}
	return count
}

// FormatRanges writes ascending indices, counted from 0, as people count them: "1,3,5-7".
func FormatRanges(indices []int) string {
	var parts []string
	for i := 0; i < len(indices); i++ {
		first := indices[i]
		for i+1 < len(indices) && indices[i+1] == indices[i]+1 {
			i++
		}
		part := strconv.Itoa(first + 1)
		if indices[i] > first {
			part += "-" + strconv.Itoa(indices[i]+1)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
