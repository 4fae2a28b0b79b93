package solvers

import (
	"cmp"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
)

// Method is a way to solve a problem.
type Method string

// The methods.
const (
	Decomposed Method = "decomposed" // Lagrangian branch and bound, tuned; the default
	Paper      Method = "paper"      // the algorithm of Khajavirad and Michalek, Section 3
	AllInOne   Method = "all-in-one" // branch and reduce on the undivided problem
	Local      Method = "local"      // local solves; no bound
	External   Method = "external"   // another solver's executable, through .nl and .sol files
)

// Zero asks for 0 in Gap, AbsoluteGap, StepB or Iterations, where 0 itself selects the default.
const Zero = -1

// Settings steer a solve. The zero value of every field selects its default, and a field
// that the method does not read is ignored. Options describes each one.
type Settings struct {
	Method      Method
	Gap         float64 // relative to the objective
	AbsoluteGap float64
	GapScale    string  // "objective" holds a small objective to AbsoluteGap times its own size, as happens unless AbsoluteGap is given; or "fixed"
	Tolerance   float64 // by how much a design may miss a constraint, relative to its scale
	TimeLimit   time.Duration
	NodeLimit   int
	MemoryLimit int    // megabytes; in a program that does other work meanwhile, what that keeps counts too
	MemoryScope string // what MemoryLimit covers: "solve", as it does if it is given, or only the open "nodes"
	Threads     int
	Seed        int

	Relaxation  string // "auto", "logarithmic" or "classic"
	Search      string // Decomposed: "both", or "divided" for no undivided search beside it
	Prices      string // Decomposed: "logarithmic" or "linear"
	Multipliers string // Decomposed: start from "local" or "zero"

	Subgradient  string  // Paper: "randomized", "incremental" or "full"
	StepA, StepB float64 // Paper: a and b in the step
	Step         string  // Paper: the step, as an expression of k, a, b, norm, dual and best; see StepState
	StepCap      float64 // Paper: the longest move of a multiplier, as a share of a block's cost; +Inf for none
	Deflection   float64 // Paper: the weight of the previous direction, from 0 to below 1
	Iterations   int     // Paper: multiplier updates at a node

	// StepFunc, if set, gives the steps of the method Paper in place of Step. No step can make a bound invalid, and one
	// that is not finite ends the solve with ErrStep. Unless Threads is 1, parts of a problem that nothing ties
	// together may call it at once.
	StepFunc func(StepState) float64

	Start  string // Local: "random", "separate" or "dual"
	Starts int    // Local: the number of starts

	Solver  string // External: the executable
	Options string // External: NAME=VALUE words for that solver

	// From, if set, is a design to begin with. If it is feasible, the result is never worse; see Result.Start.
	From []Block

	// Interim, if set, hears of each better design while the solve runs, as the record that an interrupt would leave.
	// It is called by one goroutine at a time.
	Interim func(Result)

	// Witness, if set, is a feasible design. Every step that removes points is checked against it, and
	// Result.Audit names the first that loses it. The search itself learns nothing from it.
	Witness []Block

	// Certify asks for a certificate of the bound, or of infeasibility, after the solve. Result.Certificate then has it,
	// or Result.Uncertified says what stood in the way. It may take three times the TimeLimit on top of the solve.
	Certify bool

	// Progress, if set, is called when the objective or the bound improves and several
	// times a second, by one goroutine at a time.
	Progress func(Progress)
}

// Gaps returns the relative and the absolute gap at which a solve stops, with defaults filled in.
// A small objective may be held to less: see GapScale and Result.AbsoluteGap.
func (s Settings) Gaps() (relative, absolute float64) {
	s = s.withDefaults()
	return max(0, s.Gap), max(0, s.AbsoluteGap)
}

// withDefaults fills in every default. It leaves Zero in place, so it may be applied twice.
func (s Settings) withDefaults() Settings {
	s.Method = cmp.Or(s.Method, Decomposed)
	s.Gap = cmp.Or(s.Gap, 1e-4)
	if s.AbsoluteGap == 0 {
		s.AbsoluteGap, s.GapScale = 1e-6, cmp.Or(s.GapScale, "objective")
	}
	s.GapScale = cmp.Or(s.GapScale, "fixed")
	s.Tolerance = cmp.Or(s.Tolerance, 1e-6)
	if s.MemoryLimit == 0 {
		s.MemoryLimit, s.MemoryScope = 512, cmp.Or(s.MemoryScope, "nodes")
	}
	s.MemoryScope = cmp.Or(s.MemoryScope, "solve")
	if s.Method == AllInOne {
		s.Relaxation = cmp.Or(s.Relaxation, "classic")
	}
	s.Relaxation = cmp.Or(s.Relaxation, "auto")
	s.Search = cmp.Or(s.Search, "both")
	s.Prices = cmp.Or(s.Prices, "logarithmic")
	s.Multipliers = cmp.Or(s.Multipliers, "local")
	s.Subgradient = cmp.Or(s.Subgradient, "randomized")
	s.StepA = cmp.Or(s.StepA, 20)
	s.StepB = cmp.Or(s.StepB, 50)
	s.Step = spellStep(s.Step)
	s.StepCap = cmp.Or(s.StepCap, lagrange.DefaultCap)
	s.Iterations = cmp.Or(s.Iterations, 200)
	s.Start = cmp.Or(s.Start, "random")
	s.Starts = cmp.Or(s.Starts, 20)
	return s
}

// Random reports whether the solve draws random numbers, so that Seed matters.
func (s Settings) Random() bool {
	s = s.withDefaults()
	return s.Method == Paper && s.Subgradient == "randomized" || s.Method == Local && s.Start != "separate"
}
