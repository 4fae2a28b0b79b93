package solvers

import (
	"context"
	"errors"
)

// solveWithParts is Solve for a problem that leaves its platform open.
func solveWithParts(context.Context, *Problem, Settings) (Result, error) {
	return Result{}, errors.New("this build cannot choose a platform")
}
