package main

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// printPlatform prints a row for each part design: who uses it, and its values. Without a platform it prints nothing.
func printPlatform(out *strings.Builder, problem *solvers.Problem, result solvers.Result) {
	if result.Platform == nil {
		return
	}
	out.WriteString("\n")
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(w, "part\tblocks\tdesign")
	cost := 0.0
	for _, part := range problem.Parts() {
		groups := result.Platform[part.Name]
		cost += part.Cost * float64(len(groups))
		for _, group := range groups[:min(len(groups), mostBlocks)] {
			var values []string
			for _, name := range part.Variables {
				values = append(values, printable(name)+" = "+variableCell(result.Blocks[group[0]-1], name))
			}
			_, _ = fmt.Fprintf(w, "%s\t%s\t%s\n", printable(part.Name), blockRanges(group), strings.Join(values, ", "))
		}
		if len(groups) > mostBlocks {
			_, _ = fmt.Fprintf(w, "%s\t...\t%d more designs; --json prints them all\n", printable(part.Name), len(groups)-mostBlocks)
		}
	}
	_ = w.Flush()
	if cost > 0 {
		fmt.Fprintf(out, "The objective includes the cost of the part designs, %s in all.\n", numberOr(&cost, ""))
	}
}

// blockRanges writes block numbers as [shared] takes them: "1,3,5-7".
func blockRanges(numbers []int) string {
	indices := make([]int, len(numbers))
	for i, number := range numbers {
		indices[i] = number - 1
	}
	return textfile.FormatRanges(indices)
}
