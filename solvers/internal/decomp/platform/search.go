package platform

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/queue"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// search is the state of one Request.
type search struct {
	Request
	*family
	run *work.Run

	levels     []level
	rootBound  float64
	rootPrices []float64 // by coordinate: of the root's local optimum, if it has one
	nodes      int
	turn       int    // the level whose nodes were visited last
	order      []seat // in which the tree fills the seats
	cause      string // why a node is stuck, or why there is no design
	patience   int    // the node count at which a search with a stuck node gives up

	master   master                // for all but the tree's batches
	named    map[string]*subfamily // the subfamilies, by their keys
	pricing  *pricing              // nil until it is needed
	explorer explorer
	samples  samples
	spent    spent
	audit    *audit
}

// level is the platforms that compete for one point. On a front, level l holds the nodes that have
// opened l designs beyond one for each part, and its incumbent is the best with at most that many.
// The search for the best platform has one level.
type level struct {
	design model.Design
	cost   float64 // never above that of an earlier level

	open    queue.Queue[*node]
	dropped float64 // the least bound of the nodes that were closed
	stuck   float64 // and of those that could be neither closed nor split
}

// spent is the effort of each kind of work.
type spent struct {
	alone   int64 // on the blocks' own optima
	tree    int64 // on the nodes' programs and on complete platforms
	refine  int64 // on proofs at partial platforms
	joined  int64 // of that, on components that are joined by couplings or shared variables
	explore int64 // on the local search over platforms
	samples int64
}

func newSearch(run *work.Run, request Request) *search {
	s := &search{
		Request: request, family: newFamily(request), run: run, rootBound: -inf, patience: math.MaxInt,
		named:    map[string]*subfamily{},
		explorer: explorer{random: rand.New(rand.NewPCG(1, 2)), tried: map[string]bool{}, elites: map[int]*elite{}},
	}
	s.audit = s.newAudit(request.Witness)
	count := 1
	if s.Front {
		count += s.mostDesigns() - len(s.Problem.Parts)
	}
	for range count {
		s.levels = append(s.levels, level{cost: inf, dropped: inf, stuck: inf})
		s.levels[len(s.levels)-1].open.Budget = (s.Memory + count - 1) / count
	}
	s.levels[0].open.Push(&node{bound: -inf}, -inf, 0)
	return s
}

// mostDesigns is the largest number of part designs that a point may use.
func (s *search) mostDesigns() int {
	most := 0
	for _, part := range s.Problem.Parts {
		most += part.Most
	}
	if s.MostDesigns > 0 {
		return max(len(s.Problem.Parts), min(most, s.MostDesigns))
	}
	return most
}

// start does what comes before the tree, in the order that gives a short run most: a design, a bound, a better design.
func (s *search) start() {
	s.prepare(s.run)
	s.charge(&s.spent.explore, s.shareEverything)
	s.report()
	s.charge(&s.spent.alone, s.proveAlone)
	if b := slices.IndexFunc(s.members, func(m *member) bool { return m.least == inf }); b >= 0 {
		s.cause, s.nodes, s.rootBound = fmt.Sprintf("block %d is infeasible alone", b+1), 1, inf
		for l := range s.levels { // a design that needs the feasibility tolerance would pass for the best one
			s.levels[l].design, s.levels[l].cost = nil, inf
		}
		return
	}
	s.report()
	s.charge(&s.spent.explore, s.firstLook)
	s.confine()
	s.order = s.unlikeFirst()
}

// step does the kind of work whose turn it is.
func (s *search) step() {
	switch {
	case s.nodes == 0:
		s.visitBatch()
	case s.spent.alone < s.spent.tree+s.spent.refine && s.aloneUnfinished():
		s.charge(&s.spent.alone, s.proveAlone)
	case s.explorerIsDue():
		s.charge(&s.spent.explore, s.explore)
	case s.samplesAreDue():
		s.charge(&s.spent.samples, s.stepSamples)
	default:
		s.visitBatch()
	}
}

// stepEffort is charged for any piece of work, so that one which spends nothing still gives up its turn.
const stepEffort = 2000

// charge books the effort of some work. No other goroutine spends meanwhile, so the sum repeats from run to run.
func (s *search) charge(account *int64, work func()) {
	before := s.run.Effort()
	s.run.Spend(stepEffort)
	work()
	*account += s.run.Effort() - before
	if s.explorer.gained {
		s.explorer.gained, s.explorer.lastGain = false, s.spent.explore
	}
}

// extraPatience is how many nodes, beyond as many again, a search goes on once a stuck node keeps it
// from closing. A better design may yet put that node's bound above the cutoff.
const extraPatience = 200

// state reports the outcome so far, and whether the search is over.
func (s *search) state() (outcome Outcome, over bool) {
	outcome = s.report()
	closed, stuck, open := true, false, false
	for l := range s.levels {
		cutoff := s.cutoff(l)
		closed = closed && (l >= len(outcome.Points) || outcome.Points[l].Bound >= cutoff)
		stuck = stuck || s.levels[l].stuck < cutoff
		open = open || s.levels[l].open.Least() < cutoff
	}
	if stuck {
		s.patience = min(s.patience, 2*s.nodes+extraPatience)
	}
	switch {
	case closed && s.nodes > 0:
		outcome.Ending = spatial.Closed
	case s.run.Stopped():
		outcome.Ending = spatial.Stopped
	case !open || stuck && s.nodes > s.patience:
		outcome.Ending = spatial.Unresolved
	case s.NodeLimit > 0 && s.nodes >= s.NodeLimit:
		outcome.Ending = spatial.OutOfNodes
	default:
		return outcome, false
	}
	if outcome.Ending == spatial.Unresolved || s.rootBound == inf {
		outcome.Cause = s.cause
	}
	return outcome, true
}

func (s *search) report() Outcome {
	outcome := Outcome{Points: s.points(), Nodes: s.nodes}
	outcome.Points = outcome.Points[:s.frontLength(outcome.Points)]
	if s.Report != nil {
		s.Report(outcome)
	}
	return outcome
}

// points returns a point for each level. A platform with at most a level's designs descends
// from a node of that level or an earlier one, so the least bound of those nodes holds for it.
func (s *search) points() []Point {
	points := make([]Point, len(s.levels))
	root := max(s.rootBound, interval.AddDown(s.alone, s.partsCost(s.emptyPlatform())))
	if s.alone == inf {
		root = inf
	}
	tree := inf
	for l := range s.levels {
		level := &s.levels[l]
		tree = min(tree, level.open.Least(), level.dropped, level.stuck)
		bound := max(tree, root, s.samples.bound(l))
		points[l] = Point{Design: level.design, Cost: level.cost, Bound: min(bound, level.cost), RootBound: min(s.rootBound, level.cost)}
		if s.nodes == 0 {
			points[l].RootBound = points[l].Bound
		}
	}
	return points
}

// frontLength ends the front at the first point that is proved within the gap of any number of designs.
func (s *search) frontLength(points []Point) int {
	unlimited := points[len(points)-1].Bound
	if s.MostDesigns > 0 {
		unlimited = points[len(points)-1].RootBound
	}
	for l := range points {
		if unlimited >= s.cutoff(l) {
			return l + 1
		}
	}
	return len(points)
}

// cutoff is the bound that closes a node of the level. It closes the node for all later levels too.
func (s *search) cutoff(level int) float64 { return s.Tolerance.Cutoff(s.levels[level].cost) }

// finestGap is the least gap, relative to the cost, that any proof is asked for: finer ones drown in rounding.
const finestGap = 1e-10

// allowance is the gap that the user allows at a level; while it has no design, at the blocks' own optima.
func (s *search) allowance(level int) float64 {
	cost := s.levels[level].cost
	if cost == inf {
		cost = s.typicalCost()
	}
	return max(cost-s.Tolerance.Cutoff(cost), finestGap*math.Abs(cost), finestGap*finestGap)
}

// levelOf is the level of a platform, complete or not. It is past the last for one with too many designs.
func (s *search) levelOf(platform model.Platform) int {
	if !s.Front {
		return 0
	}
	return designsOf(platform) - len(platform)
}

// offer makes a design the incumbent of each level that it is feasible for and improves.
func (s *search) offer(design model.Design) {
	objective, err := s.Problem.Evaluate(design)
	cost := s.Problem.Sense() * objective
	if err != nil || math.IsInf(cost, 0) {
		return
	}
	platform := s.Problem.PlatformOf(design)
	s.explorer.remember(platform, cost)
	for l := s.levelOf(platform); l < len(s.levels) && cost < s.levels[l].cost; l++ {
		s.explorer.gained = s.explorer.gained || cost < s.cutoff(l)
		s.levels[l].design, s.levels[l].cost = design, cost
	}
}
