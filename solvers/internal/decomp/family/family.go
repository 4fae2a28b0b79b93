// Package family evaluates the Lagrangian dual function of a connected problem (see package linking):
//
//	L(λ) = constant(λ) + Σ min (cost[b] + λ[b]·w[b])
//
// It is the oracle of every Lagrangian method here. A pass (pass.go) proves a lower bound on each block's minimum, and so
// on L(λ). The blocks' known points (points.go) give upper bounds on those minima, and so an estimate of L(λ) that
// proves nothing. The family also keeps the incumbent (designs.go).
package family

import (
	"math"
	"sync/atomic"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Family is a connected problem with all that is known of its blocks. It minimises: for a problem that
// maximises, every cost is the objective's negative.
type Family struct {
	*linking.Structure
	Design model.Design // the incumbent, or nil
	Cost   float64      // of Design, or +Inf

	run      *work.Run
	problem  model.Component
	memory   int
	style    reform.Style
	recorder proof.Recorder

	known   []knownBlock        // by block
	natural []interval.Interval // by linking variable: what its block allows, as far as propagation shows

	suggested  model.Design    // by another search, and not yet looked at
	tried      map[uint64]bool // the hashes of the ranges that FirstTry has seen
	first      *localOptimum   // of a large family, until Improve is first called
	prepared   bool
	proved     atomic.Int64
	recompiles bool // it is too large to keep its blocks compiled
}

// knownBlock is a block with what has been found and proved of it.
type knownBlock struct {
	*linking.Block
	solver   *spatial.Solver
	recorder proof.Recorder // of its searches
	class    int            // the first block that is identical to it

	points    []model.Point // feasible for the block, the newest last
	landmarks []model.Point // optima that a global search found and local solves had missed, the newest last
	bounds    []keptBound   // the newest last
}

// Prices are the λ of the Lagrangian, and the weight of the cost in it.
type Prices struct {
	Objective float64   // 1; or 0, when a positive bound proves that no design exists
	Variables []float64 // by linking variable
}

// Options are the choices that a method makes.
type Options struct {
	Style     reform.Style
	LogPrices bool           // price the logarithm of a shared variable that is positive
	Memory    int            // bytes for the open nodes of one block's search
	Recorder  proof.Recorder // of the problem; nil for none
}

// New returns the family of a connected problem without parts. Call Prepare before the first pass.
func New(run *work.Run, problem model.Component, options Options) *Family {
	f := &Family{
		Structure: linking.New(problem, options.LogPrices), Cost: math.Inf(1),
		run: run, problem: problem, memory: options.Memory, style: options.Style, recorder: options.Recorder, tried: map[uint64]bool{},
	}
	f.known = make([]knownBlock, len(f.Blocks))
	for b := range f.Blocks {
		f.describeOutputs(b)
		block := &f.Blocks[b]
		f.known[b] = knownBlock{Block: block, solver: spatial.New(block.Model, block.Outputs, options.Style), recorder: proof.EnterBlock(f.recorder, b)}
	}
	for range f.Variables {
		f.natural = append(f.natural, interval.Entire)
	}
	f.findIdentical()
	return f
}

// describeOutputs tells a block's solver what signs its prices will have, and how exact the values are that it gets ranges for.
func (f *Family) describeOutputs(b int) {
	block, variables := &f.Blocks[b], f.VariablesOf(b)
	block.Outputs[0].Sense = f.Sense
	roundings := block.Model.Roundings()
	for k := range variables {
		variable := &variables[k]
		if variable.Rounding = roundings[variable.Expr]; variable.IsTerm() && !f.Constraints[variable.Constraint].Equal {
			variable.Sense = variable.Sign
		}
		block.Outputs[1+k] = variable.Output
	}
}

// Zero returns the prices at which each block minds only itself.
func (f *Family) Zero() Prices { return Prices{1, make([]float64, len(f.Variables))} }

// Balanced returns the nearest prices that give a bound.
func (f *Family) Balanced(prices Prices) Prices {
	return Prices{prices.Objective, f.Balance(prices.Variables)}
}

// Natural returns ranges that hold every feasible design.
func (f *Family) Natural() linking.Ranges { return linking.ViewOf(f.natural) }

// constant is the Lagrangian's constant at balanced prices. Ranges that restrict nothing stand for the natural ones.
func (f *Family) constant(prices Prices, ranges linking.Ranges) float64 {
	if ranges.Unrestricted() {
		ranges = f.Natural()
	}
	return f.Constant(prices.Variables, ranges)
}

// subproblem is a block's term of the Lagrangian, within the ranges. Nil prices are zero.
func (f *Family) subproblem(b int, prices Prices, ranges linking.Ranges) model.Priced {
	block := &f.Blocks[b]
	priced := block.Subproblem(prices.Objective*f.Sense, block.Own(prices.Variables))
	for k := range block.Count() {
		// An end that the block implies anyway is left out: it would only be one more row for the local solver.
		within, natural := ranges.At(block.First+k), f.natural[block.First+k]
		if within.Lo > natural.Lo {
			priced.Ranges[1+k].Lo = within.Lo
		}
		if within.Hi < natural.Hi {
			priced.Ranges[1+k].Hi = within.Hi
		}
	}
	return priced
}

// alone is the subproblem of a block's own cost.
func (f *Family) alone(b int) model.Priced { return f.Blocks[b].Subproblem(f.Sense, nil) }

// Recorder is that of the family's problem; nil for none.
func (f *Family) Recorder() proof.Recorder { return f.recorder }

// RunOn moves the family's later work to another run.
func (f *Family) RunOn(run *work.Run) { f.run = run }

// Spend records work that was done for the family.
func (f *Family) Spend(effort int64) { f.run.Spend(effort) }

// Effort is what the family's run has spent.
func (f *Family) Effort() int64 { return f.run.Effort() }

// Stopped reports whether the run must end now.
func (f *Family) Stopped() bool { return f.run.Stopped() }

// Proved counts the block searches that passes have finished. It may be called while the family's run is paused.
func (f *Family) Proved() int64 { return f.proved.Load() }

// MostDiscrete is the largest number of variables in one block that take only separate values, and are not fixed.
func (f *Family) MostDiscrete() int {
	most := 0
	for b := range f.Blocks {
		count := 0
		for _, v := range f.Blocks[b].Model.Variables {
			if v.Discrete() && v.Lower < v.Upper {
				count++
			}
		}
		most = max(most, count)
	}
	return most
}
