package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/solvers"
)

// blockHeading is that of the column that numbers the blocks.
const blockHeading = "block"

// checkDesignPath refuses, before a long search, a path that cannot hold the design or whose content must not be replaced.
func checkDesignPath(path string, problem *solvers.Problem) error {
	info, err := os.Stat(path)
	switch {
	case path == "" || err != nil:
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s: this is not a file that can be replaced", path)
	case slices.ContainsFunc(problem.Files(), func(source string) bool { return sameFile(source, path) }):
		return fmt.Errorf("%s: the design would replace a file that the problem is read from; choose another name", path)
	}
	if err := checkExtension(path, ".csv", ".tsv", ".xlsx"); err != nil {
		return err
	}
	if extensionOf(path) == ".xlsx" {
		const ownColumns = 2 // the block's number and its label
		if variables, values := designNames(problem); ownColumns+len(variables)+len(values) > table.MaxWorkbookColumns {
			return fmt.Errorf("%s: the design has more than a workbook's %d columns; let the name end in .csv", path, table.MaxWorkbookColumns)
		}
	}
	return nil
}

// designNames lists the variables and the named expressions of all blocks, each once.
func designNames(problem *solvers.Problem) (variables, values []string) {
	for b := range problem.Blocks() {
		own, defined := problem.Names(b)
		variables, values = append(variables, own...), append(values, defined...)
	}
	itself := func(name string) string { return name }
	return lists.Distinct(variables, itself), lists.Distinct(values, itself)
}

// writeDesign writes a row for each block, with every digit, in the format that the path's extension names, and else as CSV.
// A cell is empty where the block lacks that name, or its value.
func writeDesign(path string, problem *solvers.Problem, blocks []solvers.Block) error {
	variables, values := designNames(problem)
	names := lists.Distinct(slices.Concat(variables, values), func(name string) string { return name })
	labels := lists.Map(blocks, func(block solvers.Block) string { return block.Name })
	hasLabels := strings.Join(labels, "") != ""
	header := []string{unlike(blockHeading, names)}
	if hasLabels {
		header = append(header, unlike("name", names))
	}
	rows := func(yield func([]string) bool) {
		for b, block := range blocks {
			row := []string{strconv.Itoa(b + 1), block.Name}[:len(header)]
			for _, name := range names {
				row = append(row, exactCell(block, name))
			}
			if !yield(row) {
				return
			}
		}
	}
	design := table.Table{Name: "design", Header: slices.Concat(header, names)}
	return atomicfile.Stream(path, func(w io.Writer) error {
		if extensionOf(path) == ".xlsx" {
			return design.Workbook(w, rows, func(column int) bool { return hasLabels && column == 1 })
		}
		// Without a byte-order mark Excel takes UTF-8 for a local code page. Plain ASCII goes without, which suits scripts.
		if strings.ContainsFunc(strings.Join(slices.Concat(labels, names), ""), func(r rune) bool { return r > unicode.MaxASCII }) {
			if _, err := io.WriteString(w, "\ufeff"); err != nil {
				return err
			}
		}
		if extensionOf(path) == ".tsv" {
			return design.StreamTSV(w, rows)
		}
		return design.StreamCSV(w, rows)
	})
}

// unlike keeps a heading apart from the user's names.
func unlike(heading string, names []string) string {
	for slices.Contains(names, heading) {
		heading += "_"
	}
	return heading
}

func exactCell(block solvers.Block, name string) string {
	for _, numbers := range []map[string]float64{block.Variables, block.Values} {
		if value, has := numbers[name]; has {
			return numfmt.Exact(value)
		}
	}
	return ""
}
