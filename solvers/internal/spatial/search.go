package spatial

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/queue"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/heuristic"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// search is one solve of a block, one of its workers, or a heuristic's sub-search.
type search struct {
	Request
	*workspace
	solver     *Solver
	plugins    *plugins
	heuristics []heuristic.Heuristic // forked from the plug-ins'
	meter      effort.Meter
	recorder   proof.Recorder // of the whole solve; nil when off

	current *treeNode   // that the plug-ins work on
	stage   stage       // whose propagators are running
	inHand  []*treeNode // neither open nor done with: the node being bounded, and the roots still to come
	open    queue.Queue[*treeNode]
	nodes   int
	diving  bool // it takes the newest node always

	best      model.Point
	cost      float64 // of best
	cutoff    node.Cutoff
	pruned    float64 // the least bound of what is done with
	stuck     float64 // the least bound of what could not be split
	cause     string  // why it could not
	rootBound float64

	hasty           bool         // see confirm.go
	tightenedInVain bool         // see Outcome
	unsigned        unsignedRoot // see recompile.go
	beforeRestart   float64      // the bound that was proved when the search started over

	statistics
	history branching.History
	workers []*worker // of a hard search
}

// statistics is what a search goes by when it orders its nodes and shares out its effort. A worker starts with a copy.
type statistics struct {
	depth, deepest int // of the last node, and of any
	plunged        int // nodes since the last one that was taken for its bound
	jumps          int // nodes that were taken for their bound

	accounts [stages]effort.Account
	shifting effort.Account
}

// workspace is the memory that a search leaves to the next.
type workspace struct {
	lp     nodelp.Relaxation
	values []float64 // of the block's expressions, at the point that was evaluated last
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func (s *Solver) newSearch(run *work.Run, request Request, plugins *plugins) *search {
	inf := math.Inf(1)
	t := &search{
		Request: request, workspace: workspaces.Get().(*workspace), solver: s, plugins: plugins, heuristics: fork(plugins.heuristics, 0),
		meter: effort.Meter{Run: run, Limit: request.EffortLimit},
		cost:  inf, cutoff: node.NewCutoff(request.Enough), pruned: inf, stuck: inf, rootBound: inf, beforeRestart: -inf,
	}
	t.recorder = proof.Enter(request.Recorder, node.Problem{Priced: &t.Priced}, "a block's search")
	t.open.Budget, t.open.OldestFirst = request.Memory, !slices.ContainsFunc(s.block.Variables, model.Variable.Discrete)
	t.lp.Begin(&t.meter, &t.best)
	for _, point := range request.Known {
		if t.Admits(point) {
			t.keep(point)
		}
	}
	return t
}

func fork(heuristics []heuristic.Heuristic, variant int) []heuristic.Heuristic {
	forks := make([]heuristic.Heuristic, len(heuristics))
	for i, h := range heuristics {
		forks[i] = h.Fork(variant)
	}
	return forks
}

// assistant returns a search of the same subproblem that has no nodes yet, and knows this one's incumbent.
func (t *search) assistant(plugins *plugins) *search {
	a := t.solver.newSearch(t.meter.Run, Request{Priced: t.Priced, Tolerance: t.Tolerance, Enough: t.Enough, LocalSolve: t.LocalSolve}, plugins)
	a.recorder, a.history.Worker = t.recorder, t.history.Worker
	a.best, a.cost, a.cutoff = t.best, t.cost, node.NewCutoff(t.cutoff.Value())
	return a
}

func (t *search) release() {
	t.dismissWorkers()
	t.lp.End()
	workspaces.Put(t.workspace)
}

const tooFine = "the gap cannot be closed within the precision of the numbers; allow a larger one"

func (t *search) solve() Outcome {
	t.inHand = t.roots()
	t.nodes = 1
	t.listen()
	// With discrete variables, the relaxed optimum is seldom a design, and dives find one for less.
	if t.best.X == nil && !slices.ContainsFunc(t.inHand, func(n *treeNode) bool { return len(n.Discrete) > 0 }) {
		t.findFirstDesign(t.inHand)
	}
	t.hasty = t.mayHasten()
	t.visitRoots()
	t.rootBound = t.bound()
	var termination bnb.Termination
	for {
		t.report()
		t.listen()
		switch ending, over := termination.Check(t.state()); {
		case over:
			return t.finish(ending)
		case t.hasty && t.outgrown(), t.rootWouldGainSigns():
			t.restart()
		case t.hard():
			t.stepInWorkers()
		default:
			t.step()
		}
	}
}

func (t *search) state() bnb.State {
	return bnb.State{
		Nodes: t.nodes, Closed: t.reaches(t.bound()), Stopped: t.meter.Stopped(), Open: !t.reaches(t.leastOpen()), Stuck: !t.reaches(t.stuck),
		OutOfNodes: t.NodeLimit > 0 && t.nodes >= t.NodeLimit || t.meter.Exhausted(),
	}
}

func (t *search) finish(ending bnb.Ending) Outcome {
	outcome := t.outcome()
	if outcome.Ending = ending; ending == bnb.Unresolved {
		outcome.Cause = cmp.Or(t.cause, tooFine)
	}
	if t.recorder != nil {
		t.recorder.Raise(outcome.Bound, proof.Reason{Rule: proof.Leaves, Step: "outcome"})
	}
	return outcome
}

// reaches reports whether a bound has reached the cutoff.
func (t *search) reaches(bound float64) bool { return bound >= t.cutoff.Value() }

// gap is what the current node's bound still has to gain.
func (t *search) gap() float64 { return t.cutoff.Gap(t.current.View()) }

// pseudoCosts returns those of the current node's case.
func (t *search) pseudoCosts() branching.PseudoCosts {
	return t.history.In(&t.current.subtree.pseudoCosts)
}

// bound is the least that any feasible point can cost. Each such point lies in a node that is pruned, stuck or still to be searched,
// or it was cut off for costing more than a cutoff.
func (t *search) bound() float64 {
	return min(max(t.beforeRestart, min(t.pruned, t.stuck, t.leastOpen(), t.cutoff.LeastAssumed())), t.cost)
}

// leastOpen is the least bound of the nodes that are still to be searched.
func (t *search) leastOpen() float64 {
	least := t.open.Least()
	for _, n := range t.inHand {
		least = min(least, n.Bound())
	}
	for _, w := range t.workers {
		least = min(least, w.leastOpen())
	}
	return least
}

// hasOpen reports whether the search's own queue has a node below the cutoff.
func (t *search) hasOpen() bool { return t.open.Least() < t.cutoff.Value() }

func (t *search) outcome() Outcome {
	bound := t.bound()
	return Outcome{
		Outcome: bnb.Outcome{Cost: t.cost, Bound: bound, RootBound: min(t.rootBound, bound), Nodes: t.nodes},
		Best:    t.best, Effort: t.meter.Spent, TightenedInVain: t.tightenedInVain,
	}
}

func (t *search) report() {
	if t.Report != nil && t.nodes > 0 {
		t.Report(t.outcome())
	}
}

func (t *search) visitRoots() {
	for len(t.inHand) > 0 {
		t.visit(t.inHand[0])
		t.inHand = t.inHand[1:]
	}
}

// step visits the next open node.
func (t *search) step() {
	t.nodes++
	t.inHand = append(t.inHand[:0], t.next())
	t.visit(t.inHand[0])
	t.inHand = t.inHand[:0]
}

// variableEffort is the effort of a node for each of its auxiliary variables: copying its box, loading it and choosing a split.
const variableEffort = 40

// visit bounds a node, and then prunes it or splits it.
func (t *search) visit(n *treeNode) {
	t.current = n
	before, wasOpen := n.Unrounded(), !t.reaches(n.Bound())
	t.meter.Spend(variableEffort * int64(len(n.Auxiliaries)))
	alive := t.meter.Halted() || t.reduce()
	if wasOpen {
		t.pseudoCosts().Update(n.origin.aux, n.origin.side, n.origin.distance, min(n.Unrounded(), t.cutoff.Value())-before)
	}
	if !alive {
		t.pruned = min(t.pruned, n.Bound())
		return
	}
	if t.meter.Halted() {
		t.push(n)
		return
	}
	children, ok := t.restartOrBranch()
	if !ok && t.decide() {
		t.pruned = min(t.pruned, n.Bound())
	} else if !ok {
		t.setAside()
	}
	t.lp.Cache(n.basis, len(children))
	for _, child := range children {
		t.push(child)
	}
}

func (t *search) push(n *treeNode) { t.open.Push(n, n.Bound(), n.bytes()) }
