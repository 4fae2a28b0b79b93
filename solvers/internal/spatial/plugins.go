package spatial

import (
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/heuristic"
	"github.com/quasisep/quasisep/solvers/internal/spatial/propagate"
)

// plugins lists who plays each role at a node, in the order in which the node meets them. The node loop (reduce.go) knows only the roles.
type plugins struct {
	beforeLP   []propagate.Propagator
	cuts       []cuts.Family
	heuristics []heuristic.Heuristic  // each search forks its own from these
	afterLP    []propagate.Propagator // these read the LP's multipliers
	thorough   []propagate.Propagator // these cost many LPs, so they run mostly at a root, which is bounded again after them
	lookahead  []propagate.Propagator // these come last, and the node is bounded again if they tighten it
	rules      []branching.Rule
	// decidesPoints lets the block's own expressions, and not only its relaxation, judge a node. See stuck.go.
	decidesPoints bool
}

// defaultPlugins are those of a block's search.
var defaultPlugins = plugins{
	beforeLP: []propagate.Propagator{
		propagate.FBBT,
		propagate.Catalogues,
		propagate.Growth,
	},
	cuts: []cuts.Family{
		cuts.SecantAndMcCormick,
		cuts.Tangents,
		cuts.Polylines,
		cuts.Catalogues,
		cuts.Joint,
		cuts.RLT,
		cuts.OddCycles,
		cuts.Semidefinite,
		cuts.Polar,
		cuts.ImpliedBounds,
	},
	heuristics: []heuristic.Heuristic{
		&heuristic.SubNLP{},
		&heuristic.LocalSearch{},
		&heuristic.Diving{},
		&heuristic.RINS{},
		&heuristic.GINS{},
		&heuristic.Multistart{},
	},
	afterLP: []propagate.Propagator{
		propagate.ReducedCosts,
	},
	thorough: []propagate.Propagator{
		propagate.OBBT,
	},
	lookahead: []propagate.Propagator{
		propagate.StrongBranching,
	},
	rules: []branching.Rule{
		branching.Enumerate,
		branching.Tie,
		branching.UnboundedRange,
		branching.LargestViolation,
		branching.FewestValues,
	},
	decidesPoints: true,
}

// subSearchPlugins are those of a heuristic's sub-search, which goes without the steps that only a long search repays.
// A dive brings its own branching rule.
var subSearchPlugins = plugins{
	beforeLP:   []propagate.Propagator{propagate.FBBT, propagate.Catalogues},
	cuts:       []cuts.Family{cuts.SecantAndMcCormick, cuts.Tangents, cuts.Polylines, cuts.Catalogues},
	heuristics: []heuristic.Heuristic{&heuristic.SubNLP{}},
	afterLP:    []propagate.Propagator{propagate.ReducedCosts},
	rules:      []branching.Rule{branching.LargestViolation},
}
