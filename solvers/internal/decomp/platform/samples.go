package platform

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// samples bound a family whose tree is too deep to search: the tree sees what sharing costs only the blocks that
// it has seated. The blocks are dealt into samples that each look like the whole, and each sample is searched as
// a problem of its own, with an even share of each part's cost, and with the other ties priced.
// A platform of the whole is one of each sample with no more designs, so the samples' bounds add up.
// Once all are closed, fewer and larger samples take their place.
type samples struct {
	searches []*sample
	bounds   []float64 // by level: the best sum so far
	turn     int
	over     bool // there will be no further samples
}

// sample is the search of some members.
type sample struct {
	*search
	places        []int // of its members in the whole
	lent          []int // for each, the proved cuts that it started with; none if it shares nothing with the whole
	started, over bool
	points        []Point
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
	share, tree := laggingShare, inf
	for l := range s.levels {
		if tree = min(tree, s.levels[l].open.Least()); s.samples.bound(l) > tree {
			share = leadingShare
		}
	}
	// A tree that closes in the time of the blocks' own proofs needs no help.
	return float64(s.spent.samples+s.spent.alone) < share*float64(s.spent.tree+s.spent.refine)
}

// stepSamples gives the next open sample a turn, or deals new samples if none is open.
func (s *search) stepSamples() {
	p := &s.samples
	if !slices.ContainsFunc(p.searches, func(one *sample) bool { return !one.over }) {
		s.dealSamples()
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
	one.points = one.search.points()
	s.takeBackCuts(one)
	for l := range p.bounds {
		bounds := []float64{s.priced().constant}
		for _, each := range p.searches {
			bounds = append(bounds, each.points[min(l, len(each.points)-1)].Bound)
		}
		p.bounds[l] = max(p.bounds[l], sumOfBounds(bounds))
	}
}

// dealSamples deals the members like cards, sorted so that like ones go to different samples.
func (s *search) dealSamples() {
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
	hands := make([][]int, count)
	for i, b := range append(users, others...) {
		hands[i%count] = append(hands[i%count], b)
	}
	request := s.Request
	request.NodeLimit, request.Report, request.Witness, request.Memory = 0, nil, nil, s.Memory/count
	request.Tolerance = spatial.Tolerance{Absolute: s.sampleAllowance() / float64(count)}
	for h, problem := range s.divide(hands, s.priced().blocks) {
		if request.Problem = problem; s.Front {
			request.MostDesigns = len(problem.Parts) + len(s.levels) - 1
		}
		one := &sample{search: newSearch(s.run, request), places: hands[h], points: []Point{{Bound: -inf}}}
		one.samples.over = true
		s.lendCuts(one)
		p.searches = append(p.searches, one)
	}
}

// sampleAllowance is the gap that the samples may leave together: a small share of the narrowest that is open.
func (s *search) sampleAllowance() float64 {
	narrowest := inf
	for l, point := range s.points() {
		if point.Bound < s.cutoff(l) {
			narrowest = min(narrowest, point.Cost-point.Bound)
		}
	}
	if narrowest == inf {
		return s.allowance(0)
	}
	return max(s.allowance(len(s.levels)-1)/2, sampleTolerance*narrowest)
}

// sortedByLikeness lists the members that have a seat, by their designs on the best
// platform and then by their own optima, and apart from them the other members.
func (s *search) sortedByLikeness() (users, others []int) {
	var platform model.Platform
	if !s.Front && s.levels[0].design != nil {
		platform = s.Problem.PlatformOf(s.levels[0].design)
	}
	keys := make([][]float64, len(s.members))
	for b, seats := range s.seatsByMember() {
		if len(seats) == 0 {
			others = append(others, b)
			continue
		}
		users = append(users, b)
		for _, at := range seats {
			if platform != nil {
				keys[b] = append(keys[b], float64(platform[at.part][at.user]))
			}
		}
		keys[b] = append(keys[b], s.bestOf(seats[0])...)
	}
	slices.SortStableFunc(users, func(a, b int) int { return slices.CompareFunc(keys[a], keys[b], cmp.Compare) })
	return users, others
}

// divide returns the problem of each hand of blocks, which it sorts. Ties between hands are dropped.
func (s *search) divide(hands [][]int, blocks []*model.Block) []*model.Problem {
	for _, hand := range hands {
		slices.Sort(hand)
	}
	dealt, problems := dealOut(hands), make([]*model.Problem, len(hands))
	for h, shared := range dealt.shared(s.Problem.Shared) {
		problems[h] = &model.Problem{Maximize: s.Problem.Maximize, Shared: shared}
		for _, b := range hands[h] {
			problems[h].Blocks = append(problems[h].Blocks, blocks[b])
		}
	}
	for _, part := range s.Problem.Parts {
		users, takers := dealt.users(part), 0.0
		for h := range hands {
			if len(users[h]) > 0 {
				takers++
			}
		}
		share := interval.Point(part.Cost).Div(interval.Point(takers)).Lo
		for h := range hands {
			if len(users[h]) > 0 {
				problems[h].Parts = append(problems[h].Parts, model.Part{
					Name: part.Name, Variables: part.Variables, Users: users[h], Cost: share, Most: min(part.Most, len(users[h])),
				})
			}
		}
	}
	return problems
}

// lendCuts tells a sample what is known of those members that have the same objective and coordinates in it.
// Cuts that rest on a ceiling hold only in the search that set it.
func (s *search) lendCuts(one *sample) {
	one.lent = slices.Repeat([]int{none}, len(one.places))
	for i, b := range one.places {
		from, to := s.members[b], one.members[i]
		if s.ceiling < inf || one.Problem.Blocks[i] != s.Problem.Blocks[b] || !slices.Equal(from.outputs, to.outputs) {
			continue
		}
		first, ranges := to.first, to.ranges
		*to = *from
		to.first, to.ranges, to.points = first, ranges, slices.Clone(from.points)
		to.proved.numbers, to.guessed.numbers = slices.Clone(from.proved.numbers), slices.Clone(from.guessed.numbers)
		one.lent[i] = len(from.proved.numbers)
	}
}

// takeBackCuts adds the cuts that a sample has proved since its last turn to the whole's.
func (s *search) takeBackCuts(one *sample) {
	for i, b := range one.places {
		if proved := one.members[i].proved.numbers; one.lent[i] != none && one.ceiling == inf {
			s.members[b].proved.numbers = append(s.members[b].proved.numbers, proved[one.lent[i]:]...)
			one.lent[i] = len(proved)
		}
	}
}
