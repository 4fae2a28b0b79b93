package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// An LP's proof adds up its rows as if each were met with equality. But a feasible point lies on the curve, and so
// clears a curve's cut by a slack that depends on the argument alone. Adding these slacks back to the proof gives
// an inequality that is not linear, and that rules out more of the argument's range than the LP can. It is a nonlinear form of
// the range reduction by multipliers of Ryoo and Sahinidis (1996), and the search applies it to the LPs of OBBT.

// Slack is a weight times the distance between a relation's curve and a line that bounds it. The weight is positive.
type Slack struct {
	Relation int32
	Side     curve.Side
	Line     curve.Line
	Weight   float64
}

// Budget says of the value v of one auxiliary variable that Slope*v plus the slacks at v is at most Room.
// The auxiliary variable is the argument of each slack's relation, and each line bounds its curve at every point in question.
type Budget struct {
	Slacks      []Slack
	Slope, Room float64
}

const (
	// trimHalvings is how often the place where the budget is first met is bisected. The proof then interpolates.
	trimHalvings = 4
	// slackEffort is the effort of evaluating one slack, and slackProofEffort that of bounding it on a slice.
	slackEffort, slackProofEffort = 40, 200
)

// Trim cuts off the ends of a range for as far as they provably exceed the budget, and returns the rest, which may be empty.
// The guess is a value that is likely to meet the budget.
func (s *System) Trim(budget Budget, within interval.Interval, guess float64) (rest interval.Interval, effort int64) {
	if !within.Bounded() || math.IsNaN(guess) || !(math.Abs(budget.Room) < math.Inf(1)) {
		return within, 0
	}
	exceeds := func(v float64) bool {
		effort += slackEffort * int64(len(budget.Slacks))
		return s.spent(budget, v) > budget.Room
	}
	for _, fromBelow := range [...]bool{true, false} {
		end := within.Hi
		if fromBelow {
			end = within.Lo
		}
		if !exceeds(end) {
			continue
		}
		outer, inner := end, within.Clamp(guess)
		for range trimHalvings {
			if middle := outer/2 + inner/2; exceeds(middle) {
				outer = middle
			} else {
				inner = middle
			}
		}
		inner, effort = within.Clamp(inner), effort+slackProofEffort*int64(len(budget.Slacks))
		slice, beyond := interval.New(end, inner), interval.New(inner, within.Hi)
		if !fromBelow {
			slice, beyond = interval.New(inner, end), interval.New(within.Lo, inner)
		}
		if beyond.IsPoint() { // the slice has it
			beyond = interval.Empty
		}
		if within = s.affordable(budget, slice, outer).Hull(beyond); within.IsEmpty() {
			break
		}
	}
	return within, effort
}

// spent is the left side of the budget at a value, rounded anyhow.
func (s *System) spent(budget Budget, value float64) float64 {
	total := budget.Slope * value
	for i := range budget.Slacks {
		slack := &budget.Slacks[i]
		r := &s.Relations[slack.Relation]
		x := r.X.Scale.Lo*value + r.X.Offset.Lo
		total += slack.Weight * float64(slack.Side) * (r.Curve.At(x) - slack.Line.Slope*x - slack.Line.Intercept)
	}
	return total
}

// affordable encloses the values of the slice that meet the budget. It bounds each curve by a new line, which need hold only on the
// slice: a tangent at the given value, or a secant. A slack is at least the distance between its old line and its new one, and that is linear.
func (s *System) affordable(budget Budget, slice interval.Interval, value float64) interval.Interval {
	slope, room := interval.Point(budget.Slope), interval.Point(budget.Room)
	for i := range budget.Slacks {
		slack := &budget.Slacks[i]
		r := &s.Relations[slack.Relation]
		x := slice.Mul(r.X.Scale).Add(r.X.Offset)
		cut := Cut{Shape: Secant, Side: slack.Side, Point: r.X.Scale.Lo*value + r.X.Offset.Lo}
		if curve.TangentSide(r.Curve, x) == slack.Side {
			cut.Shape = Tangent
		}
		line, ok := cut.line(r.Curve, x)
		if !ok { // a slack is never negative, so it may be left out
			continue
		}
		weight := slack.Weight * float64(slack.Side)
		rise := interval.Point(line.Slope).Sub(interval.Point(slack.Line.Slope)).Scale(weight)
		lift := interval.Point(line.Intercept).Sub(interval.Point(slack.Line.Intercept)).Scale(weight)
		slope, room = slope.Add(rise.Mul(r.X.Scale)), room.Sub(lift).Sub(rise.Mul(r.X.Offset))
	}
	return slice.Factor(interval.AtMost(room.Hi), slope)
}
