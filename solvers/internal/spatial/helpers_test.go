package spatial

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

var (
	usual  = bnb.Tolerance{Relative: 1e-4, Absolute: 1e-6}
	styles = []reform.Style{reform.Classic, reform.Logarithmic}
)

// requestFor reads the body of one model of a problem file, and asks for its optimum as a minimum.
func requestFor(t testing.TB, body string) Request {
	t.Helper()
	problem, _, err := problemfile.Read("test.toml", []byte("[[blocks]]\nmodel = 'a'\n[models.a]\n"+body))
	if err != nil {
		t.Fatal(err)
	}
	return Request{Priced: model.Alone(problem.Blocks[0], problem.Sense()), Tolerance: usual, Enough: math.Inf(1)}
}

func solve(t testing.TB, request Request, style reform.Style) Outcome {
	return New(request.Block, request.Outputs, style).Solve(work.New(t.Context(), 1), request)
}

// watch sets a witness, and returns its audit.
func watch(request *Request, x ...float64) *witness.Audit {
	audit := &witness.Audit{Slack: 1e-9}
	request.Recorder = audit.Follow(proof.Design{x})
	return audit
}

// wantClosed fails the test unless the outcome is closed around the optimum.
func wantClosed(t testing.TB, o Outcome, optimum float64) {
	t.Helper()
	room := 1e-4*math.Abs(optimum) + 2e-6
	if o.Ending != bnb.Closed || o.Bound > optimum || math.Abs(o.Cost-optimum) > room || o.Bound < o.Cost-room {
		t.Errorf("ending %d (%s) with bound %v and cost %v; the optimum is %v", o.Ending, o.Cause, o.Bound, o.Cost, optimum)
	}
}

func noLocalSolver(*work.Run, []float64, bool) ([]float64, bool) { return nil, false }

// wantSilent fails the test unless the audit has looked, and raised no alarm.
func wantSilent(t testing.TB, audit *witness.Audit) {
	t.Helper()
	if audit.Alarm() != "" || audit.Checks() == 0 {
		t.Errorf("%d checks, and the alarm %q", audit.Checks(), audit.Alarm())
	}
}

// solveWith solves with the default plug-ins, changed by the test.
func solveWith(t testing.TB, request Request, style reform.Style, change func(*plugins)) Outcome {
	solver, own := New(request.Block, request.Outputs, style), defaultPlugins
	change(&own)
	solver.plugins = &own
	return solver.Solve(work.New(t.Context(), 1), request)
}
