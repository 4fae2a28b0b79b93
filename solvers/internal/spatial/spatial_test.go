package spatial

import (
	"math"
	"math/big"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// camel is the six-hump camel, whose minimum takes a tree of some size to prove.
const (
	camel = `minimize = "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4"
variables = { x = [-3, 3], y = [-2, 2] }`
	camelOptimum = -1.0316284534898774
)

var camelPoint = []float64{0.08984201368301331, -0.7126564032704135}

func TestKnownOptimaAreClosed(t *testing.T) {
	for name, c := range map[string]struct {
		body    string
		optimum float64
	}{
		"camel": {camel, camelOptimum},
		"edge of an if": {`minimize = "if(x <= 6, 5, 0) + (y - 1)^2 + 1"
variables = { x = [0, 10], y = [0, 3] }`, 1},
		"slanted edge": {`minimize = "if(x + y <= 3, 9, 0) + x + 2*y"
variables = { x = [0, 4], y = [0, 1] }`, 3},
		"whole numbers on an edge": {`minimize = "if(n*k <= 12, 50, 0) + n + k"
variables = { n = { bounds = [1, 9], integer = true }, k = { bounds = [1, 9], integer = true } }`, 8},
		"whole numbers around a pole": {`minimize = "s/(x - s)^y"
variables = { s = { bounds = [0, 2], integer = true }, x = { bounds = [1, 4], integer = true }, y = { bounds = [1, 4], integer = true } }`, -2},
	} {
		t.Run(name, func(t *testing.T) {
			for _, style := range styles {
				wantClosed(t, solve(t, requestFor(t, c.body), style), c.optimum)
			}
		})
	}
}

func TestCataloguesAndStepsAreOrderedChoices(t *testing.T) {
	for _, style := range styles {
		request := requestFor(t, `minimize = "(d - 2.2)^2 + (s - 0.33)^2 + d*s"
variables = { d = [0.5, 9], s = [0.05, 2] }`)
		d, s := &request.Block.Variables[0], &request.Block.Variables[1]
		d.Values, s.Step = []float64{0.5, 1.25, 1.6, 3.15, 8}, 0.1
		optimum := math.Inf(1)
		for _, d := range d.Values {
			for k := 1.0; k <= 20; k++ {
				optimum = min(optimum, (d-2.2)*(d-2.2)+(k/10-0.33)*(k/10-0.33)+d*k/10)
			}
		}
		wantClosed(t, solve(t, request, style), optimum+1e-15)
	}
}

// The range of a term is met exactly by n = 3 and k = 1, where float64 leaves 3e-11.
func TestARejectedPointIsNoProof(t *testing.T) {
	request := requestFor(t, `minimize = "53078.3*n + 59879.2*k - 219114.1"
variables = { n = { bounds = [0, 9], integer = true }, k = { bounds = [0, 9], integer = true } }`)
	request.Outputs[0].Limited, request.Ranges[0] = true, interval.Point(0)
	if o := solve(t, request, reform.Classic); o.Bound > 0 {
		t.Errorf("the bound is %v, though a design costs 0", o.Bound)
	}
}

func TestABoundIsNotTheRoundedCostOfADesign(t *testing.T) {
	request := requestFor(t, `minimize = "0.1*n + 0.7*k"
variables = { n = { bounds = [3, 9], integer = true }, k = { bounds = [0, 9], integer = true } }`)
	request.Tolerance = bnb.Tolerance{}
	optimum := new(big.Rat).Mul(new(big.Rat).SetFloat64(0.1), big.NewRat(3, 1)) // below its float64
	o := solve(t, request, reform.Classic)
	if new(big.Rat).SetFloat64(o.Bound).Cmp(optimum) > 0 || o.Cost-o.Bound > 1e-15 {
		t.Errorf("the bound is %.20g and the cost %.20g; the optimum is %s", o.Bound, o.Cost, optimum.FloatString(20))
	}
}

func TestEveryReportAndEveryLimitGivesAValidBound(t *testing.T) {
	request := requestFor(t, camel)
	reports := 0
	request.Report = func(o Outcome) {
		if reports++; o.Bound > camelOptimum || o.Cost < camelOptimum-1e-9 {
			t.Fatalf("a report has the bound %v and the cost %v", o.Bound, o.Cost)
		}
	}
	whole := solve(t, request, reform.Classic)
	if reports <= whole.Nodes {
		t.Errorf("%d reports for %d nodes leave out the rounds at the root", reports, whole.Nodes)
	}
	for _, share := range []int64{1000, 10, 2} {
		request.EffortLimit = whole.Effort / share
		if o := solve(t, request, reform.Classic); o.Ending != bnb.OutOfNodes || o.Bound > camelOptimum || o.Effort >= whole.Effort {
			t.Errorf("1/%d of the effort gives %+v", share, o)
		}
	}
}

func TestADesignFromElsewhereIsCheckedAndKept(t *testing.T) {
	request := requestFor(t, camel)
	request.LocalSolve = noLocalSolver
	request.NodeLimit = 1
	offers := [][]float64{camelPoint, {0, 99}}
	request.Elsewhere = func() (x []float64) {
		if len(offers) > 0 {
			x, offers = offers[0], offers[1:]
		}
		return x
	}
	o := solve(t, request, reform.Classic)
	if math.Abs(o.Cost-camelOptimum) > 1e-12 || request.Block.Miss(o.Best.X, request.Block.Graph.Eval(o.Best.X, nil)) > model.Tolerance {
		t.Errorf("the best point is %v, at %v", o.Best.X, o.Cost)
	}
}
