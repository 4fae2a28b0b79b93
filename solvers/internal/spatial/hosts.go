package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/heuristic"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// A plug-in never gets the search. It gets one of these, which has what its role needs and no more.

// separatorHost is the cuts.Search of the current node.
type separatorHost struct{ t *search }

func (h separatorHost) Gap() float64       { return h.t.gap() }
func (h separatorHost) SplitGain() float64 { return h.t.pseudoCosts().AverageGain() }

// propagatorHost is the propagate.Host of the current node.
type propagatorHost struct{ t *search }

func (h propagatorHost) AssumeCutoff() float64              { return h.t.cutoff.Assume(h.t.current.Node) }
func (h propagatorHost) Gap() float64                       { return h.t.gap() }
func (h propagatorHost) IncumbentCost() float64             { return h.t.cost }
func (h propagatorHost) LP() nodelp.Probe                   { return h.t.lp.Probe() }
func (h propagatorHost) PseudoCosts() branching.PseudoCosts { return h.t.pseudoCosts() }
func (h propagatorHost) Meter() *effort.Meter               { return &h.t.meter }
func (h propagatorHost) Account() *effort.Account           { return &h.t.accounts[h.t.stage] }

// heuristicHost is the heuristic.Host of the current node.
type heuristicHost struct{ t *search }

func (h heuristicHost) Node() nodelp.View                         { return h.t.lp.View() }
func (h heuristicHost) Root() node.View                           { return h.t.current.caseRoot().View() }
func (h heuristicHost) Meter() *effort.Meter                      { return &h.t.meter }
func (h heuristicHost) Evaluate(x []float64) []float64            { return h.t.evaluate(x) }
func (h heuristicHost) Offer(x []float64, tolerance float64) bool { return h.t.offer(x, tolerance) }
func (h heuristicHost) Dive(rule branching.Rule)                  { h.t.dive(h.t.current, rule) }

func (h heuristicHost) LocalSolve(start []float64, mode heuristic.LocalMode) {
	h.t.solveLocally(start, mode)
}

func (h heuristicHost) Search(part node.Part, nodes int) bool {
	return h.t.searchPart(h.t.current.caseRoot(), part, nodes, nil)
}

func (h heuristicHost) Status() heuristic.Status {
	t := h.t
	return heuristic.Status{
		Incumbent: t.best.X, Cost: t.cost, Tolerance: t.Tolerance, Gap: t.gap(), Pruned: t.reaches(t.current.Bound()),
		Nodes: t.nodes, Worker: t.history.Worker, Unaided: math.IsInf(t.Enough, 1), Confirming: t.confirming(),
	}
}
