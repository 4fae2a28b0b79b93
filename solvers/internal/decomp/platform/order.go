package platform

import (
	"cmp"
	"math"
	"slices"
)

// carefulPicks is how many members are ordered by their distance from all earlier ones. No tree gets much deeper.
const carefulPicks = 40

// unlikeFirst orders the seats that the tree must fill, member by member. Each member is the one that is
// least like any before it, so that a platform which ties unlike members is refuted near the root.
func (s *search) unlikeFirst() []seat {
	seats := s.seatsByMember()
	var waiting []int
	for b := range s.members {
		if len(seats[b]) > 0 {
			waiting = append(waiting, b)
		}
	}
	if len(waiting) == 0 {
		return nil
	}
	distances := make([]float64, len(s.members))
	sortByDistance := func() {
		slices.SortStableFunc(waiting, func(a, b int) int { return cmp.Compare(distances[b], distances[a]) })
	}
	for _, b := range waiting {
		distances[b] = s.distance(seats, waiting[0], b)
	}
	sortByDistance()
	var order []seat
	for picks := 0; len(waiting) > 0; picks++ {
		picked := waiting[0]
		order, waiting = append(order, seats[picked]...), waiting[1:]
		if picks >= carefulPicks || s.run.Stopped() {
			continue
		}
		for _, b := range waiting {
			if distance := s.distance(seats, picked, b); picks == 0 || distance < distances[b] {
				distances[b] = distance
			}
		}
		sortByDistance()
	}
	return order
}

// seatsByMember lists the seats that leave a choice. A part whose designs are free and unlimited leaves
// none, except on a front: every user may as well have its own.
func (s *search) seatsByMember() [][]seat {
	seats := make([][]seat, len(s.members))
	for k, part := range s.Problem.Parts {
		if s.leavesChoice(k) {
			for i, user := range part.Users {
				seats[user.Block] = append(seats[user.Block], seat{k, i})
			}
		}
	}
	return seats
}

func (s *search) leavesChoice(k int) bool {
	part := &s.Problem.Parts[k]
	return part.Most > 1 && (s.Front || part.Cost > 0 || part.Most < len(part.Users))
}

// distance is about what two members lose if each takes the other's own best designs of the parts that both have.
func (s *search) distance(seats [][]seat, a, b int) float64 {
	return s.lossTo(seats, a, b) + s.lossTo(seats, b, a)
}

func (s *search) lossTo(seats [][]seat, taker, giver int) float64 {
	m, other := s.members[taker], s.members[giver]
	if m.best.X == nil || other.best.X == nil {
		return 0
	}
	at, apart := slices.Clone(m.best.at), 0.0
	for _, own := range seats[taker] {
		for _, given := range seats[giver] {
			if given.part == own.part {
				copy(at[s.seats[own.part][own.user]-m.first:], s.bestOf(given))
				apart += s.apart(own, given)
			}
		}
	}
	// Where the guessed cuts see no loss, the distance of the designs decides.
	return m.estimate(at) - m.best.cost + s.negligible(0)*apart
}

// bestOf is the part's coordinates at the best point of the seat's member; nil if it has none.
func (f *family) bestOf(at seat) []float64 {
	part := &f.problem.Parts[at.part]
	m := f.members[part.Users[at.user].Block]
	if m.best.X == nil {
		return nil
	}
	return m.best.at[f.seats[at.part][at.user]-m.first:][:len(part.Variables)]
}

// apart is the squared distance of two seats' own best designs of a part, each variable on a scale of its own.
func (f *family) apart(a, b seat) float64 {
	first, second := f.bestOf(a), f.bestOf(b)
	distance := 0.0
	for v := range min(len(first), len(second)) {
		c := &f.coordinates[f.seats[a.part][a.user]+v]
		scale := 1.0 // of a logarithm
		if !c.Log {
			if scale = c.within.Width(); !(scale > 0 && scale < inf) {
				scale = 1 + math.Abs(first[v]) + math.Abs(second[v])
			}
		}
		apart := (first[v] - second[v]) / scale
		distance += apart * apart
	}
	return distance
}
