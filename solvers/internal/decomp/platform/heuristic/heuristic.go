// Package heuristic looks for good platforms by iterated local search (Lourenço, Martin and Stützle, 2003). It changes a
// good platform by splitting or merging designs (explore.go), descends from there by moving blocks between designs
// (descent.go), and has the result solved if it promises to be the best of its size.
//
// It sees the search only as a Host, and so cannot reach a bound.
package heuristic

import (
	"math"
	"math/rand/v2"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Host is what the search over platforms offers its heuristic.
type Host interface {
	// Estimate is about the least cost on a platform, with the parts' costs, and far cheaper than a local solve.
	// It may stop early once that is enough. Located says that it found values for the linking variables.
	Estimate(platform model.Platform, enough float64) (cost float64, located bool)
	// Block returns a block at the values of the last estimate, which must have located them.
	Block(b int) Block
	// Solve looks for the best design on the platform of the last estimate, and offers it to the search.
	Solve(platform model.Platform)
	// Distance says how unlike the designs of a part are that two of its users would like best.
	Distance(a, b space.Assignment) float64
	// Negligible is a change in one block's cost that does not count.
	Negligible() float64
	// Incumbent is a level's best design and its cost; nil and +Inf for none.
	Incumbent(level int) (model.Design, float64)
	// OpenLevels says of each level whether its gap is open.
	OpenLevels() []bool
	// SharingCosts reports whether a level's incumbent is dearer, by more than the gap, than the blocks' own optima.
	SharingCosts(level int) bool
	// Report lets the search tell of its progress.
	Report()
}

// Block is one block with a copy of some values of its linking variables.
type Block struct {
	Part     func(space.Assignment) []float64 // the values of a part's variables, which the caller may overwrite
	Estimate func() float64                   // about the least that the block costs at the values
	Effort   int                              // of one call of Estimate, which the caller spends
}

// Explorer is the state of the local search.
type Explorer struct {
	host      Host
	run       *work.Run
	platforms *space.Platforms
	parts     []model.Part
	tolerance bnb.Tolerance
	random    *rand.Rand

	elites  map[int]*elite  // by the number of part designs
	tried   map[string]bool // the platforms that were solved
	growing int             // the size to which it adds a design next; 0 once that has stopped paying
	turn    int             // the level that it worked for last
}

// elite is the best platform known with some number of part designs.
type elite struct {
	platform model.Platform
	cost     float64
}

var inf = math.Inf(1)

// New returns an explorer that knows no platform yet. Its random choices are the same in every search.
func New(run *work.Run, platforms *space.Platforms, tolerance bnb.Tolerance, host Host) *Explorer {
	return &Explorer{
		host: host, run: run, platforms: platforms, parts: platforms.Problem.Parts, tolerance: tolerance,
		random: rand.New(rand.NewPCG(1, 2)), elites: map[int]*elite{}, tried: map[string]bool{},
	}
}

// Remember tells the explorer of a feasible design's platform and cost, whoever found it.
func (e *Explorer) Remember(platform model.Platform, cost float64) {
	if old := e.elites[space.Designs(platform)]; old == nil || cost < old.cost {
		e.elites[space.Designs(platform)] = &elite{platform, cost}
	}
}

// Growing reports whether the explorer is still adding one design after another, which gains most.
func (e *Explorer) Growing() bool { return e.growing > 0 }

// estimate is Host.Estimate's cost.
func (e *Explorer) estimate(platform model.Platform, enough float64) float64 {
	cost, _ := e.host.Estimate(platform, enough)
	return cost
}
