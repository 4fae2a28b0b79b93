package heuristic

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// The descent improves a platform by moving blocks between the designs that it has. It ranks the moves
// by what they gain a block if the designs stay as they are, and judges the most promising by the host's estimate.

const (
	// mostTrials is how many of the most promising moves are tried before a platform counts as a local optimum.
	mostTrials = 30
	// mostMoves ends a descent that keeps gaining. The next one goes on from there.
	mostMoves = 60
)

// move assigns one block to other designs.
type move struct {
	block   int
	designs []int   // for each of the block's assignments
	change  float64 // in the block's cost, if the designs stay as they are
	number  int     // in the order in which the moves were listed
}

// descend returns a platform with as many designs that no promising move improves, and its estimate.
func (e *Explorer) descend(platform model.Platform) (model.Platform, float64) {
	assignments := e.platforms.ByBlock()
	cost, located := e.host.Estimate(platform, inf)
	for range mostMoves {
		if !located || e.run.Stopped() {
			break
		}
		improved := false
		for _, trial := range e.trials(platform, assignments) {
			enough := cost - e.host.Negligible()
			if estimate, found := e.host.Estimate(trial, enough); estimate < enough {
				platform, cost, located, improved = trial, estimate, found, true
				break
			}
		}
		if !improved {
			break
		}
	}
	return platform, cost
}

// trials lists the platforms to try after the last one that was estimated, the most promising first. The very first
// makes each block's best move at once, as Lloyd's algorithm for clustering does.
func (e *Explorer) trials(platform model.Platform, assignments [][]space.Assignment) []model.Platform {
	moves := e.moves(platform, assignments)
	if e.run.Stopped() {
		return nil
	}
	slices.SortFunc(moves, byPromise)
	var trials []model.Platform
	together, moved, count := space.Clone(platform), make([]bool, len(assignments)), 0
	sizes, negligible := sizesOf(platform), e.host.Negligible()
	for _, m := range moves {
		if m.change < -negligible && !moved[m.block] && m.keepsDesigns(together, assignments, sizes) {
			for i, at := range assignments[m.block] {
				sizes[at.Part][together[at.Part][at.User]]--
				sizes[at.Part][m.designs[i]]++
			}
			m.apply(together, assignments)
			moved[m.block], count = true, count+1
		}
	}
	if count > 1 {
		trials = append(trials, together)
	}
	sizes = sizesOf(platform)
	for _, m := range moves {
		if len(trials) == mostTrials {
			break
		}
		if m.keepsDesigns(platform, assignments, sizes) {
			trial := space.Clone(platform)
			m.apply(trial, assignments)
			trials = append(trials, trial)
		}
	}
	return trials
}

func byPromise(a, b move) int {
	if order := cmp.Compare(a.change, b.change); order != 0 {
		return order
	}
	return a.number - b.number
}

// sizesOf counts the users, by part and design.
func sizesOf(platform model.Platform) [][]int {
	sizes := make([][]int, len(platform))
	for k, designs := range platform {
		sizes[k] = make([]int, platform.Designs(k))
		for _, design := range designs {
			if design != space.Unassigned {
				sizes[k][design]++
			}
		}
	}
	return sizes
}

// keepsDesigns reports whether the move leaves each design a user, on a platform of these sizes.
func (m move) keepsDesigns(platform model.Platform, assignments [][]space.Assignment, sizes [][]int) bool {
	for i, at := range assignments[m.block] {
		if old := platform[at.Part][at.User]; old != m.designs[i] && sizes[at.Part][old] == 1 {
			return false
		}
	}
	return true
}

func (m move) apply(platform model.Platform, assignments [][]space.Assignment) {
	for i, at := range assignments[m.block] {
		platform[at.Part][at.User] = m.designs[i]
	}
}

// moves lists, for each block, the changes of one part's design, and the changes to all of another block's designs.
func (e *Explorer) moves(platform model.Platform, assignments [][]space.Assignment) []move {
	values := e.designValues(platform)
	selections := selectionsOf(platform, assignments)
	var moves []move
	for b := range assignments {
		if len(assignments[b]) == 0 || e.run.Stopped() {
			continue
		}
		present := make([]int, len(assignments[b]))
		for i, at := range assignments[b] {
			present[i] = platform[at.Part][at.User]
		}
		block := e.host.Block(b)
		before, first := block.Estimate(), len(moves)
		add := func(designs []int) {
			for i, at := range assignments[b] {
				copy(block.Part(at), values[at.Part][designs[i]])
			}
			moves = append(moves, move{b, designs, block.Estimate() - before, len(moves)})
		}
		for i, at := range assignments[b] {
			for design := range values[at.Part] {
				if design != present[i] {
					designs := slices.Clone(present)
					designs[i] = design
					add(designs)
				}
			}
		}
		for _, selection := range selections {
			designs, changes := slices.Clone(present), 0
			for i, at := range assignments[b] {
				if selection[at.Part] != space.Unassigned && selection[at.Part] != present[i] {
					designs[i], changes = selection[at.Part], changes+1
				}
			}
			if changes > 1 {
				add(designs)
			}
		}
		e.run.Spend(int64((len(moves) - first) * block.Effort))
		if own := moves[first:]; len(own) > mostTrials { // so that the list does not grow with the blocks times the designs
			slices.SortFunc(own, byPromise)
			for i := range own {
				own[i].number = first + i
			}
			moves = moves[:first+mostTrials]
		}
	}
	return moves
}

// designValues returns, by part and design, the values of the part's variables in the last estimate.
func (e *Explorer) designValues(platform model.Platform) [][][]float64 {
	values := make([][][]float64, len(platform))
	for k, part := range e.parts {
		values[k] = make([][]float64, platform.Designs(k))
		for i, design := range platform[k] {
			if b := part.Users[i].Block; design != space.Unassigned && values[k][design] == nil {
				values[k][design] = e.host.Block(b).Part(space.Assignment{Part: k, User: i})
			}
		}
	}
	return values
}

// selectionsOf lists the different choices of designs, by part, that the blocks make.
func selectionsOf(platform model.Platform, assignments [][]space.Assignment) [][]int {
	var selections [][]int
	for _, own := range assignments {
		selection := slices.Repeat([]int{space.Unassigned}, len(platform))
		for _, at := range own {
			selection[at.Part] = platform[at.Part][at.User]
		}
		selections = append(selections, selection)
	}
	slices.SortFunc(selections, slices.Compare)
	return slices.CompactFunc(selections, slices.Equal)
}
