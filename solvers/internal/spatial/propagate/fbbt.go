package propagate

import (
	"sync"

	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Feasibility-based bound tightening (FBBT; Belotti and others, "Branching and bounds tightening techniques for non-convex MINLP", 2009).
// Each relation and each linear form is solved for each of its variables in interval arithmetic, and so is "cost ≤ cutoff".
// That may creep towards its limit for ever, so it gets a fixed number of sweeps. relax.Propagator does the arithmetic.

const (
	// fullSweeps are for a root, and for a run that revises only what has changed. shortSweeps are for the rest.
	fullSweeps  = 12
	shortSweeps = 4
)

// FBBT tightens the box by interval arithmetic, and raises the bound to the least cost over it.
func FBBT(host Host, n *node.Node) {
	run := node.FBBT{Cutoff: assumeCeiling(host, n), Sweeps: fullSweeps, FromChanges: n.Depth() > 0 && n.Scaled(), Step: "FBBT"}
	if n.Depth() > 0 && !n.Scaled() {
		run.Sweeps = shortSweeps
	}
	if host.Meter().Spend(sweep(host, n, run)); !n.Empty() {
		n.KeepScale()
		n.RaiseToBox(run.Step)
	}
}

// SingleDesign is FBBT for a box that holds one design, and leaves its cost as closely enclosed as the numbers allow.
func SingleDesign(host Host, n *node.Node) {
	run := node.FBBT{Cutoff: host.AssumeCutoff(), Sweeps: fullSweeps, Step: "FBBT of a single design"}
	if sweep(host, n, run); !n.Empty() {
		n.RaiseToBox(run.Step)
	}
}

// sweeper is a relax.Propagator that stops when its meter's run does.
type sweeper struct {
	relax.Propagator
	meter *effort.Meter
}

var sweepers = sync.Pool{New: func() any {
	s := new(sweeper)
	s.Stop = func() bool { return s.meter.Stopped() }
	return s
}}

// sweep makes the run, and returns its effort.
func sweep(host Host, n *node.Node, run node.FBBT) int64 {
	s := sweepers.Get().(*sweeper)
	defer sweepers.Put(s)
	s.meter, s.Effort = host.Meter(), 0
	n.TightenByFBBT(&s.Propagator, run)
	s.meter = nil
	return s.Effort
}
