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

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/reports"
	"github.com/quasisep/quasisep/solvers"
)

// The size of the printed design. --json has all of it.
const (
	pageWidth  = 100
	mostBlocks = 50 // of one model; of more, the first and last shownEnds are printed
	shownEnds  = 10
)

var statusMeanings = map[solvers.Status]string{
	solvers.Infeasible:  "proved: no design meets the constraints",
	solvers.Unbounded:   "proved: the objective improves without end",
	solvers.Feasible:    "a design without a proven bound",
	solvers.TimeLimit:   "stopped before a proof",
	solvers.NodeLimit:   "stopped before a proof",
	solvers.Interrupted: "stopped before a proof",
	solvers.Unresolved:  "could not be decided",
}

// describeResult is a solve's output for people, without the explanation. The problem is nil if it was not read in time.
func describeResult(problem *solvers.Problem, settings solvers.Settings, result solvers.Result) string {
	var out strings.Builder
	printSummary(&out, problem, settings, result)
	printObstacles(&out, problem, result)
	printPlatform(&out, problem, result)
	for _, table := range designTables(problem, result.Blocks) {
		table.print(&out, result.Blocks)
	}
	return out.String()
}

func printSummary(out *strings.Builder, problem *solvers.Problem, settings solvers.Settings, result solvers.Result) {
	line := func(label, format string, args ...any) {
		fmt.Fprintf(out, "%-10s %s\n", label, fmt.Sprintf(format, args...))
	}
	line("status", "%s (%s)", result.Status, statusMeaning(settings, result))
	if result.Message != "" {
		line("note", "%s", result.Message)
	}
	if problem == nil {
		return
	}
	if fixed := problem.Fixed(); len(fixed) > 0 {
		line("fixed", "%s", printable(strings.Join(fixed, ", ")))
	}
	if result.Status == solvers.Unbounded {
		line("objective", "%s at the design below", numberOr(result.Objective, ""))
		line("direction", "from there, repeat these steps at will: %s", describeDirection(problem, result.Direction))
	} else if result.Status != solvers.Infeasible {
		line("objective", "%s", numberOr(result.Objective, "no design found"))
		lower, sense, upper := result.Bound, "minimum", result.Objective
		if problem.Maximizes() {
			lower, sense, upper = upper, "maximum", lower
		}
		line("enclosure", "%s <= %s <= %s", rounded(lower, -1), sense, rounded(upper, 1))
	}
	if result.Gap != nil {
		line("gap", "%s", numfmt.Percent(*result.Gap))
	}
	if result.Closing != "" {
		line("pace", "%s", result.Closing)
	}
	if sentence := reports.StartSentence(problem, result); sentence != "" {
		line("start", "%s", printable(sentence))
	}
	line("work", "nodes %d, block solves %d, LPs %d, %.3g s", result.Nodes, result.BlockSolves, result.LPSolves, result.Seconds)
	if result.Certificate != nil {
		line("certified", "%s", describeCertificate(problem, result))
	}
	if audit := result.Audit; audit != nil {
		line("audit", "%d checks against the witness: %s", audit.Checks, cmp.Or(audit.Alarm, "no step lost it"))
	}
}

// describeDirection lists the first steps of a direction.
func describeDirection(problem *solvers.Problem, direction []map[string]float64) string {
	const mostSteps = 10
	var steps []string
	for b, block := range direction {
		variables, _ := problem.Names(b)
		for _, name := range variables {
			if step, moves := block[name]; moves {
				steps = append(steps, fmt.Sprintf("%s%s %+g", printable(name), inBlocks(problem, []int{b + 1}), step))
			}
		}
	}
	if len(steps) > mostSteps {
		steps = append(steps[:mostSteps], fmt.Sprintf("and %d more, which --json prints", len(steps)-mostSteps))
	}
	return strings.Join(steps, ", ")
}

// statusMeaning names, for "optimal", the tolerance that ended the search.
func statusMeaning(settings solvers.Settings, result solvers.Result) string {
	relative, absolute := settings.Gaps()
	switch {
	case result.Status != solvers.Optimal:
		return statusMeanings[result.Status]
	case result.Gap != nil && *result.Gap <= relative:
		return "the gap is closed to within " + numfmt.Percent(relative)
	}
	if result.AbsoluteGap != nil {
		return "the gap is closed to within " + numfmt.Short(*result.AbsoluteGap, 2) + ", the absolute tolerance on the scale of this small objective"
	}
	return "the gap is closed to within the absolute tolerance " + numfmt.Exact(absolute)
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
	bound, _ := strconv.ParseFloat(numfmt.Bound(*value, 8, direction > 0), 64)
	return numfmt.Exact(bound)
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
		printColumns(out, design, shown, t.variables, variableCell)
		printColumns(out, design, shown, t.values, func(block solvers.Block, name string) string { return cell(block.Values, name) })
		if len(shown) < len(t.blocks) {
			fmt.Fprintf(out, "\n%d of %d blocks are shown; --json prints them all.\n", 2*shownEnds, len(t.blocks))
		}
	}
}

// printList prints one block, a name a line.
func (t *designTable) printList(out *strings.Builder, design []solvers.Block) {
	out.WriteString("\n")
	block := design[t.blocks[0]]
	if len(design) > 1 || block.Name != "" {
		fmt.Fprintf(out, "block %s\n", blockTitle(t.blocks[0]+1, block.Name))
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, name := range t.variables {
		_, _ = fmt.Fprintf(w, "%s\t%s\n", printable(name), variableCell(block, name))
	}
	for _, name := range t.values {
		_, _ = fmt.Fprintf(w, "%s\t%s\t(defined)\n", printable(name), cell(block.Values, name))
	}
	_ = w.Flush()
}

// blockTitle is a block's number with its name, if that says more.
func blockTitle(number int, name string) string {
	if title := strconv.Itoa(number); name == "" || name == title {
		return title
	}
	return fmt.Sprintf("%d (%s)", number, printable(name))
}

// printColumns prints a row for each block, in as many tables as the page's width needs. Block -1 is a gap.
func printColumns(out *strings.Builder, design []solvers.Block, blocks []int, names []string, show func(block solvers.Block, name string) string) {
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
		if slices.ContainsFunc(blocks, func(b int) bool { return b >= 0 && design[b].Name != "" }) {
			for i, name := range column("name", func(b int) string { return printable(design[b].Name) }) {
				rows[i] += "  " + name
			}
		}
		for first := true; len(names) > 0; names, first = names[1:], false {
			cells := column(names[0], func(b int) string { return show(design[b], names[0]) })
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

// variableCell is a variable's value, with the name of the catalogue's row that it chooses.
func variableCell(block solvers.Block, name string) string {
	if row := block.Rows[name]; row != "" {
		return fmt.Sprintf("%s (row %s)", printable(row), cell(block.Variables, name))
	}
	return cell(block.Variables, name)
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
