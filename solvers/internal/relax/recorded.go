package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// PropagateAloud is Propagate for a compiler that records its proof. It reports each change as Propagator.Tightened does.
func (b *Builder) PropagateAloud(tightened func(aux int32, old, now interval.Interval, cause Cause)) {
	b.linkReaders()
	propagator := Propagator{Stop: b.stopped, Tightened: tightened}
	b.infeasible = b.infeasible || !propagator.Run(b.System, b.Box, nil, math.Inf(1), buildSweeps)
	b.Effort += propagator.Effort
}
