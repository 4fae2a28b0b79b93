package model_test

import (
	"math"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// parsed returns the problem of one block with the variables x and y.
func parsed(t *testing.T, objective, constraint, domain string) *model.Problem {
	t.Helper()
	if constraint != "" {
		constraint = "constraints.c = '" + constraint + "'\n"
	}
	problem, _, err := problemfile.Read("p.toml", []byte("blocks = [{ model = 'm' }]\n[models.m]\nminimize = '"+objective+"'\n"+constraint+
		"variables.x = "+domain+"\nvariables.y = "+domain+"\ndefine.shown = '"+objective+"'"))
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestAPointIsWhatEnclosuresShow(t *testing.T) {
	const unit, tenths, wide = "[0, 1]", "{ bounds = [0, 1], step = 0.1 }", "{ bounds = [0, 1e18], integer = true }"
	none := math.NaN()
	for _, c := range []struct {
		objective, constraint, domain string
		x, y, value                   float64 // the value is that of Evaluate
		kept                          bool    // by a search
		verdict                       model.Verdict
	}{
		{"(sqrt(1 + x) - 1)/x", "", unit, 1, 0, math.Sqrt2 - 1, true, model.Feasible},
		{"(sqrt(1 + x) - 1)/x", "", unit, 1e-20, 0, 0.5, false, model.Feasible},
		{"(sqrt(1 + x) - 1)/x", "", unit, 0, 0, none, false, model.Infeasible},
		{"(1 - cos(x))/x^2", "", unit, 1e-140, 0, 0.5, false, model.Feasible},
		{"(1 + 1/x)^x", "", "[0, inf]", 1e17, 0, math.E, false, model.Feasible},
		{"(x^50 + y^50)^(1/50)", "", unit, 1e-8, 1e-8, none, false, model.Undecided},
		{"x*1e8*0.1 - 1e7 + y", "", unit, 1 - 0x1p-50, 1e-8, 1e-8 + 1e8*0x1p-55/5 - 1e7*0x1p-50, true, model.Undecided},
		{"x + 1e16 - 1e16", "", unit, 0.75, 0, 0.75, true, model.Feasible},
		{"x", "(1 - cos(x))/x^2 <= 0.25", unit, 1e-9, 0, none, false, model.Infeasible},
		{"x", "if(x*x > (x + 1)*(x - 1), 1, 5) <= 2", wide, 1e8, 0, 1e8, false, model.Feasible},
		{"sqrt(cos(x) - 1)", "", unit, 1e-9, 0, none, false, model.Infeasible},
		{"floor(log10(x))", "", wide, 1000, 0, 3, true, model.Feasible},
		{"floor(log10(x))", "", "[0, inf]", 1e15 - 1, 0, 14, true, model.Feasible},
		{"floor(x^(1/3))", "", wide, 8, 0, 2, true, model.Feasible},
		{"floor(10*x)", "", tenths, 0.3, 0, 3, true, model.Feasible},
		{"floor(10*x)", "", unit, 0.3, 0, 3, false, model.Feasible},
		{"if(x + y <= 1, 1, 5)", "", tenths, 0.1, 0.9, 1, true, model.Feasible},
		{"if(x + y <= 0.3, 1, 5)", "", tenths, 0.1, 0.2, 5, true, model.Undecided},
		{"x", "x + y == 0.3", tenths, 0.1, 0.2, 0.1, true, model.Feasible},
		{"x", "x + y == 0.3", tenths, 0.1, 0.1, none, false, model.Infeasible},
		{"x", "", tenths, 0.15, 0, none, false, model.Infeasible},
		{"exp(x)/exp(y)", "", wide, 800, 800, none, false, model.Undecided},
	} {
		problem, x := parsed(t, c.objective, c.constraint, c.domain), []float64{c.x, c.y}
		near := func(got float64) bool { return math.Abs(got-c.value) <= 1e-12*c.value }
		block := problem.Blocks[0]
		if value, err := problem.Evaluate(model.Design{x}); (err != nil) != math.IsNaN(c.value) || err == nil && (!near(value) || !near(block.NamedValues(x)[0])) {
			t.Errorf("%+v: Evaluate gives %v, %v", c, value, err)
		}
		priced := model.Alone(block, 1)
		if point, kept := priced.PointAt(x, block.Graph.Eval(x, nil), model.Tolerance); kept != c.kept || kept && !near(priced.Cost(point)) {
			t.Errorf("%+v: PointAt gives %v, %v", c, point, kept)
		}
		decision := priced.Decide(x, model.Tolerance)
		if decision.Verdict != c.verdict || c.verdict == model.Feasible && !(near(decision.Cost.Lo) && near(decision.Cost.Hi) && near(decision.Point.Values[0])) {
			t.Errorf("%+v: Decide gives %+v", c, decision)
		}
	}
}

func TestDecideKeepsToRangesAndPrices(t *testing.T) {
	block := parsed(t, "x*y", "", "[0, 9]").Blocks[0]
	priced := model.Priced{Block: block, Outputs: []model.Output{{Expr: block.Objective, Log: true}}, Prices: []float64{-2}, Ranges: []interval.Interval{interval.New(1, 6)}}
	if within, beyond := priced.Decide([]float64{2, 3}, model.Tolerance), priced.Decide([]float64{2, 4}, model.Tolerance); !within.Cost.Contains(-2*math.Log(6)) ||
		within.Cost.Width() > 1e-12 || beyond.Verdict != model.Infeasible {
		t.Errorf("within the range it gives %+v, and beyond it %+v", within, beyond)
	}
}

func TestSumsOverBlocksAreEstablishedToo(t *testing.T) {
	large, small := parsed(t, "1e17*x", "", "[-1, 1]").Blocks[0], parsed(t, "x", "", "[-1, 1]").Blocks[0]
	problem, design := &model.Problem{Blocks: []*model.Block{large, small, large}}, model.Design{{1, 0}, {0.5, 0}, {-1, 0}}
	if objective, err := problem.Evaluate(design); objective != 0.5 || err != nil {
		t.Errorf("1e17 + 0.5 - 1e17 gives %v, %v", objective, err)
	}
	terms := []model.Term{{Block: 0, Expr: large.Objective}, {Block: 1, Expr: small.Objective}, {Block: 2, Expr: large.Objective}}
	problem.Couplings = []model.Coupling{{Name: "balance", Left: model.Side{Terms: terms}, Equal: true}}
	if _, err := problem.Evaluate(design); err == nil || !strings.Contains(err.Error(), "coupling balance is violated by 0.5") {
		t.Errorf("1e17 + 0.5 - 1e17 == 0 gives %v", err)
	}
}

func TestAValueThatOnlyTheToleranceDefinesIsPassedOver(t *testing.T) {
	for _, problem := range []*model.Problem{parsed(t, "0/x", "x <= 3*y", "[0, 3]"), parsed(t, "log(x)*0", "x == y", "[0, 3]")} {
		if cost := problem.Judge(model.Design{{1e-12, 0}}); !math.IsInf(cost, 1) || problem.Judge(model.Design{{1, 1}}) != 0 {
			t.Errorf("behind a closed valve the cost is %v", cost)
		}
	}
}
