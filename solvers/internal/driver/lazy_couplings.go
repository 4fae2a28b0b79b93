package driver

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Row generation (Dantzig, Fulkerson and Johnson, 1954). Where each block enters hundreds of couplings, few of them
// bind, and each of the others costs a price, a range and a row in every search. A problem without some inequalities is
// a relaxation, so its bound holds for the whole. Its design counts only if the whole accepts it. Otherwise the rows that
// it misses most are taken in, and local solves repair it, so that a run that is cut short has a design.

const (
	// lazyTerms is from how many terms of inequalities in the average block rows are generated.
	lazyTerms = 64
	// fewestNewRows is how many missed rows are taken in at once, or as many as there are already if those are more.
	fewestNewRows = 8
	// A relaxation's search is looked at after each lazyTurn, and given up no sooner than after leastPatience.
	lazyTurn, leastPatience = 20 * work.Millisecond, 500 * work.Millisecond
)

func hasManyCouplings(problem *model.Problem) bool {
	terms := 0
	for _, coupling := range problem.Couplings {
		if !coupling.Equal {
			terms += len(coupling.Left.Terms) + len(coupling.Right.Terms)
		}
	}
	return terms >= lazyTerms*len(problem.Blocks)
}

// rowGeneration is the state of a job's search by row generation.
type rowGeneration struct {
	*job
	taken []bool // by coupling
	count int    // of the inequalities that are taken
	whole bool   // all are
	found Finding
}

// generateRows searches ever tighter relaxations, until the bound of one closes the whole problem.
func (j *job) generateRows() Finding {
	g := &rowGeneration{job: j, found: nothingFound(bnb.Stopped)}
	for _, coupling := range j.problem.Couplings {
		g.taken = append(g.taken, coupling.Equal)
	}
	if j.known != nil {
		g.offer(j.known)
	}
	if len(j.problem.Parts) == 0 {
		g.repair(lists.Map(j.problem.Blocks, ipm.Start))
	}
	for {
		wasWhole, count := g.whole, g.count
		relaxed := g.searchRelaxation()
		feasible := relaxed.Design != nil && g.offer(relaxed.Design)
		if feasible {
			g.found.Remark = relaxed.Remark
		} else if relaxed.Design != nil && g.takeMissed(relaxed.Design) {
			g.repair(relaxed.Design)
		}
		g.found = g.continuedBy(relaxed)
		switch {
		case g.found.Bound >= j.limits().Cutoff(g.found.Cost):
			g.found.Ending = bnb.Closed
			return g.found
		case j.run.Stopped():
			g.found.Ending = bnb.Stopped
			return g.found
		case wasWhole || relaxed.Ending == bnb.OutOfNodes || relaxed.Ending == bnb.Closed && feasible:
			return g.found
		case math.IsInf(relaxed.Bound, -1) || g.count == count && (relaxed.Ending != bnb.Stopped || !feasible):
			g.takeAll() // only the other rows may bound it
		}
	}
}

// continuedBy is the finding after the search of a relaxation, whose design has been dealt with.
func (g *rowGeneration) continuedBy(relaxed Finding) Finding {
	relaxed.Design, relaxed.Cost, relaxed.Remark = g.found.Design, g.found.Cost, g.found.Remark
	return g.found.continuedBy(relaxed)
}

// searchRelaxation searches the problem with the rows that are taken. Once that has cost as much as all before it, it is given
// up if it has no bound, or a better design that has to be looked at. So the searches in vain cost no more than the last.
func (g *rowGeneration) searchRelaxation() (found Finding) {
	relaxed := g.another(rewrite.WithCouplings(g.problem, g.taken))
	relaxed.known, relaxed.monitor = g.found.Design, silentMonitor()
	relaxed.recorder = proof.Enter(g.recorder, proof.Projection(func(design proof.Design) proof.Design { return design }), "some of the couplings")
	if g.NodeLimit > 0 {
		relaxed.NodeLimit = max(1, g.NodeLimit-max(0, g.found.Nodes-1))
	}
	patience, cutoff := max(leastPatience, g.run.Effort()), g.Tolerance.Cutoff(g.found.Cost)
	task := g.run.Start(func(run *work.Run) {
		relaxed.run = run
		found = relaxed.searchAllRows()
	})
	defer task.Abandon()
	for !task.Done() {
		task.Advance(lazyTurn)
		now := relaxed.monitor.total()
		cost := g.found.Cost
		if g.whole {
			cost = now.cost
		}
		g.monitor.update(0, cost, now.bound, now.nodes)
		if !g.whole && task.Effort() > patience && (now.cost < cutoff || math.IsInf(now.bound, -1)) {
			task.Abandon()
		}
	}
	return found
}

// offer reports whether the whole problem accepts a design, and keeps it if it is the best.
func (g *rowGeneration) offer(design model.Design) bool {
	objective, err := g.problem.Evaluate(design)
	if err == nil {
		g.found.keep(design, g.problem.Sense()*objective)
		g.monitor.updateWhole(g.found, 1)
	}
	return err == nil
}

// repair solves relaxations locally, on the design's platform, for as long as their optima miss further rows.
func (g *rowGeneration) repair(design model.Design) {
	platform := g.problem.PlatformOf(design)
	for !g.run.Stopped() {
		result, started := ipm.Solve(g.run, localTask(rewrite.WithCouplings(g.problem, g.taken).Fix(platform), design))
		if design = result.Design; !started || g.offer(design) || math.IsInf(result.Cost, 1) || !g.takeMissed(design) {
			return
		}
	}
}

// takeMissed takes in the rows that the design misses most, and reports whether there were any.
func (g *rowGeneration) takeMissed(design model.Design) bool {
	values := make([][]float64, len(design))
	for b, block := range g.problem.Blocks {
		values[b] = block.Graph.Eval(design[b], nil)
	}
	valueOf := func(side model.Side) float64 {
		sum := side.Constant
		for _, term := range side.Terms {
			sum += values[term.Block][term.Expr]
		}
		return sum
	}
	var missed []int
	room := make([]float64, len(g.taken)) // NaN, which sorts first, where a side is undefined
	for c, coupling := range g.problem.Couplings {
		if left, right := valueOf(coupling.Left), valueOf(coupling.Right); !g.taken[c] && !(left <= right) {
			missed, room[c] = append(missed, c), (right-left)/max(math.Abs(left), math.Abs(right))
		}
	}
	slices.SortStableFunc(missed, func(c, d int) int { return cmp.Compare(room[c], room[d]) })
	for _, c := range missed[:min(len(missed), max(fewestNewRows, g.count))] {
		g.taken[c] = true
		g.count++
	}
	if 2*g.count > len(g.taken) || !slices.Contains(g.taken, false) { // the rest would save little
		g.takeAll()
	}
	return len(missed) > 0
}

func (g *rowGeneration) takeAll() { g.taken, g.whole = slices.Repeat([]bool{true}, len(g.taken)), true }
