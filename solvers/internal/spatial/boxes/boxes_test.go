package boxes

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

var gap = bnb.Tolerance{Relative: 1e-4, Absolute: 1e-6}

// solve returns the effort too.
func solve(t *testing.T, block *model.Block, threads int, recorder proof.Recorder) (Outcome, int64) {
	t.Helper()
	solver, suits := New(block, 1)
	if !suits {
		t.Fatal("the block is refused")
	}
	run := work.New(context.Background(), threads)
	outcome := solver.Solve(run, Request{
		Cutoff: gap.Cutoff, NodeLimit: 5000, Recorder: recorder,
		Elsewhere: func() []float64 { return nil }, Report: func(Outcome) {},
		LocalSolve: func(start []float64) ([]float64, bool) {
			result, ok := ipm.Solve(run, ipm.Task{Blocks: []model.Priced{model.Alone(block, 1)}, Start: model.Design{start}, Round: true})
			return slices.Concat(result.Design...), ok
		},
	})
	return outcome, run.Effort()
}

func sum(count int, term func(i int) string) string {
	terms := make([]string, count)
	for i := range terms {
		terms[i] = term(i)
	}
	return strings.Join(terms, " + ")
}

func TestKnownOptimaAreProvedAndPassTheAudit(t *testing.T) {
	for _, c := range []struct {
		name    string
		block   *model.Block
		optimum []float64
	}{
		{"a kink", relaxtest.Parse("x -5 5, y -5 5", "3*sqrt(x*x + y*y) + sqrt(pow(x - 3, 2) + y*y) + sqrt(x*x + pow(y - 4, 2))"), []float64{0, 0}},
		{"a pole", relaxtest.Parse("x -3 2", "x*x + 1/(x*x) + abs(x - 1)"), []float64{1}},
		{"the edge of a domain", relaxtest.Parse("x -4 4, y 0 2", "1 + sqrt(x - 1) + pow(y - x, 2)"), []float64{1, 1}},
		{"a jump", relaxtest.Parse("x 0 4", "choose(x, 1, 3 - x, 2.5 + log(x))"), []float64{1}},
		{"a constraint", relaxtest.Parse("x 0 9, y 0 9", "x + y", "1 <= x*y"), []float64{1, 1}},
		{"whole numbers", relaxtest.Parse("n -9 9 whole, x -9 9", "pow(n - 2.4, 2) + pow(x - n, 2)"), []float64{2, 2}},
		{"free parameters", relaxtest.Parse("a -inf inf, k -inf inf", "pow(a*exp(k) - 3, 2) + pow(a*exp(k) - 1, 2) + pow(a*exp(2*k) - 2, 2) + pow(a*exp(3*k) - 2, 2)"), []float64{2, 0}},
		{"a curve that only defines a variable", relaxtest.Parse("x 0 3, y -inf inf", "pow(x - 1, 2)", "y == dents(x)"), []float64{1, 0.1}},
		{"a curve to the power 0", relaxtest.Parse("x 0 inf", "pow(x - pow(dents(x), 0), 2) + pow(x - 3, 2)"), []float64{2}},
		{"epigraphs", relaxtest.Parse("x -3 3, e 0 inf, f -inf 9, g -inf 0.25", "2*e + f - g", "x - 1 <= e", "1 - x - e <= 0", "x*x <= 2*f", "0 <= f + x", "g <= x"), []float64{1, 0, 0.5, 0.25}},
		{"an epigraph's far bound", relaxtest.Parse("x 0 3, e -inf 1", "e - 9*x", "x*x <= e"), []float64{1, 1}},
		{
			"definitions", relaxtest.Parse("x -3 3, copy -inf inf, y 0 1, z -inf inf, two 2 2", "z", "copy - x == 0", "-(two - y*2) == copy*copy - 2", "(z + y)/4 == 1 - x"),
			[]float64{math.Sqrt2, math.Sqrt2, 1, 3 - 4*math.Sqrt2, 2},
		},
	} {
		audit := &witness.Audit{Slack: 1e-9}
		outcome, _ := solve(t, c.block, 1, audit.Follow(proof.Design{c.optimum}))
		truth := c.block.Graph.Eval(c.optimum, nil)[c.block.Objective]
		if outcome.Ending != bnb.Closed || outcome.Bound > truth || outcome.Cost < truth-1e-5 {
			t.Errorf("%s: the outcome is %+v, and the optimum %g", c.name, outcome, truth)
		}
		if audit.Alarm() != "" || audit.Checks() == 0 {
			t.Errorf("%s: after %d checks the alarm is %q", c.name, audit.Checks(), audit.Alarm())
		}
	}
}

// With the gap closed, the audit could excuse the loss of any design. So the search is told of none, and must keep the witness to the end.
func TestRandomLocationProblemsKeepTheirWitnesses(t *testing.T) {
	random := rand.New(rand.NewPCG(19, 3))
	for range 5 {
		block := relaxtest.Parse("x 0 9, y 0 9, u 0 9, v 0 9", sum(6, func(int) string {
			return fmt.Sprintf("min(sqrt(pow(x - %[1]d, 2) + pow(y - %[2]d, 2)), sqrt(pow(u - %[1]d, 2) + pow(v - %[2]d, 2)))", random.IntN(10), random.IntN(10))
		}), "x <= u")
		first, _ := solve(t, block, 1, nil)
		solver, _ := New(block, 1)
		audit := &witness.Audit{Slack: 1e-9}
		again := solver.Solve(work.New(context.Background(), 1), Request{
			Cutoff: func(float64) float64 { return first.Cost + 1e-3 }, NodeLimit: first.Nodes, Recorder: audit.Follow(proof.Design{first.Best}),
			LocalSolve: func([]float64) ([]float64, bool) { return nil, false }, Elsewhere: func() []float64 { return nil }, Report: func(Outcome) {},
		})
		if again.Bound > first.Cost || audit.Alarm() != "" || audit.Checks() < 20 {
			t.Errorf("the bound is %g for a design of %g, and after %d checks the alarm is %q", again.Bound, first.Cost, audit.Checks(), audit.Alarm())
		}
	}
}

func decay(rows int) *model.Block {
	random := rand.New(rand.NewPCG(19, 4))
	return relaxtest.Parse("a 0 20, k 0 5, c -5 5", sum(rows, func(int) string {
		time := 6 * random.Float64()
		return fmt.Sprintf("pow(a*exp(-k*%g) + c - %g, 2)", time, 5*math.Exp(-0.7*time)+1+0.1*random.NormFloat64())
	}))
}

func TestThreadsDoNotChangeTheSearch(t *testing.T) {
	block := decay(20)
	one, effort := solve(t, block, 1, nil)
	if four, fourEffort := solve(t, block, 4, nil); !reflect.DeepEqual(one, four) || effort != fourEffort || one.Ending != bnb.Closed {
		t.Errorf("one thread gives %+v, and four %+v", one, four)
	}
}

func TestAnInfeasibleBlockIsProvedSo(t *testing.T) {
	if outcome, _ := solve(t, relaxtest.Parse("x -2 2, y -2 2", "x", "x*x + y*y <= 1", "1.5 <= x + y"), 1, nil); !math.IsInf(outcome.Bound, 1) || outcome.Best != nil {
		t.Errorf("the outcome is %+v", outcome)
	}
}

func TestACostWithoutAFloorGetsNoBound(t *testing.T) {
	if outcome, _ := solve(t, relaxtest.Parse("x 1 inf", "-log(x)"), 1, nil); outcome.Ending != bnb.Unresolved || !math.IsInf(outcome.Bound, -1) {
		t.Errorf("the outcome is %+v", outcome)
	}
}

func TestOnlyWhatAConstraintDefinesIsEliminated(t *testing.T) {
	for _, c := range []struct {
		variables, equation string
		left                int
	}{
		{"x 0 1, y 0 1", "x == y*y", 1},
		{"x 0 1 whole, y 0 1", "x == y*y", 2},
		{"x 0 1, y 0 1", "x == x*y", 2},
		{"x 0 1, y 0 1", "0*x == y*y", 2},
		{"x 0 1, y 0 1", "x - x == y*y", 2},
		{"x 0 1, y 0 1", "y*y <= x", 1},
		{"x 0 1, y 0 1", "y*y + x*-2 <= 0", 1},
		{"x 0 1, y 0 1", "1 - x/-2 <= 4*y*y", 2},
		{"x 0 1, y 0 1", "y*y <= 1 + -x", 2},
		{"x 0 1, y 0 1", "1 <= x + y", 1},
	} {
		if block, _ := eliminate(relaxtest.Parse(c.variables, "x + y", c.equation), 1, MostVariables); len(block.Variables) != c.left {
			t.Errorf("%s with %s leaves %d variables", c.equation, c.variables, len(block.Variables))
		}
	}
}
