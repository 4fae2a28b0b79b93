package relax

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// slackOf adds a curve of quantity 1 to the system, and returns its slack beside a tangent at the point or a secant.
func slackOf(s *System, f curve.Curve, x Term, within interval.Interval, cut Cut, weight float64) (Slack, bool) {
	s.Relations = append(s.Relations, Relation{Kind: Curved, Curve: f, X: x})
	line, ok := cut.line(f, x.Range(Box{{}, within}))
	return Slack{Relation: int32(len(s.Relations) - 1), Side: cut.Side, Line: line, Weight: weight}, ok
}

func TestTrimKeepsEveryValueThatMeetsTheBudget(t *testing.T) {
	curves := []curve.Curve{curve.Exp{}, curve.Log{}, curve.Softplus{}, curve.Abs{}, curve.Sin{}, curve.Power(2), curve.Power(3), curve.Power(0.6), curve.Power(-1)}
	trimmed := 0
	for seed := range uint64(5000) {
		random := rand.New(rand.NewPCG(seed, 3))
		lo := 2 * random.NormFloat64()
		within, s := interval.New(lo, lo+math.Pow(10, 1-3*random.Float64())), new(System)
		draw := func() float64 { return within.Clamp(within.Lo + within.Width()*(1.2*random.Float64()-0.1)) }
		budget := Budget{Slope: float64(random.IntN(3) - 1)}
		for range 1 + random.IntN(4) {
			x := Term{1, interval.Point(random.NormFloat64()), interval.Point(random.NormFloat64())}
			cut := Cut{Shape: []Shape{Secant, Tangent}[random.IntN(2)], Side: curve.Side(2*random.IntN(2) - 1), Point: x.At([]float64{0, draw()})}
			if slack, ok := slackOf(s, curves[random.IntN(len(curves))], x, within, cut, 10*random.Float64()); ok {
				budget.Slacks = append(budget.Slacks, slack)
			}
		}
		budget.Room = s.spent(budget, draw())
		rest, _ := s.Trim(budget, within, draw())
		if rest != within && len(budget.Slacks) > 0 {
			trimmed++
		}
		for range 50 {
			if v := draw(); s.spent(budget, v) < budget.Room-1e-9*(1+math.Abs(budget.Room)) && !rest.Contains(v) {
				t.Fatalf("seed %d: %v meets %+v, but only %v is left of %v", seed, v, budget, rest, within)
			}
		}
	}
	if trimmed < 1000 {
		t.Errorf("only %d ranges were trimmed", trimmed)
	}
}

func TestTrimSolvesForTheSlackOfATangent(t *testing.T) {
	within, s := interval.New(-10, 6), new(System)
	square, _ := slackOf(s, curve.Power(2), Term{Aux: 1, Scale: interval.One}, within, Cut{Shape: Tangent, Side: curve.Below, Point: 1}, 0.5)
	rest, _ := s.Trim(Budget{Slacks: []Slack{square}, Room: 2}, within, 1) // (v - 1)²/2 <= 2
	if rest.Lo > -1 || rest.Lo < -1.1 || rest.Hi < 3 || rest.Hi > 3.1 {
		t.Errorf("%v is left, where -1 to 3 meet the budget", rest)
	}
}
