package main

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers"
)

// The size of a printed explanation. --json --explain has all of it.
const (
	mostEntries    = 30 // names in a list, and couplings
	mostInConflict = 10
	mostRanges     = 40 // characters of block numbers after a name
)

// printExplanation prints what holds the design where it is, or why there is none.
func printExplanation(out *strings.Builder, problem *solvers.Problem, result solvers.Result) {
	switch e := result.Explanation; {
	case e == nil || result.Status == solvers.Unbounded:
	case result.Status == solvers.Infeasible:
		printConflict(out, problem, e.Conflict)
	case result.Objective != nil:
		out.WriteString("\n")
		printEntries(out, "active constraints", problem, e.Active, mostEntries)
		printEntries(out, "at a lower bound", problem, e.AtLower, mostEntries)
		printEntries(out, "at an upper bound", problem, e.AtUpper, mostEntries)
		printCouplings(out, e.Couplings)
	}
}

func printConflict(out *strings.Builder, problem *solvers.Problem, conflict *solvers.Conflict) {
	switch {
	case conflict == nil:
		out.WriteString("\nNo smaller set of constraints was proved to conflict.\n")
		return
	case len(conflict.Constraints) == 0:
		out.WriteString("\nNo constraint is to blame: the variables' bounds leave no design, or none at which the model is defined.\n")
		return
	}
	out.WriteString("\n")
	printEntries(out, "in conflict", problem, conflict.Constraints, mostInConflict)
	switch {
	case len(conflict.Constraints) == 1 && !conflict.ByName:
		out.WriteString("No design within the variables' bounds meets it.\n")
	case conflict.ByName:
		out.WriteString("No design within the variables' bounds meets these in all the blocks that have them. A smaller set may conflict too.\n")
	case conflict.Irreducible:
		out.WriteString("No design within the variables' bounds meets all of these. Without any one, the rest can be met.\n")
	default:
		out.WriteString("No design within the variables' bounds meets all of these. A smaller set may conflict too.\n")
	}
}

// printEntries prints each name once, with the blocks in which it counts.
func printEntries(out *strings.Builder, label string, problem *solvers.Problem, entries []solvers.Entry, most int) {
	names, blocks := []string{}, map[string][]int{}
	for _, entry := range entries {
		if blocks[entry.Name] == nil {
			names = append(names, entry.Name)
		}
		blocks[entry.Name] = append(blocks[entry.Name], entry.Block)
	}
	texts := lists.Map(lists.First(names, most), func(name string) string { return printable(name) + inBlocks(problem, blocks[name]) })
	switch {
	case len(names) == 0:
		texts = []string{"none"}
	case len(names) > most:
		texts = append(texts, fmt.Sprintf("and %d more; --json --explain prints them all", len(names)-most))
	}
	const labelWidth = 20
	for _, line := range table.Wrap(strings.Join(texts, ", "), pageWidth-labelWidth) {
		fmt.Fprintf(out, "%-*s%s\n", labelWidth, label, line)
		label = ""
	}
}

func inBlocks(problem *solvers.Problem, numbers []int) string {
	numbers = slices.DeleteFunc(slices.Sorted(slices.Values(numbers)), func(number int) bool { return number == 0 })
	switch {
	case len(numbers) == 0 || problem.Blocks() == 1:
		return ""
	case len(numbers) == 1 && problem.Label(numbers[0]-1) != "":
		return fmt.Sprintf(" (block %d: %s)", numbers[0], printable(problem.Label(numbers[0]-1)))
	case len(numbers) == 1:
		return fmt.Sprintf(" (block %d)", numbers[0])
	}
	if ranges := blockRanges(numbers); len(ranges) <= mostRanges {
		return " (blocks " + ranges + ")"
	}
	return " (" + words.Counted(len(numbers), "block") + ")"
}

func printCouplings(out *strings.Builder, couplings []solvers.Coupling) {
	if len(couplings) == 0 {
		return
	}
	shown := couplings
	if len(shown) > mostEntries {
		shown = lists.First(slices.DeleteFunc(slices.Clone(shown), func(c solvers.Coupling) bool { return !c.Active }), mostEntries)
	}
	out.WriteString("\n")
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(w, "coupling\tat the design\tstate\tgain from relaxing it by 1 (a local estimate)")
	for _, c := range shown {
		relation, state := "<=", "slack"
		if c.Equal {
			relation = "=="
		}
		if c.Active {
			state = "active"
		}
		_, _ = fmt.Fprintf(w, "%s\t%s %s %s\t%s\t%s\n", printable(c.Name), numfmt.Short(c.Left, 6), relation, numfmt.Short(c.Right, 6), state, gainOf(c))
	}
	_ = w.Flush()
	if len(shown) < len(couplings) {
		fmt.Fprintf(out, "%d of %d couplings are shown, all active; --json --explain prints them all.\n", len(shown), len(couplings))
	}
}

// gainOf says for an equality which way it should give.
func gainOf(c solvers.Coupling) string {
	const digits = 4
	switch {
	case !c.Active:
		return "0"
	case c.Gain == nil:
		return "unknown: solve again with another limit"
	case !c.Equal || *c.Gain == 0:
		return numfmt.Short(*c.Gain, digits)
	case *c.Gain < 0:
		return numfmt.Short(-*c.Gain, digits) + ", by lowering the right side"
	}
	return numfmt.Short(*c.Gain, digits) + ", by raising the right side"
}
