// Package designview shows a design of one problem, for the pages of a solve and of a front.
package designview

import (
	"fmt"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/solvers"
)

// ValueDigits are the significant digits of a variable.
const ValueDigits = 6

// BlockTables has a table for each kind of block, with a row for each block.
func BlockTables(problem *solvers.Problem, blocks []solvers.Block) []table.Table {
	var tables []table.Table
	places := map[string]int{}
	for b, block := range blocks {
		variables, values := problem.Names(b)
		kind := strings.Join(slices.Concat(variables, []string{""}, values), "\n")
		place, known := places[kind]
		if !known {
			place, places[kind] = len(tables), len(tables)
			tables = append(tables, table.Table{Title: "The blocks", Header: slices.Concat([]string{"block"}, variables, values)})
		}
		row := []string{BlockName(problem, b+1)}
		for _, name := range variables {
			row = append(row, numfmt.Short(block.Variables[name], ValueDigits))
		}
		for _, name := range values {
			if value, defined := block.Values[name]; defined {
				row = append(row, numfmt.Short(value, ValueDigits))
			} else {
				row = append(row, table.Missing)
			}
		}
		tables[place].Add(row...)
	}
	return tables
}

// BlockName is the block's number, counted from 1, with its label if it has one.
func BlockName(problem *solvers.Problem, number int) string {
	if label := problem.Label(number - 1); label != "" {
		return fmt.Sprintf("%s (%d)", label, number)
	}
	return fmt.Sprintf("block %d", number)
}
