package solvers

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/driver"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// The driver's names for the settings that are words.
var (
	methods = map[Method]driver.Method{Decomposed: driver.Decomposed, Paper: driver.Published, AllInOne: driver.AllInOne, Local: driver.Local}
	styles  = map[string]reform.Style{"auto": reform.Auto, "logarithmic": reform.Logarithmic, "classic": reform.Classic}
	starts  = map[string]driver.Start{"random": driver.RandomStart, "separate": driver.SeparateStart, "dual": driver.DualStart}
	rules   = map[string]lagrange.Rule{"randomized": lagrange.Randomized, "incremental": lagrange.Incremental, "full": lagrange.Full}
)

// config translates settings that are checked and have their defaults. It leaves out the witness and the step rule.
func (s Settings) config(problem *Problem) driver.Config {
	config := driver.Config{
		Method: methods[s.Method], TimeLimit: s.TimeLimit, NodeLimit: s.NodeLimit, Memory: s.MemoryLimit << 20,
		Threads: cmp.Or(s.Threads, runtime.GOMAXPROCS(0)), Seed: uint64(s.Seed),
		Style: styles[s.Relaxation], Race: s.Search == "both", LogPrices: s.Prices == "logarithmic", FromZero: s.Multipliers == "zero",
		Subgradient: s.published(),
		Start:       starts[s.Start], Starts: s.Starts,
	}
	config.OwnScale, config.WholeMemory = s.GapScale == "objective", s.MemoryScope == "solve" && slices.Contains(searching, s.Method)
	config.Tolerance.Relative, config.Tolerance.Absolute = s.Gaps()
	if sense := problem.model.Sense(); s.Progress != nil {
		config.Progress = func(p driver.Progress) {
			s.Progress(Progress{Elapsed: p.Elapsed, Objective: finite(sense * p.Cost), Bound: finite(sense * p.Bound), Nodes: int64(p.Nodes), LPSolves: p.LPSolves})
		}
	}
	return config
}
