package model

import "github.com/quasisep/quasisep/solvers/internal/base/disjoint"

// Component is a set of blocks that nothing ties to the others, as a problem of its own.
type Component struct {
	*Problem
	Places []int // of its blocks in the whole problem
}

// Components splits the problem. A coupling without terms goes with the first block.
func (p *Problem) Components() []Component {
	sets := disjoint.New(len(p.Blocks))
	for _, group := range p.Shared {
		for _, c := range group.Copies {
			sets.Join(group.Copies[0].Block, c.Block)
		}
	}
	for _, coupling := range p.Couplings {
		for _, term := range coupling.terms() {
			sets.Join(coupling.firstBlock(), term.Block)
		}
	}
	var components []Component
	owner, place := make([]*Problem, len(p.Blocks)), make([]int, len(p.Blocks))
	for _, places := range sets.Groups() {
		part := &Problem{Maximize: p.Maximize}
		for i, b := range places {
			owner[b], place[b], part.Blocks = part, i, append(part.Blocks, p.Blocks[b])
		}
		components = append(components, Component{part, places})
	}
	for _, group := range p.Shared {
		moved := Shared{Name: group.Name}
		for _, c := range group.Copies {
			moved.Copies = append(moved.Copies, Copy{place[c.Block], c.Variable})
		}
		part := owner[group.Copies[0].Block]
		part.Shared = append(part.Shared, moved)
	}
	move := func(side Side) Side {
		moved := Side{Constant: side.Constant}
		for _, term := range side.Terms {
			moved.Terms = append(moved.Terms, Term{place[term.Block], term.Expr})
		}
		return moved
	}
	for _, c := range p.Couplings {
		part := owner[c.firstBlock()]
		part.Couplings = append(part.Couplings, Coupling{c.Name, move(c.Left), move(c.Right), c.Equal})
	}
	return components
}

func (c Coupling) terms() []Term {
	return append(append([]Term(nil), c.Left.Terms...), c.Right.Terms...)
}

func (c Coupling) firstBlock() int {
	for _, side := range [...]Side{c.Left, c.Right} {
		if len(side.Terms) > 0 {
			return side.Terms[0].Block
		}
	}
	return 0
}
