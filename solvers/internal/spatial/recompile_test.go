package spatial

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

// wantRecompiled solves a block, and then again under the audit of its optimum, which must see the step.
func wantRecompiled(t *testing.T, block *model.Block, step string) {
	t.Helper()
	request := Request{Priced: model.Alone(block, 1), Tolerance: usual, Enough: math.Inf(1)}
	optimum := solve(t, request, reform.Auto)
	log, recorder := spatialtest.NewLog(optimum.Best.X)
	request.Recorder = recorder
	outcome := solve(t, request, reform.Auto)
	if wantSilent(t, &log.Audit); outcome.Ending != bnb.Closed || outcome.Bound > optimum.Cost || outcome.Cost < optimum.Bound || log.Count(step) == 0 {
		t.Errorf("ending %d with bound %v and cost %v, after %d such steps; the optimum is %v", outcome.Ending, outcome.Bound, outcome.Cost, log.Count(step), optimum.Cost)
	}
}

func TestAChoiceAmongDisjunctionsIsCompiledAgain(t *testing.T) {
	wantRecompiled(t, relaxtest.Parse("F 0 10, V 0 10, a 0 1, p 0 1, r 0 10, b 0 1 whole, c 0 1 whole", "2*pow(V, 0.6) + F - 9*F*p + c",
		"F - F*a == r", "F*p == r - 0.3*V*p", "V*F <= 60 + 40*c",
		"r - 2*V*a*a <= 30*(1 - b)", "-30*(1 - b) <= r - 2*V*a*a", "r - V*a <= 30*b", "-30*b <= r - V*a"), "recompiling by indicators")
}

// A reactor of no size is feasible, and earns nothing.
func TestARootIsCompiledAgainOnceTheCutoffKeepsItFromZero(t *testing.T) {
	const first, second, third = "1.66e6*exp(-6667/T)*a*b*W", "7.2e8*exp(-8333/T)*b*c*W", "2.67e12*exp(-11111/T)*c*p*W"
	wantRecompiled(t, relaxtest.Parse("W 0 1e4, B 0 10, T 333 383, a 0 1, b 0 1, c 0 1, p 0 1", "114*B + 0.6*pow(W, 0.6) - 1143*p*(2 + B)",
		"2 == (2 + B)*a + "+first, "B == (2 + B)*b + "+first+" + "+second,
		"2*("+first+") == (2 + B)*c + 2*("+second+") + "+third, second+" == (2 + B)*p + 0.5*("+third+")"), "recompiling away from zero")
}
