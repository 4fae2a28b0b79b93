package platform

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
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
	return Request{Problem: problem, Tolerance: spatial.Tolerance{Relative: 1e-4, Absolute: 1e-6}, LogPrices: true, SolvePlain: solveUndivided}
}

const squared = "(x - a)^2"

func solveUndivided(run *work.Run, plain Plain) Solved {
	merged := plain.Problem.Merge()
	request := spatial.Request{Priced: model.Alone(merged.Block, plain.Problem.Sense()), Enough: plain.Enough, Tolerance: plain.Tolerance, NodeLimit: plain.NodeLimit}
	outcome := spatial.New(merged.Block, request.Outputs, reform.Auto).Solve(run, request)
	solved := Solved{Cost: outcome.Cost, Bound: outcome.Bound, Nodes: outcome.Nodes, Ending: outcome.Ending, Cause: outcome.Cause}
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

func requireEncloses(t *testing.T, point Point, optimum float64) {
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
	request.Report = func(outcome Outcome) {
		for l, point := range outcome.Points {
			requireEncloses(t, point, optima[l])
		}
	}
	if outcome := Search(work.New(t.Context(), 1), request); outcome.Ending != spatial.Closed || len(outcome.Points) != len(targets) {
		t.Errorf("it ends with %d points as %v", len(outcome.Points), outcome.Ending)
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
	outcome := Search(work.New(t.Context(), 1), request)
	if requireEncloses(t, outcome.Points[0], optimum); outcome.Ending != spatial.Closed {
		t.Errorf("it ends as %v with %+v", outcome.Ending, outcome.Points[0])
	}
}

func TestSamplesBoundAFamilyThatIsTooDeepForTheTree(t *testing.T) {
	const centres, rounds = 3, 300
	targets := randomTargets(48)
	optimum := leastSquares(targets)[centres-1]
	s := newSearch(work.New(t.Context(), 1), clustering(t, squared, targets, fmt.Sprint("most = ", centres)))
	s.start()
	for round := 0; round < rounds && s.samples.bound(0) < optimum/2; round++ {
		s.stepSamples()
	}
	if bound := s.samples.bound(0); bound > optimum || bound < optimum/2 {
		t.Errorf("the samples bound the optimum %v by %v", optimum, bound)
	}
}

func TestTheTreeReachesEachPlatformOnce(t *testing.T) {
	for rest, want := range map[string]int{"cost = 1": 52, "most = 2": 16} { // a Bell number, and a sum of Stirling's
		s := newSearch(work.New(t.Context(), 1), clustering(t, squared, randomTargets(5), rest))
		s.order = s.unlikeFirst()
		leaves, platforms := 0, map[string]bool{}
		for open := &s.levels[0].open; open.Least() < inf; {
			if v := s.follow(open.Pop(false)); s.complete(v.node) {
				leaves, platforms[fmt.Sprint(renumbered(v.platform))] = leaves+1, true
			} else {
				s.branch(v)
			}
		}
		if leaves != want || len(platforms) != want {
			t.Errorf("with %s, %d leaves have %d platforms, not %d", rest, leaves, len(platforms), want)
		}
	}
}

func TestASubfamilyHoldsOnlyOnPlatformsThatHaveItsTies(t *testing.T) {
	f := newFamily(clustering(t, squared, randomTargets(4), "cost = 1"))
	known := subfamily{ties: f.tiesAmong([]int{0, 2}, model.Platform{{1, 0, 1, 0}})}
	for _, c := range []struct {
		designs []int
		holds   bool
	}{
		{[]int{0, 1, 0, 2}, true}, {[]int{0, 0, 0, unseated}, true}, {[]int{0, 0, 1, 1}, false}, {[]int{unseated, 0, unseated, 0}, false},
	} {
		if known.holdsOn(model.Platform{c.designs}) != c.holds {
			t.Errorf("on %v it should be %v", c.designs, c.holds)
		}
	}
}

// A cost that flattens far from its target has a poor convex envelope, so cuts alone cannot close these.
func TestPricedSubfamiliesBoundPlatformsThatOneTieJoins(t *testing.T) {
	const flattening = "min((x - a)^2, 1) + "
	for name, c := range map[string]struct {
		cost, rest string
		optimum    float64 // two centres at 0.6, 0.16 of squares, and the best z
	}{
		"a coupling":        {flattening + "(z - 2)^2", "[coupling]\nc = 'sum(z) <= 4'", 1.2 + 0.16 + 4},
		"a shared variable": {flattening + "(z - a/4)^2", "[shared]\nz = 'all'", 1.2 + 0.16 + 36.16/16},
	} {
		request := clustering(t, c.cost, []float64{2, 2.4, 8, 8.4}, "cost = 0.6\n"+c.rest)
		request.Report = func(outcome Outcome) { requireEncloses(t, outcome.Points[0], c.optimum) }
		s := newSearch(work.New(t.Context(), 1), request)
		outcome := s.finish()
		if priced := slices.ContainsFunc(s.subfamilies, func(f *subfamily) bool { return f.prices != nil }); !priced || outcome.Ending != spatial.Closed {
			t.Errorf("with %s it ends as %v, and has priced subfamilies: %v", name, outcome.Ending, priced)
		}
	}
}

func TestTheCopiesPricesAddUpToZeroInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		multipliers := make([]float64, 9)
		for c := range multipliers {
			multipliers[c] = random.NormFloat64() * math.Exp(5*random.NormFloat64())
		}
		p := pricing{prices: make([]float64, len(multipliers))}
		p.priceShared(random.Perm(len(multipliers)), multipliers)
		sum := 0.0
		for _, price := range p.prices {
			sum += price
		}
		if sum != 0 || slices.Max(p.prices) == 0 {
			t.Fatalf("the prices %v add up to %v", p.prices, sum)
		}
	}
}
