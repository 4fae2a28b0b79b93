package platform

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/heuristic"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/tree"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// search is the state of one Request.
type search struct {
	Request
	*store
	run       *work.Run
	platforms *space.Platforms
	tree      *tree.Tree[notes]

	levels      []level
	rootBound   float64
	rootPrices  []float64 // by linking variable: of the root's local optimum, if it has one
	nodes       int
	turn        int    // the level whose nodes were visited last
	cause       string // why a node is stuck, or why there is no design
	termination bnb.Termination

	master  master                // for all but the tree's batches
	named   map[string]*subfamily // the subfamilies, by their keys
	pricing *pricing              // nil until it is needed
	samples samples
	spent   spent

	explorer     *heuristic.Explorer
	lastEstimate []cutIndex // the active cuts of the last good estimate, from which the next starts
	gained       bool       // an incumbent has improved in the work that is under way
	lastGain     int64      // the explorer's effort when one last did
}

// level holds the nodes of one level of the platforms. Its incumbent is the best design of this level or an earlier one.
type level struct {
	bnb.Leaves[*node]
	design model.Design
	cost   float64 // never above that of an earlier level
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
		Request: request, store: newStore(request), run: run, platforms: space.New(request.Problem, request.Front, request.MostDesigns),
		rootBound: -inf, named: map[string]*subfamily{},
	}
	s.tree = tree.New[notes](s.platforms, request.Recorder)
	s.explorer = heuristic.New(run, s.platforms, s.Tolerance, explorerHost{s})
	count := s.platforms.Levels()
	for range count {
		s.levels = append(s.levels, level{Leaves: bnb.NewLeaves[*node]((s.Memory + count - 1) / count), cost: inf})
	}
	s.levels[0].Open.Push(s.tree.Root(), -inf, 0)
	return s
}

// start does what comes before the tree, in the order that gives a short run most: a design, a bound, a better design.
func (s *search) start() {
	if s.Known != nil {
		s.offer(s.Known)
	}
	s.startLargeFamily()
	s.prepare(s.run)
	s.charge(&s.spent.explore, func() {
		if s.alone < inf {
			s.shareNothing()
			s.explorer.ShareEverything()
		}
	})
	s.report()
	s.charge(&s.spent.alone, s.proveAlone)
	if b := slices.IndexFunc(s.blocks, func(b *block) bool { return b.least == inf }); b >= 0 {
		s.cause, s.nodes, s.rootBound = fmt.Sprintf("block %d is infeasible alone", b+1), 1, inf
		for l := range s.levels { // a design that needs the feasibility tolerance would pass for the best one
			s.levels[l].design, s.levels[l].cost = nil, inf
		}
		return
	}
	if len(s.Constraints) == 0 { // the proofs may have found better points, and to join those costs nothing
		s.shareNothing()
	}
	s.report()
	s.charge(&s.spent.explore, s.explorer.FirstLook)
	s.confine()
	s.tree.Begin(s.decisions())
}

// step does the kind of work whose turn it is.
func (s *search) step() {
	switch {
	case s.nodes == 0:
		s.visitBatch()
	case s.spent.alone < s.spent.tree+s.spent.refine && s.aloneUnfinished():
		s.charge(&s.spent.alone, s.proveAlone)
	case s.explorerIsDue():
		s.charge(&s.spent.explore, s.explorer.Step)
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
	if s.gained {
		s.gained, s.lastGain = false, s.spent.explore
	}
}

// state reports the results so far, and whether the search is over.
func (s *search) state() (results []Result, over bool) {
	results = s.report()
	state := bnb.State{Nodes: s.nodes, Closed: s.nodes > 0, Stopped: s.run.Stopped(), OutOfNodes: s.NodeLimit > 0 && s.nodes >= s.NodeLimit}
	for l := range s.levels {
		cutoff := s.cutoff(l)
		state.Closed = state.Closed && (l >= len(results) || results[l].Bound >= cutoff)
		state.Stuck = state.Stuck || s.levels[l].StuckBelow(cutoff)
		state.Open = state.Open || s.levels[l].OpenBelow(cutoff)
	}
	ending, over := s.termination.Check(state)
	if !over {
		return results, false
	}
	for l := range results {
		if results[l].Ending = ending; ending == bnb.Unresolved || s.rootBound == inf {
			results[l].Cause = s.cause
		}
	}
	s.tree.Conclude(s.results()[len(s.levels)-1].Bound)
	return results, true
}

func (s *search) report() []Result {
	results := s.results()
	results = results[:s.frontLength(results)]
	if s.Report != nil {
		s.Report(results)
	}
	return results
}

// results returns one for each level. A platform with at most a level's designs descends
// from a node of that level or an earlier one, so the least bound of those nodes holds for it.
func (s *search) results() []Result {
	results := make([]Result, len(s.levels))
	root := max(s.rootBound, bnb.SumOfBounds(s.alone, s.leastPartsCost()))
	leaves := inf
	for l := range s.levels {
		level := &s.levels[l]
		leaves = min(leaves, level.Bound())
		outcome := bnb.Outcome{
			Cost: level.cost, Bound: min(max(leaves, root, s.samples.bound(l)), level.cost),
			RootBound: min(s.rootBound, level.cost), Nodes: s.nodes,
		}
		if s.nodes == 0 {
			outcome.RootBound = outcome.Bound
		}
		results[l] = Result{outcome, level.design}
	}
	return results
}

// frontLength ends the front at the first point that is proved within the gap of any number of designs.
func (s *search) frontLength(results []Result) int {
	unlimited := results[len(results)-1].Bound
	if s.MostDesigns > 0 {
		unlimited = results[len(results)-1].RootBound
	}
	for l := range results {
		if unlimited >= s.cutoff(l) {
			return l + 1
		}
	}
	return len(results)
}

// leastPartsCost is that of one design of each part.
func (s *search) leastPartsCost() float64 { return s.platforms.PartsCost(s.platforms.Empty()) }

// cutoff is the bound that prunes a node of the level. It prunes the node for all later levels too.
func (s *search) cutoff(level int) float64 { return s.Tolerance.Cutoff(s.levels[level].cost) }

// allowance is the gap that the user allows at a level; while it has no design, at the blocks' own optima.
func (s *search) allowance(level int) float64 {
	cost := s.levels[level].cost
	if cost == inf {
		cost = s.leastPartsCost()
		for _, b := range s.blocks {
			if b.best.X != nil {
				cost += b.best.cost
			}
		}
	}
	return max(s.Tolerance.Allowance(cost), bnb.FinestGap*bnb.FinestGap)
}

// offer makes a design the incumbent of each level that it is feasible for and improves.
func (s *search) offer(design model.Design) {
	objective, err := s.Problem.Evaluate(design)
	cost := s.Sense * objective
	if err != nil || math.IsInf(cost, 0) {
		return
	}
	platform := s.Problem.PlatformOf(design)
	s.explorer.Remember(platform, cost)
	for l := s.platforms.LevelOf(platform); l < len(s.levels) && cost < s.levels[l].cost; l++ {
		s.gained = s.gained || cost < s.cutoff(l)
		s.levels[l].design, s.levels[l].cost = design, cost
	}
}
