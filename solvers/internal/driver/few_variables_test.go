package driver

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// rowsOf returns a block for each row, all of whose variables are shared.
func rowsOf(count int, variables string, cost func(random *rand.Rand) string) *model.Problem {
	problem, random := &model.Problem{}, rand.New(rand.NewPCG(19, 5))
	for b := range count {
		problem.Blocks = append(problem.Blocks, relaxtest.Parse(variables, cost(random)))
		for v, variable := range problem.Blocks[b].Variables {
			if b == 0 {
				problem.Shared = append(problem.Shared, model.Shared{Name: variable.Name})
			}
			problem.Shared[v].Copies = append(problem.Shared[v].Copies, model.Copy{Block: b, Variable: v})
		}
	}
	return problem
}

func decayRow(random *rand.Rand) string {
	time := 6 * random.Float64()
	return fmt.Sprintf("pow(a*exp(-k*%g) + c - %g, 2)", time, 5*math.Exp(-0.7*time)+1+0.1*random.NormFloat64())
}

var fitConfig = Config{Tolerance: bnb.Tolerance{Relative: 1e-4, Absolute: 1e-6}, Memory: 1 << 28, Threads: 1, Race: true, NodeLimit: 20000}

func TestTheEffortOfAFitGrowsLinearlyWithItsRows(t *testing.T) {
	effort := func(rows int) int64 {
		j, cancel := newJob(context.Background(), rowsOf(rows, "a 0 20, k 0 5, c -5 5", decayRow), fitConfig)
		defer cancel()
		if found := j.search(); found.Ending != bnb.Closed || j.run.LPSolves.Load() > 0 {
			t.Fatalf("%d rows end with %+v after %d LPs", rows, found.Outcome, j.run.LPSolves.Load())
		}
		return j.run.Effort()
	}
	if few, many := effort(1000), effort(10000); many > 12*few {
		t.Errorf("1,000 rows take an effort of %d, and 10,000 take %d", few, many)
	}
}

func TestFewVariablesCloseUnderTheAudit(t *testing.T) {
	for name, problem := range map[string]*model.Problem{
		"a fit with free parameters": rowsOf(12, "a -inf inf, k -inf inf, c -inf inf", decayRow),
		"a product line": rowsOf(60, "p 4 50, q 6 50", func(random *rand.Rand) string {
			return fmt.Sprintf("-((p - 4)*exp(%[1]g - %[3]g*p) + (q - 6)*exp(%[2]g - %[3]g*q))/(1 + exp(%[1]g - %[3]g*p) + exp(%[2]g - %[3]g*q))",
				4*random.Float64(), 5*random.Float64(), 0.1+random.Float64()/2)
		}),
	} {
		config := fitConfig
		first, _ := Solve(context.Background(), problem, config)
		config.Witness = first.Design
		again, err := Solve(context.Background(), problem, config)
		if err != nil || first.Ending != bnb.Closed || again.Outcome != first.Outcome || again.Audit.Alarm != "" || again.Audit.Checks < 2 {
			t.Errorf("%s: %+v, and audited %+v with %+v: %v", name, first.Outcome, again.Outcome, again.Audit, err)
		}
	}
}
