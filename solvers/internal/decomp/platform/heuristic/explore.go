package heuristic

import (
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

const (
	// firstLookEffort is how long the tree waits for the growth, which in a small family ends well before.
	firstLookEffort = 1000 * work.Millisecond
	// largeFamily is the number of blocks from which it does not.
	largeFamily = 25
	// mostSolves is how often one descent is solved locally and continued with the cuts that this adds.
	mostSolves = 4
	// How many random splits or merges are estimated to choose one: for a careful choice, and for a hasty one that adds variety.
	carefulChoices = 12
	hastyChoices   = 2
)

// ShareEverything solves the platform with one design of each part.
func (e *Explorer) ShareEverything() { e.try(e.cluster(slices.Repeat([]int{1}, len(e.parts)))) }

// FirstLook finds good platforms before the tree begins. In a large family, where adding one design at
// a time is slow, it first doubles the designs of every part for as long as that pays.
func (e *Explorer) FirstLook() {
	e.growing = len(e.parts)
	for count, before := 2, inf; len(e.platforms.Problem.Blocks) >= largeFamily && count < len(e.platforms.Problem.Blocks) && !e.run.Stopped(); count *= 2 {
		counts, designs := make([]int, len(e.parts)), 0
		for k, part := range e.parts {
			counts[k] = min(count, part.Most)
			if !e.platforms.LeavesChoice(k) {
				counts[k] = part.Most
			}
			designs += counts[k]
		}
		if designs > e.platforms.MostDesigns {
			break
		}
		e.improve(e.cluster(counts))
		e.host.Report()
		_, cost := e.host.Incumbent(e.platforms.Levels() - 1)
		if cost < inf && cost >= e.tolerance.Cutoff(before) {
			break
		}
		if before = cost; !e.platforms.Front && e.elites[designs/2] != nil {
			e.growing = designs / 2
		}
	}
	if e.elites[len(e.parts)] == nil {
		e.shrink()
	}
	for end := e.run.Effort() + firstLookEffort; e.growing > 0 && e.run.Effort() < end && !e.run.Stopped(); {
		e.grow()
		e.host.Report()
	}
}

// shrink takes the place of the growth where sharing everything has no design, as when it leaves a block too little freedom.
// From the best platform that is known, it halves the designs of one part after another for as long as that pays.
func (e *Explorer) shrink() {
	design, cost := e.host.Incumbent(e.platforms.Levels() - 1)
	if design == nil {
		return
	}
	base := &elite{e.platforms.Problem.PlatformOf(design), cost}
	for k, failures := 0, 0; failures < len(e.parts) && !e.run.Stopped(); k = (k + 1) % len(e.parts) {
		designs := base.platform.Designs(k)
		if failures++; designs == 1 || !e.platforms.LeavesChoice(k) {
			continue
		}
		halved := e.platforms.ChoicesOf(base.platform)
		e.clusterPart(halved[k], k, designs/2)
		e.improve(halved)
		e.host.Report()
		if next := e.elites[space.Designs(base.platform)-designs+designs/2]; next != nil && (e.platforms.Front || next.cost < base.cost) {
			base, failures, e.growing = next, 0, 0
		}
	}
}

// grow adds a design to the best platform of the size that it has reached, in whichever part gains most by it.
// The growth ends once that no longer pays.
func (e *Explorer) grow() {
	designs, base := e.growing, e.elites[e.growing]
	if e.growing++; designs >= e.platforms.MostDesigns {
		e.growing = 0
		return
	}
	if base == nil {
		e.improve(e.cluster(e.randomCounts(designs + 1)))
		return
	}
	for k := 0; k < len(e.parts) && !e.run.Stopped(); k++ {
		e.improve(e.split(e.platforms.ChoicesOf(base.platform), k, carefulChoices))
	}
	next := e.elites[designs+1]
	pays := next != nil && next.cost < e.tolerance.Cutoff(base.cost)
	if e.platforms.Front {
		pays = e.host.SharingCosts(designs + 1 - len(e.parts))
	}
	if !pays {
		e.growing = 0
	}
}

// Step goes on with the growth, or makes one random change that leads to a number of designs that is worth a try.
func (e *Explorer) Step() {
	if e.growing > 0 {
		e.grow()
		return
	}
	designs, part := e.designsToExplore(), e.random.IntN(len(e.parts))
	choices := hastyChoices
	if e.random.IntN(2) == 0 {
		choices = carefulChoices
	}
	fewer, same, more := e.elites[designs-1], e.elites[designs], e.elites[designs+1]
	var changed model.Platform
	switch kind := e.random.IntN(4); {
	case kind == 0 && fewer != nil:
		changed = e.split(e.platforms.ChoicesOf(fewer.platform), part, choices)
	case kind == 1 && more != nil:
		changed = e.merge(e.platforms.ChoicesOf(more.platform), part, choices)
	case kind <= 2 && same != nil:
		if changed = e.merge(e.platforms.ChoicesOf(same.platform), part, choices); changed != nil {
			changed = e.split(changed, e.random.IntN(len(e.parts)), choices)
		}
	}
	if changed == nil {
		changed = e.cluster(e.randomCounts(designs))
	}
	e.improve(changed)
}

// designsToExplore is the size of the next open point of a front, or else a size near the incumbent's.
func (e *Explorer) designsToExplore() int {
	if e.platforms.Front {
		open := e.host.OpenLevels()
		for range open {
			if e.turn = (e.turn + 1) % len(open); open[e.turn] {
				break
			}
		}
		return len(e.parts) + e.turn
	}
	design, _ := e.host.Incumbent(0)
	if design == nil {
		return e.platforms.MostDesigns
	}
	return space.Designs(e.platforms.Problem.PlatformOf(design)) + e.random.IntN(3) - 1
}

// improve descends from a platform, which may be nil, and solves the result while it promises to be an elite.
func (e *Explorer) improve(platform model.Platform) {
	for solves := 0; platform != nil && solves < mostSolves && !e.run.Stopped(); solves++ {
		var estimate float64
		if platform, estimate = e.descend(platform); !e.promises(platform, estimate) || !e.try(platform) {
			return
		}
	}
}

// promises reports whether a platform of that estimate may be the best of its size.
func (e *Explorer) promises(platform model.Platform, estimate float64) bool {
	designs := 0
	for k, part := range e.parts {
		if count := platform.Designs(k); count > 0 {
			designs += count
		} else {
			designs += len(part.Users)
		}
	}
	best := e.elites[designs]
	return estimate < inf && (best == nil || estimate < best.cost-e.host.Negligible())
}

// try solves a platform, unless it has been tried before.
func (e *Explorer) try(platform model.Platform) bool {
	key := fmt.Sprint(space.Renumbered(platform))
	if e.tried[key] || e.platforms.LevelOf(platform) >= e.platforms.Levels() {
		return false
	}
	e.tried[key] = true
	if e.estimate(platform, inf) == inf {
		return false
	}
	e.host.Solve(platform)
	return true
}

// cheapestOf returns the candidate with the least estimate, or nil if there is none.
func (e *Explorer) cheapestOf(candidates []model.Platform) model.Platform {
	var best model.Platform
	least := inf
	for _, candidate := range candidates {
		if estimate := e.estimate(candidate, least); estimate < least || best == nil {
			best, least = candidate, estimate
		}
	}
	return best
}

// split gives one user of the part a design of its own, or returns nil if the part may have no more.
func (e *Explorer) split(platform model.Platform, k, choices int) model.Platform {
	designs := platform.Designs(k)
	if !e.platforms.LeavesChoice(k) || designs >= e.parts[k].Most {
		return nil
	}
	sizes := sizesOf(platform)[k]
	var candidates []model.Platform
	for _, i := range e.random.Perm(len(platform[k])) {
		if sizes[platform[k][i]] > 1 && len(candidates) < choices {
			candidates = append(candidates, space.Clone(platform))
			candidates[len(candidates)-1][k][i] = designs
		}
	}
	return e.cheapestOf(candidates)
}

// merge makes one design of two of the part's, or returns nil if it has no two.
func (e *Explorer) merge(platform model.Platform, k, choices int) model.Platform {
	designs := platform.Designs(k)
	var candidates []model.Platform
	for range min(choices, designs*(designs-1)/2) {
		pair, merged := e.random.Perm(designs), space.Clone(platform)
		for i, design := range merged[k] {
			if design == pair[0] {
				merged[k][i] = pair[1]
			}
		}
		candidates = append(candidates, space.Renumbered(merged))
	}
	return e.cheapestOf(candidates)
}

// randomCounts shares out that many designs among the parts, as far as their limits allow.
func (e *Explorer) randomCounts(designs int) []int {
	counts := slices.Repeat([]int{1}, len(e.parts))
	for k, part := range e.parts {
		if !e.platforms.LeavesChoice(k) {
			counts[k] = part.Most
		}
		designs -= counts[k]
	}
	for ; designs > 0; designs-- {
		for _, k := range e.random.Perm(len(counts)) {
			if counts[k] < e.parts[k].Most {
				counts[k]++
				break
			}
		}
	}
	return counts
}

// cluster returns a platform with that many designs of each part. The first user is drawn at random, each
// further design goes to the user whose own best is farthest from all before, and the others join the nearest.
// This is farthest-first traversal (Gonzalez, 1985).
func (e *Explorer) cluster(counts []int) model.Platform {
	platform := e.platforms.Empty()
	for k, designs := range platform {
		if e.platforms.LeavesChoice(k) {
			e.clusterPart(designs, k, counts[k])
		}
	}
	return platform
}

// clusterPart writes the design of each user of the part.
func (e *Explorer) clusterPart(designs []int, k, count int) {
	distances := slices.Repeat([]float64{inf}, len(designs))
	centre := e.random.IntN(len(designs))
	for design := range count {
		for i := range designs {
			if distance := e.host.Distance(space.Assignment{Part: k, User: i}, space.Assignment{Part: k, User: centre}); distance < distances[i] || design == 0 {
				designs[i], distances[i] = design, distance
			}
		}
		designs[centre], distances[centre] = design, -1
		centre = slices.Index(distances, slices.Max(distances))
		if centre < 0 || e.run.Stopped() {
			break
		}
	}
}
