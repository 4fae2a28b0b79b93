package spatial

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/queue"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/scratch"
	"github.com/quasisep/quasisep/solvers/internal/work"
)

// region is a case of the block under the request's prices.
type region struct {
	*relax.System
	goal    *relax.Goal
	widths  []float64 // of the quantities at the case's root: the scale on which ranges compare
	gains   []gain    // by quantity
	choices []choice
}

// choice is a column that takes only whole numbers, a catalogue's values or steps.
type choice struct {
	quantity int32
	model.Variable
}

// node is a box that is still to be searched.
type node struct {
	*region
	box   relax.Box
	bound float64
	depth int
	start *basis // the parent's last
	split split  // that made it
	trail *trail // nil unless the node holds the witness
}

// raise takes a proven bound if it is better. A NaN proves nothing.
func (n *node) raise(bound float64) {
	if bound > n.bound {
		n.bound = bound
	}
}

func (n *node) bytes() int { return 200 + 24*len(n.box) }

type search struct {
	Request
	*workspace
	meter
	solver   *Solver
	strategy *strategy
	auditor  *auditor // nil unless there is a witness

	inHand    []*node // neither open nor done with: the node being bounded, and the roots still to come
	rootBound float64
	open      queue.Queue[*node]
	best      model.Point
	cost      float64
	cutoff    float64
	dropped   float64 // the least bound of what is done with
	stuck     float64 // the least bound of what could not be split
	cause     string
	nodes     int
	nextLocal int // the node count at which to try a local solve
}

// workspace is the scratch memory of a search.
type workspace struct {
	relaxation relaxation
	propagator relax.Propagator
	x, values  []float64
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func (s *Solver) newSearch(r *work.Run, request Request) *search {
	inf := math.Inf(1)
	t := &search{
		Request: request, workspace: workspaces.Get().(*workspace), solver: s, strategy: &defaultStrategy,
		meter: meter{run: r, limit: request.EffortLimit},
		cost:  inf, cutoff: request.Enough, dropped: inf, stuck: inf, rootBound: inf, nextLocal: 4,
	}
	t.open.Budget = request.Memory
	t.auditor, t.propagator.Stop = newAuditor(&t.Request), r.Stopped
	t.relaxation.begin(t)
	t.x = scratch.Resize(t.x, len(s.block.Variables))
	for _, point := range request.Known {
		if t.Admits(point) {
			t.keep(point)
		}
	}
	return t
}

func (t *search) release() { workspaces.Put(t.workspace) }

func (t *search) roots() []*node {
	var roots []*node
	for _, system := range t.solver.systems(t.run) {
		if root := t.root(system, math.Inf(-1)); root != nil {
			roots = append(roots, root)
		}
	}
	t.auditCases(roots, nil)
	return roots
}

// root returns the node of a whole case, or nil if the ranges leave nothing of it.
func (t *search) root(system *relax.System, bound float64) *node {
	n := &node{region: &region{System: system, goal: system.Goal(t.Prices)}, box: slices.Clone(system.Box), bound: bound}
	for k, within := range t.Ranges {
		if t.Outputs[k].Log {
			within = within.Log()
		}
		if within.IsEmpty() || !system.Restrict(n.box, system.Outputs[k], within) {
			return nil
		}
	}
	n.raise(n.goal.Least(n.box))
	for _, q := range system.Columns {
		if domain, discrete := system.Domain(q); discrete {
			n.choices = append(n.choices, choice{q, domain})
		}
	}
	return n
}

const tooFine = "the gap cannot be closed within the precision of the numbers; allow a larger one"

func (t *search) solve() Outcome {
	t.inHand = t.roots()
	t.nodes = 1
	t.listen()
	if t.best.X == nil {
		t.probe(t.inHand)
	}
	for len(t.inHand) > 0 {
		t.visit(t.inHand[0])
		t.inHand = t.inHand[1:]
	}
	t.rootBound = t.bound()
	patience := math.MaxInt // for a search that can no longer close, unless it finds a better point
	for {
		if t.stuck < t.cutoff {
			patience = min(patience, 2*t.nodes+500)
		}
		t.report()
		t.listen()
		outcome := t.outcome()
		switch {
		case outcome.Bound >= t.cutoff:
			outcome.Ending = Closed
		case t.run.Stopped():
			outcome.Ending = Stopped
		case t.open.Least() >= t.cutoff || t.nodes > patience && t.stuck < t.cutoff:
			outcome.Ending, outcome.Cause = Unresolved, cmp.Or(t.cause, tooFine)
		case t.nodes == t.NodeLimit || t.spent():
			outcome.Ending = OutOfNodes
		default:
			t.nodes++
			t.inHand = append(t.inHand, t.open.Pop(t.best.X == nil && t.nodes%64 != 0))
			t.visit(t.inHand[0])
			t.inHand = t.inHand[:0]
			continue
		}
		t.auditOutcome(outcome)
		return outcome
	}
}

// bound is the least that any feasible point can cost.
func (t *search) bound() float64 {
	bound := min(t.dropped, t.stuck, t.open.Least(), t.cost)
	for _, n := range t.inHand {
		bound = min(bound, n.bound)
	}
	return bound
}

func (t *search) outcome() Outcome {
	bound := t.bound()
	return Outcome{Best: t.best, Cost: t.cost, Bound: bound, RootBound: min(t.rootBound, bound), Nodes: t.nodes, Effort: t.effort}
}

func (t *search) report() {
	if t.Report != nil && t.nodes > 0 {
		t.Report(t.outcome())
	}
}

// visit bounds a node, and then drops it or splits it.
func (t *search) visit(n *node) {
	before := n.bound
	alive := t.halted() || t.reduce(n)
	n.learn(min(n.bound, t.cutoff) - before)
	if !alive {
		t.dropped = min(t.dropped, n.bound)
		return
	}
	if t.halted() {
		t.open.Push(n, n.bound, n.bytes())
		return
	}
	children, ok := t.branch(n)
	if !ok {
		t.setAside(n)
	}
	for _, child := range children {
		t.open.Push(child, child.bound, child.bytes())
	}
}

// probe looks for a first point, from the relaxed optimum of the most promising case.
func (t *search) probe(roots []*node) {
	starts := map[*node][]float64{}
	for _, root := range roots {
		if !t.halted() && t.narrowBy(t.strategy.beforeLP, root) && t.relax(root, probeRounds) {
			root.Design(t.relaxation.values, t.x)
			starts[root] = slices.Clone(t.x)
		}
	}
	slices.SortStableFunc(roots, func(a, b *node) int { return cmp.Compare(a.bound, b.bound) })
	for _, root := range roots {
		if start := starts[root]; start != nil && t.best.X == nil {
			t.improve(start, false)
		}
	}
	if t.best.X == nil && len(starts) > 0 {
		t.improve(Centre(t.Block), false)
	}
}

// Centre is the middle of the block's bounds: of their logarithms, where they are positive.
func Centre(block *model.Block) []float64 {
	x := make([]float64, len(block.Variables))
	for i, v := range block.Variables {
		switch domain := interval.New(v.Lower, v.Upper); {
		case !domain.Bounded():
			x[i] = domain.Clamp(interval.New(v.Lower+1, v.Upper-1).Clamp(0.5))
		case domain.Lo > 0:
			x[i] = math.Sqrt(domain.Lo) * math.Sqrt(domain.Hi)
		default:
			x[i] = domain.Mid()
		}
	}
	return x
}
