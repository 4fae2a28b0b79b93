package main

import (
	"fmt"
	"strings"

	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/solvers"
)

// printObstacles prints what holds the gap of a run that did not close.
func printObstacles(out *strings.Builder, problem *solvers.Problem, result solvers.Result) {
	if len(result.Obstacles) == 0 {
		return
	}
	out.WriteString("\nWhat holds the gap, the largest first:\n")
	for i, obstacle := range result.Obstacles {
		fmt.Fprintf(out, "%d. %s%s\n", i+1, printable(obstacle.Name), inBlocks(problem, obstacle.Blocks))
		const indent = "   "
		for _, line := range table.Wrap(printable(obstacle.Advice), pageWidth-len(indent)) {
			out.WriteString(indent + line + "\n")
		}
	}
}
