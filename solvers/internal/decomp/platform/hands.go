package platform

import "github.com/quasisep/quasisep/solvers/internal/model"

// deal says where each block went when the blocks were dealt into hands, each of which becomes a problem of its own.
type deal struct {
	hands           int
	handOf, placeOf []int // by block
}

// dealOut takes hands that hold each block once.
func dealOut(hands [][]int) deal {
	blocks := 0
	for _, hand := range hands {
		blocks += len(hand)
	}
	d := deal{len(hands), make([]int, blocks), make([]int, blocks)}
	for h, hand := range hands {
		for place, b := range hand {
			d.handOf[b], d.placeOf[b] = h, place
		}
	}
	return d
}

// shared returns, for each hand, what is left of the groups within it.
func (d deal) shared(groups []model.Shared) [][]model.Shared {
	left := make([][]model.Shared, d.hands)
	for _, group := range groups {
		copies := make([][]model.Copy, d.hands)
		for _, c := range group.Copies {
			copies[d.handOf[c.Block]] = append(copies[d.handOf[c.Block]], model.Copy{Block: d.placeOf[c.Block], Variable: c.Variable})
		}
		for h := range copies {
			if len(copies[h]) > 1 {
				left[h] = append(left[h], model.Shared{Name: group.Name, Copies: copies[h]})
			}
		}
	}
	return left
}

// users returns, for each hand, the users of the part that are in it.
func (d deal) users(part model.Part) [][]model.User {
	users := make([][]model.User, d.hands)
	for _, user := range part.Users {
		h := d.handOf[user.Block]
		users[h] = append(users[h], model.User{Block: d.placeOf[user.Block], Variables: user.Variables})
	}
	return users
}
