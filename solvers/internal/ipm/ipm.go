// Package ipm finds a local optimum of a family of blocks, with its multipliers. It proves nothing.
//
// The method is a primal-dual interior point with an exact penalty, so that it can start anywhere
// (rows.go). Positive variables are moved in logarithms. Each Newton system is eliminated block by
// block, which leaves a small system in the shared variables and the coupling rows (newton.go).
package ipm

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/work"
)

// Task is to minimise the sum of the blocks' priced outputs.
type Task struct {
	Blocks    []model.Priced
	Shared    []model.Shared
	Couplings []model.Coupling
	Start     model.Design // its copies may disagree
	Warm      bool         // the start is near an optimum
	Round     bool         // fix integers where the start has them, without first relaxing them
}

// Result is where a local solve ended. The caller must check that the design is feasible.
type Result struct {
	Design model.Design // within the bounds, whole and with equal copies
	Slopes [][]float64  // of each block's Lagrangian, by its variables
	Prices []float64    // of Left - Right, for each coupling

	// Relaxed says that integers were free to move before they were rounded. Slopes and Prices are from before.
	Relaxed bool

	cost  float64 // +Inf unless the rows are met
	flips []pin   // the sides of `if` that hold the design back, turned over
}

// pin is the side of an `if` that a solve keeps to.
type pin struct {
	block int
	node  expr.ID
	below bool
}

// Solve returns a local optimum, or the point where it gave up. It reports false if it could not start.
func Solve(r *work.Run, task Task) (Result, bool) {
	best, ok := solveAcrossSwitches(r, task)
	if !ok || !best.Relaxed {
		return best, ok
	}
	task.Start, task.Round, task.Warm = best.Design, true, true
	if rounded, ok := solveAcrossSwitches(r, task); ok {
		best.Design = rounded.Design
	}
	return best, true
}

// solveAcrossSwitches keeps each `if` to one side, and tries the other sides of those that it runs into.
func solveAcrossSwitches(r *work.Run, task Task) (Result, bool) {
	best, ok := solve(r, task, nil)
	for round := 0; ok && round < 3 && len(best.flips) > 0; round++ {
		task.Start = best.Design
		next, started := solve(r, task, best.flips)
		if !started || next.cost >= best.cost && !math.IsInf(best.cost, 1) {
			break
		}
		best = next
	}
	return best, ok
}

func solve(r *work.Run, task Task, pins []pin) (Result, bool) {
	p, ok := newProgram(r, task, pins)
	if !ok {
		return Result{}, false
	}
	defer p.release()
	if !p.minimize(task.Warm) {
		return Result{}, false
	}
	return p.result(), true
}

func (p *program) result() Result {
	result := Result{Design: make(model.Design, len(p.blocks)), Slopes: make([][]float64, len(p.blocks)), cost: p.cost / p.weight}
	for b, block := range p.blocks {
		result.Design[b], result.Slopes[b] = make([]float64, len(block.slots)), make([]float64, len(block.slots))
		gradient := block.lagrangianGradient(p)
		for v, slot := range block.slots {
			u := &p.unknowns[block.unknowns[slot]]
			result.Design[b][v] = u.value()
			result.Slopes[b][v] = gradient[slot] / (u.rate() * p.weight)
			result.Relaxed = result.Relaxed || u.choices != nil && !u.fixed
		}
		for _, held := range block.pins {
			if p.rows[held.row].multiplier > 1e-4 {
				result.flips = append(result.flips, pin{b, held.node, !held.below})
			}
		}
	}
	for k, row := range p.rows {
		if k < p.couplings {
			result.Prices = append(result.Prices, row.multiplier*row.scale/p.weight)
		}
		if row.violation() > 1e-6 {
			result.cost = math.Inf(1)
		}
	}
	return result
}
