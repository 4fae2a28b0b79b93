package driver

import (
	"context"
	"slices"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// mendingTime limits the local solve that mends a design, which comes after the time limit may have passed.
const mendingTime = 300 * time.Millisecond

// AgreeCopies makes the copies of each shared variable agree exactly, in a design in which they do so only within the tolerance.
// Each takes the first one's value, and a local solve mends what that breaks. The caller must evaluate the design again.
func AgreeCopies(problem *model.Problem, design model.Design) model.Design {
	for _, group := range problem.Shared {
		first := group.Copies[0]
		value := design[first.Block][first.Variable]
		if domain := problem.Domain(group); !domain.Range().IsEmpty() {
			value = domain.Nearest(value)
		}
		for _, c := range group.Copies {
			design[c.Block][c.Variable] = value
		}
	}
	if _, err := problem.Evaluate(design); err == nil {
		return design
	}
	ctx, cancel := context.WithTimeout(context.Background(), mendingTime)
	defer cancel()
	task := localTask(problem, slices.Clone(design))
	task.Warm, task.Round = true, true
	if mended, started := ipm.Solve(work.New(ctx, 1), task); started {
		return mended.Design
	}
	return design
}
