package tune

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/internal/words"
)

// budget is what a search may spend. One field is set.
type budget struct {
	runs    int
	share   float64 // of the full grid, with each run weighed by its blocks and iterations
	seconds float64 // of solving, as the stored runs give them, so that a resumed search decides alike
}

func (b budget) String() string {
	switch {
	case b.runs > 0:
		return words.Counted(b.runs, "run")
	case b.share > 0:
		return numfmt.Percent(b.share) + " of its work"
	}
	return numfmt.Exact(b.seconds) + " s of solving"
}

// candidate is a setting in a race.
type candidate struct {
	offer
	place   []float64     // each option's rank among the grid's values; between them where it has a range without points
	nearest float64       // the distance to the nearest candidate that has entered
	seeds   int           // how many of the search's seeds it has run
	runs    []*record.Run // seed by seed, each with every problem
}

// step takes a candidate on to a number of seeds.
type step struct {
	*candidate
	upTo int
}

// race is successive halving on common seeds, fed by a search of the grid. Candidates enter on
// one seed, at first spread over the grid and then from around the leader. The best few of each
// round go on to three times as many seeds; the others are dropped.
//
// Its choices depend on the runs alone, so a resumed race retraces its steps through the store.
type race struct {
	scorer
	trial
	budget       budget
	limit, spent float64 // in the budget's unit
	candidates   []*candidate
	entered      []*candidate
	options      []string
}

const (
	batch        = 3  // candidates that enter together, whatever the number of jobs
	leastOpening = 4  // candidates that enter even if a share of a small grid would not pay for them
	refinements  = 40 // candidates between the grid's values that a share of the grid pays for too
)

func newRace(t *Tuning) *race {
	r := &race{scorer: scorer{t.goal, map[string]float64{}}, trial: t.search, budget: t.budget, options: t.options}
	r.limit = float64(t.budget.runs) + t.budget.seconds
	for _, offer := range t.offers {
		c := &candidate{offer: offer, nearest: math.Inf(1)}
		r.candidates = append(r.candidates, c)
		r.limit += t.budget.share * r.cost(step{c, len(r.seeds)})
	}
	if first := slices.IndexFunc(r.candidates, (*candidate).continuous); first >= 0 {
		r.limit += t.budget.share * refinements * r.cost(step{r.candidates[first], len(r.seeds)})
	}
	var centre candidate
	for _, name := range r.options {
		ranks := map[string]int{}
		for _, c := range r.candidates {
			ranks[c.values[name]] = 0
		}
		for rank, text := range slices.SortedFunc(maps.Keys(ranks), record.CompareTexts) {
			ranks[text] = rank
		}
		for _, c := range r.candidates {
			c.place = append(c.place, float64(ranks[c.values[name]]))
		}
		centre.place = append(centre.place, float64(len(ranks)/2))
	}
	slices.SortStableFunc(r.candidates, centre.nearer)
	return r
}

// distance is the square of that between two places in the grid.
func (c *candidate) distance(to *candidate) (sum float64) {
	for i := range c.place {
		sum += (c.place[i] - to.place[i]) * (c.place[i] - to.place[i])
	}
	return sum
}

// nearer orders candidates by their distance from c, and then those in unexplored parts first.
func (c *candidate) nearer(a, b *candidate) int {
	return cmp.Or(cmp.Compare(c.distance(a), c.distance(b)), cmp.Compare(b.nearest, a.nearest))
}

// cost is what a step is known to take of the budget before it is run.
func (r *race) cost(s step) (sum float64) {
	iterations, _ := strconv.ParseFloat(s.values["iterations"], 64) // 0 for a method without them
	if r.work.kind == blockSolves {
		iterations = float64(r.work.amount)
	}
	for _, problem := range r.problems {
		if r.budget.runs > 0 {
			sum++
		} else if r.budget.share > 0 {
			sum += float64(problem.Blocks) * (iterations + 1)
		}
	}
	if !s.settings.Random() {
		return sum * float64(1-min(1, s.seeds)) // one run stands for every seed
	}
	return sum * float64(s.upTo-s.seeds)
}

func (r *race) affords(cost float64) bool {
	return r.spent < r.limit && r.spent+cost <= r.limit*(1+1e-9)
}

// next returns the steps to take now, and charges them. There are none when the race is over.
func (r *race) next() []step {
	if len(r.entered) == 0 || r.spent < r.limit/3 {
		if steps := r.enter(func(a, b *candidate) int { return cmp.Compare(b.nearest, a.nearest) }); steps != nil {
			return steps
		}
	}
	if steps := r.promote(); steps != nil {
		return steps
	}
	leader := r.leader()
	r.refine(leader)
	return r.enter(leader.nearer)
}

// enter starts the first few waiting candidates in the given order. The budget must be able
// to take a newcomer through all seeds, or else it could not win.
func (r *race) enter(order func(a, b *candidate) int) (steps []step) {
	size, granted := batch, 0
	if len(r.entered) == 0 {
		size, granted = leastOpening, 1
		if r.budget.share > 0 {
			granted = leastOpening
		}
	}
	for len(steps) < size {
		var first *candidate
		for _, c := range r.candidates {
			if c.nearest > 0 && (first == nil || order(c, first) < 0) && (len(steps) < granted || r.affords(r.cost(step{c, len(r.seeds)}))) {
				first = c
			}
		}
		if first == nil {
			break
		}
		for _, c := range r.candidates {
			c.nearest = min(c.nearest, c.distance(first))
		}
		r.entered = append(r.entered, first)
		steps = append(steps, r.charge(first, 1))
	}
	return steps
}

// promote moves the best of a round on to the next, the latest rounds first.
func (r *race) promote() (steps []step) {
	var rounds []int
	for seeds := 1; seeds < len(r.seeds); seeds *= 3 {
		rounds = append(rounds, seeds)
	}
	for _, seeds := range slices.Backward(rounds) {
		field := r.ranking(seeds)
		survivors := int(math.Sqrt(float64(len(field))))
		if len(r.entered) == len(r.candidates) { // there is nothing else to spend on
			survivors = (len(field) + 1) / 2
		}
		upTo := min(3*seeds, len(r.seeds))
		for _, c := range field[:survivors] {
			if c.seeds == seeds && r.affords(r.cost(step{c, upTo})) && len(steps) < batch {
				steps = append(steps, r.charge(c, upTo))
			}
		}
		if steps != nil {
			break
		}
	}
	return steps
}

func (r *race) charge(c *candidate, upTo int) step {
	if !c.settings.Random() {
		upTo = len(r.seeds)
	}
	r.spent += r.cost(step{c, upTo})
	return step{c, upTo}
}

func (r *race) tasksOf(steps []step) (tasks []task.Task) {
	for _, s := range steps {
		tasks = append(tasks, r.tasks(s.settings, r.seeds[s.seeds:s.upTo])...)
	}
	return tasks
}

// record takes the runs of tasksOf(steps).
func (r *race) record(steps []step, runs []*record.Run) {
	r.learn(runs)
	if r.budget.seconds > 0 {
		for _, run := range distinctRuns(runs) {
			r.spent += run.Result.Seconds
		}
	}
	for _, s := range steps {
		count := (s.upTo - s.seeds) * len(r.problems)
		s.runs, s.seeds, runs = append(s.runs, runs[:count]...), s.upTo, runs[count:]
	}
}

// distinctRuns leaves out crashes, and the copies of a run that stands for several seeds.
func distinctRuns(runs []*record.Run) (distinct []*record.Run) {
	seen := map[*record.Run]bool{nil: true}
	for _, run := range runs {
		if !seen[run] {
			seen[run] = true
			distinct = append(distinct, run)
		}
	}
	return distinct
}

// ranking orders the candidates that have run this many seeds, by those seeds alone.
func (r *race) ranking(seeds int) (field []*candidate) {
	scores := map[*candidate]score{}
	for _, c := range r.entered {
		if c.seeds >= seeds {
			field = append(field, c)
			scores[c] = r.score(c.runs[:seeds*len(r.problems)])
		}
	}
	slices.SortStableFunc(field, func(a, b *candidate) int { return compareScores(scores[a], scores[b]) })
	return field
}

// standings ranks all that have entered: those that lasted longest first. A rule that draws
// no random numbers skips the rounds, and is judged on the seeds that its best rival has run.
func (r *race) standings() (all []*candidate) {
	rounds := map[int]bool{}
	for _, c := range r.entered {
		if c.settings.Random() {
			rounds[c.seeds] = true
		}
	}
	rounds[1] = true
	placed := map[*candidate]bool{}
	for _, seeds := range slices.Backward(slices.Sorted(maps.Keys(rounds))) {
		for _, c := range r.ranking(seeds) {
			if !placed[c] {
				placed[c] = true
				all = append(all, c)
			}
		}
	}
	return all
}

func (r *race) leader() *candidate { return r.standings()[0] }

// gridRuns is how many runs it would take to try every candidate on every seed.
func (r *race) gridRuns() (runs int) {
	for _, c := range r.candidates {
		if c.settings.Random() {
			runs += len(r.problems) * len(r.seeds)
		} else {
			runs += len(r.problems)
		}
	}
	return runs
}

func (r *race) outcome() tuning.Race {
	outcome := tuning.Race{On: r.String(), Candidates: len(r.candidates), GridRuns: r.gridRuns(), Seeds: len(r.seeds),
		Continuous: slices.ContainsFunc(r.candidates, (*candidate).continuous), Work: r.work.sentence(r.problems), Edges: r.edges(r.leader())}
	for _, c := range r.standings() {
		score := r.score(c.runs)
		standing := tuning.Standing{Setting: settingOf(c.values, r.options), Score: tuning.Number(score.mean), Runs: score.runs, Unfinished: score.missed}
		if r.goal == tightRoot {
			standing.LPSolves = tuning.Number(scorer{leastWork, r.best}.score(c.runs).mean)
		}
		if c.settings.Random() {
			standing.Seeds = c.seeds
		}
		outcome.Standings, outcome.Runs = append(outcome.Standings, standing), outcome.Runs+len(distinctRuns(c.runs))
	}
	return outcome
}
