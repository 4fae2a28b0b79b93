package model

import (
	"errors"
	"fmt"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Design is a value for each variable of each block.
type Design [][]float64

// Violation is the error for a design that misses a constraint by more than the tolerance.
type Violation struct {
	Name     string
	Coupling bool
	Amount   float64 // relative to the constraint's scale, as the tolerance is; +Inf where a side is undefined
}

func (v *Violation) Error() string {
	return fmt.Sprintf("%s %s is violated by %.3g", v.kind(), v.Name, v.Amount)
}

func (v *Violation) kind() string {
	if v.Coupling {
		return "coupling"
	}
	return "constraint"
}

// Evaluate returns the design's objective, or the first reason why the design is not feasible. Both are established by enclosures.
func (p *Problem) Evaluate(design Design) (float64, error) {
	if len(design) != len(p.Blocks) {
		return 0, fmt.Errorf("the design has %d blocks, the problem %d", len(design), len(p.Blocks))
	}
	at, objective := make(appraisals, len(p.Blocks)), Side{Terms: make([]Term, len(p.Blocks))}
	for i, block := range p.Blocks {
		if err := block.checkDomains(design[i]); err != nil {
			return 0, fmt.Errorf("block %d: %w", i+1, err)
		}
		at[i], objective.Terms[i] = block.appraise(design[i]), Term{i, block.Objective}
		if err := at[i].check(block.Tolerance()); err != nil {
			return 0, fmt.Errorf("block %d: %w", i+1, err)
		}
	}
	for _, group := range p.Shared {
		first := group.Copies[0]
		for _, other := range group.Copies[1:] {
			if design[other.Block][other.Variable] != design[first.Block][first.Variable] {
				return 0, fmt.Errorf("the copies of %s differ", group.Name)
			}
		}
	}
	for _, c := range p.Couplings {
		if found := at.coupling(c, p.Tolerance()); found.verdict != Feasible {
			return 0, found.fault(&Violation{Name: c.Name, Coupling: true})
		}
	}
	found := at.total(objective)
	if found.verdict != Feasible {
		return 0, fmt.Errorf("the objective %w", errInDoubt)
	}
	return p.withPartsCost(found.value, design)
}

var errInDoubt = errors.New("cannot be established at this design, even in higher precision")

// fault is the error for a constraint that does not hold, or may not.
func (a answer) fault(v *Violation) error {
	if v.Amount = a.value; a.verdict == Infeasible {
		return v
	}
	return fmt.Errorf("%s %s %w", v.kind(), v.Name, errInDoubt)
}

func (b *Block) checkDomains(x []float64) error {
	if len(x) != len(b.Variables) {
		return fmt.Errorf("the design has %d variables, the block %d", len(x), len(b.Variables))
	}
	for i, variable := range b.Variables {
		if !variable.Admits(x[i]) {
			return fmt.Errorf("%s = %g is outside its domain", variable.Name, x[i])
		}
	}
	return nil
}

// check returns the first constraint that is not proved to hold, or expression that is not proved to have a value.
func (a *appraisal) check(tolerance float64) error {
	for _, c := range a.block.Constraints {
		if found := a.constraint(c, tolerance); found.verdict != Feasible {
			return found.fault(&Violation{Name: c.Name})
		}
	}
	for _, ids := range [...][]expr.ID{{a.block.Objective}, a.block.Required} {
		for _, id := range ids {
			switch found := a.definedness(id); {
			case found.verdict == Feasible:
			case found.verdict == Infeasible || math.IsNaN(a.values[id]):
				return fmt.Errorf("%s is undefined", a.block.Describe(id))
			default:
				return fmt.Errorf("%s %w", a.block.Describe(id), errInDoubt)
			}
		}
	}
	return nil
}

// NamedValues returns the values of the block's named expressions at x; NaN for one that is undefined or cannot be established.
func (b *Block) NamedValues(x []float64) []float64 {
	if len(b.Named) == 0 {
		return nil
	}
	at, values := b.appraise(x), make([]float64, len(b.Named))
	for i, named := range b.Named {
		values[i] = math.NaN()
		if found := at.value(named.Expr); found.verdict == Feasible {
			values[i] = found.value
		}
	}
	at.release()
	return values
}
