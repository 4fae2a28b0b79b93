package spatial

import (
	"fmt"
	"math"
	"strings"
	"sync/atomic"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

// auditor follows the witness down the tree. Only the nodes that hold it are checked, so a search
// without one pays a test of a pointer for each step.
type auditor struct {
	*witness.Audit
	nodes []float64 // of the block's graph, at the witness
	cost  float64
	size  float64 // of the terms of the cost
}

// trail marks the nodes that hold the witness. There are several if it lies where a range was split,
// and then rounding may put it in any one of them: it is lost only when the last one loses it.
type trail struct {
	values  []float64 // of the case's quantities
	holders *atomic.Int32
}

// newAuditor returns nil if there is no witness, or the request's ranges leave it out.
func newAuditor(request *Request) *auditor {
	if request.Recorder != nil {
		request.Witness = witness.Unwrap(request.Recorder)
	}
	if request.Witness == nil || request.Witness.Audit == nil {
		return nil
	}
	a := &auditor{Audit: request.Witness.Audit, nodes: request.Block.Graph.Eval(request.Witness.X, nil)}
	var point model.Point
	for k, output := range request.Outputs {
		value := a.nodes[output.Expr]
		if !request.Ranges[k].Contains(value) {
			return nil
		}
		point.Values = append(point.Values, value)
		a.size += math.Abs(request.Prices[k] * output.Of(value))
	}
	a.cost = request.Cost(point)
	return a
}

// matters reports whether the witness costs clearly less than a bound or a cutoff.
func (a *auditor) matters(bound float64) bool { return a.cost+a.Slack*max(1, a.size) < bound }

// outside returns a quantity whose range does not hold the witness, or -1.
func (a *auditor) outside(n *node, values []float64) int {
	for q, value := range values {
		if math.IsNaN(value-value) || a.Holds(n.box[q], value) {
			continue
		}
		if !a.meets(n.Quantities[q].Entries, n.box[q], n, values) {
			return q
		}
	}
	return -1
}

// meets reports whether the witness meets a row, within the slack of the terms that it adds up.
// A row claims no more than that it holds for some coefficients within their errors.
func (a *auditor) meets(entries []lp.Entry, within interval.Interval, n *node, values []float64) bool {
	sum, size, doubt := 0.0, 1.0, 0.0
	for _, e := range entries {
		value := values[n.Columns[e.Column]]
		sum, size, doubt = sum+e.Value*value, size+math.Abs(e.Value*value), doubt+e.Error*math.Abs(value)
	}
	return !within.IsEmpty() && !(math.Abs(within.Clamp(sum)-sum) > a.Slack*size+doubt)
}

// auditCases marks the root of the witness's case, after checking that there is one.
func (t *search) auditCases(roots []*node, parent *node) {
	if t.auditor == nil || parent != nil && parent.trail == nil {
		return
	}
	holders := new(atomic.Int32)
	if parent != nil {
		holders = parent.trail.holders
	}
	for _, root := range roots {
		if root.Holds(t.auditor.nodes) {
			root.trail = &trail{make([]float64, len(root.box)), holders}
			root.Lift(t.auditor.nodes, root.trail.values)
			holders.Add(1)
			t.audit(root, "compiling", true)
		}
	}
	if parent != nil {
		t.lose(parent, "compiling", "no case holds it")
	} else {
		t.auditor.Check(holders.Load() > 0, "compiling", "no case holds it")
	}
}

// auditSplit hands the mark down to the children that hold the witness.
func (t *search) auditSplit(n *node, children []*node) {
	if n.trail == nil {
		return
	}
	for _, child := range children {
		if t.auditor.outside(child, n.trail.values) < 0 {
			child.trail = n.trail
			n.trail.holders.Add(1)
		}
	}
	t.lose(n, "split", "no child holds it")
}

// audit checks a node after a step, which is a name or the player of a role. It returns alive.
func (t *search) audit(n *node, step any, alive bool) bool {
	if n.trail != nil {
		t.check(n, step, alive)
	}
	return alive
}

func (t *search) check(n *node, step any, alive bool) {
	a := t.auditor
	switch q := a.outside(n, n.trail.values); {
	case a.matters(n.bound):
		t.lose(n, step, "the bound is %.17g, and it costs %.17g", n.bound, a.cost)
	case !a.matters(t.cutoff): // it may be dropped for its cost
		n.trail = nil
		a.Check(true, "", "")
	case !alive:
		t.lose(n, step, "its node is discarded at the cutoff %.17g, and it costs %.17g", t.cutoff, a.cost)
	case q >= 0:
		t.lose(n, step, "%s is %.17g, outside %v", t.Block.Describe(n.Quantities[q].Node), n.trail.values[q], n.box[q])
	default:
		a.Check(true, "", "")
	}
}

// auditRow checks a row that is about to join the node's LP.
func (t *search) auditRow(n *node, step string, entries []lp.Entry, within interval.Interval) {
	switch {
	case n.trail == nil || !t.auditor.matters(t.cutoff):
	case t.auditor.meets(entries, within, n, n.trail.values):
		t.auditor.Check(true, "", "")
	default:
		t.lose(n, step, "it misses the row %v in %v", entries, within)
	}
}

// auditOutcome checks what the search claims in the end.
func (t *search) auditOutcome(outcome Outcome) {
	if a := t.auditor; a != nil {
		a.Check(!a.matters(outcome.Bound), "outcome", "the bound is %.17g, and it costs %.17g", outcome.Bound, a.cost)
	}
}

// lose takes the mark off a node, and raises the alarm if no other node has it.
func (t *search) lose(n *node, step any, format string, arguments ...any) {
	name, named := step.(string)
	if !named {
		name = strings.TrimPrefix(fmt.Sprintf("%T", step), "spatial.")
	}
	t.auditor.Check(n.trail.holders.Add(-1) > 0, name, "at depth %d, "+format, append([]any{n.depth}, arguments...)...)
	n.trail = nil
}
