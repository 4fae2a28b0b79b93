package propagate

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Optimisation-based bound tightening (OBBT) minimises and maximises a variable over the node's LP, with the cost held to the cutoff.
// That takes two LPs for each, so it is kept to the arguments that branching would split, and an end is skipped once some LP's point
// has all but reached it (Gleixner, Berthold, Müller and Weltge, "Three enhancements for optimization-based bound tightening", 2017).

const (
	// OBBTStep names its steps in their reasons.
	OBBTStep = "OBBT"
	// obbtShare is the share of the search's effort for OBBT, and obbtEffort what it may take at first.
	obbtShare  = 0.3
	obbtEffort = 30 * work.Millisecond
	// worthMoving is the share of a range that an end must be able to move by, to be given an LP.
	worthMoving = 0.2
	// leastScore is the share of the best score for a split that a target must have.
	leastScore = 0.02
)

// OBBTBudget is the effort that OBBT may still spend, with this account.
func OBBTBudget(meter *effort.Meter, account *effort.Account) int64 {
	return obbtEffort + int64(obbtShare*float64(meter.Spent-account.Spent)) - account.Spent
}

// OBBT tightens the arguments that matter, and gives ranges to columns that have none.
func OBBT(host Host, n *node.Node) { obbt(host, n, true) }

// LinearOBBT is OBBT by the LP's own multipliers alone, without the slacks of the curves.
func LinearOBBT(host Host, n *node.Node) { obbt(host, n, false) }

func obbt(host Host, n *node.Node, slacks bool) {
	probe, meter, account := host.LP(), host.Meter(), host.Account()
	start, blind := meter.Spent, probe.View().Blind()
	defer func() { meter.Deadline, account.Spent = 0, account.Spent+meter.Spent-start }()
	targets := obbtTargets(probe.View(), host.Gap())

	// An LP with unbounded columns cannot be proved empty, so these get their ranges under a cutoff that leaves it a point.
	const room = 0.1
	roomy := host.AssumeCutoff()
	if cost := host.IncumbentCost(); cost < math.Inf(1) {
		roomy = max(roomy, cost+room*(1+math.Abs(cost)))
	}
	cutoffRow := probe.AddCutoffRow(roomy)
	deadline := start + max(OBBTBudget(meter, account), obbtEffort/2)
	if !blind { // ranges for the unbounded columns are then a precaution, and without a cutoff they seldom exist
		meter.Deadline = deadline
	}
	if (blind || roomy < math.Inf(1)) && !boundColumns(probe, meter) {
		return
	}
	cutoffRow.Lower(assumeCeiling(host, n))
	meter.Deadline = max(deadline, meter.Spent+(deadline-start)/2)
	tightenTargets(probe, meter, targets, slacks)
}

// obbtTargets returns the arguments of the relations that only a narrower box can relax better, the most promising first.
func obbtTargets(view nodelp.View, gap float64) []int32 {
	scores := branching.Scores(view, gap, 0)
	least := leastScore * slices.Max(scores)
	var targets []int32
	for aux := range int32(len(scores)) {
		// Splits soon fix a binary, and a sum of whole numbers with them.
		_, discrete := view.Domain(aux)
		if soonFixed := discrete && view.Count(aux) <= 2 || !discrete && view.Auxiliaries[aux].Integer; scores[aux] > least && !soonFixed {
			targets = append(targets, aux)
		}
	}
	slices.SortStableFunc(targets, func(a, b int32) int { return cmp.Compare(scores[b], scores[a]) })
	return targets
}

// tightenTargets moves the lower ends and then the upper ones. After each LP it adds the cuts that the new point and range give.
func tightenTargets(probe nodelp.Probe, meter *effort.Meter, targets []int32, slacks bool) {
	view := probe.View()
	reached := make([]interval.Interval, len(targets)) // by the LPs' points so far
	for i, aux := range targets {
		reached[i] = interval.Point(view.Value(aux))
	}
	for _, sign := range [...]float64{1, -1} {
		for i, aux := range targets {
			if within := view.Range(aux).Scale(sign); reached[i].Scale(sign).Lo-within.Lo <= worthMoving*bnb.Span(within) || meter.Interrupted() {
				continue
			}
			width := view.Range(aux).Width()
			if !probe.TightenEnd(aux, sign, OBBTStep) || slacks && !probe.TightenBySlacks(aux, sign, "OBBT with slacks") {
				return
			}
			for j, other := range targets {
				reached[j] = reached[j].Hull(interval.Point(view.Value(other)))
			}
			probe.Measure()
			cuts.AddTangents(view, probe.Sink(), 0)
			probe.Renew(aux, width)
		}
	}
}
