package platform

import (
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/heuristic"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// The explorer's effort as a share of the proofs': while it gains, and once it has spent as much again without gaining.
const (
	eagerShare = 1.0
	idleShare  = 0.1
)

func (s *search) explorerIsDue() bool {
	share := idleShare
	if s.spent.explore <= 2*s.lastGain || s.explorer.Growing() {
		share = eagerShare
	}
	return s.tree.Height() > 0 && float64(s.spent.explore) < share*float64(s.spent.tree+s.spent.refine+s.spent.samples)
}

// estimate is about the least cost on a platform, with the parts' costs. It may stop early once that is enough.
// It leaves its point in the search's master.
func (s *search) estimate(platform model.Platform, enough float64) float64 {
	partsCost := s.platforms.PartsCost(platform)
	cost := partsCost + s.master.estimate(s.run, s.store, query{
		platform: platform, start: s.lastEstimate, enough: enough - partsCost, ceiling: inf, negligible: s.negligible(0),
	})
	if cost < enough && s.master.solved {
		s.lastEstimate = s.master.active()
	}
	return cost
}

// explorerHost is the heuristic.Host of a search. It hands out copies and estimates, and touches no node.
type explorerHost struct{ search *search }

func (h explorerHost) Estimate(platform model.Platform, enough float64) (cost float64, located bool) {
	return h.search.estimate(platform, enough), h.search.master.solved
}

func (h explorerHost) Block(b int) heuristic.Block {
	s, block := h.search, h.search.blocks[b]
	position := s.master.position(b, nil)
	return heuristic.Block{
		Part:     func(a space.Assignment) []float64 { return s.partAt(a, position) },
		Estimate: func() float64 { return block.estimate(position) },
		Effort:   buildEffort + scanEffort*len(block.guessed.numbers),
	}
}

// Solve solves the platform locally. Rounding, or a local solve that failed, may hide a good design from all but
// a search, so then its subfamilies are solved too. Their bounds are proved whoever asks, and are kept like any others.
func (h explorerHost) Solve(platform model.Platform) {
	s, level := h.search, h.search.platforms.LevelOf(platform)
	local := s.solveLocally(platform)
	if local.smooth || !(s.estimate(platform, inf) < s.cutoff(level)) {
		return
	}
	whole := s.exactDivision(platform)
	if s.nodes > 0 { // the prices wait for a good platform
		if bound, _ := s.solvePriced(whole, local.design); bound >= s.cutoff(level) {
			return
		}
	}
	s.solveDivision(whole, local.design, false)
}

func (h explorerHost) Distance(a, b space.Assignment) float64 { return h.search.apart(a, b) }

func (h explorerHost) Negligible() float64 { return h.search.negligible(0) }

func (h explorerHost) Incumbent(level int) (model.Design, float64) {
	return h.search.levels[level].design, h.search.levels[level].cost
}

func (h explorerHost) OpenLevels() []bool {
	var open []bool
	for l, result := range h.search.results() {
		open = append(open, result.Bound < h.search.cutoff(l))
	}
	return open
}

func (h explorerHost) SharingCosts(level int) bool { return h.search.alone < h.search.cutoff(level) }

func (h explorerHost) Report() { h.search.report() }
