// Package boxes finds the proven global minimum of a block with few variables and any number of terms, such as a fit or a location problem.
//
// It is interval branch and bound (Hansen and Walster, "Global Optimization Using Interval Analysis", 2004). It splits only the
// variables themselves, and bounds a box by package taylor, in one pass over the expressions and without an LP.
// So the work on a box grows linearly with the terms, and the number of boxes hardly grows with them.
package boxes

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/scales"
	"github.com/quasisep/quasisep/solvers/internal/relax/taylor"
)

// MostVariables is how many variables may be left once those that equations define are gone.
const MostVariables = taylor.MostVariables

// Solver is a block that suits the search.
type Solver struct {
	given *model.Block
	sense float64
	block reduced
	tape  *taylor.Tape
	fit   *scales.Fit // nil unless the cost is a sum of squares
}

// New returns the solver that minimises sense times the block's objective. It reports false if the block does not suit it.
func New(given *model.Block, sense float64) (*Solver, bool) {
	block, few := eliminate(given, sense, MostVariables)
	if !few {
		return nil, false
	}
	tape, ok := taylor.Compile(block.Block, sense)
	if !ok {
		return nil, false
	}
	return &Solver{given: given, sense: sense, block: block, tape: tape, fit: scales.New(block.Block, sense)}, true
}

// Effort is that of one box.
func (s *Solver) Effort() int64 { return s.tape.Effort() + nodeEffort }

// Promising reports whether the search is likely to close: no equation is left, and it can bound the cost however far out.
func (s *Solver) Promising() bool {
	hasEquation := slices.ContainsFunc(s.block.Constraints, func(c model.Constraint) bool { return c.Equal })
	return !hasEquation && (s.fit != nil || s.root(nil).near)
}

// Request is one solve. Its points are those of the given block.
type Request struct {
	Cutoff    func(cost float64) float64 // the bound that closes the gap to a cost, which may be +Inf
	NodeLimit int                        // 0 for none
	Memory    int                        // bytes of open nodes, past which the search goes depth first; 0 for no limit

	// LocalSolve returns a point near a local optimum, if it finds one.
	LocalSolve func(start []float64) ([]float64, bool)
	// Elsewhere returns a design that another search has found, or nil when it has nothing new.
	Elsewhere func() []float64
	// Report hears of the state after each batch of nodes. The bound that it hears always holds.
	Report func(Outcome)
	// Recorder, if set, hears of every step. Its problem is the given block.
	Recorder proof.Recorder
}

// Outcome is what a search found and proved.
type Outcome struct {
	bnb.Outcome
	Best []float64 // nil if no design is known
}

const (
	// lanes is the number of threads that can bound a batch side by side.
	lanes = 4
	// A batch splits one node for each nodesPerSplit so far, and no more than is about batchEffort of work or a node for each lane.
	nodesPerSplit = 16
	batchEffort   = 2 * work.Millisecond
	// nodeEffort is what a node takes beside its tape.
	nodeEffort = 3000
)

type search struct {
	*Solver
	Request
	run    *work.Run
	leaves bnb.Leaves[*node]
	lanes  [lanes]lane
	Outcome
	designs
}

// lane is what one thread needs to bound nodes.
type lane struct {
	evaluator *taylor.Evaluator
	values    []float64
}

// Solve searches until the gap is closed or a limit is met. It needs a run of its own, by whose effort it decides.
func (s *Solver) Solve(run *work.Run, request Request) Outcome {
	t := &search{Solver: s, Request: request, run: run, leaves: bnb.NewLeaves[*node](request.Memory)}
	t.Cost, t.leaves.Open.OldestFirst = math.Inf(1), true
	recorder := proof.Enter(request.Recorder, s, "the box search")
	var termination bnb.Termination
	for batch := []*node{s.root(recorder)}; ; batch = t.nextBatch() {
		t.offer(t.Elsewhere())
		t.visit(batch)
		cutoff := t.Cutoff(t.Cost)
		if t.Bound = min(t.leaves.Bound(), t.Cost); t.Nodes == 1 {
			t.RootBound = t.Bound
		}
		ending, over := termination.Check(bnb.State{
			Nodes: t.Nodes, Closed: t.Bound >= cutoff, Stopped: run.Stopped(), Open: t.leaves.OpenBelow(cutoff),
			Stuck: t.leaves.StuckBelow(cutoff), OutOfNodes: t.NodeLimit > 0 && t.Nodes+2 > t.NodeLimit,
		})
		if over {
			t.Ending = ending
			break
		}
		t.Report(t.Outcome)
	}
	if t.polishIncumbent(); recorder != nil {
		recorder.Raise(t.Bound, proof.Reason{Rule: proof.Leaves, Step: "the outcome of the box search"})
	}
	t.Bound = min(t.Bound, t.Cost)
	t.RootBound = min(t.RootBound, t.Bound)
	return t.Outcome
}

func (s *Solver) root(recorder proof.Recorder) *node {
	root := &node{bound: math.Inf(-1)}
	for v, variable := range s.block.Variables {
		root.ranges[v] = variable.Range()
	}
	root.near = !slices.ContainsFunc(root.ranges[:], isEndless)
	if recorder != nil {
		region := proof.Region{Box: root.ranges[:len(s.block.Variables)]}
		root.recorder = recorder.Split([]proof.Region{region}, proof.Reason{Rule: proof.Given, Step: "the variables' bounds"})[0]
	}
	return root
}

// nextBatch splits the nodes with the least bounds.
func (t *search) nextBatch() (children []*node) {
	count := min(1+t.Nodes/nodesPerSplit, max(lanes/2, int(batchEffort/(2*t.Effort()))))
	if t.NodeLimit > 0 {
		count = min(count, (t.NodeLimit-t.Nodes)/2)
	}
	for cutoff := t.Cutoff(t.Cost); count > 0 && t.leaves.OpenBelow(cutoff); {
		n := t.leaves.Open.Pop(false)
		if n.bound >= cutoff {
			t.leaves.Prune(n.bound)
			continue
		}
		halves := n.split(t.block.Variables[n.next].Halves(splitPoint(n.ranges[n.next])), len(t.block.Variables))
		children, count = append(children, halves[:]...), count-1
	}
	return children
}

// visit bounds the nodes and files them. They all see the same incumbent, so the threads do not matter.
func (t *search) visit(batch []*node) {
	cutoff, guesses := t.Cutoff(t.Cost), make([]guess, len(batch))
	t.run.Each(min(lanes, len(batch)), func(l int) {
		for i := l; i < len(batch); i += lanes {
			guesses[i] = t.bound(&t.lanes[l], batch[i], cutoff)
		}
	})
	t.Nodes += len(batch)
	t.leaves.Prune(cutoff) // for what was cut off the boxes
	for _, n := range batch {
		switch {
		case n.bound >= cutoff:
		case n.next < 0:
			t.leaves.SetAside(n.bound)
		default:
			t.leaves.Open.Push(n, n.bound, nodeBytes)
		}
	}
	t.tryGuesses(guesses)
}

// bound raises a node's bound, tightens its box and chooses its split.
func (t *search) bound(l *lane, n *node, cutoff float64) guess {
	if l.evaluator == nil {
		l.evaluator = t.tape.Evaluator()
	}
	if n.recorder != nil {
		n.recorder.Assume(cutoff)
	}
	box, why := n.ranges[:len(t.block.Variables)], proof.Reason{Rule: proof.Envelope, Step: "Taylor model"}
	result := l.evaluator.Bound(box, cutoff)
	t.run.Spend(t.Effort())
	n.raise(result.Bound, why)
	for v := 0; v < len(box) && n.bound < cutoff; v++ {
		n.tighten(v, t.block.Variables[v].Narrow(result.Within[v]), why)
	}
	if t.fit != nil && n.bound < cutoff && !n.near {
		bound := t.fit.Least(box)
		n.raise(bound, proof.Reason{Rule: proof.Growth, Step: "the scales of a fit"})
		t.run.Spend(t.fit.Effort())
		n.near = !slices.ContainsFunc(box, isEndless) && (result.Bound > bound || !slices.ContainsFunc(box, scales.IsScale))
	}
	if n.bound >= cutoff {
		return guess{}
	}
	n.next = t.chooseVariable(n, &result, cutoff-n.bound)
	return t.guessAt(l, &result)
}

func isEndless(x interval.Interval) bool { return !x.Bounded() }
