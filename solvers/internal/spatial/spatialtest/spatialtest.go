// Package spatialtest lets a test run one plug-in of the spatial search on one node, without the search.
package spatialtest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Fixture is a node with its LP. It is the host of a propagator and the Search of a separator.
// Its Log audits every change against the feasible points that it was given.
type Fixture struct {
	Node       *node.Node
	Relaxation nodelp.Relaxation
	Basis      *nodelp.Basis
	Cutoff     node.Cutoff
	Incumbent  model.Point
	Cost       float64 // of the incumbent
	History    branching.History
	Log        *Log

	meter   effort.Meter
	account effort.Account
	table   branching.Table
}

// New returns the root of a block that is minimised, with no cutoff and its LP not yet solved.
// The test fails at its end if a step has lost one of the feasible points, unless that costs more than an assumed cutoff.
func New(t testing.TB, block *model.Block, style reform.Style, feasible ...[]float64) *Fixture {
	t.Helper()
	problem := model.Alone(block, 1)
	log, recorder := NewLog(feasible...)
	t.Cleanup(func() {
		if alarm := log.Alarm(); alarm != "" {
			t.Errorf("a feasible point is lost by %s", alarm)
		}
	})
	cases := reform.Cases(block, problem.Outputs, style, 1, relaxtest.Never)
	roots := node.Roots(&problem, cases, proof.Enter(recorder, node.Problem{Priced: &problem}, "a test"))
	if len(roots) != 1 || roots[0] == nil {
		t.Fatal("the block is infeasible")
	}
	inf := math.Inf(1)
	f := &Fixture{Node: roots[0], Cutoff: node.NewCutoff(inf), Cost: inf, Log: log, table: branching.NewTable(len(roots[0].Auxiliaries))}
	f.meter.Run = work.New(t.Context(), 1)
	f.Relaxation.Begin(&f.meter, &f.Incumbent)
	f.Node.KeepScale()
	return f
}

// Solve loads the node's LP and solves it. It reports whether the node is still below the cutoff.
func (f *Fixture) Solve() bool {
	f.Relaxation.Load(f.Node, f.Basis)
	return f.SolveAgain()
}

// SolveAgain is Solve for an LP that has been given cuts.
func (f *Fixture) SolveAgain() bool {
	f.Relaxation.Solve(f.Cutoff.Value())
	f.Relaxation.Measure()
	return f.Node.Bound() < f.Cutoff.Value()
}

// Descend splits a solved node at a random place, and goes on to a random child. It reports false if there is none.
func (f *Fixture) Descend(random *rand.Rand) bool {
	if len(f.Node.Columns) == 0 {
		return false
	}
	aux := f.Node.Columns[random.IntN(len(f.Node.Columns))]
	return f.DescendAt(aux, bnb.Divide(f.Node.Range(aux), math.NaN()), random.IntN(2))
}

// DescendAt splits a solved node, and goes on to the lower child for side 0 and the upper for 1. It reports false if that has no point.
func (f *Fixture) DescendAt(aux int32, point float64, side int) bool {
	f.Basis = f.Relaxation.Leave()
	f.Node = f.Node.Split(aux, point, proof.Reason{Rule: proof.Branch, Step: "split"})[side]
	const sweeps = 4
	return f.Node != nil && f.Node.TightenByFBBT(new(relax.Propagator), node.FBBT{Cutoff: math.Inf(1), Sweeps: sweeps, Step: "descending"})
}

// Aux is the auxiliary variable that stands for one of the block's variables, or for its logarithm.
func (f *Fixture) Aux(variable int) int32 {
	term, _, _ := f.Node.Variable(variable)
	return term.Aux
}

// View is the node with its LP's point.
func (f *Fixture) View() nodelp.View { return f.Relaxation.View() }

// AssumeCutoff implements propagate.Host.
func (f *Fixture) AssumeCutoff() float64 { return f.Cutoff.Assume(f.Node) }

// Gap implements propagate.Host and cuts.Search.
func (f *Fixture) Gap() float64 { return f.Cutoff.Gap(f.Node.View()) }

// SplitGain implements cuts.Search.
func (f *Fixture) SplitGain() float64 { return f.PseudoCosts().AverageGain() }

// IncumbentCost implements propagate.Host.
func (f *Fixture) IncumbentCost() float64 { return f.Cost }

// LP implements propagate.Host.
func (f *Fixture) LP() nodelp.Probe { return f.Relaxation.Probe() }

// PseudoCosts implements propagate.Host.
func (f *Fixture) PseudoCosts() branching.PseudoCosts { return f.History.In(&f.table) }

// Meter implements propagate.Host.
func (f *Fixture) Meter() *effort.Meter { return &f.meter }

// Account implements propagate.Host.
func (f *Fixture) Account() *effort.Account { return &f.account }
