//go:build unix

package main

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/table"
)

// profile is a performance profile (Dolan and Moré, 2002).
type profile struct {
	names    []string
	ratios   [][]float64 // by solver and in order: its time over the best solver's, on each problem that it closed
	problems int
}

func profileOf(library []instance, names []string) profile {
	p := profile{names: names, ratios: make([][]float64, len(names)), problems: len(library)}
	for _, problem := range library {
		best := math.Inf(1)
		for solver, s := range problem.samples {
			if problem.closedBy(solver) {
				best = min(best, s.seconds)
			}
		}
		for solver, s := range problem.samples {
			if problem.closedBy(solver) {
				p.ratios[solver] = append(p.ratios[solver], s.seconds/best)
			}
		}
	}
	for _, ratios := range p.ratios {
		slices.Sort(ratios)
	}
	return p
}

// within counts the problems that a solver closed in at most that multiple of the best time.
func (p profile) within(solver int, multiple float64) int {
	return sort.Search(len(p.ratios[solver]), func(i int) bool { return p.ratios[solver][i] > multiple })
}

func (p profile) table() table.Table {
	t := table.Table{Title: "Performance profile: problems closed within a multiple of the best time", Header: append([]string{"multiple"}, p.names...)}
	for _, multiple := range []float64{1, 2, 4, 10, 100} {
		row := []string{fmt.Sprint(multiple)}
		for solver := range p.names {
			row = append(row, fmt.Sprint(p.within(solver, multiple)))
		}
		t.Add(row...)
	}
	return t
}

func (p profile) plot() chart.Lines {
	const margin = 1.5 // of the axis, past the last step
	lines := chart.Lines{
		Name: "profile", Title: fmt.Sprintf("Performance profile: %d problems, %d s each", p.problems, librarySeconds), Steps: true,
		X: chart.Axis{Label: "time as a multiple of the faster solver's", Log: true}, Y: chart.Axis{Label: "problems closed (%)", Range: []float64{0, 100}},
	}
	end := margin * slices.Max(append(slices.Concat(p.ratios...), 1))
	for solver, name := range p.names {
		series := chart.Series{Name: name}
		for _, multiple := range slices.Compact(slices.Concat([]float64{1}, p.ratios[solver], []float64{end})) {
			series.Points = append(series.Points, chart.Point{X: multiple, Y: 100 * float64(p.within(solver, multiple)) / float64(p.problems)})
		}
		lines.Series = append(lines.Series, series)
	}
	return lines
}
