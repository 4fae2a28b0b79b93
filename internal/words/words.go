// Package words builds the phrases that messages and reports have in common.
package words

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
)

// mostListed keeps a list short enough for a sentence.
const mostListed = 4

// Counted puts a count before a noun whose plural ends in s.
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Joined separates the items' texts by commas.
func Joined[T any](items []T, text func(T) string) string {
	return strings.Join(lists.Map(items, text), ", ")
}

// Listed joins the first few texts, and counts the rest.
func Listed(texts []string, separator string) string {
	if len(texts) > mostListed {
		texts = append(lists.First(texts, mostListed-1), fmt.Sprintf("and %d more", len(texts)-mostListed+1))
	}
	return strings.Join(texts, separator)
}

// Slug makes a name that is safe in any file system and in a link.
func Slug(name string) string {
	const longest = 80
	parts := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	text := strings.Join(parts, "-")
	return strings.TrimRight(text[:min(len(text), longest)], "-")
}

// CompareNumbered orders names by the alphabet, but a number at their end by its size: x2 comes before x10.
func CompareNumbered(a, b string) int {
	stem := func(name string) string { return strings.TrimRight(name, "0123456789]") }
	return cmp.Or(cmp.Compare(strings.ToLower(stem(a)), strings.ToLower(stem(b))), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
