package cuts

import (
	"container/heap"
	"math"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/base/disjoint"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Odd-cycle cuts. Products are the edges of a graph on their factors. Scale each factor to [0, 1], and call d = u + v - 2*u*v
// the disagreement of an edge. At a corner of the box, a cycle has an even number of edges that disagree. So for
// any odd set F of its edges, the sum of 1 - d over F and of d over the rest is at least 1. That sum is linear
// in each factor, so this holds inside the box too. These are Padberg's (1989) odd-cycle inequalities,
// and the most violated one is a shortest path (Barahona and Mahjoub, 1986).

// productGraph holds the products of two different auxiliary variables, if they form a cycle.
type productGraph struct {
	vertices []int32 // auxiliary variables
	edges    []edge
	incident [][]int32 // vertex -> edges
}

type edge struct {
	ends    [2]int32 // vertices
	product relax.Affine
}

// OddCycles is the family of those cuts.
func OddCycles(system *relax.System) (Separator, int64) {
	known := system.Products
	if known == nil {
		return nil, 0
	}
	g, cyclic := &productGraph{}, false
	vertexOf, sets := map[int32]int32{}, disjoint.New(len(known))
	vertex := func(q int32) int32 {
		if _, ok := vertexOf[q]; !ok {
			vertexOf[q], g.vertices, g.incident = int32(len(g.vertices)), append(g.vertices, q), append(g.incident, nil)
		}
		return vertexOf[q]
	}
	for q, products := range known {
		for _, p := range products {
			if int(p.Other) <= q {
				continue
			}
			cyclic = cyclic || sets.Find(q) == sets.Find(int(p.Other))
			sets.Join(q, int(p.Other))
			e := edge{[2]int32{vertex(int32(q)), vertex(p.Other)}, p.Value}
			for _, end := range e.ends {
				g.incident[end] = append(g.incident[end], int32(len(g.edges)))
			}
			g.edges = append(g.edges, e)
		}
	}
	if !cyclic {
		return nil, 0
	}
	return g, 0
}

const (
	// leastCycleViolation is by how much a cycle's sum must fall short of 1 to be worth a row.
	leastCycleViolation = 0.05
	// edgeToll is added to each edge's length, so that of equally violated cycles the one with the sparsest row wins.
	edgeToll = 2e-3
	// nearEnd is the share of a range within which a factor counts as at its end. McCormick's planes imply the cycles through it.
	nearEnd = 1e-3
	// arcEffort is the effort of following one edge, in the units of work.Run.Spend.
	arcEffort = 8
	// cycleEffort is what one round may spend on finding cycles.
	cycleEffort = 20 * work.Millisecond
)

// cycleFinder is the memory of one round.
type cycleFinder struct {
	effort        int64
	graph         *productGraph
	usable        []bool    // by vertex
	disagreements []float64 // by edge
	reached       []arrival // by state, which is twice a vertex plus the parity of F on the way to it
	frontier      frontier
}

// arrival is the last step of the shortest path to a state.
type arrival struct {
	length     float64
	from, edge int32
}

// signedEdge is twice an edge, plus 1 if it is in F.
type signedEdge int32

var cycleFinders = sync.Pool{New: func() any { return new(cycleFinder) }}

func (g *productGraph) Separate(round Round, sink nodelp.Sink) {
	if !round.StillGains() {
		return
	}
	f := cycleFinders.Get().(*cycleFinder)
	defer cycleFinders.Put(f)
	f.graph, f.effort = g, 0
	rows := f.find(round.View)
	f.graph = nil
	sink.Spend(f.effort)
	for _, row := range rows {
		sink.Add(row, proof.Reason{Rule: proof.Product, Step: "odd-cycle cut"})
	}
}

// find returns the violated inequalities of a shortest cycle through each vertex, until it has spent cycleEffort.
func (f *cycleFinder) find(view nodelp.View) []relax.Inequality {
	f.measure(view)
	var found []relax.Inequality
	seen := map[uint64]bool{}
	for source := range int32(len(f.usable)) {
		if !f.usable[source] || f.effort > cycleEffort {
			continue
		}
		cycle := f.shortestOddCycle(source)
		key := uint64(0)
		for _, e := range cycle {
			mixed := uint64(e+1) * 0x9e3779b97f4a7c15
			key += mixed ^ mixed>>29
		}
		if cycle != nil && !seen[key] {
			seen[key] = true
			if row, ok := f.graph.cycleRow(cycle, view); ok {
				found = append(found, row)
			}
			f.effort += 4 * relax.RelationEffort * int64(len(cycle))
		}
	}
	return found
}

// unitScale returns a factor that takes the range's width to at most 1.
func unitScale(within interval.Interval) float64 {
	return interval.One.Div(interval.Point(interval.AddUp(within.Hi, -within.Lo))).Lo
}

func (f *cycleFinder) measure(view nodelp.View) {
	g := f.graph
	f.usable, f.disagreements = scratch.Resize(f.usable, len(g.vertices)), scratch.Resize(f.disagreements, len(g.edges))
	f.reached = scratch.Resize(f.reached, 2*len(g.vertices))
	for v, q := range g.vertices {
		share := (view.Value(q) - view.Range(q).Lo) / view.Range(q).Width()
		f.usable[v] = share > nearEnd && share < 1-nearEnd && view.Range(q).Width() > leastRelativeWidth*view.Range(q).Magnitude()
	}
	for k, e := range g.edges {
		a, b := g.vertices[e.ends[0]], g.vertices[e.ends[1]]
		product := view.SumValue(&g.edges[k].product) + view.Range(a).Lo*view.Range(b).Lo - view.Range(a).Lo*view.Value(b) - view.Range(b).Lo*view.Value(a)
		u, v := (view.Value(a)-view.Range(a).Lo)/view.Range(a).Width(), (view.Value(b)-view.Range(b).Lo)/view.Range(b).Width()
		f.disagreements[k] = min(max(u+v-2*product/(view.Range(a).Width()*view.Range(b).Width()), 0), 1)
	}
	f.effort += relax.PartEffort * int64(len(g.edges))
}

// shortestOddCycle returns a violated cycle by Dijkstra's method, or nil. A path from the
// source's even state to its odd one is two halves that meet in a vertex with unlike parities.
func (f *cycleFinder) shortestOddCycle(source int32) []signedEdge {
	for state := range f.reached {
		f.reached[state].length = math.Inf(1)
	}
	f.effort += int64(len(f.reached))
	f.reached[2*source], f.frontier = arrival{edge: -1}, append(f.frontier[:0], waypoint{state: 2 * source})
	shortest, meeting := 1-leastCycleViolation, int32(-1)
	for len(f.frontier) > 0 {
		at := heap.Pop(&f.frontier).(waypoint)
		if 2*at.length >= shortest {
			break
		}
		if at.length > f.reached[at.state].length {
			continue
		}
		f.effort += arcEffort * int64(10+len(f.graph.incident[at.state/2]))
		for _, e := range f.graph.incident[at.state/2] {
			other := f.graph.edges[e].ends[0] + f.graph.edges[e].ends[1] - at.state/2
			if !f.usable[other] {
				continue
			}
			for flip, length := range [...]float64{f.disagreements[e], 1 - f.disagreements[e]} {
				next := waypoint{at.length + length + edgeToll, 2*other + (at.state%2 ^ int32(flip))}
				if !(next.length < min(shortest, f.reached[next.state].length)) {
					continue
				}
				f.reached[next.state] = arrival{next.length, at.state, e}
				heap.Push(&f.frontier, next)
				if total := next.length + f.reached[next.state^1].length; total < shortest {
					shortest, meeting = total, next.state
				}
			}
		}
	}
	if meeting < 0 {
		return nil
	}
	even, odd := f.pathTo(meeting), f.pathTo(meeting^1)
	for len(even) > 0 && len(odd) > 0 && even[len(even)-1] == odd[len(odd)-1] { // a stem that leads from the source to the cycle
		even, odd = even[:len(even)-1], odd[:len(odd)-1]
	}
	return slices.Concat(even, odd)
}

// pathTo returns the edges from a state back to the source.
func (f *cycleFinder) pathTo(state int32) []signedEdge {
	var path []signedEdge
	for step := f.reached[state]; step.edge >= 0; state, step = step.from, f.reached[step.from] {
		path = append(path, signedEdge(2*step.edge+(state^step.from)&1))
	}
	return path
}

// cycleRow writes the inequality of a closed walk with an odd F, in interval arithmetic.
func (g *productGraph) cycleRow(cycle []signedEdge, view nodelp.View) (relax.Inequality, bool) {
	var total relax.Affine
	for _, signed := range cycle {
		e, sign := &g.edges[signed/2], interval.One
		if signed%2 == 1 {
			sign, total.Offset = interval.Point(-1), total.Offset.Add(interval.One)
		}
		var units [2]relax.Term
		for i, end := range e.ends {
			q := g.vertices[end]
			scale := interval.Point(unitScale(view.Range(q)))
			units[i] = relax.Term{Aux: q, Scale: scale, Offset: scale.Scale(-view.Range(q).Lo)}
			total.Add(units[i], sign)
		}
		u, v, weight := units[0], units[1], sign.Scale(-2)
		total.Add(relax.Term{Aux: u.Aux, Scale: u.Scale}, v.Offset.Mul(weight))
		total.Add(v, u.Offset.Mul(weight))
		total.AddSum(e.product, u.Scale.Mul(v.Scale).Mul(weight))
	}
	return view.AtLeast(total, 1)
}

type waypoint struct {
	length float64
	state  int32
}

// frontier is a heap of waypoints, the nearest first.
type frontier []waypoint

func (h frontier) Len() int           { return len(h) }
func (h frontier) Less(i, j int) bool { return h[i].length < h[j].length }
func (h frontier) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *frontier) Push(w any)        { *h = append(*h, w.(waypoint)) }

func (h *frontier) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
