package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A user who multiplies out D/d >= 3 writes 3*d <= D, and FBBT no longer sees the limit on the quotient. Yet a formula
// elsewhere may need it, as 1/(D/d - 1) does to stay clear of its pole. So such a row is divided again.

// limitRatios bounds each quotient x/y for which a row says a*x + b*y <= 0, if y keeps its sign.
func limitRatios(c *compiler) {
	var rows map[[2]expr.ID][][2]interval.Interval // by x and y: a and b of each row
	for id := range expr.ID(len(c.values)) {
		node := &c.graph.Nodes[id]
		if node.Op != expr.Div || c.values[id] == nil || c.values[node.Args[0]] == nil || c.values[node.Args[1]] == nil {
			continue
		}
		if rows == nil {
			rows = c.rowsOfTwoTerms()
		}
		x, y := c.stripped(weighted{node.Args[0], interval.One}), c.stripped(weighted{node.Args[1], interval.One})
		sign := float64(relax.WeakSign(c.values[node.Args[1]].Range(c.Box)) * relax.WeakSign(y.weight))
		if sign == 0 || y.weight.Contains(0) {
			continue
		}
		for _, weights := range rows[[2]expr.ID{x.node, y.node}] {
			a, b := weights[0], widen(weights[1], weights[1].Magnitude())
			ratio := interval.NonPositive.Scale(sign).Sub(b).Div(a)
			c.Require(*c.values[id], ratio.Mul(x.weight).Div(y.weight))
		}
	}
}

// rowsOfTwoTerms lists the weights of the rows a*x + b*y <= 0, under both orders of x and y.
func (c *compiler) rowsOfTwoTerms() map[[2]expr.ID][][2]interval.Interval {
	rows := map[[2]expr.ID][][2]interval.Interval{}
	for _, row := range c.rows {
		if len(row.nodes) != 2 || !row.constant.IsZero() || row.constantSize > 0 {
			continue
		}
		for first := range 2 {
			x, y := c.stripped(row.nodes[first]), c.stripped(row.nodes[1-first])
			if key := [2]expr.ID{x.node, y.node}; !x.weight.Contains(0) {
				rows[key] = append(rows[key], [2]interval.Interval{x.weight, y.weight})
			}
		}
	}
	return rows
}
