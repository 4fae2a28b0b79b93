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

// checkDesignPath refuses, before a long search, a path whose content must not be replaced.
func checkDesignPath(path string, problem *solvers.Problem) error {
	info, err := os.Stat(path)
	switch {
	case path == "" || err != nil:
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s: this is not a file that can be replaced", path)
	case slices.ContainsFunc(problem.Files(), func(source string) bool { return sameFile(source, path) }):
		return fmt.Errorf("%s: the design would replace a file that the problem is read from; choose another name", path)
	}
	return nil
}

// writeDesign writes a row for each block, with every digit. A cell is empty where the block lacks that name, or its value.
func writeDesign(path string, problem *solvers.Problem, blocks []solvers.Block) error {
	var variables, values []string
	for b := range blocks {
		own, defined := problem.Names(b)
		variables, values = append(variables, own...), append(values, defined...)
	}
	names := lists.Distinct(append(variables, values...), func(name string) string { return name })
	labels := lists.Map(blocks, func(block solvers.Block) string { return block.Name })
	hasLabels := strings.Join(labels, "") != ""
	header := []string{unlike("block", names)}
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
	return atomicfile.Stream(path, func(w io.Writer) error {
		// Without a byte-order mark Excel takes UTF-8 for a local code page. Plain ASCII goes without, which suits scripts.
		if strings.ContainsFunc(strings.Join(slices.Concat(labels, names), ""), func(r rune) bool { return r > unicode.MaxASCII }) {
			if _, err := io.WriteString(w, "\ufeff"); err != nil {
				return err
			}
		}
		return table.Table{Header: slices.Concat(header, names)}.StreamCSV(w, rows)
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
