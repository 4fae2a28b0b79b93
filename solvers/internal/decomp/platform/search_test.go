package platform

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

// clustering is k-means on a line: a block for each target, whose part is the centre that it takes.
// The rest is what the file has after its part's variables.
func clustering(t *testing.T, cost string, targets []float64, rest string) Request {
	t.Helper()
	problem, _, err := problemfile.Read("test.toml", fmt.Appendf(nil, `
[models.m]
minimize = %q
parameters = { a = 0 }
variables = { x = [0, 10], z = [0.5, 4] }
[[blocks]]
model = "m"
parameters = { a = %s }
[parts.centre]
variables = ["x"]
%s`, cost, strings.ReplaceAll(fmt.Sprint(targets), " ", ", "), rest))
	if err != nil {
		t.Fatal(err)
	}
	return Request{Problem: problem, Tolerance: bnb.Tolerance{Relative: 1e-4, Absolute: 1e-6}, LogPrices: true, SolvePlain: solveUndivided}
}

const squared = "(x - a)^2"

func solveUndivided(run *work.Run, plain Plain) Result {
	merged := plain.Problem.Merge()
	request := spatial.Request{Priced: model.Alone(merged.Block, plain.Problem.Sense()), Enough: plain.Enough, Tolerance: plain.Tolerance, NodeLimit: plain.NodeLimit}
	request.Recorder = proof.Enter(plain.Recorder, proof.Projection(func(design proof.Design) proof.Design { return proof.Design{merged.Join(design)} }), "merging")
	outcome := spatial.New(merged.Block, request.Outputs, reform.Auto).Solve(run, request)
	solved := Result{Outcome: bnb.Outcome{Cost: outcome.Cost, Bound: outcome.Bound, Nodes: outcome.Nodes, Ending: outcome.Ending, Cause: outcome.Cause}}
	if outcome.Best.X != nil {
		solved.Design = merged.Split(outcome.Best.X)
	}
	return solved
}

func randomTargets(count int) []float64 {
	random, targets := rand.New(rand.NewPCG(uint64(count), 1)), make([]float64, count)
	for i := range targets {
		targets[i] = math.Round(1000*random.Float64()) / 100
	}
	return targets
}

// leastSquares returns the optimum with 1, 2, ... centres. On a line the best groups are runs
// of neighbours, so dynamic programming finds them (Bellman, 1973).
func leastSquares(targets []float64) []float64 {
	sorted := slices.Sorted(slices.Values(targets))
	spread := func(run []float64) float64 {
		sum, squares := 0.0, 0.0
		for _, a := range run {
			sum, squares = sum+a, squares+a*a
		}
		return squares - sum*sum/float64(len(run))
	}
	best := slices.Repeat([]float64{inf}, len(sorted)+1) // by the number of targets that are served
	best[0] = 0
	var optima []float64
	for range sorted {
		for end := len(sorted); end > 0; end-- {
			for start := range end {
				best[end] = min(best[end], best[start]+spread(sorted[start:end]))
			}
		}
		optima = append(optima, best[len(sorted)])
	}
	return optima
}

func requireEncloses(t *testing.T, point Result, optimum float64) {
	t.Helper()
	const rounding = 1e-9
	if point.Bound > optimum+rounding || point.RootBound > optimum+rounding || point.Cost < optimum-rounding {
		t.Fatalf("the optimum %v is not within %v (%v at the root) and %v", optimum, point.Bound, point.RootBound, point.Cost)
	}
}

func TestEveryReportOfAFrontEnclosesTheOptima(t *testing.T) {
	targets := randomTargets(9)
	optima, request := leastSquares(targets), clustering(t, squared, targets, "")
	request.Front = true
	request.Report = func(results []Result) {
		for l, point := range results {
			requireEncloses(t, point, optima[l])
		}
	}
	if front := Search(work.New(t.Context(), 1), request); front[0].Ending != bnb.Closed || len(front) != len(targets) {
		t.Errorf("it ends with %d points as %v", len(front), front[0].Ending)
	}
}

func TestCutsSpareNearlyAllPlatforms(t *testing.T) {
	const cost, ampleNodes = 1.5, 2000 // twelve blocks have 4,213,597 platforms
	targets, optimum := randomTargets(12), inf
	for fewer, squares := range leastSquares(targets) {
		optimum = min(optimum, squares+cost*float64(fewer+1))
	}
	request := clustering(t, squared, targets, fmt.Sprint("cost = ", cost))
	request.NodeLimit = ampleNodes
	outcome := Search(work.New(t.Context(), 1), request)[0]
	if requireEncloses(t, outcome, optimum); outcome.Ending != bnb.Closed {
		t.Errorf("it ends as %v with %+v", outcome.Ending, outcome)
	}
}

func TestSamplesBoundAFamilyThatIsTooDeepForTheTree(t *testing.T) {
	const centres, rounds = 3, 300
	targets := randomTargets(48)
	optimum := leastSquares(targets)[centres-1]
	request, audit := clustering(t, squared, targets, fmt.Sprint("most = ", centres)), &witness.Audit{Slack: 1e-9}
	var design proof.Design
	for _, target := range targets {
		design = append(design, []float64{math.Round(target/3.4-0.5)*3.3 + 1.7, 1})
	}
	request.Recorder = audit.Follow(design)
	s := newSearch(work.New(t.Context(), 1), request)
	s.start()
	for round := 0; round < rounds && s.samples.bound(0) < optimum/2; round++ {
		s.stepSamples()
	}
	if bound := s.samples.bound(0); bound > optimum || bound < optimum/2 || audit.Alarm() != "" {
		t.Errorf("the samples bound the optimum %v by %v, with the alarm %q", optimum, bound, audit.Alarm())
	}
}

func TestASubfamilyHoldsOnlyOnPlatformsThatHaveItsPairs(t *testing.T) {
	f := newStore(clustering(t, squared, randomTargets(4), "cost = 1"))
	known := subfamily{pairs: f.pairsAmong([]int{0, 2}, model.Platform{{1, 0, 1, 0}})}
	for _, c := range []struct {
		designs []int
		holds   bool
	}{
		{[]int{0, 1, 0, 2}, true}, {[]int{0, 0, 0, space.Unassigned}, true}, {[]int{0, 0, 1, 1}, false}, {[]int{space.Unassigned, 0, space.Unassigned, 0}, false},
	} {
		if known.holdsOn(model.Platform{c.designs}) != c.holds {
			t.Errorf("on %v it should be %v", c.designs, c.holds)
		}
	}
}

// A cost that flattens far from its target has a poor convex envelope, so cuts alone cannot close these.
func TestPricedSubfamiliesBoundPlatformsThatOneConstraintJoins(t *testing.T) {
	const flattening = "min((x - a)^2, 1) + "
	for name, c := range map[string]struct {
		cost, rest string
		optimum    float64 // two centres at 0.6, 0.16 of squares, and the best z
	}{
		"a coupling":        {flattening + "(z - 2)^2", "[coupling]\nc = 'sum(z) <= 4'", 1.2 + 0.16 + 4},
		"a shared variable": {flattening + "(z - a/4)^2", "[shared]\nz = 'all'", 1.2 + 0.16 + 36.16/16},
	} {
		request := clustering(t, c.cost, []float64{2, 2.4, 8, 8.4}, "cost = 0.6\n"+c.rest)
		request.Report = func(results []Result) { requireEncloses(t, results[0], c.optimum) }
		s := newSearch(work.New(t.Context(), 1), request)
		outcome := s.finish()[0]
		if priced := slices.ContainsFunc(s.subfamilies, func(f *subfamily) bool { return f.prices != nil }); !priced || outcome.Ending != bnb.Closed {
			t.Errorf("with %s it ends as %v, and has priced subfamilies: %v", name, outcome.Ending, priced)
		}
	}
}

// The copies' multipliers sum to zero only roughly, and not at all where the shared variable ends at a bound.
func TestThePricingIsBalanced(t *testing.T) {
	s := newSearch(work.New(t.Context(), 1), clustering(t, squared+" + (z - a)^2/3", []float64{3.3, 6, 8.1}, "cost = 1\n[shared]\nz = 'all'"))
	s.start()
	sum, prices := new(big.Rat), s.priced().prices
	for _, v := range s.Constraints[0].Variables {
		sum.Add(sum, new(big.Rat).SetFloat64(prices[v]))
	}
	if sum.Sign() != 0 || slices.Max(prices) == 0 {
		t.Errorf("the prices %v add up to %v", prices, sum)
	}
}

// Without the heuristic's designs, only the tree can find the best platform, so a node that it loses shows.
func TestTheTreeAloneFindsTheBestPlatform(t *testing.T) {
	const cost = 2
	for count := 4; count <= 8; count++ {
		targets, optimum := randomTargets(count), inf
		for fewer, squares := range leastSquares(targets) {
			optimum = min(optimum, squares+cost*float64(fewer+1))
		}
		s := newSearch(work.New(t.Context(), 1), clustering(t, squared, targets, fmt.Sprint("cost = ", cost)))
		s.prepare(s.run)
		s.proveAlone()
		s.tree.Begin(s.decisions())
		results, over := s.state()
		for ; !over; results, over = s.state() {
			s.visitBatch()
			requireEncloses(t, s.results()[0], optimum)
		}
		if results[0].Ending != bnb.Closed {
			t.Errorf("with %d blocks it ends as %+v", count, results[0].Outcome)
		}
	}
}

func TestTheRecorderFollowsADesignIntoThePlainSolves(t *testing.T) {
	request := clustering(t, "min((x - a)^2, 1) + (z - 2)^2", []float64{2, 2.4, 8, 8.4}, "cost = 0.6\n[coupling]\nc = 'sum(z) <= 4'")
	audit, inPlainSolves := &witness.Audit{Slack: 1e-9}, int64(0)
	request.Recorder = audit.Follow(proof.Design{{2.2, 1}, {2.2, 1}, {8.2, 1}, {8.2, 1}})
	request.SolvePlain = func(run *work.Run, plain Plain) Result {
		before := audit.Checks()
		defer func() { inPlainSolves += audit.Checks() - before }()
		return solveUndivided(run, plain)
	}
	if Search(work.New(t.Context(), 1), request); audit.Alarm() != "" || inPlainSolves == 0 {
		t.Errorf("%d checks were in plain solves, and the alarm is %q", inPlainSolves, audit.Alarm())
	}
}

func TestLinkingVariablesWithoutEndsAreConfinedByTheIncumbent(t *testing.T) {
	const optimum = 2*1 + 0.16
	request := clustering(t, squared, []float64{2, 2.4, 8, 8.4}, "cost = 1")
	for _, block := range request.Problem.Blocks {
		block.Variables[0].Lower, block.Variables[0].Upper = -inf, inf
	}
	audit := &witness.Audit{Slack: 1e-9}
	request.Recorder = audit.Follow(proof.Design{{2.2, 1}, {2.2, 1}, {8.2, 1}, {8.2, 1}})
	s := newSearch(work.New(t.Context(), 1), request)
	best := s.finish()[0]
	if requireEncloses(t, best, optimum); best.Ending != bnb.Closed || s.ceiling == inf || audit.Alarm() != "" {
		t.Errorf("it ends as %+v, with the ceiling %v and the alarm %q", best.Outcome, s.ceiling, audit.Alarm())
	}
}

func TestAPlatformThatCannotBeDecidedKeepsItsBound(t *testing.T) {
	request := clustering(t, "min((x - a)^2, 1)", []float64{2, 8}, "most = 1")
	request.SolvePlain = func(*work.Run, Plain) Result {
		return Result{Outcome: bnb.Outcome{Cost: inf, Bound: -inf, Ending: bnb.Unresolved, Cause: "too fine"}}
	}
	best := Search(work.New(t.Context(), 1), request)[0]
	if requireEncloses(t, best, 1); best.Ending != bnb.Unresolved || !strings.Contains(best.Cause, "too fine") {
		t.Errorf("it ends as %+v", best.Outcome)
	}
}

func TestABlockThatIsInfeasibleAloneIsNamed(t *testing.T) {
	best := Search(work.New(t.Context(), 1), clustering(t, "sqrt(x - a)", []float64{2, 11}, "cost = 1"))[0]
	if best.Ending != bnb.Closed || best.Bound != inf || best.Cause != "block 2 is infeasible alone" {
		t.Errorf("it ends as %+v", best.Outcome)
	}
}
