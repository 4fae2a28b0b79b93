//go:build unix

package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/table"
)

const (
	librarySeconds = 10
	// meanShift keeps the many solves of a few milliseconds from ruling the mean.
	meanShift = 0.1
	// agreement is how near a closed problem's objective must be to the listed optimum: the gap, and as much again.
	agreement = 2e-4
)

// instance is a problem of the library, with a sample from each solver.
type instance struct {
	name, kind string
	variables  int
	optimum    float64
	samples    []sample
}

// closedBy reports whether a solver closed the problem at its listed optimum.
func (p instance) closedBy(solver int) bool {
	s := p.samples[solver]
	return s.closed && s.objective != nil && math.Abs(*s.objective-p.optimum) <= agreement*max(1, math.Abs(p.optimum))
}

// readLibrary reads the columns name and optimum of expected.tsv, and variables and kind if it has them.
func readLibrary(folder string) ([]instance, error) {
	path := filepath.Join(folder, "expected.tsv")
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) < 2 {
		return nil, fmt.Errorf("%s lists no problems", path)
	}
	var library []instance
	for line, row := range rows[1:] {
		cell := func(column string) string {
			if at := slices.Index(rows[0], column); at >= 0 {
				return row[at]
			}
			return ""
		}
		p := instance{name: cell("name"), kind: cell("kind")}
		p.variables, _ = strconv.Atoi(cell("variables")) // 0 puts it in no size class
		if p.optimum, err = strconv.ParseFloat(cell("optimum"), 64); err != nil {
			return nil, fmt.Errorf("%s:%d: the optimum %q is not a number", path, line+2, cell("optimum"))
		}
		library = append(library, p)
	}
	return library, nil
}

// library solves each problem once with each solver, in turns and on one thread.
func (b *bench) library() ([]table.Table, error) {
	if b.nl == "" {
		return []table.Table{{Title: "General problems", Notes: []string{"Not measured: -nl names no folder of .nl files."}}}, nil
	}
	library, err := readLibrary(b.nl)
	if err != nil {
		return nil, err
	}
	names := []string{"quasisep"}
	if b.scip != "" {
		names = append(names, "SCIP")
	}
	for i, p := range library {
		file := filepath.Join(b.nl, p.name)
		solves := []solve{b.quasisep(file, librarySeconds, "--threads=1"), b.peer(file, librarySeconds)}
		if library[i].samples, err = medians(1, solves[:len(names)]...); err != nil {
			return nil, err
		}
	}
	tables := []table.Table{byClass(library, names)}
	if len(names) == 1 {
		return tables, nil
	}
	profile := profileOf(library, names)
	if b.plots != "" {
		err = profile.plot().Figure().Save(b.plots)
	}
	return append(tables, profile.table()), err
}

// class is a row of the library's table.
type class struct {
	name    string
	members []instance
}

func classesOf(library []instance) []class {
	classes := []class{{"all", library}}
	for _, size := range [][2]int{{1, 30}, {31, 100}, {101, 1000}} {
		within := func(p instance) bool { return size[0] <= p.variables && p.variables <= size[1] }
		classes = append(classes, class{fmt.Sprintf("%d to %d variables", size[0], size[1]), lists.Filter(library, within)})
	}
	kinds := lists.Map(library, func(p instance) string { return p.kind })
	slices.Sort(kinds)
	for _, kind := range slices.Compact(kinds) {
		classes = append(classes, class{kind, lists.Filter(library, func(p instance) bool { return p.kind == kind })})
	}
	return lists.Filter(classes, func(c class) bool { return c.name != "" && len(c.members) > 0 })
}

func byClass(library []instance, names []string) table.Table {
	t := table.Table{Title: "General problems", Header: []string{"class", "problems"}}
	columns := []struct {
		title string
		of    func(members []instance, solver int) string
	}{
		{"closed", func(members []instance, solver int) string {
			return fmt.Sprint(len(lists.Filter(members, func(p instance) bool { return p.closedBy(solver) })))
		}},
		{"mean seconds", func(members []instance, solver int) string { return fmt.Sprintf("%.3f", meanSeconds(members, solver)) }},
		{"no design", func(members []instance, solver int) string {
			return fmt.Sprint(len(lists.Filter(members, func(p instance) bool { return p.samples[solver].objective == nil })))
		}},
	}
	for _, column := range columns {
		for _, name := range names {
			t.Header = append(t.Header, column.title+", "+name)
		}
	}
	for _, c := range classesOf(library) {
		row := []string{c.name, fmt.Sprint(len(c.members))}
		for _, column := range columns {
			for solver := range names {
				row = append(row, column.of(c.members, solver))
			}
		}
		t.Add(row...)
	}
	t.Notes = []string{fmt.Sprintf("The mean is the geometric one, shifted by %g s. A problem that is not closed counts as the limit, %d s.", meanShift, librarySeconds)}
	if len(names) > 1 {
		t.Notes = append(t.Notes, fmt.Sprintf("quasisep's mean is %.2f of SCIP's.", meanSeconds(library, 0)/meanSeconds(library, 1)))
	}
	for solver, name := range names {
		note := func(what string, holds func(instance) bool) {
			if found := lists.Filter(library, holds); len(found) > 0 {
				t.Notes = append(t.Notes, what+": "+strings.Join(lists.Map(found, func(p instance) string { return p.name }), ", ")+".")
			}
		}
		note(name+" closes these at another value than the listed one, so they do not count", func(p instance) bool { return p.samples[solver].closed && !p.closedBy(solver) })
		note(name+" failed on", func(p instance) bool { return p.samples[solver].ending == failed })
		if len(names) > 1 {
			note("Only "+name+" closes", func(p instance) bool { return p.closedBy(solver) && !p.closedBy(1-solver) })
		}
	}
	return t
}

func meanSeconds(members []instance, solver int) float64 {
	return stats.ShiftedMean(lists.Map(members, func(p instance) float64 {
		if !p.closedBy(solver) {
			return librarySeconds
		}
		return p.samples[solver].seconds
	}), meanShift)
}
