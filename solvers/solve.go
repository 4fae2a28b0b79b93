package solvers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/certify"
	"github.com/quasisep/quasisep/solvers/internal/driver"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Solve solves the problem. It returns an error only for settings that it cannot use;
// a limit or a cancelled ctx gives the best design so far and a valid bound.
func Solve(ctx context.Context, problem *Problem, settings Settings) (Result, error) {
	problem, settings, err := prepared(problem, settings)
	if err != nil {
		return Result{}, err
	}
	if obstacle := problem.uncertifiable(settings); settings.Certify && obstacle != "" {
		settings.Certify = false
		result, err := Solve(ctx, problem, settings)
		result.Uncertified = obstacle
		return result, err
	}
	var from model.Design
	if settings.From != nil {
		if from, err = problem.designOf(settings.From); err != nil {
			return Result{}, fmt.Errorf("the design to begin with: %w", err)
		}
	}
	result, err := solveByMethod(ctx, problem, settings, from)
	if err == nil {
		problem.keepStart(&result, from)
	}
	return result, err
}

func solveByMethod(ctx context.Context, problem *Problem, settings Settings, from model.Design) (_ Result, err error) {
	switch hasParts := len(problem.model.Parts) > 0; {
	case hasParts && (settings.Method == AllInOne || settings.Method == External):
		return solveWithBinaries(ctx, problem, settings)
	case hasParts && settings.Method != Decomposed:
		return Result{}, fmt.Errorf("%s: the method %s needs a fixed platform, and this problem has [parts]; use %s, %s or %s, or fix the platform in [shared]",
			problem.name, settings.Method, Decomposed, AllInOne, External)
	case settings.Method == External:
		return solveExternal(ctx, problem, settings)
	}
	start, config := time.Now(), settings.config(problem)
	if config.From = from; settings.Interim != nil {
		progress, interim := config.Progress, problem.interim(settings.Interim, config)
		config.TellDesigns, config.Progress = true, func(now driver.Progress) {
			if interim(now); progress != nil {
				progress(now)
			}
		}
	}
	if settings.Witness != nil {
		if config.Witness, err = problem.designOf(settings.Witness); err != nil {
			return Result{}, fmt.Errorf("the witness is no feasible design: %w", err)
		}
	}
	plan := &certify.Plan{}
	if settings.Certify {
		config.Recorder = plan
	}
	ctx, stepFailure := settings.installStep(ctx, &config.Subgradient)
	answer, err := driver.Solve(ctx, problem.model, config)
	if err = cmp.Or(stepFailure(), err); err != nil {
		return Result{}, err
	}
	result := problem.record(config, answer)
	result.Seconds = time.Since(start).Seconds()
	if settings.Certify {
		problem.certify(ctx, config, answer, plan, &result)
	}
	return result, nil
}

// prepared checks a caller's arguments. It returns the settings with their defaults, and the problem at their tolerance.
func prepared(problem *Problem, settings Settings) (*Problem, Settings, error) {
	if err := settings.Check(); err != nil {
		return nil, settings, err
	}
	if problem == nil || problem.model == nil {
		return nil, settings, errors.New("no problem given: get one from Load or Parse")
	}
	return problem.WithTolerance(settings.Tolerance), settings.withDefaults(), nil
}
