package gate

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
)

// mostRows keeps each table short enough for a comment on a pull request.
const mostRows = 40

// Markdown writes the verdict, the failures and the runs side by side, for a pull request.
func (c *Comparison) Markdown(w io.Writer) error {
	var text strings.Builder
	if c.Passed() {
		fmt.Fprintf(&text, "**The gate passed**: %s compared%s.\n\n", words.Counted(len(c.pairs), "run"), c.timeSummary())
	} else {
		fmt.Fprintf(&text, "**The gate failed**: %s compared, %s.\n\n", words.Counted(len(c.pairs), "run"), words.Counted(len(c.failures), "finding"))
	}
	writeShortened(&text, table.Table{Header: []string{"build", "version"}, Rows: [][]string{{"old", c.builds[0]}, {"new", c.builds[1]}}})
	if !c.Passed() {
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

// timeSummary keeps a pass from being read as saying more about the times than was tested.
func (c *Comparison) timeSummary() string {
	settled := 0
	for _, t := range c.timings {
		if t.verdict == notSlower {
			settled++
		}
	}
	switch settled {
	case 0:
		return "; nothing is said of their times"
	case len(c.pairs):
		return ", and none is slower"
	}
	return fmt.Sprintf("; %d of them are no slower, and nothing is said of the others' times", settled)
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
	t.Header = append(t.Header, "seconds, old → new", "time")
	for _, p := range pairs {
		row := []string{p.after[0].String(), fromTo(string(p.before[0].Result.Status), string(p.after[0].Result.Status))}
		for _, counter := range counters {
			was, now := most(p.before, counter.of), most(p.after, counter.of)
			cell := fromTo(numfmt.Fixed(was, 0), numfmt.Fixed(now, 0))
			if was != now {
				cell += " (" + change(was, now) + ")"
			}
			row = append(row, cell)
		}
		was, now := stats.Median(lists.Map(p.before, wallSeconds)), stats.Median(lists.Map(p.after, wallSeconds))
		t.Add(append(row, numfmt.Fixed(was, 3)+" → "+numfmt.Fixed(now, 3), c.timeCell(p))...)
	}
	return t
}

func (c *Comparison) timeCell(p pair) string {
	t, tested := c.timings[p.after[0]]
	if !tested {
		return "not tested"
	}
	word := [...]string{notSlower: "no slower", cannotTell: "cannot tell", slower: "slower"}[t.verdict]
	return fmt.Sprintf("%s (%s %s to %s)", word, t.clock, numfmt.Change(t.low), numfmt.Change(t.high))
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
	return numfmt.Change(now / was)
}
