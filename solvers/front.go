package solvers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/decomp/platform"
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
	if err := settings.Check(); err != nil {
		return Front{}, err
	}
	if problem == nil || problem.model == nil {
		return Front{}, errors.New("no problem given: get one from Load or Parse")
	}
	settings = settings.withDefaults()
	switch parts := len(problem.model.Parts); {
	case parts == 0:
		return Front{}, fmt.Errorf("%s: a front needs a problem with [parts], and this one has none", problem.name)
	case settings.Method != Decomposed:
		return Front{}, fmt.Errorf("the method %s cannot find a front; use %s", settings.Method, Decomposed)
	case mostDesigns < 0 || mostDesigns > 0 && mostDesigns < parts:
		return Front{}, fmt.Errorf("%s: each part needs a design, so the front starts at %d designs and cannot end at %d", problem.name, parts, mostDesigns)
	}
	start := time.Now()
	ctx, cancel := withTimeLimit(ctx, settings.TimeLimit)
	defer cancel()
	free, listener := problem.withoutPartCosts(), settings.Progress
	settings.Progress = nil // a monitor follows one gap that only narrows
	j := newJob(ctx, free, settings, start)
	request := j.platformRequest()
	request.Front, request.MostDesigns = true, mostDesigns
	if listener != nil {
		request.Report = func(o platform.Outcome) { listener(j.widestGap(o, start)) }
	}
	points := j.searchPlatforms(request)
	var front Front
	for i, found := range points {
		point := FrontPoint{Designs: len(free.model.Parts) + i}
		if i > 0 && found.cost == points[i-1].cost && found.bound == points[i-1].bound {
			point.Result = front.Points[i-1].Result // a long front that was cut short is mostly such repeats
		} else {
			point.Result = j.recordWithPlatform(ctx, free, found)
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
	return &Problem{name: p.name, model: &free}
}

// widestGap is the progress of the point that is furthest from its proof.
func (j *job) widestGap(outcome platform.Outcome, start time.Time) Progress {
	widest := outcome.Points[0]
	for _, point := range outcome.Points {
		if math.IsInf(widest.Bound, 1) || point.Cost-point.Bound > widest.Cost-widest.Bound {
			widest = point
		}
	}
	sense := j.problem.Sense()
	return Progress{
		Elapsed: time.Since(start), Objective: finite(sense * widest.Cost), Bound: finite(sense * widest.Bound),
		Nodes: int64(outcome.Nodes), LPSolves: j.run.LPSolves.Load(),
	}
}
