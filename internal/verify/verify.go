// Package verify checks a certificate against a problem. docs/certificate.md is its specification.
//
// It trusts nothing that the solver wrote, shares no code with it, and has no tolerance.
// The files follow the sections of the specification:
//
//	state.go       what the checker knows, and suppositions
//	define.go      when a term has a value
//	row.go         rows
//	file.go        lines and fields
//	steps.go       the steps, and the simplest of them
//	identities.go  the equation that a term stands for
//	limits.go      the caps on memory and work
//
// and sum.go, narrow.go, product.go, curve.go, compare.go and contract.go hold the rules.
package verify

import (
	"fmt"
	"io"
	"math"

	"github.com/quasisep/quasisep/internal/verify/interval"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// Result is what an accepted certificate proves.
type Result struct {
	// Infeasible says that no point is feasible. Bound then means nothing.
	Infeasible bool
	// No feasible point has an objective below Bound, or above it if the problem maximises.
	// That holds for the shortest decimal of Bound too, so it may be printed.
	Bound float64
}

// Check reads a gzipped certificate, and returns what it proves of p, or why it is rejected.
// It does not change p.
func Check(p *problem.Problem, certificate io.Reader) (result Result, err error) {
	c := &checker{problem: p, terms: p.Terms.Clone()}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case rejection:
			result, err = Result{}, fmt.Errorf("line %d: %s", max(c.file.lineNumber, 1), cause)
		default:
			panic(cause)
		}
	}()
	c.file.open(certificate)
	c.start()
	for c.file.nextStep(); c.step(); c.file.nextStep() {
		c.checkMemory()
	}
	result = c.conclusion()
	c.file.close()
	return result, nil
}

// A rejection says why a certificate is not accepted.
type rejection string

// reject ends the check. It unwinds to Check by a panic, so that no rule can overlook a failure
// and go on, and so that each rule reads like its specification.
func reject(format string, args ...any) {
	panic(rejection(fmt.Sprintf(format, args...)))
}

type (
	term = problem.Term
	span = interval.Interval
)

// A checker is one check under way.
type checker struct {
	problem     *problem.Problem
	constraints map[sides]span // the range of left − right
	terms       *problem.Table
	names       []*term // t1, t2, …
	file        file
	state
	usage

	gathered, summed gatherer // room for newRow and for sum
	tails            []span   // room for narrowAddends
}

// sides are the two sides of a constraint.
type sides struct{ left, right *term }

// start makes the state before the first step.
func (c *checker) start() {
	c.constraints = map[sides]span{}
	for _, v := range c.problem.Variables {
		c.assumeDefined(v.Term)
		c.narrowTo(v.Term, roundInward(v.Term, v.Bounds))
	}
	c.assumeDefined(c.problem.Objective)
	c.readConstraints(c.problem.Couplings)
	for _, block := range c.problem.Blocks {
		c.readConstraints(block.Constraints)
		for _, t := range block.Valued {
			c.assumeDefined(t)
		}
	}
}

func (c *checker) readConstraints(constraints []problem.Constraint) {
	for _, constraint := range constraints {
		c.assumeDefined(constraint.Left)
		c.assumeDefined(constraint.Right)
		key := sides{constraint.Left, constraint.Right}
		if constraint.Equal {
			c.constraints[key] = interval.Zero
		} else if _, known := c.constraints[key]; !known {
			c.constraints[key] = interval.NonPositive
		}
	}
}

// conclusion is what the state shows at the step `done`.
func (c *checker) conclusion() Result {
	switch {
	case len(c.suppositions) > 0:
		reject("a supposition is still open")
	case c.contradictory:
		return Result{Infeasible: true}
	}
	objective := c.rangeOf(c.problem.Objective)
	if c.problem.Maximize {
		return Result{Bound: 0 - printableLowerEnd(objective.Neg())} // unlike −x, never −0
	}
	return Result{Bound: 0 + printableLowerEnd(objective)}
}

// printableLowerEnd is r.Lo, or the float64 below it if r.Lo would be printed as a greater decimal.
func printableLowerEnd(r span) float64 {
	end := r.Lo
	if isFinite(end) && interval.Decimal(end).Hi > end {
		end = math.Nextafter(end, math.Inf(-1))
	}
	if !isFinite(end) {
		reject("the steps give the objective no finite bound")
	}
	return end
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
