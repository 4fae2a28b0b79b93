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

	depth, deepest int // of the last node, and of any
	plunged        int // nodes since the last one that was taken for its bound

	nextLocal                                       int // the node count at which to try a local solve
	completions, localSolves, dives, neighbourhoods account
	completed                                       map[uint64]bool // the choices, hashed, for which a local solve was made

	lane    int
	lessons []lesson // that the other lanes have yet to hear
}

// workspace is the scratch memory of a search.
type workspace struct {
	relaxation relaxation
	propagator relax.Propagator
	x, values  []float64
	fractional []candidate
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
			t.step()
			t.lessons = t.lessons[:0]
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

// step visits the next open node.
func (t *search) step() {
	t.nodes++
	t.inHand = append(t.inHand[:0], t.next())
	t.visit(t.inHand[0])
	t.inHand = t.inHand[:0]
}

// visit bounds a node, and then drops it or splits it.
func (t *search) visit(n *node) {
	before := n.bound
	t.spend(quantityEffort * int64(len(n.box)))
	alive := t.halted() || t.reduce(n)
	if before < t.cutoff {
		t.learn(n, n.split.quantity, n.split.above, n.split.fraction, min(n.bound, t.cutoff)-before)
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

const mostLanes = 4
