// Package external hands a problem to another solver, by AMPL's convention: "solver STUB -AMPL" reads STUB.nl and writes STUB.sol.
//
// The design that comes back is checked and evaluated here (design.go). A bound or an "infeasible" rests on that solver's
// word (answer.go), and is passed on only where the solver reads the problem as we do (domain.go).
package external

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/input/nl"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Request says which solver to run, and how far. A limit of 0 is none. The feasibility tolerance is the problem's own.
type Request struct {
	Solver           string // a path, or a name on the PATH
	Options          string // the user's, as NAME=VALUE words
	Gap, AbsoluteGap float64
	TimeLimit        time.Duration
	NodeLimit        int
	Threads          int // 0 leaves the choice to the solver

	// Report, if set, hears what the solver's log says on the way, and the time several times a second. One goroutine calls it at a time.
	Report func(Progress)
}

// Progress is what a running solver claims. Its design has not been seen.
type Progress struct {
	Elapsed          time.Duration // since its process began
	Objective, Bound *float64
	Nodes            int64
}

// Ending says why a solve ended.
type Ending int

// The endings.
const (
	Unresolved Ending = iota // Message names the cause
	Optimal
	Infeasible
	Feasible // a design without a bound
	OutOfTime
	OutOfNodes
	Interrupted
)

// Outcome is what stands of a solver's answer after the checks.
type Outcome struct {
	Ending           Ending
	Message          string
	Version          string       // the solver's name and version, or empty
	Design           model.Design // nil for none
	Objective, Bound *float64
	Rejected         error // why the solver's design is not feasible
	Nodes            int64
	Elapsed          time.Duration // of the solver's process alone, without writing its problem and checking its answer

	finished bool // the solver holds the problem solved
}

// Solve runs the solver on the all-in-one problem, which must have no parts. If the solver has to be run
// again (see tighten), the outcome and the time are those of the last run.
// It returns an error if the solver cannot be started, refuses an option, or ends by itself without an answer.
func Solve(ctx context.Context, problem *model.Problem, request Request) (Outcome, error) {
	start := time.Now()
	folder, err := os.MkdirTemp("", "quasisep-")
	if err != nil {
		return Outcome{}, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	merged := problem.Merge()
	written := nl.Write(merged.Block, problem.Maximize)
	for extension, data := range map[string][]byte{".nl": written.NL, ".col": written.Col, ".row": written.Row} {
		if err := os.WriteFile(filepath.Join(folder, stub+extension), data, 0o600); err != nil {
			return Outcome{}, err
		}
	}
	s := session{problem: problem, merged: merged, places: written.Places, reading: newReading(merged.Block, problem.Sense())}
	s.job = job{Request: request, folder: folder, variables: written.Variables, maximize: problem.Maximize, tolerance: problem.Tolerance()}
	s.mistrusted = s.reading.doubt() != ""
	if request.TimeLimit > 0 {
		s.deadline = start.Add(request.TimeLimit)
	}
	o, err := s.solve(ctx)
	for err == nil && s.tighten(o) {
		again, failure := s.solve(ctx)
		// The answer at hand stands. That nothing meets a tighter tolerance is no claim about ours.
		if failure != nil || again.Ending == Infeasible {
			break
		}
		if again.Ending == OutOfTime {
			again.Elapsed += o.Elapsed
		}
		o = again
		o.Message += fmt.Sprintf("; to meet our tolerance, it was run again with its own at %.3g", s.tolerance)
	}
	return o, err
}

// session is a job with what it takes to check the answers.
type session struct {
	job
	problem  *model.Problem
	merged   model.Merged
	places   []int // of the merged block's variables in the file
	reading  reading
	deadline time.Time // zero for none
}

// tighten lowers the solver's tolerance if it has finished by its own rules, and narrowly missed ours. It reports whether it has.
//
// SCIP measures a miss on the problem as it has presolved and scaled it, so the same number can mean a wider tolerance.
// A tighter one from the start would slow it on every problem, for the sake of a few.
func (s *session) tighten(o Outcome) bool {
	const (
		leastFactor = 10
		tightest    = 1e-9 // what solvers take for zero
		widestMiss  = 1e-2
	)
	if o.Ending != Unresolved || !o.finished || o.Bound == nil || !strings.HasPrefix(o.Version, "SCIP ") {
		return false
	}
	factor := float64(leastFactor) // without a rejection, the misses add up to more than the gap
	if o.Rejected != nil {
		violation, missed := errors.AsType[*model.Violation](o.Rejected)
		if !missed || violation.Amount > widestMiss {
			return false
		}
		factor = max(factor, 2*violation.Amount/s.problem.Tolerance())
	}
	earlier := s.tolerance
	s.tolerance = max(tightest, earlier/math.Pow10(int(math.Ceil(math.Log10(factor)))))
	return s.tolerance < earlier/2
}

// solve runs the solver once, in the time that is left, and checks its answer.
func (s *session) solve(ctx context.Context) (Outcome, error) {
	if !s.deadline.IsZero() {
		s.TimeLimit = max(time.Until(s.deadline), time.Millisecond)
	}
	said, err := s.run(ctx)
	if err != nil {
		return Outcome{}, err
	}
	overdue := !s.deadline.IsZero() && !time.Now().Before(s.deadline)
	interrupted := ctx.Err() != nil && !overdue
	if said.version == "" && said.limit == noLimit {
		said.version = s.askVersion(ctx)
	}

	o := Outcome{Message: filepath.Base(s.Solver) + ": " + said.message, Version: said.version, Nodes: said.nodes, Elapsed: said.elapsed}
	o.finished = said.limit == noLimit || strings.Contains(said.message, "gap limit")
	var x []float64
	if said.values != nil {
		x = make([]float64, len(s.places))
		for v, place := range s.places {
			x[v] = said.values[place]
		}
	}
	if doubt := s.reading.doubtAbout(said, x); doubt != "" {
		said.bound, said.infeasible = nil, false
		o.Message += "; its proof is not used, since " + doubt
	}
	if x != nil {
		o.takeDesign(s.problem, s.merged.Split(intoDomains(ctx, s.merged.Block, x)), said.infeasible)
	}
	switch closed := o.takeBound(said.bound, s.problem, s.Request); {
	case closed:
		o.Ending = Optimal
	case said.infeasible && o.Objective == nil:
		o.Ending, o.Bound = Infeasible, nil
	case interrupted:
		o.Ending = Interrupted
	case said.limit == timeLimit, said.limit != noLimit && overdue:
		o.Ending = OutOfTime
	case said.limit == nodeLimit, said.limit != noLimit && s.NodeLimit > 0 && said.nodes >= int64(s.NodeLimit):
		o.Ending = OutOfNodes
	case o.Objective != nil && o.Bound == nil:
		o.Ending = Feasible
	}
	return o, nil
}

// takeDesign keeps the design if it is feasible. One that comes with the word "infeasible" was not offered as a design.
func (o *Outcome) takeDesign(problem *model.Problem, design model.Design, calledInfeasible bool) {
	switch objective, err := problem.Evaluate(design); {
	case err == nil:
		o.Objective, o.Design = &objective, design
	case !calledInfeasible:
		o.Rejected = err
		o.Message += fmt.Sprintf("; its design is rejected: %v", err)
	}
}

// takeBound drops a bound that the design refutes, and reports whether the gap is closed.
func (o *Outcome) takeBound(bound *float64, problem *model.Problem, request Request) (closed bool) {
	if o.Bound = bound; o.Objective == nil || bound == nil {
		return false
	}
	objective := *o.Objective
	open := problem.Sense() * (objective - *bound)
	if open < -nearDomain*max(model.Tolerance, problem.Tolerance())*max(1, math.Abs(objective)) {
		o.Message += fmt.Sprintf("; its bound %g is rejected, since its own design is better", *bound)
		o.Bound = nil
		return false
	}
	if open < 0 { // the design uses the feasibility tolerance
		o.Bound = &objective
	}
	return open <= max(0, request.Gap*math.Abs(objective), request.AbsoluteGap)
}
