package platform

import (
	"cmp"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// node is all platforms that give the first seats of the search's order the designs on its path.
// A seat takes a design that an earlier one has, or the next new one, so each platform is reached once.
type node struct {
	parent *node
	depth  int32   // the seats that are filled
	design int32   // of the last of them
	bound  float64 // with the parts' costs

	active  []cutIndex // of its last program, from which its children's start
	refined bool       // it has had its local solve and its cuts
}

// nodeBytes is about the memory of an open node, with its share of its parent's.
const nodeBytes = 250

// visit is a node with what its path says.
type visit struct {
	*node
	platform model.Platform
	level    int
}

// follow walks up from a node. What has been proved of an ancestor since the node was made holds for it too.
func (s *search) follow(n *node) visit {
	v := visit{node: n, platform: s.emptyPlatform()}
	for above := n; above.parent != nil; above = above.parent {
		seat := s.order[above.depth-1]
		v.platform[seat.part][seat.user] = int(above.design)
		n.bound = max(n.bound, above.parent.bound)
	}
	v.level = s.levelOf(v.platform)
	return v
}

func (s *search) complete(n *node) bool { return int(n.depth) == len(s.order) }

func (s *search) closes(v visit) bool { return v.bound >= s.cutoff(v.level) }

// Nodes are bounded in batches, side by side. A batch is small beside the nodes so far, so that it strays little from best first.
const (
	largestBatch  = 64
	nodesPerBatch = 32
)

var masters = sync.Pool{New: func() any { return new(master) }}

// visitBatch visits the best nodes of the next level that has any worth it.
func (s *search) visitBatch() {
	for range s.levels {
		if s.turn = (s.turn + 1) % len(s.levels); s.levels[s.turn].open.Least() < s.cutoff(s.turn) {
			break
		}
	}
	size := min(largestBatch, 1+s.nodes/nodesPerBatch)
	if s.NodeLimit > 0 {
		size = min(size, s.NodeLimit-s.nodes)
	}
	var batch []visit
	for open := &s.levels[s.turn].open; len(batch) < size && open.Least() < s.cutoff(s.turn); {
		batch = append(batch, s.follow(open.Pop(false)))
	}
	before := make([]float64, len(batch))
	s.charge(&s.spent.tree, func() {
		s.run.Each(len(batch), func(i int) {
			m := masters.Get().(*master)
			defer masters.Put(m)
			before[i] = batch[i].bound
			s.relax(m, batch[i])
		})
	})
	s.nodes += len(batch)
	for i, v := range batch {
		s.settle(v, v.bound > before[i])
		if v.parent == nil {
			s.rootBound = max(s.rootBound, v.bound)
		}
	}
}

// relax raises a node's bound by its linear program. It changes nothing but the node and the master.
func (s *search) relax(m *master, v visit) {
	if s.closes(v) {
		return
	}
	partsCost := s.partsCost(v.platform)
	q := question{
		platform: v.platform, start: v.active, negligible: s.negligible(v.level),
		enough: interval.AddUp(s.cutoff(v.level), -partsCost), ceiling: interval.AddUp(s.levels[v.level].cost, -partsCost),
	}
	if q.start == nil && v.parent != nil {
		q.start = v.parent.active
	}
	v.bound = max(v.bound, sumOfBounds([]float64{m.solve(s.run, s.family, q), partsCost}))
	v.active = m.active()
}

// refineShare is the effort of proofs at partial platforms, as a share of the tree's. Either can do the other's work,
// and it is not known beforehand which is cheaper.
const refineShare = 1.0

// settle closes a node, splits it or puts it back. Risen says that its bound rose in this visit.
func (s *search) settle(v visit, risen bool) {
	level := &s.levels[v.level]
	var result exactly
	switch {
	case s.closes(v) || s.run.Stopped():
	case s.complete(v.node) && risen && v.bound > level.open.Least()+s.allowance(v.level):
		result.retry = true // its proofs are dear, and a better design may yet spare them
	case s.complete(v.node):
		s.charge(&s.spent.tree, func() { result = s.refine(v) })
	case v.parent == nil || float64(s.spent.refine) < refineShare*float64(s.spent.tree):
		s.charge(&s.spent.refine, func() { s.refine(v) })
	}
	s.audit.checkNode(s.family, v)
	switch {
	case s.closes(v):
		level.dropped = min(level.dropped, v.bound)
	case s.run.Stopped() || result.retry:
		level.open.Push(v.node, v.bound, nodeBytes)
	case s.complete(v.node):
		level.stuck, s.cause = min(level.stuck, v.bound), cmp.Or(result.whyOpen, s.cause)
	default:
		s.branch(v)
	}
}

// branch gives the next seat each design that there is, and a new one if the limits allow.
func (s *search) branch(v visit) {
	next := s.order[v.depth]
	designs := v.platform.Designs(next.part)
	partsCost := s.partsCost(v.platform)
	for design := range min(designs+1, s.Problem.Parts[next.part].Most) {
		v.platform[next.part][next.user] = design
		level := s.levelOf(v.platform)
		if level >= len(s.levels) {
			continue
		}
		child := &node{parent: v.node, depth: v.depth + 1, design: int32(design), bound: v.bound}
		if design == designs && v.bound > -inf {
			// A node's bound is one on the blocks' costs plus its partsCost, so a further design adds its cost.
			child.bound = max(v.bound, interval.AddDown(interval.AddDown(v.bound, -partsCost), s.partsCost(v.platform)))
		}
		s.levels[level].open.Push(child, child.bound, nodeBytes)
	}
}

// refine tries to close a node by new proofs: first by cuts, which serve every platform, and then,
// if the node is complete or its local optimum says that it could close, by solving its subfamilies.
func (s *search) refine(v visit) exactly {
	if s.confine(); s.closes(v) {
		return exactly{}
	}
	s.relax(&s.master, v)
	if s.closes(v) {
		return exactly{}
	}
	start := make(model.Design, len(s.members))
	for b, m := range s.members {
		start[b] = m.start(nil)
	}
	if !v.refined {
		v.refined = true
		local := s.solveLocally(v.platform)
		if v.parent == nil && local.cost < inf {
			s.rootPrices = local.prices
		}
		cuts := pass{local.prices, map[int]float64{}}
		for !s.closes(v) && s.master.solved && s.addCuts(cuts, s.cutoff(v.level)-v.bound, v.level) {
			s.relax(&s.master, v)
		}
		promising := local.cost+s.partsCost(v.platform) < s.cutoff(v.level)
		if s.closes(v) || promising && !s.complete(v.node) {
			return exactly{}
		}
		start = local.design
		if s.refineAncestors(v); s.closes(v) {
			return exactly{}
		}
	}
	return s.solveSubfamilies(v, start)
}

// joinedShare is the effort of solving partial platforms with all their ties, where pricing
// some of those would divide them, as a share of the tree's. Such a solve serves few other nodes.
const joinedShare = 0.25

// solveSubfamilies raises a node's bound by plain solves: first of the small components that
// pricing leaves, and then of the node's true components.
func (s *search) solveSubfamilies(v visit, start model.Design) exactly {
	whole := s.exactDivision(v.platform)
	if bound, divided := s.solvePriced(whole, start); divided {
		v.bound = max(v.bound, bound)
		s.relax(&s.master, v)
		if s.closes(v) || !s.complete(v.node) && float64(s.spent.joined) >= joinedShare*float64(s.spent.tree) {
			return exactly{}
		}
		if before := s.run.Effort(); !s.complete(v.node) {
			defer func() { s.spent.joined += s.run.Effort() - before }()
		}
	}
	result := s.solveExactly(whole, start, s.complete(v.node))
	v.bound = max(v.bound, result.bound)
	return result
}

// refineAncestors refines the nodes above one that cuts could not close, from the root down. The first
// of them that closes has fewer blocks to solve than the node has, and closes many others with it.
func (s *search) refineAncestors(v visit) {
	var path []*node
	for above := v.parent; above != nil; above = above.parent {
		path = append(path, above)
	}
	for _, above := range slices.Backward(path) {
		if s.closes(v) || s.run.Stopped() {
			return
		}
		if !above.refined {
			s.refine(s.follow(above))
		}
		v.bound = max(v.bound, above.bound)
	}
}
