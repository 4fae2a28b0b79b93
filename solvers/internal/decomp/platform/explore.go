package platform

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// explorer is an iterated local search over platforms: it changes a good platform by splitting or merging
// designs, descends from there, and solves the result if it promises to be the best of its size.
type explorer struct {
	random   *rand.Rand
	elites   map[int]*elite  // by the number of part designs
	tried    map[string]bool // the platforms that were solved
	active   []cutIndex      // of the last good estimate
	gained   bool            // an incumbent has improved in the work that is under way
	lastGain int64           // its effort when an incumbent last improved
	growing  int             // the size to which it adds a design next; 0 once that has stopped paying
	turn     int             // the level that it worked for last
}

// elite is the best platform known with some number of part designs.
type elite struct {
	platform model.Platform
	cost     float64
}

func (e *explorer) remember(platform model.Platform, cost float64) {
	if old := e.elites[designsOf(platform)]; old == nil || cost < old.cost {
		e.elites[designsOf(platform)] = &elite{platform, cost}
	}
}

const (
	// The explorer's effort as a share of the proofs': while it gains, and once it has spent as much again without gaining.
	eagerShare = 1.0
	idleShare  = 0.1
	// firstLookEffort is how long the tree waits for the growth, which in a small family ends well before.
	firstLookEffort = 1000 * work.Millisecond
	// largeFamily is the number of blocks from which it does not.
	largeFamily = 25
	// mostSolves is how often one descent is solved locally and continued with the cuts that this adds.
	mostSolves = 4
	// choices is how many random splits or merges are estimated to choose one: a careful choice, and a hasty one for variety.
	carefulChoices = 12
	hastyChoices   = 2
)

func (s *search) explorerIsDue() bool {
	share := idleShare
	if s.spent.explore <= 2*s.explorer.lastGain || s.explorer.growing > 0 {
		share = eagerShare
	}
	return len(s.order) > 0 && float64(s.spent.explore) < share*float64(s.spent.tree+s.spent.refine+s.spent.samples)
}

// shareEverything solves the platform with one design of each part.
func (s *search) shareEverything() {
	if s.alone < inf {
		s.try(s.cluster(slices.Repeat([]int{1}, len(s.Problem.Parts))))
	}
}

// firstLook finds good platforms before the tree begins. In a large family, where adding one design at
// a time is slow, it first doubles the designs of every part for as long as that pays.
func (s *search) firstLook() {
	e := &s.explorer
	e.growing = len(s.Problem.Parts)
	for count, before := 2, inf; len(s.members) >= largeFamily && count < len(s.members) && !s.run.Stopped(); count *= 2 {
		counts, designs := make([]int, len(s.Problem.Parts)), 0
		for k, part := range s.Problem.Parts {
			counts[k] = min(count, part.Most)
			if !s.leavesChoice(k) {
				counts[k] = part.Most
			}
			designs += counts[k]
		}
		if designs > s.mostDesigns() {
			break
		}
		s.improve(s.cluster(counts))
		s.report()
		cost := s.levels[len(s.levels)-1].cost
		if cost < inf && cost >= s.Tolerance.Cutoff(before) {
			break
		}
		if before = cost; !s.Front && e.elites[designs/2] != nil {
			e.growing = designs / 2
		}
	}
	for end := s.run.Effort() + firstLookEffort; e.growing > 0 && s.run.Effort() < end && !s.run.Stopped(); {
		s.grow()
		s.report()
	}
}

// grow adds a design to the best platform of the size that it has reached, in whichever part gains most by it.
// The growth ends once that no longer pays.
func (s *search) grow() {
	e := &s.explorer
	designs, base := e.growing, e.elites[e.growing]
	if e.growing++; designs >= s.mostDesigns() {
		e.growing = 0
		return
	}
	if base == nil {
		s.improve(s.cluster(s.randomCounts(designs + 1)))
		return
	}
	for k := range s.Problem.Parts {
		s.improve(s.split(s.seated(base.platform), k, carefulChoices))
	}
	next := e.elites[designs+1]
	pays := next != nil && next.cost < s.Tolerance.Cutoff(base.cost)
	if s.Front {
		pays = s.alone < s.cutoff(designs+1-len(s.Problem.Parts))
	}
	if !pays {
		e.growing = 0
	}
}

// seated is a design's platform as the tree would write it: with no seats in the parts that leave no choice.
func (s *search) seated(platform model.Platform) model.Platform {
	seated := s.emptyPlatform()
	for k := range platform {
		if s.leavesChoice(k) {
			copy(seated[k], platform[k])
		}
	}
	return seated
}

// explore goes on with the growth, or makes one random change that leads to a number of designs that is worth a try.
func (s *search) explore() {
	e := &s.explorer
	if e.growing > 0 {
		s.grow()
		return
	}
	designs, part := s.designsToExplore(), e.random.IntN(len(s.Problem.Parts))
	choices := hastyChoices
	if e.random.IntN(2) == 0 {
		choices = carefulChoices
	}
	fewer, same, more := e.elites[designs-1], e.elites[designs], e.elites[designs+1]
	var changed model.Platform
	switch kind := e.random.IntN(4); {
	case kind == 0 && fewer != nil:
		changed = s.split(s.seated(fewer.platform), part, choices)
	case kind == 1 && more != nil:
		changed = s.merge(s.seated(more.platform), part, choices)
	case kind <= 2 && same != nil:
		if changed = s.merge(s.seated(same.platform), part, choices); changed != nil {
			changed = s.split(changed, e.random.IntN(len(s.Problem.Parts)), choices)
		}
	}
	if changed == nil {
		changed = s.cluster(s.randomCounts(designs))
	}
	s.improve(changed)
}

// designsToExplore is the size of the next open point of a front, or else a size near the incumbent's.
func (s *search) designsToExplore() int {
	e, fewest := &s.explorer, len(s.Problem.Parts)
	if s.Front {
		points := s.points()
		for range points {
			if e.turn = (e.turn + 1) % len(points); points[e.turn].Bound < s.cutoff(e.turn) {
				break
			}
		}
		return fewest + e.turn
	}
	if s.levels[0].design == nil {
		return s.mostDesigns()
	}
	return designsOf(s.Problem.PlatformOf(s.levels[0].design)) + e.random.IntN(3) - 1
}

// improve descends from a platform, which may be nil, and solves the result while it promises to be an elite.
func (s *search) improve(platform model.Platform) {
	for solves := 0; platform != nil && solves < mostSolves && !s.run.Stopped(); solves++ {
		var estimate float64
		if platform, estimate = s.descend(platform); !s.promises(platform, estimate) || !s.try(platform) {
			return
		}
	}
}

// promises reports whether a platform of that estimate may be the best of its size.
func (s *search) promises(platform model.Platform, estimate float64) bool {
	designs := 0
	for k, part := range s.Problem.Parts {
		if count := platform.Designs(k); count > 0 {
			designs += count
		} else {
			designs += len(part.Users)
		}
	}
	best := s.explorer.elites[designs]
	return estimate < inf && (best == nil || estimate < best.cost-s.negligible(0))
}

// try solves a platform, unless it has been tried before.
func (s *search) try(platform model.Platform) bool {
	key := fmt.Sprint(renumbered(platform))
	if s.explorer.tried[key] || s.levelOf(platform) >= len(s.levels) {
		return false
	}
	s.explorer.tried[key] = true
	if s.estimate(platform, inf) == inf {
		return false
	}
	// Rounding, or a local solve that failed, may hide a good design from all but a search.
	if local := s.solveLocally(platform); !local.smooth && s.estimate(platform, inf) < s.cutoff(s.levelOf(platform)) {
		whole := s.exactDivision(platform)
		if s.nodes > 0 { // the prices wait for a good platform
			if bound, _ := s.solvePriced(whole, local.design); bound >= s.cutoff(s.levelOf(platform)) {
				return true
			}
		}
		s.solveExactly(whole, local.design, false)
	}
	return true
}

// renumbered numbers each part's designs in the order of their first users.
func renumbered(platform model.Platform) model.Platform {
	platform = clone(platform)
	for _, designs := range platform {
		numbers := map[int]int{unseated: unseated}
		for i, design := range designs {
			if _, known := numbers[design]; !known {
				numbers[design] = len(numbers) - 1
			}
			designs[i] = numbers[design]
		}
	}
	return platform
}

// cheapestOf returns the candidate with the least estimate, or nil if there is none.
func (s *search) cheapestOf(candidates []model.Platform) model.Platform {
	var best model.Platform
	least := inf
	for _, candidate := range candidates {
		if estimate := s.estimate(candidate, least); estimate < least || best == nil {
			best, least = candidate, estimate
		}
	}
	return best
}

// split gives one user of the part a design of its own, or returns nil if the part may have no more.
func (s *search) split(platform model.Platform, k, choices int) model.Platform {
	designs := platform.Designs(k)
	if !s.leavesChoice(k) || designs >= s.Problem.Parts[k].Most {
		return nil
	}
	sizes := make([]int, designs)
	for _, design := range platform[k] {
		sizes[design]++
	}
	var candidates []model.Platform
	for _, i := range s.explorer.random.Perm(len(platform[k])) {
		if sizes[platform[k][i]] > 1 && len(candidates) < choices {
			candidates = append(candidates, clone(platform))
			candidates[len(candidates)-1][k][i] = designs
		}
	}
	return s.cheapestOf(candidates)
}

// merge makes one design of two of the part's, or returns nil if it has no two.
func (s *search) merge(platform model.Platform, k, choices int) model.Platform {
	designs := platform.Designs(k)
	var candidates []model.Platform
	for range min(choices, designs*(designs-1)/2) {
		pair, merged := s.explorer.random.Perm(designs), clone(platform)
		for i, design := range merged[k] {
			if design == pair[0] {
				merged[k][i] = pair[1]
			}
		}
		candidates = append(candidates, renumbered(merged))
	}
	return s.cheapestOf(candidates)
}

// randomCounts shares out that many designs among the parts, as far as their limits allow.
func (s *search) randomCounts(designs int) []int {
	counts := slices.Repeat([]int{1}, len(s.Problem.Parts))
	for k, part := range s.Problem.Parts {
		if !s.leavesChoice(k) {
			counts[k] = part.Most
		}
		designs -= counts[k]
	}
	for ; designs > 0; designs-- {
		for _, k := range s.explorer.random.Perm(len(counts)) {
			if counts[k] < s.Problem.Parts[k].Most {
				counts[k]++
				break
			}
		}
	}
	return counts
}

// cluster returns a platform with that many designs of each part. The first user is drawn at random, each
// further design goes to the user whose own best is farthest from all before, and the others join the nearest.
func (s *search) cluster(counts []int) model.Platform {
	platform := s.emptyPlatform()
	for k, designs := range platform {
		if !s.leavesChoice(k) {
			continue
		}
		distances := slices.Repeat([]float64{inf}, len(designs))
		centre := s.explorer.random.IntN(len(designs))
		for design := range counts[k] {
			for i := range designs {
				if distance := s.apart(seat{k, i}, seat{k, centre}); distance < distances[i] || design == 0 {
					designs[i], distances[i] = design, distance
				}
			}
			designs[centre], distances[centre] = design, -1
			centre = slices.Index(distances, slices.Max(distances))
			if centre < 0 || s.run.Stopped() {
				break
			}
		}
	}
	return platform
}
