package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf8"

	"github.com/quasisep/quasisep/solvers"
)

// The size of the printed design. --json has all of it.
const (
	pageWidth  = 100
	mostBlocks = 50 // of one model; of more, the first and last shownEnds are printed
	shownEnds  = 10
)

var statusMeanings = map[solvers.Status]string{
	solvers.Optimal:     "the gap is closed",
	solvers.Infeasible:  "proved: no design meets the constraints",
	solvers.Feasible:    "a design without a proven bound",
	solvers.TimeLimit:   "stopped before a proof",
	solvers.NodeLimit:   "stopped before a proof",
	solvers.Interrupted: "stopped before a proof",
	solvers.Unresolved:  "could not be decided",
}

// describeResult is a solve's output for people.
func describeResult(problem *solvers.Problem, result solvers.Result) string {
	var out strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&out, "%-10s %s\n", label, fmt.Sprintf(format, args...))
	}
	line("status", "%s (%s)", result.Status, statusMeanings[result.Status])
	if result.Message != "" {
		line("note", "%s", result.Message)
	}
	if result.Status != solvers.Infeasible {
		line("objective", "%s", numberOr(result.Objective, "no design found"))
		lower, sense, upper := result.Bound, "minimum", result.Objective
		if problem.Maximizes() {
			lower, sense, upper = upper, "maximum", lower
		}
		line("enclosure", "%s <= %s <= %s", rounded(lower, -1), sense, rounded(upper, 1))
	}
	if result.Gap != nil {
		line("gap", "%.3g %%", 100**result.Gap)
	}
	line("work", "nodes %d, block solves %d, LPs %d, %.3g s", result.Nodes, result.BlockSolves, result.LPSolves, result.Seconds)
	printPlatform(&out, problem, result)
	for _, table := range designTables(problem, result.Blocks) {
		table.print(&out, result.Blocks)
	}
	return out.String()
}

func numberOr(value *float64, absent string) string {
	if value == nil {
		return absent
	}
	return strconv.FormatFloat(*value+0, 'g', 8, 64)
}

// rounded prints eight digits, rounded down (-1) or up (1), so that the printed enclosure holds too.
func rounded(value *float64, direction int) string {
	if value == nil {
		return strings.ToLower(strings.TrimPrefix(fmt.Sprint(math.Inf(direction)), "+"))
	}
	text := strconv.FormatFloat(*value, 'e', 7, 64)
	nearest, _ := strconv.ParseFloat(text, 64)
	if cmp.Compare(nearest, *value) == -direction {
		exponent, _ := strconv.Atoi(text[strings.IndexByte(text, 'e')+1:])
		nearest += float64(direction) * math.Pow10(exponent-7)
	}
	return numberOr(&nearest, "")
}

// designTable is the blocks that have the same names.
type designTable struct {
	variables, values []string
	blocks            []int
}

func designTables(problem *solvers.Problem, blocks []solvers.Block) []*designTable {
	var tables []*designTable
	byNames := map[string]*designTable{}
	for b := range blocks {
		variables, values := problem.Names(b)
		key := strings.Join(slices.Concat(variables, []string{""}, values), "\n")
		if byNames[key] == nil {
			byNames[key] = &designTable{variables: variables, values: values}
			tables = append(tables, byNames[key])
		}
		byNames[key].blocks = append(byNames[key].blocks, b)
	}
	if len(tables) > mostBlocks {
		tables = append(tables[:shownEnds], &designTable{blocks: make([]int, len(tables)-shownEnds)})
	}
	return tables
}

func (t *designTable) print(out *strings.Builder, design []solvers.Block) {
	switch {
	case t.variables == nil:
		fmt.Fprintf(out, "\n%d more kinds of block; --json prints them all.\n", len(t.blocks))
	case len(t.blocks) == 1:
		t.printList(out, design)
	default:
		shown := t.blocks
		if len(shown) > mostBlocks {
			shown = slices.Concat(shown[:shownEnds], []int{-1}, shown[len(shown)-shownEnds:])
		}
		printColumns(out, shown, t.variables, func(b int) map[string]float64 { return design[b].Variables })
		printColumns(out, shown, t.values, func(b int) map[string]float64 { return design[b].Values })
		if len(shown) < len(t.blocks) {
			fmt.Fprintf(out, "\n%d of %d blocks are shown; --json prints them all.\n", 2*shownEnds, len(t.blocks))
		}
	}
}

// printList prints one block, a name a line.
func (t *designTable) printList(out *strings.Builder, design []solvers.Block) {
	out.WriteString("\n")
	if len(design) > 1 {
		fmt.Fprintf(out, "block %d\n", t.blocks[0]+1)
	}
	block := design[t.blocks[0]]
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, name := range t.variables {
		_, _ = fmt.Fprintf(w, "%s\t%s\n", printable(name), cell(block.Variables, name))
	}
	for _, name := range t.values {
		_, _ = fmt.Fprintf(w, "%s\t%s\t(defined)\n", printable(name), cell(block.Values, name))
	}
	_ = w.Flush()
}

// printColumns prints a row for each block, in as many tables as the page's width needs. Block -1 is a gap.
func printColumns(out *strings.Builder, blocks []int, names []string, numbers func(block int) map[string]float64) {
	column := func(head string, text func(block int) string) []string {
		cells := []string{printable(head)}
		for _, b := range blocks {
			if b < 0 {
				cells = append(cells, "...")
			} else {
				cells = append(cells, text(b))
			}
		}
		width := 0
		for _, cell := range cells {
			width = max(width, utf8.RuneCountInString(cell))
		}
		for i, cell := range cells {
			cells[i] = fmt.Sprintf("%*s", width, cell)
		}
		return cells
	}
	for len(names) > 0 {
		rows := column("block", func(b int) string { return strconv.Itoa(b + 1) })
		for first := true; len(names) > 0; names, first = names[1:], false {
			cells := column(names[0], func(b int) string { return cell(numbers(b), names[0]) })
			if !first && len(rows[1])+2+len(cells[1]) > pageWidth {
				break
			}
			for i := range rows {
				rows[i] += "  " + cells[i]
			}
		}
		fmt.Fprintf(out, "\n%s\n", strings.Join(rows, "\n"))
	}
}

func cell(numbers map[string]float64, name string) string {
	value, defined := numbers[name]
	switch {
	case !defined:
		return "undefined"
	case value == math.Trunc(value) && math.Abs(value) < 1e15:
		return strconv.FormatInt(int64(value), 10)
	}
	return strconv.FormatFloat(value, 'g', 6, 64)
}

// printable keeps a name from a file from steering the terminal.
func printable(name string) string {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return strconv.Quote(name)
	}
	return name
}
