// Package ipm finds a local optimum of a family of blocks, with its multipliers. It proves nothing.
//
// The method is a primal-dual interior point with a filter (filter.go) and a restoration phase (restore.go).
// Each block is first rid of what its bounds decide (presolve.go). What must be positive is moved and compared
// in logarithms (signs.go), and the rest is scaled at the start, and again if it ends far from there.
// Each Newton system is eliminated block by block, which leaves a system in the shared variables and the
// coupling rows (newton.go).
//
// Source: Wächter and Biegler, "On the implementation of an interior-point filter line-search algorithm
// for large-scale nonlinear programming", Math. Program. 106 (2006).
package ipm

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Task is to minimise the sum of the blocks' priced outputs.
type Task struct {
	Blocks    []model.Priced
	Shared    []model.Shared
	Couplings []model.Coupling
	Start     model.Design // its copies may disagree
	Warm      bool         // the start is near an optimum
	Round     bool         // fix discrete variables where the start has them, without first relaxing them

	EffortLimit int64 // after which the solve returns the point that it has reached; 0 for none
}

// Result is where a local solve ended.
type Result struct {
	Design model.Design // within the domains, and with equal copies
	Cost   float64      // of Design; +Inf unless package model accepts it

	// Slopes are those of each block's Lagrangian, by its variables; 0 where the block fixes the variable.
	// Those of a shared variable's copies sum to zero: a copy whose bound holds the group takes up the rest.
	Slopes [][]float64
	Prices []float64 // of Left - Right, for each coupling

	// Relaxed says that discrete variables were free to move before they were rounded. Slopes and Prices are from before.
	Relaxed bool

	Effort int64 // what the solve told the run; set even if it could not start
}

// Solve returns a local optimum, or the point where it gave up. It reports false if it could not start,
// because the start is undefined, the bounds plainly contradict a row, or the factors would be too large.
// It also does if it is stopped while it solves thousands of blocks.
func Solve(r *work.Run, task Task) (Result, bool) {
	s := &solver{run: r, limit: task.EffortLimit}
	result, ok := s.solve(attempt{Task: task})
	result.Effort = s.effort
	return result, ok
}

const (
	// mostFlips is how often a solve turns over the sides of `if` that it has run into.
	mostFlips = 3
	// mostRescales is how often a solve begins again with new scales. Each time mends many powers of ten.
	mostRescales = 3
	// slowToJudge is the number of blocks from which a stopped solve drops its point, since judging it would overrun the limit.
	slowToJudge = 5000
)

// solver runs the attempts of one call, and adds up their effort.
type solver struct {
	run           *work.Run
	effort, limit int64
}

// attempt is one run of the interior-point method.
type attempt struct {
	Task
	pins     []pin
	relative bool // a variable's scale is the size of its start, however small
}

// pin is the side of an `if` that a solve keeps to.
type pin struct {
	block int
	node  expr.ID
	below bool
}

// ending is where an attempt ended.
type ending struct {
	Result
	point     model.Design // Design before rounding
	cost      float64      // of point; +Inf unless it meets the rows
	flips     []pin        // the sides of `if` that hold the point back, turned over
	misscaled bool         // other scales promise a better point
}

func (s *solver) spend(effort int64) {
	s.effort += effort
	s.run.Spend(effort)
}

func (s *solver) halted() bool { return s.limit > 0 && s.effort >= s.limit || s.run.Stopped() }

// solve relaxes the discrete variables unless told to round them, and then solves for the others again.
func (s *solver) solve(a attempt) (Result, bool) {
	best, ok := s.acrossIfs(a)
	if !ok || !best.Relaxed {
		return best.Result, ok
	}
	a.Start, a.Round, a.Warm = best.Design, true, true
	if rounded, ok := s.acrossIfs(a); ok && rounded.Cost <= best.Cost {
		best.Design, best.Cost = rounded.Design, rounded.Cost
	}
	return best.Result, true
}

// acrossIfs keeps each `if` to one side, and tries the other sides of those that it runs into.
func (s *solver) acrossIfs(a attempt) (ending, bool) {
	best, ok := s.acrossScales(a)
	for round := 0; ok && round < mostFlips && len(best.flips) > 0 && !s.halted(); round++ {
		a.Start, a.pins = best.point, best.flips
		next, started := s.acrossScales(a)
		if !started || next.cost >= best.cost && !math.IsInf(best.cost, 1) {
			break
		}
		best = next
	}
	return best, ok
}

// acrossScales begins again from where an attempt ended, as long as that is far from the scales that it began with.
func (s *solver) acrossScales(a attempt) (ending, bool) {
	best, ok := s.once(a)
	for round := 0; ok && round < mostRescales && best.misscaled && !s.halted(); round++ {
		a.Start, a.relative, a.Warm = best.point, true, !math.IsInf(best.cost, 1)
		next, started := s.once(a)
		if !started || next.cost > best.cost {
			break
		}
		best = next
	}
	return best, ok
}

func (s *solver) once(a attempt) (ending, bool) {
	p := &program{solver: s, attempt: a, shared: len(a.Shared), couplings: len(a.Couplings), weight: 1}
	defer p.release()
	if !p.build() || !p.minimize() || len(p.blocks) >= slowToJudge && s.run.Stopped() {
		return ending{}, false
	}
	return p.ending(), true
}
