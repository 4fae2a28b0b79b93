package platform

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// samples bound a family whose tree is too deep to search: the tree sees what sharing costs only the blocks that it has
// assigned. The blocks are partitioned into samples that each look like the whole, and each sample is searched as a problem
// of its own, with an even share of each part's cost, and with the linking constraints priced. A platform of the whole is
// one of each sample with no more designs, so the samples' bounds add up. This is the idea of the group subproblems of
// stochastic programming (Sandıkçı, Kong and Schaefer, 2013). Once all are closed, fewer and larger samples take their place.
type samples struct {
	searches []*sample
	bounds   []float64 // by level: the best sum so far
	turn     int
	over     bool // there will be no further samples
}

// sample is the search of some blocks.
type sample struct {
	*search
	places        []int // of its blocks in the whole
	lent          []int // for each, how many numbers of its proved pool the whole has too; none if they share no cuts
	started, over bool
	latest        []Result // by level, as of its last turn
}

const (
	// firstSampleSize is how many users the first samples have. So few are searched in about the time of their own proofs.
	firstSampleSize = 6
	// sampleTolerance is the share of the whole's gap that the samples may leave open.
	sampleTolerance = 0.02
	// The samples' effort as a share of the tree's: while their bound is the better one, and while it is not.
	leadingShare = 4.0
	laggingShare = 0.5
	// sampleTurn is the least effort of one sample's turn.
	sampleTurn = 5 * work.Millisecond
)

// bound is the samples' bound on the platforms of a level.
func (p *samples) bound(level int) float64 {
	if p.bounds == nil {
		return -inf
	}
	return p.bounds[level]
}

func (s *search) samplesAreDue() bool {
	if s.samples.over {
		return false
	}
	share, open := laggingShare, inf
	for l := range s.levels {
		if open = min(open, s.levels[l].Open.Least()); s.samples.bound(l) > open {
			share = leadingShare
		}
	}
	// A tree that closes in the time of the blocks' own proofs needs no help.
	return float64(s.spent.samples+s.spent.alone) < share*float64(s.spent.tree+s.spent.refine)
}

// stepSamples gives the next open sample a turn, or makes new samples if none is open.
func (s *search) stepSamples() {
	p := &s.samples
	if !slices.ContainsFunc(p.searches, func(one *sample) bool { return !one.over }) {
		s.newSamples()
		return
	}
	for p.turn = (p.turn + 1) % len(p.searches); p.searches[p.turn].over; {
		p.turn = (p.turn + 1) % len(p.searches)
	}
	one := p.searches[p.turn]
	end := s.run.Effort() + sampleTurn
	if !one.started {
		one.start()
		one.started = true
	}
	for {
		if _, one.over = one.state(); one.over || s.run.Effort() >= end {
			break
		}
		one.step()
	}
	one.latest = one.results()
	one.tree.Conclude(one.latest[len(one.latest)-1].Bound)
	s.takeBackCuts(one)
	p.addUp(s.priced().constant)
}

// addUp raises the bound of each level to the samples' sum. Past its own last level, a sample counts with that.
func (p *samples) addUp(constant float64) {
	sum, changes := -inf, true
	for l := range p.bounds {
		if changes {
			sum, changes = constant, false
			for _, each := range p.searches {
				last := len(each.latest) - 1
				sum, changes = bnb.SumOfBounds(sum, each.latest[min(l, last)].Bound), changes || l < last
			}
		}
		p.bounds[l] = max(p.bounds[l], sum)
	}
}

// newSamples partitions the blocks. It sorts them by likeness and gives them out in turn, so that like ones go to different samples.
func (s *search) newSamples() {
	p := &s.samples
	users, others := s.sortedByLikeness()
	count := len(users) / firstSampleSize
	if p.searches != nil {
		count = len(p.searches) * 3 / 4
	}
	if p.searches, p.over = nil, count < 2; p.over {
		return
	}
	if p.bounds == nil {
		p.bounds = slices.Repeat([]float64{-inf}, len(s.levels))
	}
	subsets := make([][]int, count)
	for i, b := range append(users, others...) {
		subsets[i%count] = append(subsets[i%count], b)
	}
	request := s.Request
	request.NodeLimit, request.Report, request.Known, request.Memory = 0, nil, nil, s.Memory/count
	request.Tolerance = bnb.Tolerance{Absolute: s.sampleAllowance() / float64(count)}
	for i, problem := range s.divide(subsets, s.priced().blocks) {
		if s.run.Stopped() { // some of the samples would add up to no bound
			p.searches, p.over = nil, true
			return
		}
		if request.Problem = problem; s.Front {
			request.MostDesigns = len(problem.Parts) + len(s.levels) - 1
		}
		request.Recorder = s.enter(problem, subsets[i], "a sample")
		one := &sample{search: newSearch(s.run, request), places: subsets[i], latest: []Result{{Outcome: bnb.Outcome{Bound: -inf}}}}
		one.samples.over = true
		s.lendCuts(one)
		p.searches = append(p.searches, one)
	}
}

// sampleAllowance is the gap that the samples may leave together: a small share of the narrowest that is open.
func (s *search) sampleAllowance() float64 {
	narrowest := inf
	for l, result := range s.results() {
		if result.Bound < s.cutoff(l) {
			narrowest = min(narrowest, result.Cost-result.Bound)
		}
	}
	if narrowest == inf {
		return s.allowance(0)
	}
	return max(s.allowance(len(s.levels)-1)/2, sampleTolerance*narrowest)
}

// sortedByLikeness lists the blocks that have an assignment to choose, by their designs on the best
// platform and then by their own optima, and apart from them the other blocks.
func (s *search) sortedByLikeness() (users, others []int) {
	var platform model.Platform
	if !s.Front && s.levels[0].design != nil {
		platform = s.Problem.PlatformOf(s.levels[0].design)
	}
	keys := make([][]float64, len(s.blocks))
	for b, assignments := range s.platforms.ByBlock() {
		if len(assignments) == 0 {
			others = append(others, b)
			continue
		}
		users = append(users, b)
		for _, at := range assignments {
			if platform != nil {
				keys[b] = append(keys[b], float64(platform[at.Part][at.User]))
			}
		}
		keys[b] = append(keys[b], s.bestOf(assignments[0])...)
	}
	slices.SortStableFunc(users, func(a, b int) int { return slices.CompareFunc(keys[a], keys[b], cmp.Compare) })
	return users, others
}

// divide returns the problem of each subset of the blocks, which it sorts. What links two subsets is dropped.
func (s *search) divide(subsets [][]int, blocks []*model.Block) []*model.Problem {
	for _, subset := range subsets {
		slices.Sort(subset)
	}
	parted, problems := newPartition(subsets), make([]*model.Problem, len(subsets))
	for i, shared := range parted.shared(s.Problem.Shared) {
		problems[i] = &model.Problem{Maximize: s.Problem.Maximize, Shared: shared}
		for _, b := range subsets[i] {
			problems[i].Blocks = append(problems[i].Blocks, blocks[b])
		}
	}
	for _, part := range s.Problem.Parts {
		users, takers := parted.users(part), 0.0
		for i := range subsets {
			if len(users[i]) > 0 {
				takers++
			}
		}
		share := interval.Point(part.Cost).Div(interval.Point(takers)).Lo
		for i := range subsets {
			if len(users[i]) > 0 {
				problems[i].Parts = append(problems[i].Parts, model.Part{
					Name: part.Name, Variables: part.Variables, Users: users[i], Cost: share, Most: min(part.Most, len(users[i])),
				})
			}
		}
	}
	return problems
}

// lendCuts tells a sample what is known of those blocks that have the same objective and linking variables in it.
// Cuts that rest on a ceiling hold only in the search that set it.
func (s *search) lendCuts(one *sample) {
	one.lent = slices.Repeat([]int{none}, len(one.places))
	for i, b := range one.places {
		from, to := s.blocks[b], one.blocks[i]
		if s.ceiling < inf || one.Problem.Blocks[i] != s.Problem.Blocks[b] || !slices.Equal(from.Outputs, to.Outputs) {
			continue
		}
		to.findings = from.findings
		to.points = slices.Clone(from.points)
		to.proved.numbers, to.guessed.numbers = slices.Clone(from.proved.numbers), slices.Clone(from.guessed.numbers)
		one.lent[i] = len(from.proved.numbers)
	}
}

// takeBackCuts adds the cuts that a sample has proved since its last turn to the whole's.
func (s *search) takeBackCuts(one *sample) {
	for i, b := range one.places {
		if proved := one.blocks[i].proved.numbers; one.lent[i] != none && one.ceiling == inf {
			s.blocks[b].proved.numbers = append(s.blocks[b].proved.numbers, proved[one.lent[i]:]...)
			one.lent[i] = len(proved)
		}
	}
}
