package platform

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// The descent improves a platform by moving members between the designs that it has. It judges
// a platform by the master over guessed cuts, which costs far less than a local solve.

const (
	// mostTrials is how many of the most promising moves are tried before a platform counts as a local optimum.
	mostTrials = 30
	// mostMoves ends a descent that keeps gaining. The next one goes on from there.
	mostMoves = 60
)

// estimate is about the least cost on a platform, with the parts' costs. It may stop early once that is enough.
func (s *search) estimate(platform model.Platform, enough float64) float64 {
	partsCost := s.partsCost(platform)
	cost := s.master.solve(s.run, s.family, question{
		platform: platform, guessed: true, start: s.explorer.active, enough: enough - partsCost, ceiling: inf, negligible: s.negligible(0),
	})
	if cost+partsCost < enough && s.master.solved {
		s.explorer.active = s.master.active()
	}
	return cost + partsCost
}

// move seats one member in other designs.
type move struct {
	member  int
	designs []int   // for each of the member's seats
	change  float64 // in the member's cost, if the designs stay as they are
}

// descend returns a platform with as many designs that no promising move improves, and its estimate.
func (s *search) descend(platform model.Platform) (model.Platform, float64) {
	seats := s.seatsByMember()
	cost := s.estimate(platform, inf)
	for range mostMoves {
		if !s.master.solved || s.run.Stopped() {
			break
		}
		improved := false
		for _, trial := range s.trials(platform, seats) {
			enough := cost - s.negligible(0)
			if estimate := s.estimate(trial, enough); estimate < enough {
				platform, cost, improved = trial, estimate, true
				break
			}
		}
		if !improved {
			break
		}
	}
	return platform, cost
}

// trials lists the platforms to try after the master's last, the most promising first. The very first
// makes each member's best move at once, as Lloyd's algorithm for clustering does.
func (s *search) trials(platform model.Platform, seats [][]seat) []model.Platform {
	moves := s.moves(platform, seats)
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.change, b.change) })
	var trials []model.Platform
	together, moved, count := clone(platform), make([]bool, len(s.members)), 0
	for _, m := range moves {
		if m.change < -s.negligible(0) && !moved[m.member] && m.apply(together, seats) {
			moved[m.member], count = true, count+1
		}
	}
	if count > 1 {
		trials = append(trials, together)
	}
	for _, m := range moves {
		if len(trials) == mostTrials {
			break
		}
		if trial := clone(platform); m.apply(trial, seats) {
			trials = append(trials, trial)
		}
	}
	return trials
}

// apply makes the move, unless it would leave a design without a user.
func (m move) apply(platform model.Platform, seats [][]seat) bool {
	for i, at := range seats[m.member] {
		designs := platform[at.part]
		old := designs[at.user]
		if old != m.designs[i] && !slices.Contains(designs[:at.user], old) && !slices.Contains(designs[at.user+1:], old) {
			return false
		}
	}
	for i, at := range seats[m.member] {
		platform[at.part][at.user] = m.designs[i]
	}
	return true
}

// moves lists, for each member, the changes of one part's design, and the changes to all of another member's designs.
func (s *search) moves(platform model.Platform, seats [][]seat) []move {
	values := s.designValues(platform)
	mixes := mixesOf(platform, seats)
	var moves []move
	for b, m := range s.members {
		if len(seats[b]) == 0 || s.run.Stopped() {
			continue
		}
		present := make([]int, len(seats[b]))
		for i, at := range seats[b] {
			present[i] = platform[at.part][at.user]
		}
		position := s.master.position(b, nil)
		before, first := m.estimate(position), len(moves)
		add := func(designs []int) {
			for i, at := range seats[b] {
				copy(position[s.seats[at.part][at.user]-m.first:], values[at.part][designs[i]])
			}
			moves = append(moves, move{b, designs, m.estimate(position) - before})
		}
		for i, at := range seats[b] {
			for design := range values[at.part] {
				if design != present[i] {
					designs := slices.Clone(present)
					designs[i] = design
					add(designs)
				}
			}
		}
		for _, mix := range mixes {
			designs, changes := slices.Clone(present), 0
			for i, at := range seats[b] {
				if mix[at.part] != unseated && mix[at.part] != present[i] {
					designs[i], changes = mix[at.part], changes+1
				}
			}
			if changes > 1 {
				add(designs)
			}
		}
		s.run.Spend(int64((len(moves) - first) * (buildEffort + scanEffort*len(m.guessed.numbers))))
	}
	return moves
}

// designValues returns, by part and design, the part's coordinates at the master's point.
func (s *search) designValues(platform model.Platform) [][][]float64 {
	values := make([][][]float64, len(platform))
	for k, part := range s.Problem.Parts {
		values[k] = make([][]float64, platform.Designs(k))
		for i, design := range platform[k] {
			if b := part.Users[i].Block; design != unseated && values[k][design] == nil {
				values[k][design] = s.master.position(b, nil)[s.seats[k][i]-s.members[b].first:][:len(part.Variables)]
			}
		}
	}
	return values
}

// mixesOf lists the different choices of designs, by part, that the members make.
func mixesOf(platform model.Platform, seats [][]seat) [][]int {
	var mixes [][]int
	for _, own := range seats {
		mix := slices.Repeat([]int{unseated}, len(platform))
		for _, at := range own {
			mix[at.part] = platform[at.part][at.user]
		}
		mixes = append(mixes, mix)
	}
	slices.SortFunc(mixes, slices.Compare)
	return slices.CompactFunc(mixes, slices.Equal)
}
