package spatial

import (
	"math"
	"math/rand/v2"

	"github.com/quasisep/quasisep/solvers/internal/base/queue"
)

// tieEffort is the cost of one step from a quantity to another.
const tieEffort = 40

// tie is a step between two quantities: from a form to one of its columns, or between the terms of a relation.
type tie struct {
	to     int32
	length float64
}

// ties returns the steps from each quantity. A long form says little of its columns, so it is a long step. An equation among
// choices is a very short one, since none of them can change unless another does.
func (n *node) ties() [][]tie {
	const equationLength = 0.05
	ties := make([][]tie, len(n.Quantities))
	join := func(a, b int32, length float64) {
		if a != 0 && b != 0 && !n.box[a].IsPoint() {
			ties[a], ties[b] = append(ties[a], tie{b, length}), append(ties[b], tie{a, length})
		}
	}
	for q := range n.Quantities {
		form := &n.Quantities[q]
		for _, e := range form.Entries {
			column, length := n.Columns[e.Column], math.Sqrt(float64(len(form.Entries)))
			if _, discrete := n.Domain(column); discrete && n.box[q].Width() < 1 {
				length = equationLength
			}
			if form.Column < 0 {
				join(column, int32(q), length)
			}
		}
	}
	for k := range n.Relations {
		r := &n.Relations[k]
		join(r.X.Quantity, r.Y.Quantity, 1)
		join(r.Z.Quantity, r.Y.Quantity, 1)
	}
	return ties
}

// nearness ranks the quantities by their distance from one of them, where each step's length is stretched at random.
// Where nothing more can be reached, it goes on from another choice.
func (t *search) nearness(n *node, from int32, random *rand.Rand) []int {
	ties, ranks, ranked := n.ties(), make([]int, len(n.Quantities)), 0
	var frontier queue.Queue[int32]
	seeds := []int32{from}
	for _, i := range random.Perm(len(n.choices)) {
		seeds = append(seeds, n.choices[i].quantity)
	}
	for _, seed := range seeds {
		for frontier.Push(seed, 0, 0); frontier.Len() > 0; {
			distance := frontier.Least()
			if q := frontier.Pop(false); ranks[q] == 0 {
				ranked++
				ranks[q] = ranked
				t.spend(tieEffort * int64(1+len(ties[q])))
				for _, step := range ties[q] {
					if ranks[step.to] == 0 {
						frontier.Push(step.to, distance+step.length*random.ExpFloat64(), 0)
					}
				}
			}
		}
	}
	return ranks
}
