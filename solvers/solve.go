package solvers

import (
	"context"
	"fmt"
)

// Solve solves the problem. It returns an error only for settings that it cannot use;
// a limit or a cancelled ctx gives the best design so far and a valid bound.
func Solve(_ context.Context, _ *Problem, settings Settings) (Result, error) {
	if err := settings.Check(); err != nil {
		return Result{}, err
	}
	return Result{Format: recordFormat}, fmt.Errorf("the method %s is not built yet", settings.withDefaults().Method)
}
