package sweep

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/table"
)

// remarked puts a remark, such as the limit that stopped a run, after a number.
func remarked(number, remark string) string {
	if remark == "" {
		return number
	}
	return number + " (" + remark + ")"
}

var (
	remarkedCell  = regexp.MustCompile(`^(n/a|[<\d-][\d .e+-]*) \(([a-z][^()]*)\)$`) // not "wrong (optimal)", which stays in sight
	footnoteMarks = []string{"†", "‡", "*"}
)

// withFootnotes narrows a table: a remark on a number becomes a mark, which the first note explains. The CSV has no notes, and keeps the words.
func withFootnotes(t table.Table) table.Table {
	whole := t
	t.Full, t.Rows = cmp.Or(t.Full, &whole), nil
	var remarks, legend []string
	for _, row := range whole.Rows {
		row = slices.Clone(row)
		for c := 1; c < len(row); c++ {
			parts := remarkedCell.FindStringSubmatch(row[c])
			if parts == nil {
				continue
			}
			if !slices.Contains(remarks, parts[2]) && len(remarks) < len(footnoteMarks) {
				legend, remarks = append(legend, footnoteMarks[len(remarks)]+" "+parts[2]), append(remarks, parts[2])
			}
			if i := slices.Index(remarks, parts[2]); i >= 0 {
				row[c] = parts[1] + " " + footnoteMarks[i]
			}
		}
		t.Add(row...)
	}
	if legend != nil {
		t.Notes = append([]string{strings.Join(legend, "; ") + "."}, t.Notes...)
	}
	return t
}
