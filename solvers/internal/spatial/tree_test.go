package spatial

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// pairsOnAShelf places pairs of unit boxes on a line, so that no two overlap and each is near its wish. The two of a pair wish
// for the same place and the pairs lie far apart, so each pair costs 1/2, and only its own order needs a split.
func pairsOnAShelf(pairs int) (body string, optimum float64) {
	var costs, variables, constraints []string
	for i := range 2 * pairs {
		costs, variables = append(costs, fmt.Sprintf("(x%d - %d)^2", i, 5+10*(i/2))), append(variables, fmt.Sprintf("x%d = [0, 100]", i))
		for j := range i {
			variables = append(variables, fmt.Sprintf("z%d_%d = { binary = true }", i, j))
			constraints = append(constraints, fmt.Sprintf("a%d_%d = 'x%[1]d + 1 <= x%[2]d + 101*z%[1]d_%[2]d'", i, j),
				fmt.Sprintf("b%d_%d = 'x%[2]d + 1 <= x%[1]d + 101*(1 - z%[1]d_%[2]d)'", i, j))
		}
	}
	return fmt.Sprintf("minimize = '%s'\nvariables = { %s }\nconstraints = { %s }",
		strings.Join(costs, " + "), strings.Join(variables, ", "), strings.Join(constraints, ", ")), float64(pairs) / 2
}

func TestOnlyTheOrdersThatMatterAreSplit(t *testing.T) {
	const pairs = 4
	body, optimum := pairsOnAShelf(pairs)
	o := solve(t, requestFor(t, body), reform.Auto)
	if wantClosed(t, o, optimum); o.Nodes > 400 {
		t.Errorf("%d nodes", o.Nodes)
	}
}

// partition asks for signs under which two sets of random weights both add up to as little as possible.
// Its relaxation says next to nothing, so it takes a large tree.
func partition(size int) (body string, optimum float64, best []float64) {
	random := rand.New(rand.NewPCG(1, 2))
	weights, terms, variables := make([][2]float64, size), [2][]string{}, []string{}
	for i := range weights {
		for k := range terms {
			weights[i][k] = 1 + random.Float64()
			terms[k] = append(terms[k], fmt.Sprintf("%v*(2*z%d - 1)", weights[i][k], i+10))
		}
		variables = append(variables, fmt.Sprintf("z%d = { binary = true }", i+10))
	}
	optimum = math.Inf(1)
	for set := range 1 << size {
		var first, second float64
		for i, w := range weights {
			sign := float64(2*(set>>i&1) - 1)
			first, second = first+sign*w[0], second+sign*w[1]
		}
		if cost := math.Abs(first) + math.Abs(second); cost < optimum {
			optimum, best = cost, best[:0]
			for i := range size {
				best = append(best, float64(set>>i&1))
			}
		}
	}
	return fmt.Sprintf("minimize = 'abs(%s) + abs(%s)'\nvariables = { %s }",
		strings.Join(terms[0], " + "), strings.Join(terms[1], " + "), strings.Join(variables, ", ")), optimum + 1e-13, best
}

func TestWorkersGiveOneRecordOnAnyNumberOfThreads(t *testing.T) {
	body, optimum, best := partition(21)
	var first Outcome
	for _, threads := range []int{1, 3} {
		request := requestFor(t, body)
		audit := watch(&request, best...)
		request.Report = func(o Outcome) {
			if o.Bound > optimum {
				t.Errorf("a report has the bound %v; the optimum is %v", o.Bound, optimum)
			}
		}
		search := New(request.Block, request.Outputs, reform.Auto).newSearch(work.New(t.Context(), threads), request, &defaultPlugins)
		o := search.solve()
		if len(search.workers) == 0 {
			t.Errorf("%d nodes and an effort of %d take no workers", o.Nodes, o.Effort)
		}
		search.release()
		wantClosed(t, o, optimum)
		if wantSilent(t, audit); threads == 1 {
			first = o
		} else if !reflect.DeepEqual(o, first) {
			t.Errorf("%d threads give %+v, and one gives %+v", threads, o, first)
		}
	}
}

func TestANodeLimitHoldsAmongWorkers(t *testing.T) {
	body, optimum, _ := partition(21)
	request := requestFor(t, body)
	request.NodeLimit = 50_000
	o := solve(t, request, reform.Auto)
	if o.Ending != bnb.OutOfNodes || o.Nodes != request.NodeLimit || o.Effort < hardEffort || o.Bound > optimum || o.Cost < optimum-1e-9 {
		t.Errorf("the optimum is %v, and the outcome %+v", optimum, o)
	}
}

// The run is stopped from within, at a given effort, so what is spent after that does not depend on the machine's load.
func TestALargeBlockStopsSoon(t *testing.T) {
	const size, late = 3900, 100 * work.Millisecond
	var costs, variables, constraints []string
	for i := range size {
		costs, variables = append(costs, fmt.Sprintf("x%d*x%d - %d*x%[1]d", i, (7*i+1)%size, 1+i%5)), append(variables, fmt.Sprintf("x%d = [0.1, 10]", i))
		constraints = append(constraints, fmt.Sprintf("c%d = 'x%[1]d*x%d + x%d >= 3'", i, (i+1)%size, (i+5)%size))
	}
	request := requestFor(t, fmt.Sprintf("minimize = '%s'\n[models.a.variables]\n%s\n[models.a.constraints]\n%s",
		strings.Join(costs, " + "), strings.Join(variables, "\n"), strings.Join(constraints, "\n")))
	solver := New(request.Block, request.Outputs, reform.Auto)
	for _, limit := range []int64{20 * work.Millisecond, 300 * work.Millisecond} {
		ctx, stop := context.WithCancel(t.Context())
		var o Outcome
		task := work.New(ctx, 1).Start(func(run *work.Run) { o = solver.Solve(run, request) })
		task.Advance(limit)
		stop()
		stoppedAt := task.Effort()
		task.Advance(0)
		if !task.Done() || o.Ending != bnb.Stopped || task.Effort() > stoppedAt+late || math.IsInf(o.Bound, 0) || o.Bound > 0 {
			t.Errorf("stopped at %d, it ends at %d with ending %d and the bound %v", stoppedAt, task.Effort(), o.Ending, o.Bound)
		}
	}
}

// The optimum is worked out in rational numbers, for the float64 coefficients that the block holds.
func TestAtGapZeroNoBoundIsAboveTheExactOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	exact := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	for range 100 {
		var c [4]float64
		for i := range c {
			c[i] = float64(1+random.IntN(99)) / 100
		}
		least := 3 + random.IntN(20)
		request := requestFor(t, fmt.Sprintf(`minimize = "%v*n + %v*k + %v*(n*k) + %v"
variables = { n = { bounds = [0, 9], integer = true }, k = { bounds = [0, 9], integer = true } }
constraints = { enough = "2*n + 3*k >= %d" }`, c[0], c[1], c[2], c[3], least))
		request.Tolerance = bnb.Tolerance{}
		var optimum *big.Rat
		for n := range 10 {
			for k := range 10 {
				cost := exact(c[3])
				for i, count := range [...]int{n, k, n * k} {
					cost.Add(cost, new(big.Rat).Mul(exact(c[i]), big.NewRat(int64(count), 1)))
				}
				if 2*n+3*k >= least && (optimum == nil || cost.Cmp(optimum) < 0) {
					optimum = cost
				}
			}
		}
		for _, style := range [...]reform.Style{reform.Classic, reform.Auto} {
			if o := solve(t, request, style); exact(o.Bound).Cmp(optimum) > 0 || o.Cost-o.Bound > 1e-12 {
				t.Errorf("costs %v, at least %d: the bound is %.20g, the cost %.20g and the optimum %s", c, least, o.Bound, o.Cost, optimum.FloatString(20))
			}
		}
	}
}
