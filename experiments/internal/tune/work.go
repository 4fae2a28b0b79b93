package tune

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers"
)

// work is an allowance, of a kind of which more always scores better: iterations tighten a root bound, and starts
// find a better design. Settings are compared at the same allowance. The zero value leaves them as they are.
type work struct {
	kind   workKind
	amount int
}

type workKind int

const (
	blockSolves workKind = iota + 1 // that the multiplier updates take at the root
	localStarts
)

// workOf is the allowance that the settings give themselves on a problem of that many blocks.
func (t *Tuning) workOf(settings solvers.Settings, blocks int) work {
	count := func(option string) int {
		value, _ := strconv.Atoi(settings.Values()[option]) // Values wrote it
		return value
	}
	switch {
	case t.goal == bestDesign:
		return work{localStarts, count("starts")}
	case t.goal == tightRoot && t.method == solvers.Paper:
		return work{blockSolves, count("iterations") * solvesPerIteration(settings, blocks)}
	}
	return work{}
}

// solvesPerIteration is 1 for the randomized rule, which draws one block. The other rules solve every block.
func solvesPerIteration(settings solvers.Settings, blocks int) int {
	if settings.Random() {
		return 1
	}
	return blocks
}

// grant gives the settings as much of the allowance as they can use.
func (w work) grant(settings solvers.Settings, blocks int) solvers.Settings {
	switch w.kind {
	case localStarts:
		settings.Starts = w.amount
	case blockSolves:
		settings.Iterations = cmp.Or(w.amount/solvesPerIteration(settings, blocks), solvers.Zero)
	}
	return settings
}

// equalizeWork gives all offers one allowance, and reports whether that changed any. The allowance is the most
// that an offer of the cheapest rule asks for, and at least one iteration of the dearest.
func (t *Tuning) equalizeWork() bool {
	blocks := mostBlocks(t.search.problems)
	asked := func(o offer) work { return t.workOf(o.settings, blocks) }
	common, cheapest := asked(t.offers[0]), t.offers
	if common.kind == 0 || len(lists.Distinct(t.offers, asked)) == 1 && len(lists.Distinct(t.offers, offer.random)) == 1 {
		return false
	}
	if random := lists.Filter(t.offers, offer.random); common.kind == blockSolves && random != nil {
		cheapest = random
	}
	common.amount = slices.Max(lists.Map(cheapest, func(o offer) int { return asked(o).amount }))
	if len(cheapest) < len(t.offers) {
		common.amount = max(common.amount, blocks)
	}
	changed := false
	for i, o := range t.offers {
		t.offers[i] = newOffer(common.grant(o.settings, blocks), o.entry)
		changed = changed || asked(o) != asked(t.offers[i])
	}
	for _, o := range t.offers {
		delete(o.entry.Ranges, "iterations")
		delete(o.entry.Ranges, "starts")
	}
	// Among rules that all solve every block, equal iterations are equal work on a problem of any size.
	if common.kind == localStarts || cheapest[0].random() {
		t.search.work = common
	}
	return changed
}

func (o offer) random() bool { return o.settings.Random() }

func mostBlocks(problems []*task.Problem) int {
	return slices.Max(lists.Map(problems, func(problem *task.Problem) int { return problem.Blocks }))
}

// sentence says what every setting of a race was given.
func (w work) sentence(problems []*task.Problem) string {
	switch w.kind {
	case localStarts:
		return fmt.Sprintf("Each is allowed %s.", words.Counted(w.amount, "start"))
	case blockSolves:
		return fmt.Sprintf("Each is allowed %s for its steps: a randomized iteration takes one, and any other takes one a block. The iterations shown are for %s.",
			words.Counted(w.amount, "block solve"), words.Counted(mostBlocks(problems), "block"))
	}
	return ""
}
