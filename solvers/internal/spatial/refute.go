package spatial

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/propagate"
)

// certifiablePlugins are those whose steps a certificate can state. A propagator or a separator joins them
// once package certify/transcript can write its steps. Any branching rule will do.
var certifiablePlugins = plugins{
	beforeLP:  []propagate.Propagator{propagate.FBBT},
	cuts:      []cuts.Family{cuts.SecantAndMcCormick, cuts.Tangents, cuts.Joint, cuts.RLT},
	afterLP:   []propagate.Propagator{propagate.ReducedCosts},
	thorough:  []propagate.Propagator{propagate.LinearOBBT},
	lookahead: []propagate.Propagator{propagate.StrongBranching},
	rules:     []branching.Rule{branching.UnboundedRange, branching.LargestViolation, branching.FewestValues},
}

// Refutation asks for a proof that no point of a system costs less than a target.
type Refutation struct {
	System *relax.System // as reform.Stated takes it
	Names  []string      // of its columns
	Prices []float64     // of its outputs, which make the cost
	Target float64
	// Hint has the columns' values where the cost is expected to be least, and HintCost the cost there, or +Inf.
	// They only guide the search.
	Hint        []float64
	HintCost    float64
	EffortLimit int64
	Recorder    proof.Recorder
}

// Refute searches with a fixed cutoff, without heuristics, and by certifiable steps alone.
// It has succeeded if the outcome's bound reaches the target.
func Refute(r *work.Run, refutation Refutation) Outcome {
	stated, block := reform.Stated(refutation.System, refutation.Names)
	s := New(block, slices.Repeat([]model.Output{{Expr: block.Objective}}, len(refutation.Prices)), reform.Auto)
	s.plugins = &certifiablePlugins
	s.cases, s.compiled = s.detect([]*reform.Case{stated}), true
	t := s.newSearch(r, Request{
		Priced: model.Priced{Block: block, Outputs: s.outputs, Prices: refutation.Prices, Ranges: slices.Repeat([]interval.Interval{interval.Entire}, len(s.outputs))},
		Enough: refutation.Target, EffortLimit: refutation.EffortLimit, Recorder: refutation.Recorder,
	}, s.plugins)
	defer t.release()
	t.best, t.cost = model.Point{X: refutation.Hint}, max(refutation.HintCost, refutation.Target)
	return t.solve()
}
