// Package family is a connected problem with its ties relaxed: what every Lagrangian method stands on.
//
// Each copy of a shared variable and each term of a coupling is a slot, with a price and a range.
// Prices that are balanced (see Balance) cost a feasible design nothing or less. So the blocks'
// proven minima at one set of such prices add up to a bound.
package family

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Family minimises: for a problem that maximises, every cost is the objective's negative.
type Family struct {
	Members []*Member
	Links   []Link // the shared variables, then the couplings
	Slots   []Slot
	Design  model.Design // the best so far, or nil
	Cost    float64      // of Design, or +Inf

	run     *work.Run
	problem model.Component
	memory  int

	witness   *Witness
	suggested model.Design    // by another search, and not yet looked at
	repaired  map[uint64]bool // the pins that Repair has tried, by their hash
	prepared  bool
	proved    atomic.Int64
	lean      bool // it is too large to keep its blocks compiled
}

// Member is a block. Its output 0 is its objective, and output k+1 is its slot First+k.
type Member struct {
	First  int
	Points []model.Point // feasible for the block, the newest last

	landmarks []model.Point // optima that a proof found and local solves had missed, the newest last
	proofs    []proof       // the newest last
	kind      int           // the first member that is interchangeable with this one

	block   *model.Block
	outputs []model.Output
	solver  *spatial.Solver
}

// Link is a shared variable, whose slots are equal, or a coupling: Constant + Σ sign·slot <= 0, or == 0.
type Link struct {
	Name     string
	Slots    []int
	Shared   bool
	Equal    bool
	Constant interval.Interval
}

// Slot is an expression of a block that a link reads.
type Slot struct {
	model.Output
	Member, Link int
	Sign         float64
	Domain       model.Variable    // the values that it can take, bounds aside
	Natural      interval.Interval // what its block allows, as far as propagation shows

	variable int // of a copy
	alias    int // the first slot of its block that reads the same expression
}

// Options are the choices that a method makes.
type Options struct {
	Style     reform.Style
	LogPrices bool // price the logarithm of a shared variable that is positive
	Memory    int  // bytes for the open nodes of one search
	Witness   *Witness
}

// New relaxes the ties of a connected problem.
func New(run *work.Run, problem model.Component, options Options) *Family {
	f := &Family{run: run, problem: problem, Cost: math.Inf(1), memory: options.Memory, witness: options.Witness, repaired: map[uint64]bool{}}
	slots, blocks := make([][]Slot, len(problem.Blocks)), make([]model.Block, len(problem.Blocks))
	for b := range blocks {
		blocks[b] = *problem.Blocks[b]
	}
	for _, group := range problem.Shared {
		domain, logarithmic := problem.Domain(group), options.LogPrices
		for _, c := range group.Copies {
			logarithmic = logarithmic && problem.Blocks[c.Block].Variables[c.Variable].Lower > 0
		}
		for _, c := range group.Copies {
			output, own := model.Output{Log: logarithmic}, &blocks[c.Block]
			own.Graph, output.Expr = own.Graph.WithVar(c.Variable)
			slots[c.Block] = append(slots[c.Block], Slot{Output: output, Link: len(f.Links), Sign: 1, Domain: domain, variable: c.Variable})
		}
		f.Links = append(f.Links, Link{Name: group.Name, Shared: true})
	}
	whole := make([][]bool, len(blocks))
	for _, coupling := range problem.Couplings {
		for i, side := range [...]model.Side{coupling.Left, coupling.Right} {
			for _, term := range side.Terms {
				slot := Slot{Output: model.Output{Expr: term.Expr, Limited: true}, Link: len(f.Links), Sign: float64(1 - 2*i)}
				if whole[term.Block] == nil {
					whole[term.Block] = wholeNodes(&blocks[term.Block])
				}
				slot.Domain = termDomain(&blocks[term.Block], term.Expr, whole[term.Block])
				if !coupling.Equal {
					slot.Sense = slot.Sign
				}
				slots[term.Block] = append(slots[term.Block], slot)
			}
		}
		f.Links = append(f.Links, Link{Name: coupling.Name, Equal: coupling.Equal, Constant: coupling.Offset()})
	}
	for b, own := range slots {
		member := &Member{First: len(f.Slots), block: &blocks[b], outputs: []model.Output{{Expr: blocks[b].Objective, Sense: problem.Sense()}}}
		aliases, roundings := map[expr.ID]int{}, blocks[b].Roundings()
		for _, slot := range own {
			if _, known := aliases[slot.Expr]; !known {
				aliases[slot.Expr] = len(f.Slots)
			}
			slot.Member, slot.alias, slot.Natural, slot.Rounding = b, aliases[slot.Expr], interval.Entire, roundings[slot.Expr]
			f.Links[slot.Link].Slots = append(f.Links[slot.Link].Slots, len(f.Slots))
			f.Slots, member.outputs = append(f.Slots, slot), append(member.outputs, slot.Output)
		}
		member.solver = spatial.New(member.block, member.outputs, options.Style)
		f.Members = append(f.Members, member)
	}
	f.findTwins()
	return f
}

// Count is the number of the member's slots.
func (m *Member) Count() int { return len(m.outputs) - 1 }

// Value is the slot's expression at a point of its member.
func (f *Family) Value(slot int, point model.Point) float64 {
	return point.Values[1+slot-f.Members[f.Slots[slot].Member].First]
}

// Name names a slot for people.
func (f *Family) Name(slot int) string {
	s := f.Slots[slot]
	if f.Links[s.Link].Shared {
		return f.Links[s.Link].Name
	}
	return fmt.Sprintf("%s[%d]", f.Members[s.Member].block.Describe(s.Expr), f.problem.Places[s.Member]+1)
}

// priced is a member's subproblem. Nil prices are zero, and nil ranges restrict nothing.
func (f *Family) priced(b int, prices Prices, ranges Ranges) model.Priced {
	m := f.Members[b]
	p := model.Priced{Block: m.block, Outputs: m.outputs, Prices: make([]float64, len(m.outputs)), Ranges: make([]interval.Interval, len(m.outputs))}
	p.Prices[0], p.Ranges[0] = prices.Objective*f.problem.Sense(), interval.Entire
	if prices.Slots != nil {
		copy(p.Prices[1:], prices.Slots[m.First:])
	}
	for k := range m.Count() {
		// An end that the block implies anyway is left out: it would only be one more row for the local solver.
		within := interval.Entire
		if natural := f.Slots[m.First+k].Natural; ranges != nil {
			if end := ranges[m.First+k].Lo; end > natural.Lo {
				within.Lo = end
			}
			if end := ranges[m.First+k].Hi; end < natural.Hi {
				within.Hi = end
			}
		}
		p.Ranges[k+1] = within
	}
	return p
}

// Sense is the factor that turns an objective into a cost.
func (f *Family) Sense() float64 { return f.problem.Sense() }

// RunOn moves the family's later work to another run.
func (f *Family) RunOn(run *work.Run) { f.run = run }

// Spend records work that was done for the family.
func (f *Family) Spend(effort int64) { f.run.Spend(effort) }

// MostDiscrete is the largest number of variables in one block that take only separate values, and are not fixed.
func (f *Family) MostDiscrete() int {
	most := 0
	for _, m := range f.Members {
		count := 0
		for _, v := range m.block.Variables {
			if v.Discrete() && v.Lower < v.Upper {
				count++
			}
		}
		most = max(most, count)
	}
	return most
}

// Proved counts the block searches that passes have finished. It may be called while the family's run is paused.
func (f *Family) Proved() int64 { return f.proved.Load() }

// Stopped reports whether the run must end now.
func (f *Family) Stopped() bool { return f.run.Stopped() }
