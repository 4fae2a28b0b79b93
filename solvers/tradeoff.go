package solvers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// TradeOff is the best objective for each limit on a second quantity. Each point is a solve with that limit as a
// coupling (the ε-constraint method), so the points in a dent, which no weighted sum of the two would reach, are found too.
type TradeOff struct {
	Against string `json:"against"`
	// The limits rise, from just above the least quantity that was found to that of the best design without a limit.
	// A problem without a design has one point, with no limit.
	Points []TradeOffPoint `json:"points"`
}

// TradeOffPoint is the record of the problem with the quantity held to a limit.
type TradeOffPoint struct {
	Limit    *float64 `json:"limit"`
	Quantity *float64 `json:"quantity"` // at the design
	Result
}

// Proved reports whether every point is a proved answer.
func (t TradeOff) Proved() bool {
	return !slices.ContainsFunc(t.Points, func(p TradeOffPoint) bool { return !p.Status.Proved() })
}

const (
	// MostTradeOffPoints limits the points of a trade-off.
	MostTradeOffPoints = 1000
	// inset is the share of the quantity's span by which the first limit lies above the least. At the least itself a single design may be left.
	inset = 1e-3
)

// SolveTradeOff finds that many points for a problem that was read with Input.Against. The time limit covers them all.
func SolveTradeOff(ctx context.Context, problem *Problem, settings Settings, points int) (TradeOff, error) {
	problem, settings, err := prepared(problem, settings)
	switch {
	case err != nil:
		return TradeOff{}, err
	case problem.against == nil:
		return TradeOff{}, errors.New("a trade-off needs a problem that was read with Input.Against")
	case points < 2 || points > MostTradeOffPoints:
		return TradeOff{}, fmt.Errorf("a trade-off has from 2 to %d points, not %d", MostTradeOffPoints, points)
	}
	start, quantity, solves := time.Now(), problem.against.Left, points+2
	solve := func(of *model.Problem, from []Block) (TradeOffPoint, error) {
		own := settings
		if own.From, own.Witness, own.Interim = from, nil, nil; settings.TimeLimit > 0 {
			own.TimeLimit = max(time.Nanosecond, (settings.TimeLimit-time.Since(start))/time.Duration(solves))
		}
		solves--
		result, err := Solve(ctx, problem.with(of), own)
		point := TradeOffPoint{Result: result}
		if point.Start = nil; result.Objective != nil {
			design, _ := problem.designOf(result.Blocks) // it is the solver's own
			point.Quantity = finite(problem.model.ValueOf(quantity, design))
		}
		return point, err
	}
	tradeOff := TradeOff{Against: problem.against.Name}
	best, err := solve(problem.model, settings.From)
	if err != nil || best.Quantity == nil {
		tradeOff.Points = []TradeOffPoint{best}
		return tradeOff, err
	}
	least, err := solve(problem.model.Minimizing(quantity), best.Blocks)
	if err != nil {
		return TradeOff{}, err
	}
	if best.Status == Unbounded || least.Status == Unbounded {
		return TradeOff{}, fmt.Errorf("%s: the objective or %s improves without end, so the trade-off has no ends; give the variables bounds", problem.name, tradeOff.Against)
	}
	if least.Quantity == nil {
		least = best
	}
	from := least.Blocks
	for _, limit := range limitsBetween(*least.Quantity, *best.Quantity, points) {
		if limit >= *best.Quantity {
			from = best.Blocks
		}
		point, err := solve(problem.model.Limited(tradeOff.Against, quantity, limit), from)
		if err != nil {
			return TradeOff{}, err
		}
		point.Limit, from = &limit, point.Blocks
		tradeOff.Points = append(tradeOff.Points, point)
	}
	return tradeOff, nil
}

// limitsBetween spaces the limits evenly, and rounds them up to digits that a reader can take in. Where the best design has the least quantity too, there is one.
func limitsBetween(least, most float64, count int) []float64 {
	span := most - least
	if span <= model.Tolerance*math.Abs(most) {
		return []float64{most}
	}
	unit := math.Pow(10, math.Floor(math.Log10(inset*span)))
	limits := make([]float64, count)
	for i := range limits {
		limit := least + span*(inset+(1-inset)*float64(i)/float64(count-1))
		limits[i] = numfmt.Round(math.Ceil(limit/unit)*unit, 15)
	}
	limits[count-1] = max(limits[count-1], most)
	return slices.Compact(limits)
}
