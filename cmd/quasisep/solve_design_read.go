package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers"
)

// readDesign returns the design in a record, or in a table as --design writes it. For no path it returns nil.
func readDesign(path string, problem *solvers.Problem) ([]solvers.Block, error) {
	if path == "" {
		return nil, nil
	}
	const largest = 256 << 20 // bytes; room for the record of the largest problem
	data, err := textfile.ReadFile(path, largest)
	if err != nil {
		return nil, err
	}
	if text, err := textfile.Decode(path, data); err == nil && (extensionOf(path) == ".json" || strings.HasPrefix(strings.TrimSpace(text), "{")) {
		return designInRecord(path, text)
	}
	return designInTable(path, data, problem)
}

// designInRecord takes a record that stands alone, or a stored run's.
func designInRecord(path, text string) ([]solvers.Block, error) {
	var record struct {
		Blocks []solvers.Block
		Result struct{ Blocks []solvers.Block }
	}
	if err := json.Unmarshal([]byte(text), &record); err != nil {
		return nil, fmt.Errorf("%s: this is not a record as solve --json prints it: %w", path, err)
	}
	if blocks := append(record.Blocks, record.Result.Blocks...); len(blocks) > 0 {
		return blocks, nil
	}
	return nil, fmt.Errorf("%s: the record has no design", path)
}

// designInTable reads the variables' columns. The rows may have been sorted, if the column block still numbers them.
func designInTable(path string, data []byte, problem *solvers.Problem) ([]solvers.Block, error) {
	count := problem.Blocks()
	variables, values := designNames(problem)
	numbering := unlike(blockHeading, slices.Concat(variables, values))
	sheet, err := textfile.ParseSheet(path, data, textfile.SheetQuery{Wanted: append(variables, numbering), MostRows: 2 * count})
	if err != nil {
		return nil, err
	}
	if sheet.Rows() != count {
		return nil, fmt.Errorf("%s: the design has %s, but the problem has %s", sheet.Name, words.Counted(sheet.Rows(), "row"), words.Counted(count, "block"))
	}
	columns := map[string]int{}
	for column, heading := range sheet.Headings {
		columns[heading] = column
	}
	var read []int
	for _, name := range variables {
		if _, found := columns[name]; !found {
			return nil, fmt.Errorf("%s: there is no column for the variable %s%s", sheet.Name, textfile.Quote(name), textfile.Suggest(name, sheet.Headings))
		}
		read = append(read, columns[name])
	}
	numbers, blocks := sheet.NumberReader(read), make([]solvers.Block, count)
	for row := range count {
		number := row + 1
		if column, found := columns[numbering]; found {
			if number, _ = strconv.Atoi(sheet.Cell(row, column)); number < 1 || number > count || blocks[number-1].Variables != nil {
				return nil, sheet.Errorf(row, column, "each block from 1 to %d needs one row", count)
			}
		}
		own, _ := problem.Names(number - 1)
		blocks[number-1].Variables = make(map[string]float64, len(own))
		for _, name := range own {
			if blocks[number-1].Variables[name], err = numbers.Cell(row, columns[name]); err != nil {
				return nil, err
			}
		}
	}
	return blocks, nil
}
