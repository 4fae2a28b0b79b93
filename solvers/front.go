package solvers

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/driver"
)

// Front is the best objective for each number of part designs.
type Front struct {
	// Points start at one design for each part, and go up by one. They end at the most
	// designs that are allowed, or once more designs are proved to gain less than the gap.
	Points []FrontPoint `json:"points"`
}

// FrontPoint is the best design among the platforms with at most some number of part designs, over all parts.
// Its objective and its bounds leave the parts' costs out. The points come from one search,
// so the work counters and the seconds of each are those of the whole front.
type FrontPoint struct {
	Designs int `json:"designs"`
	Result
}

// Proved reports whether every point is a proved answer.
func (f Front) Proved() bool {
	return !slices.ContainsFunc(f.Points, func(p FrontPoint) bool { return !p.Status.Proved() })
}

// SolveFront finds the front of a problem with parts, up to mostDesigns if that is positive. The limits cover the
// whole front, and leave each point the best design so far and a valid bound. Progress hears of the widest gap.
func SolveFront(ctx context.Context, problem *Problem, settings Settings, mostDesigns int) (Front, error) {
	problem, settings, err := prepared(problem, settings)
	if err != nil {
		return Front{}, err
	}
	switch parts := len(problem.model.Parts); {
	case parts == 0:
		return Front{}, fmt.Errorf("%s: a front needs a problem with [parts], and this one has none; or give a second quantity to trade off against", problem.name)
	case settings.Method != Decomposed:
		return Front{}, fmt.Errorf("the method %s cannot find a front; use %s", settings.Method, Decomposed)
	case mostDesigns < 0 || mostDesigns > 0 && mostDesigns < parts:
		return Front{}, fmt.Errorf("%s: each part needs a design, so the front starts at %d designs and cannot end at %d", problem.name, parts, mostDesigns)
	}
	start, free, config := time.Now(), problem.withoutPartCosts(), settings.config(problem)
	points := driver.Front(ctx, free.model, config, mostDesigns)
	var front Front
	var design judged
	for i, answer := range points {
		point := FrontPoint{Designs: len(free.model.Parts) + i}
		repeats := i > 0 && answer.Cost == points[i-1].Cost // as most points do of a long front that was cut short
		if !repeats {
			design = free.judge(answer.Design)
		}
		if repeats && answer.Bound == points[i-1].Bound {
			point.Result = front.Points[i-1].Result
		} else {
			point.Result = free.recordJudged(config, answer, design)
		}
		front.Points = append(front.Points, point)
	}
	seconds := time.Since(start).Seconds()
	for i := range front.Points {
		front.Points[i].Seconds = seconds
	}
	return front, nil
}

func (p *Problem) withoutPartCosts() *Problem {
	free := *p.model
	free.Parts = slices.Clone(free.Parts)
	for k := range free.Parts {
		free.Parts[k].Cost = 0
	}
	return p.with(&free)
}
