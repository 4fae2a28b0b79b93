package platform

import "github.com/quasisep/quasisep/solvers/internal/model"

// partition says where each block went when the blocks were divided into subsets, each of which becomes a problem of its own.
type partition struct {
	subsets           int
	subsetOf, placeOf []int // by block
}

// newPartition takes subsets that hold each block once.
func newPartition(subsets [][]int) partition {
	blocks := 0
	for _, subset := range subsets {
		blocks += len(subset)
	}
	p := partition{len(subsets), make([]int, blocks), make([]int, blocks)}
	for i, subset := range subsets {
		for place, b := range subset {
			p.subsetOf[b], p.placeOf[b] = i, place
		}
	}
	return p
}

// shared returns, for each subset, what is left of the groups within it.
func (p partition) shared(groups []model.Shared) [][]model.Shared {
	left := make([][]model.Shared, p.subsets)
	for _, group := range groups {
		copies := make([][]model.Copy, p.subsets)
		for _, c := range group.Copies {
			copies[p.subsetOf[c.Block]] = append(copies[p.subsetOf[c.Block]], model.Copy{Block: p.placeOf[c.Block], Variable: c.Variable})
		}
		for i := range copies {
			if len(copies[i]) > 1 {
				left[i] = append(left[i], model.Shared{Name: group.Name, Copies: copies[i]})
			}
		}
	}
	return left
}

// users returns, for each subset, the users of the part that are in it.
func (p partition) users(part model.Part) [][]model.User {
	users := make([][]model.User, p.subsets)
	for _, user := range part.Users {
		i := p.subsetOf[user.Block]
		users[i] = append(users[i], model.User{Block: p.placeOf[user.Block], Variables: user.Variables})
	}
	return users
}
