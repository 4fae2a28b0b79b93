package platform

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

// manyParts has four blocks with that many parts, which one constraint joins. Sharing nothing costs 4 for each part.
func manyParts(t *testing.T, parts int) Request {
	t.Helper()
	var squares, names []string
	var variables, table strings.Builder
	for k := range parts {
		squares, names = append(squares, fmt.Sprintf("(x%d - a*%v)^2", k, 1+float64(k)/100)), append(names, fmt.Sprint("x", k))
		fmt.Fprintf(&variables, "x%d = [0, 20]\n", k)
		fmt.Fprintf(&table, "p%d = { variables = ['x%[1]d'], cost = 1 }\n", k)
	}
	problem, _, err := problemfile.Read("test.toml", fmt.Appendf(nil, `[models.m]
minimize = '%s'
parameters = { a = 0 }
constraints = { all = '%s <= 1e4' }
[models.m.variables]
%s[[blocks]]
model = 'm'
parameters = { a = [1, 3, 5, 8] }
[parts]
%s`, strings.Join(squares, "+"), strings.Join(names, "+"), &variables, &table))
	if err != nil {
		t.Fatal(err)
	}
	request := clustering(t, squared, []float64{1}, "")
	request.Problem = problem
	return request
}

// stoppedAfter stops a search once it has spent the effort. It returns the last point, and what was spent after the stop.
func stoppedAfter(t *testing.T, request Request, effort int64) (last Result, late, lateLPs int64) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	run := work.New(ctx, 1)
	task := run.Start(func(run *work.Run) {
		results := Search(run, request)
		last = results[len(results)-1]
	})
	task.Advance(effort)
	stop()
	spent, solved := run.Effort(), run.LPSolves.Load()
	task.Advance(0)
	return last, run.Effort() - spent, run.LPSolves.Load() - solved
}

func TestAStoppedSearchEndsAtOnce(t *testing.T) {
	for name, request := range map[string]Request{
		"many parts": manyParts(t, 40), "many blocks": clustering(t, squared, randomTargets(300), "cost = 1"),
	} {
		for _, request.Front = range []bool{false, true} {
			for effort := int64(2 * work.Millisecond); effort < 100*work.Millisecond; effort *= 3 {
				if _, late, lateLPs := stoppedAfter(t, request, effort); late > 2*work.Millisecond || lateLPs > 1 {
					t.Errorf("%s, front %v: a stop at %d is followed by an effort of %d and %d LPs", name, request.Front, effort, late, lateLPs)
				}
			}
		}
	}
}

func TestAShortSearchDoesAsWellAsSharingNothingOrEverything(t *testing.T) {
	const parts, effort = 40, 20 * work.Millisecond
	if best, _, _ := stoppedAfter(t, manyParts(t, parts), effort); best.Cost > 4*parts+1e-6 {
		t.Errorf("with many parts the design costs %v, and sharing nothing %v", best.Cost, 4*parts)
	}
	targets := randomTargets(200)
	together := leastSquares(targets)[0]
	if best, _, _ := stoppedAfter(t, clustering(t, squared, targets, "most = 3"), effort); best.Cost > together+1e-6 {
		t.Errorf("with many blocks the design costs %v, and sharing everything %v", best.Cost, together)
	}
}

func TestSeveralPartsAreBoundedByTheirCounts(t *testing.T) {
	const parts = severalParts
	targets, optimum := []float64{1, 3, 5, 8}, 0.0
	for k := range parts {
		least := inf
		for designs, spread := range leastSquares(targets) {
			least = min(least, spread*math.Pow(1+float64(k)/100, 2)+15*float64(1+designs))
		}
		optimum += least
	}
	request := manyParts(t, parts)
	for k := range parts {
		request.Problem.Parts[k].Cost = 15
	}
	best := Search(work.New(t.Context(), 1), request)[0]
	requireEncloses(t, best, optimum)
	audit := &witness.Audit{Slack: 1e-7}
	request.Recorder = audit.Follow(best.Design)
	if Search(work.New(t.Context(), 1), request); best.Ending != bnb.Closed || audit.Alarm() != "" {
		t.Errorf("it ends as %v, with the alarm %q", best.Ending, audit.Alarm())
	}
}

func TestDesignsAreMergedWhereSharingEverythingIsInfeasible(t *testing.T) {
	const blocks = 16
	targets := make([]float64, blocks)
	for b := range targets {
		targets[b] = float64(1+b%2*7) + float64(b)/100
	}
	request := clustering(t, "(x - a)^2 + 0*sqrt(1 - (x - a)^2)", targets, "cost = 1")
	s := newSearch(work.New(t.Context(), 1), request)
	if s.start(); s.levels[0].cost > 2.1 {
		t.Errorf("the first look ends at %v, and two designs will do", s.levels[0].cost)
	}
}

func TestASubfamilyThatBeatTheIncumbentIsSolvedAgainForTheNewOne(t *testing.T) {
	f := &subfamily{Result: Result{Outcome: bnb.Outcome{Cost: 10, Bound: 9.9, Ending: bnb.Closed}}, enough: 11, tolerance: 0.01}
	if !f.wants(9.99, 0.01, true) || f.wants(11, 0.01, true) {
		t.Errorf("it wants a solve for the new cutoff: %v; for the old one: %v", f.wants(9.99, 0.01, true), f.wants(11, 0.01, true))
	}
}
