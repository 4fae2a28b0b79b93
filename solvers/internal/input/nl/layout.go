package nl

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// layout is a block's rows and variables in the order that the format demands: nonlinear before linear.
type layout struct {
	*model.Block
	rows          []writtenRow // the constraints, then the objective
	nonlinearRows int
	order, places []int  // the variables in the file's order, and each one's place in it
	classes       [4]int // how many are nonlinear, nonlinear and integer, linear, linear and integer
}

type writtenRow struct {
	name         string
	body         expr.ID
	lower, upper float64
	isLinear     bool
	isScaled     bool
	entries      []term // every variable that it reads; the coefficient is 0 unless the row is linear
}

func newLayout(block *model.Block) *layout {
	l := &layout{Block: block}
	for _, c := range block.Constraints {
		l.rows = append(l.rows, rowOf(block.Graph, c))
	}
	l.scaleRows()
	for _, id := range block.Required {
		l.rows = append(l.rows, writtenRow{name: "defined", body: id, lower: math.Inf(-1), upper: math.Inf(1)})
	}
	l.rows = append(l.rows, writtenRow{name: "objective", body: block.Objective})
	l.findEntries()
	constraints := l.rows[:len(l.rows)-1]
	slices.SortStableFunc(constraints, func(a, b writtenRow) int { return number(a.isLinear) - number(b.isLinear) })
	class := slices.Repeat([]int{2}, len(block.Variables))
	for i, row := range l.rows {
		l.nonlinearRows += number(!row.isLinear && i < len(constraints))
		for _, entry := range row.entries {
			if !row.isLinear {
				class[entry.variable] = 0
			}
		}
	}
	for v, variable := range block.Variables {
		class[v] += number(variable.Integer)
		l.classes[class[v]]++
		l.order = append(l.order, v)
	}
	slices.SortStableFunc(l.order, func(a, b int) int { return class[a] - class[b] })
	l.places = make([]int, len(l.order))
	for place, v := range l.order {
		l.places[v] = place
	}
	for _, row := range l.rows {
		slices.SortFunc(row.entries, func(a, b term) int { return cmp.Compare(l.places[a.variable], l.places[b.variable]) })
	}
	return l
}

func number(truth bool) int {
	if truth {
		return 1
	}
	return 0
}

// rowOf writes a comparison of two expressions as their difference, which Read takes apart again.
func rowOf(graph *expr.Graph, c model.Constraint) writtenRow {
	row := writtenRow{name: c.Name, lower: math.Inf(-1), upper: math.Inf(1)}
	left, leftIsConstant := graph.Constant(c.Left)
	right, rightIsConstant := graph.Constant(c.Right)
	bound := 0.0
	switch {
	case rightIsConstant:
		row.body, row.upper, bound = c.Left, right, right
	case leftIsConstant:
		row.body, row.lower, bound = c.Right, left, left
	default:
		row.body, row.upper = graph.Apply(expr.Sub, c.Left, c.Right), 0
	}
	if c.Equal {
		row.lower, row.upper = bound, bound
	}
	row.isLinear = leftIsConstant || rightIsConstant // so far: it may be
	return row
}

// findEntries keeps a row as an expression if another row reads that, since a bound on it then says more.
func (l *layout) findEntries() {
	walker := rewrite.NewWalker(l.Graph)
	l.rows[len(l.rows)-1].isLinear = true
	var bodies []expr.ID
	for i := range l.rows {
		row := &l.rows[i]
		for _, t := range walker.Terms(row.body, func(expr.ID) bool { return row.isLinear }) {
			node := l.Graph.Nodes[t.Expr]
			row.isLinear = row.isLinear && node.Op == expr.Var && t.Weight != 0 && !math.IsNaN(t.Weight-t.Weight)
			row.entries = append(row.entries, term{int(node.Variable), t.Weight})
		}
		if !row.isLinear {
			bodies = append(bodies, row.body)
		}
	}
	read := l.Graph.Reachable(bodies...)
	for i := range l.rows {
		row := &l.rows[i]
		if row.isLinear = row.isLinear && (!read[row.body] || l.Graph.Nodes[row.body].Op == expr.Var); row.isLinear {
			continue
		}
		row.entries = row.entries[:0]
		for _, v := range walker.Variables(walker.Nodes(row.body)) {
			row.entries = append(row.entries, term{variable: v})
		}
	}
}
