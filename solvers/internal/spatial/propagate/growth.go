package propagate

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/growth"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Far out on a range without an end, intervals give ∞ - ∞. Package growth encloses the cost there by powers of the distance,
// whose leading one decides, and so bounds a node that no split would ever close.

const (
	// mostUnboundedVariables is the number of variables without bounds past which splitting them all is hopeless anyway.
	mostUnboundedVariables = 24
	// seriesEffort is the effort of enclosing one expression by powers.
	seriesEffort = 300
	// A closer look may take freeLooks of effort, and after that its share of the search's.
	freeLooks  = 5 * work.Millisecond
	looksShare = 0.1
)

// Growth raises the bound of a node with unbounded ranges by how fast its cost grows, and cuts off what lies too far out.
func Growth(host Host, n *node.Node) {
	if !slices.ContainsFunc(n.Columns, func(aux int32) bool { return !n.Range(aux).Bounded() }) {
		return
	}
	box, unbounded := n.VariableRanges(), 0
	for v := range box {
		if !box[v].Bounded() {
			unbounded++
		}
		if unbounded > mostUnboundedVariables || box[v].IsEmpty() {
			return
		}
	}
	meter, account := host.Meter(), host.Account()
	bound, steps := growth.Least(n.Problem(), box)
	meter.Spend(seriesEffort * int64(steps))
	if n.Raise(bound, byGrowth); account.Spent < freeLooks || meter.Affords(account, looksShare) {
		steps, won := lookClosely(n, box, host.AssumeCutoff())
		account.Record(seriesEffort*int64(steps), won)
		meter.Spend(seriesEffort * int64(steps))
	}
}

var byGrowth = proof.Reason{Rule: proof.Growth, Step: "growth"}

// lookClosely tries for a better bound, and then for ends to the variables' ranges. It reports whether that pruned or narrowed the node.
func lookClosely(n *node.Node, box []interval.Interval, cutoff float64) (steps int, won bool) {
	if n.Bound() >= cutoff {
		return 0, false
	}
	bound, steps := growth.LeastClosely(n.Problem(), box)
	if n.Raise(bound, byGrowth); n.Bound() >= cutoff || math.IsInf(cutoff, 1) {
		return steps, n.Bound() >= cutoff
	}
	variables, radius, more := growth.Reach(n.Problem(), box, cutoff)
	for _, v := range variables {
		term, isLog, ok := n.Variable(v)
		within := interval.New(-radius, radius)
		if isLog { // of the absolute value
			within = interval.AtMost(interval.Point(radius).Log().Hi)
		}
		if ok && !term.IsConstant() && !n.Tighten(term.Aux, within.Sub(term.Offset).Div(term.Scale), byGrowth) {
			break
		}
	}
	return steps + more, variables != nil
}
