package experiments

import (
	"github.com/quasisep/quasisep/experiments/internal/gate"
	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/study"
	"github.com/quasisep/quasisep/experiments/internal/sweep"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/experiments/internal/tune"
)

// What is run.
type (
	// Problem is a checked problem together with its files, of which a result folder keeps a copy.
	Problem = task.Problem
	// Task is one solve to be run.
	Task = task.Task
	// Sweep is an experiment file, spelled out as tasks.
	Sweep = sweep.Sweep
	// Study is one part of the paper's reproduction: one method on some problems.
	Study = study.Study
	// Tuning is a search for good settings of one method.
	Tuning = tune.Tuning
)

// ReadSweep reads an experiment file and the problem files that it names.
// An error names the file, the line and the cause.
func ReadSweep(path string) (*Sweep, error) { return sweep.Read(path) }

// ReadTuning reads an experiment file whose grid holds the candidates, with an optional [tune] table.
// An error names the file, the line and the cause.
func ReadTuning(path string) (*Tuning, error) { return tune.Read(path) }

// PaperStudies lists the runs that reproduce the paper. With full, the undivided search gets minutes in place of seconds.
func PaperStudies(full bool) ([]Study, error) { return study.All(full) }

// What is stored.
type (
	// Run is one finished solve, as a file in a result folder's runs/ holds it.
	Run = record.Run
	// ProblemInfo says what a run solved.
	ProblemInfo = record.ProblemInfo
	// Settings are the options that a run's method reads, by name, as text and with defaults filled in.
	Settings = record.Settings
	// Machine is where a run took place.
	Machine = record.Machine
	// Usage is what a run took of the machine.
	Usage = record.Usage
	// Verdict is the harness's own evaluation of a returned design.
	Verdict = record.Verdict
	// TracePoint is the state of a solve at one moment.
	TracePoint = record.TracePoint
	// Span is what a run's time covers, in words.
	Span = record.Span
	// Known is what a table of optima says of a problem.
	Known = record.Known
	// KnownKind is the kind of an entry in a table of optima.
	KnownKind = record.KnownKind
	// Stored is what result folders hold.
	Stored = store.Stored
)

// What Run.Seconds may cover.
const (
	SolveSpan   = record.SolveSpan
	ProcessSpan = record.ProcessSpan
	CPUSpan     = record.CPUSpan
)

// The kinds of entries in a table of optima.
const (
	KnownOptimum    = record.KnownOptimum
	KnownBest       = record.KnownBest
	KnownInfeasible = record.KnownInfeasible
	KnownUnbounded  = record.KnownUnbounded
)

// Load reads and merges result folders, and evaluates each stored design again. A run that several folders
// hold is taken once. Where one folder has a task from several versions of the program, the latest run is taken.
// It is an error if a folder is no result folder, or if there is no readable run at all.
func Load(dirs ...string) (Stored, error) { return store.Load(dirs...) }

// ReadRun reads one run file whole, with the design that Load leaves out.
func ReadRun(path string) (*Run, error) { return record.ReadRun(path) }

// What is made of stored runs.
type (
	// Fault is a claim of a run that the harness found to be false.
	Fault = record.Fault
	// Gate compares the runs of two builds.
	Gate = gate.Gate
	// Comparison is the outcome of a Gate.
	Comparison = gate.Comparison
	// Tuned is the outcome of a Tuning.
	Tuned = tune.Tuned
)

// Audit returns the runs with a design that is infeasible or has another value than reported,
// those with a bound that passes the design of any run of the same problem, and those that contradict a known optimum.
func Audit(runs []*Run) []Fault { return record.Audit(runs) }
