package experiments

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/table"
)

// mostRows keeps each table short enough for a comment on a pull request.
const mostRows = 40

// Markdown writes the verdict, the failures and the runs side by side, for a pull request.
func (c *Comparison) Markdown(w io.Writer) error {
	var text strings.Builder
	if c.Passed() {
		fmt.Fprintf(&text, "**The gate passed**: %d runs compared.\n\n", len(c.pairs))
	} else {
		fmt.Fprintf(&text, "**The gate failed**: %d runs compared, findings: %d.\n\n", len(c.pairs), len(c.failures))
		findings := table.Table{Header: []string{"check", "run", "finding"}}
		for _, f := range c.failures {
			findings.Add(f.check, f.run, f.reason)
		}
		writeShortened(&text, findings)
	}
	writeShortened(&text, c.sideBySide())
	for _, note := range c.notes[max(0, len(c.notes)-mostRows):] {
		fmt.Fprintf(&text, "- %s\n", table.EscapeMarkdown(note))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func writeShortened(text *strings.Builder, t table.Table) {
	if more := len(t.Rows) - mostRows; more > 0 {
		t.Rows, t.Notes = t.Rows[:mostRows], []string{fmt.Sprintf("%d more rows are left out.", more)}
	}
	_ = t.Markdown(text) // a Builder does not fail
	text.WriteString("\n")
}

// sideBySide puts the runs whose LP counts changed most first.
func (c *Comparison) sideBySide() table.Table {
	pairs := slices.Clone(c.pairs)
	moved := func(p pair) float64 {
		return math.Abs(math.Log(float64(p.after[0].Result.LPSolves+1) / float64(p.before[0].Result.LPSolves+1)))
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(moved(b), moved(a)) })
	t := table.Table{Header: []string{"run", "status"}}
	for _, counter := range counters {
		t.Header = append(t.Header, counter.name)
	}
	t.Header = append(t.Header, "seconds")
	for _, p := range pairs {
		row := []string{p.after[0].String(), fromTo(string(p.before[0].Result.Status), string(p.after[0].Result.Status))}
		for _, counter := range counters {
			was, now := most(p.before, counter.of), most(p.after, counter.of)
			cell := fromTo(strconv.FormatFloat(was, 'f', 0, 64), strconv.FormatFloat(now, 'f', 0, 64))
			if was != now {
				cell += " (" + change(was, now) + ")"
			}
			row = append(row, cell)
		}
		was, now := median(valuesOf(p.before, seconds)), median(valuesOf(p.after, seconds))
		t.Add(append(row, fmt.Sprintf("%.3f → %.3f", was, now))...)
	}
	return t
}

func fromTo(was, now string) string {
	if was == now {
		return now
	}
	return was + " → " + now
}

func change(was, now float64) string {
	if was == 0 {
		return "from none"
	}
	return fmt.Sprintf("%+.1f %%", 100*(now/was-1))
}
