package platform

import (
	"cmp"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/tree"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// The visit of a node. Its master (master.go) over the cuts that are there already closes most nodes. The others are
// refined by new cuts and subfamilies, as far as that has its share of the effort, and are then split.

type (
	node  = tree.Node[notes]
	visit = tree.Visit[notes]
)

// notes is what the search keeps with a node.
type notes struct {
	active  []cutIndex // of its last program, from which its children's start
	refined bool       // it has had its local solve and its cuts
}

// nodeBytes is about the memory of an open node, with its share of its parent's.
const nodeBytes = 250

// Nodes are bounded in batches, side by side. A batch is small beside the nodes so far, so that it strays little from best first.
const (
	largestBatch  = 64
	nodesPerBatch = 32
)

var masters = sync.Pool{New: func() any { return new(master) }}

func (s *search) closes(v visit) bool { return v.Bound() >= s.cutoff(v.Level) }

// visitBatch visits the best nodes of the next level that has any below its cutoff.
func (s *search) visitBatch() {
	for range s.levels {
		if s.turn = (s.turn + 1) % len(s.levels); s.levels[s.turn].OpenBelow(s.cutoff(s.turn)) {
			break
		}
	}
	size := min(largestBatch, 1+s.nodes/nodesPerBatch)
	if s.NodeLimit > 0 {
		size = min(size, s.NodeLimit-s.nodes)
	}
	var batch []visit
	for level := &s.levels[s.turn]; len(batch) < size && level.OpenBelow(s.cutoff(s.turn)); {
		batch = append(batch, s.tree.Visit(level.Open.Pop(false)))
	}
	before := make([]float64, len(batch))
	s.charge(&s.spent.tree, func() {
		s.run.Each(len(batch), func(i int) {
			m := masters.Get().(*master)
			defer masters.Put(m)
			before[i] = batch[i].Bound()
			s.relax(m, batch[i])
		})
	})
	s.nodes += len(batch)
	for i, v := range batch {
		s.settle(v, v.Bound() > before[i])
		if v.Parent() == nil {
			s.rootBound = max(s.rootBound, v.Bound())
		}
	}
}

// relax raises a node's bound by its linear program. It changes nothing but the node and the master.
func (s *search) relax(m *master, v visit) {
	if s.closes(v) {
		return
	}
	partsCost := v.PartsCost
	q := query{
		platform: v.Platform, start: v.Notes.active, negligible: s.negligible(v.Level),
		enough: interval.AddUp(s.cutoff(v.Level), -partsCost), ceiling: interval.AddUp(s.levels[v.Level].cost, -partsCost),
	}
	if q.start == nil && v.Parent() != nil {
		q.start = v.Parent().Notes.active
	}
	v.Raise(bnb.SumOfBounds(m.bound(s.run, s.store, q), partsCost), proof.Reason{Rule: proof.Duality, Step: "the master of a platform"})
	v.Notes.active = m.active()
}

// refineShare is the effort of proofs at partial platforms, as a share of the tree's. Either can do the other's work,
// and it is not known beforehand which is cheaper.
const refineShare = 1.0

// settle refines a node if that is due. Then it prunes it, puts it back, sets it aside or splits it.
// Risen says that its bound rose in this visit.
func (s *search) settle(v visit, risen bool) {
	level, complete := &s.levels[v.Level], s.tree.Complete(v.Node)
	var result refinement
	switch {
	case s.closes(v) || s.run.Stopped():
	case complete && risen && v.Bound() > level.Open.Least()+s.allowance(v.Level):
		result.retry = true // its proofs are dear, and a better design may yet spare them
	case complete:
		s.charge(&s.spent.tree, func() { result = s.refine(v) })
	case v.Parent() == nil || float64(s.spent.refine) < refineShare*float64(s.spent.tree):
		s.charge(&s.spent.refine, func() { s.refine(v) })
	}
	switch {
	case s.closes(v):
		level.Prune(v.Bound())
	case s.run.Stopped() || result.retry:
		level.Open.Push(v.Node, v.Bound(), nodeBytes)
	case complete:
		level.SetAside(v.Bound())
		s.cause = cmp.Or(result.whyOpen, s.cause)
	default:
		for _, child := range s.tree.Split(v.Node) {
			s.levels[child.Level].Open.Push(child.Node, child.Bound(), nodeBytes)
		}
	}
}

// refinement says what is to become of a complete node that is still open.
type refinement struct {
	retry   bool   // something was solved, so that another try may gain more
	whyOpen string // the cause of a component that could not be resolved
}

// refine tries to close a node by new proofs: first by cuts, which serve every platform, and then,
// if the node is complete or its local optimum says that it could close, by solving its subfamilies.
func (s *search) refine(v visit) refinement {
	if s.confine(); s.closes(v) {
		return refinement{}
	}
	if s.relax(&s.master, v); s.closes(v) {
		return refinement{}
	}
	start := make(model.Design, len(s.blocks))
	for b, block := range s.blocks {
		start[b] = block.start(nil)
	}
	if !v.Notes.refined {
		v.Notes.refined = true
		local := s.solveLocally(v.Platform)
		if v.Parent() == nil && local.cost < inf {
			s.rootPrices = local.prices
		}
		cuts := pass{local.prices, map[int]float64{}}
		for !s.closes(v) && s.master.solved && s.addCuts(cuts, s.cutoff(v.Level)-v.Bound(), v.Level) {
			s.relax(&s.master, v)
		}
		cannotClose := local.cost+v.PartsCost < s.cutoff(v.Level)
		if s.closes(v) || cannotClose && !s.tree.Complete(v.Node) {
			return refinement{}
		}
		start = local.design
		if s.refineAncestors(v); s.closes(v) {
			return refinement{}
		}
	}
	return s.solveSubfamilies(v, start)
}

// joinedShare is the effort of solving partial platforms with all their linking constraints, where pricing
// some of those would divide them, as a share of the tree's. Such a solve serves few other nodes.
const joinedShare = 0.25

// solveSubfamilies raises a node's bound by plain solves: first of the small components that
// pricing leaves, and then of the node's true components.
func (s *search) solveSubfamilies(v visit, start model.Design) refinement {
	whole, complete := s.exactDivision(v.Platform), s.tree.Complete(v.Node)
	whole.level, whole.partsCost = v.Level, v.PartsCost
	if bound, divided := s.solvePriced(whole, start); divided {
		v.Raise(bound, proof.Reason{Rule: proof.Lagrangian, Step: "the priced subfamilies of a platform", Subject: s.pricing})
		s.relax(&s.master, v)
		if s.closes(v) || !complete && float64(s.spent.joined) >= joinedShare*float64(s.spent.tree) {
			return refinement{}
		}
		if before := s.run.Effort(); !complete {
			defer func() { s.spent.joined += s.run.Effort() - before }()
		}
	}
	bound, result := s.solveDivision(whole, start, complete)
	v.Raise(bound, proof.Reason{Rule: proof.Lagrangian, Step: "the subfamilies of a platform"})
	return result
}

// refineAncestors refines the nodes above one that cuts could not close, from the root down. The first
// of them that closes has fewer blocks to solve than the node has, and closes many others with it.
func (s *search) refineAncestors(v visit) {
	var path []*node
	for above := v.Parent(); above != nil; above = above.Parent() {
		path = append(path, above)
	}
	for _, above := range slices.Backward(path) {
		if s.closes(v) || s.run.Stopped() {
			return
		}
		if !above.Notes.refined {
			s.refine(s.tree.Visit(above))
		}
		v.Inherit(above)
	}
}
