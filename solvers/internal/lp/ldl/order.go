package ldl

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// The order of elimination is by approximate minimum degree (Amestoy, Davis and Duff, 1996). Eliminating an index
// joins all its neighbours. The graph keeps that clique as one list instead of as edges, so it never grows.

// crowdedFactor times the root of the order is the degree from which an index is simply put last.
// Updating such an index at every step would make the ordering quadratic.
const crowdedFactor = 10

// vertex is an index of the matrix. Once it is eliminated, it stands for a clique.
type vertex struct {
	neighbours []int32 // by an entry of the matrix; for a clique, its members
	cliques    []int32
	degree     int32 // at least the number of indices that it is joined to
	outside    int32 // of a clique: how many members the newest clique lacks
	mark       int32 // the step that last touched it

	previous, next int32 // among those of one degree
	candidate      bool  // it is still to be chosen
	absorbed       bool  // it is a clique inside a later one
}

type eliminationGraph struct {
	vertices []vertex
	byDegree []int32 // the first candidate of each degree, or -1
	least    int32   // no candidate has a lower degree
	effort   int64
}

// chooseOrder sets indexAt and positionOf, with the kept indices last. It reports false if it was stopped.
func (m *Matrix) chooseOrder(keptFrom, keptTo int) bool {
	g, crowded := m.newGraph()
	candidates := 0
	for i := range g.vertices {
		if !crowded[i] && (i < keptFrom || i >= keptTo) {
			g.vertices[i].candidate = true
			g.link(int32(i))
			candidates++
		}
	}
	m.indexAt = m.indexAt[:0]
	for step := range candidates {
		if step%pollInterval == 0 && m.stopped() {
			return false
		}
		for g.byDegree[g.least] < 0 {
			g.least++
		}
		pivot := g.byDegree[g.least]
		g.eliminate(pivot, int32(step+1))
		m.indexAt = append(m.indexAt, pivot)
	}
	for i := range m.order {
		if crowded[i] && (i < keptFrom || i >= keptTo) {
			m.indexAt = append(m.indexAt, int32(i))
		}
	}
	for i := keptFrom; i < keptTo; i++ {
		m.indexAt = append(m.indexAt, int32(i))
	}
	m.positionOf = scratch.Resize(m.positionOf, m.order)
	for position, index := range m.indexAt {
		m.positionOf[index] = int32(position)
	}
	m.effort += g.effort
	return true
}

// newGraph returns the matrix's graph without the crowded indices.
func (m *Matrix) newGraph() (g *eliminationGraph, crowded []bool) {
	g = &eliminationGraph{vertices: make([]vertex, m.order), byDegree: slices.Repeat([]int32{-1}, m.order+1)}
	eachEdge := func(visit func(i, j int32)) {
		for i := range int32(m.order) {
			for _, j := range m.columns[m.rowStarts[i]+1 : m.rowStarts[i+1]] {
				visit(i, j)
				visit(j, i)
			}
		}
	}
	eachEdge(func(i, _ int32) { g.vertices[i].degree++ })
	crowded = make([]bool, m.order)
	most, memory := int32(crowdedFactor*math.Sqrt(float64(m.order))), make([]int32, 2*len(m.columns))
	for i := range g.vertices {
		v := &g.vertices[i]
		crowded[i] = v.degree > most
		v.neighbours, memory, v.degree = memory[:0:v.degree], memory[v.degree:], 0
	}
	eachEdge(func(i, j int32) {
		if v := &g.vertices[i]; !crowded[i] && !crowded[j] {
			v.neighbours, v.degree = append(v.neighbours, j), v.degree+1
		}
	})
	g.effort = int64(20*len(m.columns) + 100*m.order)
	return g, crowded
}

func (g *eliminationGraph) link(i int32) {
	v := &g.vertices[i]
	v.previous, v.next = -1, g.byDegree[v.degree]
	if v.next >= 0 {
		g.vertices[v.next].previous = i
	}
	g.byDegree[v.degree], g.least = i, min(g.least, v.degree)
}

func (g *eliminationGraph) unlink(i int32) {
	v := &g.vertices[i]
	if v.next >= 0 {
		g.vertices[v.next].previous = v.previous
	}
	if v.previous >= 0 {
		g.vertices[v.previous].next = v.next
	} else {
		g.byDegree[v.degree] = v.next
	}
}

// eliminate turns the pivot into the clique of all that it is joined to, which absorbs the cliques that it was in.
func (g *eliminationGraph) eliminate(pivot, step int32) {
	p := &g.vertices[pivot]
	g.unlink(pivot)
	p.candidate, p.mark = false, step
	members := make([]int32, 0, p.degree)
	join := func(list []int32) {
		for _, i := range list {
			if v := &g.vertices[i]; v.mark != step {
				v.mark, members = step, append(members, i)
			}
		}
	}
	join(p.neighbours)
	for _, c := range p.cliques {
		clique := &g.vertices[c]
		join(clique.neighbours)
		clique.neighbours, clique.absorbed = nil, true
	}
	p.neighbours, p.cliques = members, nil
	for _, i := range members {
		for _, c := range g.vertices[i].cliques {
			clique := &g.vertices[c]
			if clique.mark != step {
				clique.mark, clique.outside = step, int32(len(clique.neighbours))
			}
			clique.outside--
		}
	}
	for _, i := range members {
		g.update(i, pivot, step)
	}
}

// update drops what the pivot's clique says anyway from one of its members, and bounds that member's degree.
func (g *eliminationGraph) update(i, pivot, step int32) {
	v, others := &g.vertices[i], int32(len(g.vertices[pivot].neighbours)-1)
	g.effort += int64(20 + 2*len(v.neighbours) + 5*len(v.cliques))
	v.neighbours = slices.DeleteFunc(v.neighbours, func(j int32) bool { return g.vertices[j].mark == step })
	degree, kept := int(others)+len(v.neighbours), v.cliques[:0]
	for _, c := range v.cliques {
		if clique := &g.vertices[c]; !clique.absorbed && clique.outside > 0 {
			degree, kept = degree+int(clique.outside), append(kept, c)
		}
	}
	v.cliques = append(kept, pivot)
	if v.candidate {
		g.unlink(i)
		v.degree = int32(min(degree, int(v.degree+others), len(g.vertices)-int(step)))
		g.link(i)
	}
}
