package solvers

import (
	"context"
	"errors"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/base/memory"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Status says why a solve ended.
type Status string

// The statuses. Only Optimal, Infeasible and Unbounded are proved answers.
const (
	Optimal     Status = "optimal"    // the gap is closed
	Infeasible  Status = "infeasible" // no feasible point exists
	Unbounded   Status = "unbounded"  // the objective improves without end; see Result.Direction
	Feasible    Status = "feasible"   // a design without a bound
	TimeLimit   Status = "time_limit"
	NodeLimit   Status = "node_limit"
	Interrupted Status = "interrupted"
	Unresolved  Status = "unresolved" // Message names the cause
)

// Proved reports whether the status is a proved answer.
func (s Status) Proved() bool { return s == Optimal || s == Infeasible || s == Unbounded }

// recordFormat is the version of Result's JSON form.
const recordFormat = 1

// Result is the record of a solve. Seconds aside, it is the same for one seed at any
// thread count, unless a time limit or an interrupt cut the run. A nil number is absent or infinite.
type Result struct {
	Format      int      `json:"format"`
	Status      Status   `json:"status"`
	Message     string   `json:"message,omitempty"`
	Objective   *float64 `json:"objective"`
	Bound       *float64 `json:"bound"` // proven; a lower bound when minimising
	RootBound   *float64 `json:"root_bound"`
	Gap         *float64 `json:"gap"` // |Objective - Bound| / |Objective|
	Nodes       int64    `json:"nodes"`
	BlockSolves int64    `json:"block_solves"`
	LPSolves    int64    `json:"lp_solves"`
	Seconds     float64  `json:"seconds"` // for External, those of the other solver's process
	Blocks      []Block  `json:"blocks"`  // the design; empty without one

	// Obstacles hold the gap of a run that did not close, the largest first. Closing says how fast the gap was closing.
	Obstacles []Obstacle `json:"obstacles,omitempty"`
	Closing   string     `json:"closing,omitempty"`

	// Start is the design that Settings.From gave.
	Start *Start `json:"start,omitempty"`
	// Ranges is for the caller to fill in, from Ranges, and Within with the share that it was given.
	Ranges []Range `json:"ranges,omitempty"`
	Within float64 `json:"within,omitempty"`

	// Direction shows that the problem is Unbounded. It has, for each block, a step for each variable that moves. The design stays
	// feasible after any number of such steps, and its objective improves without end.
	Direction []map[string]float64 `json:"direction,omitempty"`

	// AbsoluteGap is the absolute gap that counted, where an objective of small numbers made it less than the setting.
	AbsoluteGap *float64 `json:"absolute_gap,omitempty"`

	// SolverVersion is what the other solver says of itself, where that is known (External).
	SolverVersion string `json:"solver_version,omitempty"`
	// Rejected says why the other solver's design is not in the record (External).
	Rejected *Rejection `json:"rejected,omitempty"`

	// Platform is the sharing that the design uses, for a problem with parts.
	Platform Platform `json:"platform,omitempty"`

	// CertifiedBound is the bound that the checker has worked out from the Certificate. It is a little weaker than Bound.
	CertifiedBound *float64 `json:"certified_bound,omitempty"`
	// Certificate is the proof, if Settings.Certify asked for one. Otherwise Uncertified says why there is none.
	Certificate *Certificate `json:"certificate,omitempty"`
	Uncertified string       `json:"uncertified,omitempty"`
	// Audit is the outcome of the witness audit, if Settings.Witness asked for one.
	Audit *Audit `json:"audit,omitempty"`

	// Explanation is for the caller to fill in, from Explain. Solve leaves it nil.
	Explanation *Explanation `json:"explanation,omitempty"`

	// Ascent is the root's bound after some numbers of multiplier updates (Paper).
	Ascent []Ascent `json:"ascent,omitempty"`
	// Tree is the top levels of the search tree, in the order of the visits (Paper).
	Tree []TreeNode `json:"tree,omitempty"`
	// LocalOptima is the objective reached from each start, nil where no design was found (Local).
	LocalOptima []*float64 `json:"local_optima,omitempty"`
}

// Unread returns the record of a solve that was stopped while its problem was being read,
// if that is what the error from LoadWith or Call.Load says.
func Unread(err error) (Result, bool) {
	result := Result{Format: recordFormat, Status: Interrupted, Message: "stopped while the problem was being read", Blocks: []Block{}}
	if errors.Is(err, context.DeadlineExceeded) {
		result.Status = TimeLimit
		return result, true
	}
	if exhausted, outOfMemory := errors.AsType[*memory.Exhausted](err); outOfMemory {
		result.Status, result.Message = Unresolved, result.Message+": "+exhausted.Error()
		return result, true
	}
	return result, errors.Is(err, context.Canceled)
}

// Block is one block's part of a design.
type Block struct {
	Variables map[string]float64 `json:"variables"`
	Values    map[string]float64 `json:"values"`         // named expressions, where defined
	Name      string             `json:"name,omitempty"` // the user's label
	// Rows has, for each variable that chooses a row of a catalogue, that row's name, if it has one.
	Rows map[string]string `json:"rows,omitempty"`
}

// Audit is the outcome of checking a solve's steps against Settings.Witness.
type Audit struct {
	Checks int64  `json:"checks"`
	Alarm  string `json:"alarm,omitempty"` // the first step that lost the design, and how; empty if none did
}

// Rejection is the reason why a design is not feasible.
type Rejection struct {
	Reason string `json:"reason"` // in words, with the block, the constraint and the amount
	// Constraint and Amount are set where the design misses a constraint or a coupling by more than the tolerance.
	// The amount is relative to the constraint's scale, as the tolerance is.
	Constraint string   `json:"constraint,omitempty"`
	Amount     *float64 `json:"amount,omitempty"`
}

// rejectionOf describes an error from evaluating a design.
func rejectionOf(err error) *Rejection {
	rejection := &Rejection{Reason: err.Error()}
	if violation, ok := errors.AsType[*model.Violation](err); ok {
		rejection.Constraint, rejection.Amount = violation.Name, finite(violation.Amount)
	}
	return rejection
}

// Ascent is a proven bound after a number of multiplier updates.
type Ascent struct {
	Iteration int     `json:"iteration"`
	Bound     float64 `json:"bound"`
}

// TreeNode is a node of a search tree. Each independent part of a problem has its own tree.
type TreeNode struct {
	ID        int      `json:"id"`     // the order of the visit
	Parent    int      `json:"parent"` // -1 for a root
	Depth     int      `json:"depth"`
	Above     bool     `json:"above"` // the side of the parent's split
	Bound     *float64 `json:"bound"`
	Objective *float64 `json:"objective"` // the best design's, after this node
	// Outcome is "branched", or why the node closed: "bound" (no better than the best design),
	// "gap" (within the tolerance of it), "infeasible", or "open" if the search could not finish it.
	Outcome  string  `json:"outcome"`
	Variable string  `json:"variable,omitempty"` // what it branched on, such as "ro[1-5]"
	Split    float64 `json:"split,omitempty"`    // and where
}

// Progress is the state of a running solve.
type Progress struct {
	Elapsed          time.Duration
	Objective, Bound *float64
	Nodes, LPSolves  int64
}
