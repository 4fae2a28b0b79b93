package nl

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// Written is a block as files, with what it takes to understand a solver's answer.
type Written struct {
	Files
	Variables int   // in the file
	Places    []int // of the block's variables in the file
}

type writer struct {
	*layout
	out     bytes.Buffer
	defined []expr.ID
	numbers map[expr.ID]int // of the defined variables
	imports []expr.Op       // by their functions' numbers
}

// Write returns the block in a form that SCIP reads, unless it rounds or has erf or normcdf. Read gets the same problem back.
func Write(block *model.Block, maximize bool) Written {
	unnamed := *block
	unnamed.Named = nil
	lowered, made := lower(rewrite.Prune(&unnamed))
	w := &writer{layout: newLayout(lowered)}
	w.chooseDefined()
	for _, op := range slices.Sorted(maps.Keys(imported)) {
		if slices.ContainsFunc(w.Graph.Nodes, func(node expr.Node) bool { return node.Op == op }) {
			w.imports = append(w.imports, op)
		}
	}
	var columns, rows []string
	for _, v := range w.order {
		columns = append(columns, w.Variables[v].Name)
	}
	for _, row := range w.rows {
		rows = append(rows, row.name)
	}
	col, longestColumn := nameFile(columns)
	row, longestRow := nameFile(rows)
	w.header(longestRow, longestColumn)
	w.functions()
	w.suffixes(made)
	w.expressions(maximize)
	w.start()
	w.bounds()
	w.linearParts()
	return Written{Files{w.out.Bytes(), col, row}, len(w.order), w.places[:len(block.Variables)]}
}

func (w *writer) line(format string, args ...any) { fmt.Fprintf(&w.out, format+"\n", args...) }

// chooseDefined makes a defined variable of each operation that is read twice, and of enough others to keep the nesting low.
func (w *writer) chooseDefined() {
	const deepest = 500
	nodes := w.Graph.Nodes
	readers, depth := make([]int, len(nodes)), make([]int, len(nodes))
	for _, row := range w.rows {
		readers[row.body] += number(!row.isLinear)
	}
	for id, node := range slices.Backward(nodes) {
		for _, arg := range node.Operands() {
			readers[arg] += number(readers[id] > 0)
		}
	}
	w.numbers = map[expr.ID]int{}
	for id, node := range nodes {
		for i, arg := range node.Operands() {
			inOneSum := i == 0 && node.Op == expr.Add && nodes[arg].Op == expr.Add
			depth[id] = max(depth[id], depth[arg]+number(!inOneSum))
		}
		if node.Op.Arity() > 0 && (readers[id] > 1 || readers[id] > 0 && depth[id] > deepest) {
			w.numbers[expr.ID(id)], depth[id] = len(w.order)+len(w.defined), 0
			w.defined = append(w.defined, expr.ID(id))
		}
	}
}

// header counts every nonlinear and every defined variable as standing in both the rows and the objective.
// That is never too few, and it leaves no room for the readings on which solvers differ.
func (w *writer) header(longestRow, longestColumn int) {
	constraints, objective := w.rows[:len(w.rows)-1], w.rows[len(w.rows)-1]
	equalities, entries := 0, 0
	for _, row := range constraints {
		equalities, entries = equalities+number(row.lower == row.upper), entries+len(row.entries)
	}
	w.line("g3 1 1 0\t# written by quasisep")
	w.line(" %d %d 1 0 %d\t# variables, rows, objectives, ranges, equalities", len(w.order), len(constraints), equalities)
	w.line(" %d %d\t# nonlinear rows, objectives", w.nonlinearRows, number(!objective.isLinear))
	w.line(" 0 0\t# network rows")
	w.line(" %d %[1]d %[1]d\t# nonlinear variables in rows, objectives, both", w.classes[0]+w.classes[1])
	w.line(" 0 %d 0 1\t# network variables, functions, arithmetic, flags", len(w.imports))
	w.line(" 0 %d %d 0 0\t# binary, integer and nonlinear integer variables", w.classes[3], w.classes[1])
	w.line(" %d %d\t# entries of the Jacobian, of the gradient", entries, len(objective.entries))
	w.line(" %d %d\t# longest name of a row, of a variable", longestRow, longestColumn)
	w.line(" %d 0 0 0 0\t# defined variables", len(w.defined))
}

// functions names the imported functions, each of which takes one number.
func (w *writer) functions() {
	for number, op := range w.imports {
		w.line("F%d 0 1 %s", number, imported[op])
	}
}

// suffixes tell Read what to undo. Other solvers ignore them.
func (w *writer) suffixes(made marks) {
	mark := func(kind int, name string, places []int) {
		if len(places) > 0 {
			w.line("S%d %d %s", kind, len(places), name)
		}
		for _, place := range places {
			w.line("%d 1", place)
		}
	}
	var scaled []int
	for i, row := range w.rows {
		if row.isScaled {
			scaled = append(scaled, i)
		}
	}
	placesOf := func(variables []int) (places []int) {
		for _, v := range variables {
			places = append(places, w.places[v])
		}
		return places
	}
	mark(ofVariables, switchSuffix, placesOf(made.switches))
	mark(ofVariables, angleSuffix, placesOf(made.angles))
	mark(ofVariables, domainSuffix, placesOf(made.discrete))
	if made.hasIdentities {
		mark(ofProblem, identitySuffix, []int{0})
	}
	mark(ofRows, scaleSuffix, scaled)
}

func (w *writer) expressions(maximize bool) {
	for _, id := range w.defined {
		w.line("V%d 0 0", w.numbers[id])
		w.operation(id)
	}
	for i, row := range w.rows {
		if i < len(w.rows)-1 {
			w.line("C%d", i)
		} else {
			w.line("O0 %d", number(maximize))
		}
		if row.isLinear {
			w.line("n0")
		} else {
			w.expression(row.body)
		}
	}
}

func (w *writer) expression(id expr.ID) {
	switch node := &w.Graph.Nodes[id]; {
	case node.Op == expr.Const:
		w.line("n%v", node.Value)
	case node.Op == expr.Var:
		w.line("v%d", w.places[node.Variable])
	case w.numbers[id] > 0:
		w.line("v%d", w.numbers[id])
	default:
		w.operation(id)
	}
}

// operation writes ((a + b) + c) as one sum, which Read adds up in the same order.
func (w *writer) operation(id expr.ID) {
	node := w.Graph.Nodes[id]
	operands := slices.Clone(node.Operands())
	slices.Reverse(operands)
	for node.Op == expr.Add {
		last := len(operands) - 1
		inner := &w.Graph.Nodes[operands[last]]
		if inner.Op != expr.Add || w.numbers[operands[last]] > 0 {
			break
		}
		operands = append(operands[:last], inner.Args[1], inner.Args[0])
	}
	if number := slices.Index(w.imports, node.Op); number >= 0 {
		w.line("f%d 1", number)
	} else if len(operands) > 2 {
		w.line("o%d\n%d", opcodeSum, len(operands))
	} else {
		w.line("o%d", opcodes[node.Op])
	}
	for _, operand := range slices.Backward(operands) {
		w.expression(operand)
	}
}

// start gives local solvers the initial values, or else a point inside the bounds. They would start at 0, where much is undefined.
func (w *writer) start() {
	w.line("x%d", len(w.order))
	for place, v := range w.order {
		lower, upper := w.Variables[v].Lower, w.Variables[v].Upper
		value := lower/2 + upper/2
		if w.Variables[v].HasStart {
			value = w.Variables[v].Start
		} else if math.IsInf(lower, 0) || math.IsInf(upper, 0) {
			value = min(max(1, lower+1), upper-1)
		} else if lower > 0 && upper > lower {
			value = math.Sqrt(lower) * math.Sqrt(upper)
		}
		w.line("%d %v", place, value)
	}
}

func (w *writer) bounds() {
	write := func(lower, upper float64) {
		switch hasLower, hasUpper := !math.IsInf(lower, 0), !math.IsInf(upper, 0); {
		case lower == upper:
			w.line("4 %v", lower)
		case hasLower && hasUpper:
			w.line("0 %v %v", lower, upper)
		case hasUpper:
			w.line("1 %v", upper)
		case hasLower:
			w.line("2 %v", lower)
		default:
			w.line("3")
		}
	}
	if len(w.rows) > 1 {
		w.line("r")
	}
	for _, row := range w.rows[:len(w.rows)-1] {
		write(row.lower, row.upper)
	}
	w.line("b")
	for _, v := range w.order {
		write(w.Variables[v].Lower, w.Variables[v].Upper)
	}
}

func (w *writer) linearParts() {
	counts := make([]int, len(w.order))
	for _, row := range w.rows[:len(w.rows)-1] {
		for _, entry := range row.entries {
			counts[w.places[entry.variable]]++
		}
	}
	w.line("k%d", len(counts)-1)
	total := 0
	for _, count := range counts[:len(counts)-1] {
		total += count
		w.line("%d", total)
	}
	for i, row := range w.rows {
		switch {
		case len(row.entries) == 0:
		case i < len(w.rows)-1:
			w.line("J%d %d", i, len(row.entries))
		default:
			w.line("G0 %d", len(row.entries))
		}
		for _, entry := range row.entries {
			w.line("%d %v", w.places[entry.variable], entry.coefficient)
		}
	}
}

// nameFile puts each name on a line of its own, and numbers those that are taken.
func nameFile(names []string) (file []byte, longest int) {
	uses := map[string]int{}
	for _, name := range names {
		name = strings.TrimSpace(strings.Map(func(r rune) rune {
			if unicode.IsControl(r) || r == '\ufeff' {
				return '_'
			}
			return r
		}, name))
		if name == "" {
			name = "_"
		}
		for uses[name]++; uses[name] > 1; uses[name]++ {
			name += "." + strconv.Itoa(uses[name])
		}
		file, longest = append(file, name+"\n"...), max(longest, len(name))
	}
	return file, longest
}
