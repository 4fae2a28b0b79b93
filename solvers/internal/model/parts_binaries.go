package model

import (
	"fmt"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// mostBinaries keeps the problem with binaries, which grows with the square of the blocks, within memory.
const mostBinaries = 500_000

// WithBinaries is the all-in-one problem with the choice of the platform written in binary variables.
//
// A design of a part is named after its first user, so that each platform is written in one way only
// (the representatives formulation of Campêlo, Corrêa and Frota). The binary "part[i,j]" says that
// block i takes the design of block j, and "part[j,j]" that block j has a design of its own.
type WithBinaries struct {
	Merged
	takes [][][]int // by part, user and earlier or same user: the binary's place in Block
}

// MergeWithBinaries joins the blocks and the choice of the platform. Without parts it is Merge.
func (p *Problem) MergeWithBinaries() (WithBinaries, error) {
	binaries := 0
	for _, part := range p.Parts {
		binaries += len(part.Users) * (len(part.Users) + 1) / 2
	}
	if binaries > mostBinaries {
		return WithBinaries{}, fmt.Errorf("the choice of the platform would take %d binary variables, and the limit is %d", binaries, mostBinaries)
	}
	whole := WithBinaries{Merged: p.Merge()}
	for _, part := range p.Parts {
		whole.addPart(part, p.Sense())
	}
	return whole, nil
}

func (w *WithBinaries) addPart(part Part, sense float64) {
	block, graph := w.Block, w.Block.Graph
	takes := make([][]int, len(part.Users))
	var owns []expr.ID
	for i, user := range part.Users {
		var choices []expr.ID
		for j, owner := range part.Users[:i+1] {
			name := fmt.Sprintf("%s[%d,%d]", part.Name, user.Block+1, owner.Block+1)
			takes[i] = append(takes[i], len(block.Variables))
			block.Variables = append(block.Variables, Variable{Name: name, Upper: 1, Integer: true})
			choices = append(choices, graph.Var(takes[i][j]))
			if j == i {
				break
			}
			w.require(Constraint{Name: name + ".exists", Left: choices[j], Right: owns[j]})
			for v, variable := range part.Variables {
				w.equalIf(name+"."+variable, choices[j], w.Index[user.Block][user.Variables[v]], w.Index[owner.Block][owner.Variables[v]])
			}
		}
		owns = append(owns, choices[i])
		w.require(Constraint{Name: fmt.Sprintf("%s[%d].one", part.Name, user.Block+1), Left: sum(graph, choices), Right: graph.Const(1), Equal: true})
	}
	w.takes = append(w.takes, takes)
	designs := sum(graph, owns)
	if part.Most < len(part.Users) {
		w.require(Constraint{Name: part.Name + ".most", Left: designs, Right: graph.Const(float64(part.Most))})
	}
	if part.Cost > 0 {
		block.Objective = graph.Apply(expr.Add, block.Objective, graph.Apply(expr.Mul, graph.Const(sense*part.Cost), designs))
	}
}

func (w *WithBinaries) require(c Constraint) { w.Block.Constraints = append(w.Block.Constraints, c) }

// equalIf makes two variables equal where the binary is 1: by big-M rows if their bounds allow it, and else by a product.
func (w *WithBinaries) equalIf(name string, binary expr.ID, a, b int) {
	graph := w.Block.Graph
	above := interval.AddUp(w.Block.Variables[a].Upper, -w.Block.Variables[b].Lower)
	below := interval.AddUp(w.Block.Variables[b].Upper, -w.Block.Variables[a].Lower)
	if math.IsInf(above, 0) || math.IsInf(below, 0) {
		product := graph.Apply(expr.Mul, binary, graph.Apply(expr.Sub, graph.Var(a), graph.Var(b)))
		w.require(Constraint{Name: name, Left: product, Right: graph.Const(0), Equal: true})
		return
	}
	apart := graph.Apply(expr.Sub, graph.Const(1), binary)
	atMost := func(name string, larger, smaller int, bigM float64) {
		room := graph.Apply(expr.Mul, graph.Const(bigM), apart)
		w.require(Constraint{Name: name, Left: graph.Var(larger), Right: graph.Apply(expr.Add, graph.Var(smaller), room)})
	}
	atMost(name+".above", a, b, above)
	atMost(name+".below", b, a, below)
}

// Platform reads the binaries of a point. The copies in Split(x) agree with it only within the tolerance.
func (w WithBinaries) Platform(x []float64) Platform {
	platform := make(Platform, len(w.takes))
	for k, takes := range w.takes {
		platform[k] = make([]int, len(takes))
		designs := 0
		for i, places := range takes {
			owner := i
			for j, place := range places {
				if x[place] > x[places[owner]] {
					owner = j
				}
			}
			if owner == i {
				platform[k][i] = designs
				designs++
			} else {
				platform[k][i] = platform[k][owner]
			}
		}
	}
	return platform
}
