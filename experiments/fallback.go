package experiments

import (
	"github.com/quasisep/quasisep/experiments/internal/execute"
	"github.com/quasisep/quasisep/solvers"
)

// A program may use a Runner without calling ServeIfWorker. Its copies would then run its main again, so they are marked
// to take up their work here, before main begins. A program that does call ServeIfWorker never marks a copy so.
func init() { execute.PlayRoleBeforeMain(solvers.Solve) }
