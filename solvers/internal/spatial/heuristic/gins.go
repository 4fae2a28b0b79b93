package heuristic

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/queue"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Graph-induced neighbourhood search (GINS; Maher and others, "The SCIP Optimization Suite 4.0", 2017). Pick a discrete variable
// at random, leave those free that are nearest to it in the graph of the constraints, fix the others at the incumbent, and search.

const (
	// ginsShare is its share of the search's effort, and ginsNodes the size of one search.
	ginsShare = 0.08
	ginsNodes = 100
	// firstFree is the share of the variables that the first search leaves free, and freeGrowth the factor
	// by which that adapts: up after a search that found nothing to its end, and down after one that was cut short.
	firstFree  = 0.2
	freeGrowth = 1.2
	// mostInARow is the number of searches at one node.
	mostInARow = 8
	// arcEffort is the effort of following one arc.
	arcEffort = 40
)

// GINS searches around random places of the incumbent.
type GINS struct {
	account effort.Account
	growths float64 // how often its size has grown, less how often it has shrunk
}

// Fork implements Heuristic.
func (g *GINS) Fork(int) Heuristic {
	fork := *g
	return &fork
}

// Run implements Heuristic.
func (g *GINS) Run(host Host) {
	if !hasNeighbourhoods(host) {
		return
	}
	for range mostInARow {
		if status := host.Status(); status.Incumbent == nil || status.Pruned || host.Meter().Halted() || !due(host, &g.account, ginsShare) {
			return
		}
		exhausted := true
		won := attempt(host, &g.account, func() { exhausted = host.Search(g.neighbourhood(host), ginsNodes) })
		if !exhausted {
			g.growths--
		} else if !won && g.freeShare() < 1-leastFixed {
			g.growths++
		}
	}
}

func (g *GINS) freeShare() float64 { return firstFree * math.Pow(freeGrowth, g.growths) }

// neighbourhood depends only on the worker and the count of searches for its random numbers.
func (g *GINS) neighbourhood(host Host) node.Part {
	const leastFree = 2
	part, guide := host.Root().Part(), host.Node().AtIncumbent()
	open := slices.DeleteFunc(slices.Clone(part.Discrete), func(d node.Discrete) bool { return part.Range(d.Aux).IsPoint() })
	if len(open) == 0 {
		return part
	}
	random := rand.New(rand.NewPCG(uint64(g.account.Calls), uint64(host.Status().Worker)))
	ranks := rankByDistance(part, open[random.IntN(len(open))].Aux, random, host.Meter())
	slices.SortStableFunc(open, func(a, b node.Discrete) int { return ranks[a.Aux] - ranks[b.Aux] })
	for _, d := range open[min(len(open), leastFree+int(g.freeShare()*float64(len(open)))):] {
		if value := guide[d.Aux]; part.Range(d.Aux).Clamp(value) == value {
			part.Restrict(d.Aux, interval.Point(value))
		}
	}
	return part
}

// arc leads from a form to one of its columns, from a term of a relation to another, or back.
type arc struct {
	to     int32
	length float64
}

// arcsOf returns the arcs from each auxiliary variable. A long form says little of its columns, so its arcs are long. Those of an equation
// among discrete variables are very short, since none of them can change unless another does.
func arcsOf(part node.Part) [][]arc {
	const equationLength = 0.05
	arcs := make([][]arc, len(part.Auxiliaries))
	join := func(a, b int32, length float64) {
		if a != 0 && b != 0 && !part.Range(a).IsPoint() {
			arcs[a], arcs[b] = append(arcs[a], arc{b, length}), append(arcs[b], arc{a, length})
		}
	}
	for aux := range int32(len(part.Auxiliaries)) {
		form := &part.Auxiliaries[aux]
		if form.Column >= 0 {
			continue
		}
		for _, e := range form.Entries {
			column, length := part.Columns[e.Column], math.Sqrt(float64(len(form.Entries)))
			if _, discrete := part.Domain(column); discrete && part.Range(aux).Width() < 1 {
				length = equationLength
			}
			join(column, aux, length)
		}
	}
	for k := range part.Relations {
		r := &part.Relations[k]
		join(r.X.Aux, r.Y.Aux, 1)
		join(r.Z.Aux, r.Y.Aux, 1)
	}
	return arcs
}

// rankByDistance ranks the auxiliary variables by Dijkstra's method, with each arc stretched at random.
// Where nothing more can be reached, it goes on from another discrete variable.
func rankByDistance(part node.Part, from int32, random *rand.Rand, meter *effort.Meter) []int {
	arcs, ranks, ranked := arcsOf(part), make([]int, len(part.Auxiliaries)), 0
	var frontier queue.Queue[int32]
	seeds := []int32{from}
	for _, i := range random.Perm(len(part.Discrete)) {
		seeds = append(seeds, part.Discrete[i].Aux)
	}
	for _, seed := range seeds {
		for frontier.Push(seed, 0, 0); frontier.Len() > 0; {
			distance := frontier.Least()
			aux := frontier.Pop(false)
			if ranks[aux] != 0 {
				continue
			}
			ranked++
			ranks[aux] = ranked
			meter.Spend(arcEffort * int64(1+len(arcs[aux])))
			for _, a := range arcs[aux] {
				if ranks[a.to] == 0 {
					frontier.Push(a.to, distance+a.length*random.ExpFloat64(), 0)
				}
			}
		}
	}
	return ranks
}
