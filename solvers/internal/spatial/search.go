package spatial

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/queue"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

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

	hasty           bool // it stints bound tightening at the root, in the hope of a small tree
	tightenedInVain bool
	floor           float64 // what it had proved when it started over

	habits
	strongest candidate // by the trials on the present LP, if there were any

	lanes   []*lane  // of a hard search
	lane    int      // 0 unless this search is a lane, or works for one
	lessons []lesson // that the other lanes have yet to hear
}

// habits is what a search goes by when it orders its nodes and shares out its effort.
type habits struct {
	depth, deepest int // of the last node, and of any
	plunged        int // nodes since the last one that was taken for its bound
	jumps          int // nodes that were taken for their bound

	heuristics
	trials, tightenings account
	harmless            account
}

// workspace is the scratch memory of a search.
type workspace struct {
	relaxation relaxation
	propagator relax.Propagator
	cycles     relax.CycleFinder
	x, values  []float64
	fractional []candidate
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func (s *Solver) newSearch(r *work.Run, request Request) *search {
	inf := math.Inf(1)
	t := &search{
		Request: request, workspace: workspaces.Get().(*workspace), solver: s, strategy: &defaultStrategy,
		meter: meter{run: r, limit: request.EffortLimit},
		cost:  inf, cutoff: request.Enough, dropped: inf, stuck: inf, rootBound: inf, floor: -inf,
	}
	t.open.Budget, t.open.OldestFirst = request.Memory, !slices.ContainsFunc(s.block.Variables, model.Variable.Discrete)
	t.auditor, t.propagator.Stop = newAuditor(&t.Request), t.stopped
	t.relaxation.begin(t)
	t.x = scratch.Resize(t.x, len(s.block.Variables))
	for _, point := range request.Known {
		if t.Admits(point) {
			t.keep(point)
		}
	}
	return t
}

// helper returns a search of the same subproblem that has no nodes yet, and knows this one's best design.
func (t *search) helper(strategy *strategy) *search {
	h := t.solver.newSearch(t.run, Request{Priced: t.Priced, Tolerance: t.Tolerance, Enough: t.Enough, LocalSolve: t.LocalSolve})
	h.strategy, h.lane = strategy, t.lane
	h.best, h.cost, h.cutoff = t.best, t.cost, t.cutoff
	return h
}

func (t *search) release() {
	t.closeLanes()
	t.relaxation.end()
	t.propagator.Stop = nil
	workspaces.Put(t.workspace)
}

const tooFine = "the gap cannot be closed within the precision of the numbers; allow a larger one"

func (t *search) solve() Outcome {
	t.inHand = t.roots()
	t.nodes = 1
	t.listen()
	// With choices, the relaxed optimum is seldom a design, and dives find one for less.
	if t.best.X == nil && !slices.ContainsFunc(t.inHand, func(n *node) bool { return len(n.choices) > 0 }) {
		t.probe(t.inHand)
	}
	t.hasty = t.mayHasten()
	t.visitRoots()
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
		case t.leastOpen() >= t.cutoff || t.nodes > patience && t.stuck < t.cutoff:
			outcome.Ending, outcome.Cause = Unresolved, cmp.Or(t.cause, tooFine)
		case t.NodeLimit > 0 && t.nodes >= t.NodeLimit || t.spent():
			outcome.Ending = OutOfNodes
		case t.hasty && t.outgrown():
			t.startOver()
			continue
		case t.hard():
			t.stepInLanes()
			continue
		default:
			t.step()
			continue
		}
		t.auditOutcome(outcome)
		return outcome
	}
}

func (t *search) visitRoots() {
	for len(t.inHand) > 0 {
		t.visit(t.inHand[0])
		t.inHand = t.inHand[1:]
	}
}

// bound is the least that any feasible point can cost.
func (t *search) bound() float64 {
	return min(max(t.floor, min(t.dropped, t.stuck, t.leastOpen())), t.cost)
}

// leastOpen is the least bound of the nodes that are still to be searched.
func (t *search) leastOpen() float64 {
	least := t.open.Least()
	for _, n := range t.inHand {
		least = min(least, n.bound)
	}
	for _, l := range t.lanes {
		least = min(least, l.leastOpen())
	}
	return least
}

func (t *search) outcome() Outcome {
	bound := t.bound()
	return Outcome{Best: t.best, Cost: t.cost, Bound: bound, RootBound: min(t.rootBound, bound), Nodes: t.nodes, Effort: t.effort, TightenedInVain: t.tightenedInVain}
}

func (t *search) report() {
	if t.Report != nil && t.nodes > 0 {
		t.Report(t.outcome())
	}
}

// step visits the next open node.
func (t *search) step() {
	t.nodes++
	t.inHand = append(t.inHand[:0], t.next())
	t.visit(t.inHand[0])
	t.inHand = t.inHand[:0]
}

// visit bounds a node, and then drops it or splits it.
func (t *search) visit(n *node) {
	before, open := n.unrounded, n.bound < t.cutoff
	t.spend(quantityEffort * int64(len(n.box)))
	alive := t.halted() || t.reduce(n)
	if open {
		t.learn(n, n.split.quantity, n.split.above, n.split.fraction, min(n.unrounded, t.cutoff)-before)
	}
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
	t.relaxation.shelve(n, len(children))
	for _, child := range children {
		t.open.Push(child, child.bound, child.bytes())
	}
}
