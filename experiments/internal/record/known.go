package record

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/solvers"
)

// Known is what a table of optima says of a problem. The zero value says nothing.
type Known struct {
	Kind  KnownKind `json:"kind"`
	Value float64   `json:"value"` // of KnownOptimum and KnownBest
}

// KnownKind is the kind of an entry in a table of optima.
type KnownKind string

// The kinds of entries.
const (
	KnownOptimum    KnownKind = "optimum"
	KnownBest       KnownKind = "best" // the best design that anyone has found, which may be beaten
	KnownInfeasible KnownKind = "infeasible"
	KnownUnbounded  KnownKind = "unbounded"
)

// Objective returns the value of a design that is known to exist, if there is one.
func (k Known) Objective() (value float64, given bool) {
	return k.Value, k.Kind == KnownOptimum || k.Kind == KnownBest
}

// String spells the entry as a table does: a number, a number after "~", a word, or nothing.
func (k Known) String() string {
	switch k.Kind {
	case KnownOptimum:
		return numfmt.Exact(k.Value)
	case KnownBest:
		return "~" + numfmt.Exact(k.Value)
	}
	return string(k.Kind)
}

// How far a run may pass a listed value, in feasibility tolerances and relative to max(1, |value|). The listed value
// comes from a design that has used a tolerance itself. A design gains from each constraint's, times that constraint's price.
const (
	boundPastKnown  = 2
	designPastKnown = 100
)

// rounding is half a unit in the last place of a value that looks rounded: one with decimals, and five digits or more.
func (k Known) rounding() float64 {
	const leastDigits = 5
	whole, decimals, _ := strings.Cut(strconv.FormatFloat(math.Abs(k.Value), 'f', -1, 64), ".")
	if decimals == "" || len(strings.TrimLeft(whole+decimals, "0")) < leastDigits {
		return 0
	}
	return math.Pow10(-len(decimals)) / 2
}

// knownFault holds a run's claims against its problem's entry in the table of optima.
func knownFault(run *Run) string {
	known, design, status := run.Problem.Known, run.Verdict.Objective, run.Result.Status
	switch {
	case known.Kind == "":
		return ""
	case known.Kind == KnownInfeasible && design != nil:
		return fmt.Sprintf("it has a design worth %.9g, but the problem is listed as infeasible", *design)
	case known.Kind == KnownInfeasible:
		return ""
	case status == solvers.Infeasible:
		return fmt.Sprintf("it calls the problem infeasible, but the listed optimum is %s", known)
	case known.Kind == KnownUnbounded:
		return firstBound(run, func(float64) bool { return true }, "is finite, but the problem is listed as unbounded")
	case known.Kind == KnownOptimum && status == solvers.Unbounded:
		return fmt.Sprintf("it calls the problem unbounded, but the listed optimum is %s", known)
	}
	unit := run.slack() * max(1, math.Abs(known.Value))
	if known.Kind == KnownOptimum && design != nil && Sign(run)*(known.Value-*design) > designPastKnown*unit+known.rounding() {
		return fmt.Sprintf("its design is worth %.9g, which beats the listed optimum %s", *design, known)
	}
	passes := func(bound float64) bool { return Sign(run)*(bound-known.Value) > boundPastKnown*unit+known.rounding() }
	return firstBound(run, passes, "passes the listed optimum "+known.String())
}
