// Package record is a run as a result folder stores it, and the audit of its claims.
// It is the interface between the stages: the runner writes records, and the gate, tuning and reports read nothing else.
package record

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/solvers"
)

// Format is the version of Run's JSON form. Adding a field does not change it.
const Format = 1

// Run is one finished solve, as a file in a result folder's runs/ holds it.
type Run struct {
	Format     int         `json:"format"`
	Experiment string      `json:"experiment"`
	Label      string      `json:"label,omitempty"` // the experiment file's name for the solver
	Problem    ProblemInfo `json:"problem"`
	Settings   Settings    `json:"settings"`
	Seed       *int        `json:"seed"`   // nil where no random number is drawn
	Repeat     int         `json:"repeat"` // timing repeats count from 1
	Version    string      `json:"version"`
	Machine    Machine     `json:"machine"`
	Jobs       int         `json:"jobs"` // runs at once; above 1, times are not a quiet run's
	Finished   time.Time   `json:"finished"`
	Usage      Usage       `json:"usage,omitzero"`
	// CPUClock says that the run had one thread, and that its time limit counted CPU seconds.
	CPUClock bool `json:"cpu_clock,omitempty"`
	// Turns is the same text in all the runs that two programs made in turns, for one comparison.
	Turns string `json:"turns,omitempty"`
	// Command repeats the run from within the result folder, which keeps a copy of the problem.
	Command string         `json:"command"`
	Verdict Verdict        `json:"verdict"`
	Trace   []TracePoint   `json:"trace,omitempty"`
	Result  solvers.Result `json:"result"`

	// Path is the file that the run was read from.
	Path string `json:"-"`
	// Rechecked says that Verdict comes from evaluating the stored design when the run was read, and not from the file.
	Rechecked bool `json:"-"`

	besideExternal bool // see ShareClock
}

// ProblemInfo says what a run solved.
type ProblemInfo struct {
	Name        string `json:"name"`             // such as "family-05", "generated-12" or "tanks.toml"
	Family      string `json:"family,omitempty"` // "paper", "generated" or "connected"; empty for a file
	Fingerprint string `json:"fingerprint"`
	Blocks      int    `json:"blocks"`
	Maximize    bool   `json:"maximize"`
	// Set is the parameters that a sweep gave values, such as "load=5 shelf=300". Name ends with it.
	Set string `json:"set,omitempty"`
	// Variables counts each group of shared ones once. It is 0 where it is not known.
	Variables int `json:"variables,omitempty"`
	// Known is the problem's entry in the experiment's table of optima. A result folder keeps it
	// apart from the runs, so that a corrected table needs no new run.
	Known Known `json:"-"`
}

// Usage is what a run took of the machine, and how the machine was doing meanwhile. What was not measured is zero.
type Usage struct {
	CPUSeconds float64 `json:"cpu_seconds"` // of all threads
	// WaitedSeconds is how long the threads stood ready while other work had the cores. Only Linux tells.
	WaitedSeconds *float64 `json:"waited_seconds,omitempty"`
	// YardstickSeconds is the time of a fixed computation just before and after the solve. It grows when the processor slows down.
	YardstickSeconds float64 `json:"yardstick_seconds,omitempty"`
	// ProcessSeconds is the wall time of the whole process, where the run had one to itself.
	ProcessSeconds float64 `json:"process_seconds,omitempty"`
	// PeakMegabytes is the most memory that this process held at once. Only Linux tells.
	PeakMegabytes float64 `json:"peak_megabytes,omitempty"`
}

// Verdict is the harness's own evaluation of a returned design. Without a design it is empty.
type Verdict struct {
	Objective *float64 `json:"objective"`       // of a design found feasible
	Fault     string   `json:"fault,omitempty"` // why the design is not feasible
}

// TracePoint is the state of a solve at one moment. A trace ends with the result.
type TracePoint struct {
	Seconds   float64  `json:"seconds"`
	Objective *float64 `json:"objective"`
	Bound     *float64 `json:"bound"`
}

// Method is the run's method.
func (r *Run) Method() solvers.Method { return solvers.Method(r.Settings["method"]) }

// Tolerance is by how much the run's design may miss a constraint, relative to the constraint's scale.
func (r *Run) Tolerance() float64 {
	if tolerance, err := strconv.ParseFloat(r.Settings["tolerance"], 64); err == nil && tolerance > 0 {
		return tolerance
	}
	return BoundTolerance // the only one of the releases without this setting
}

// Study names the part of the paper's reproduction that the run belongs to, if it does.
func (r *Run) Study() (name string, found bool) {
	return strings.CutPrefix(r.Experiment, paper.StudyPrefix)
}

// String names the run for a message, by what sets it apart from the defaults.
func (r *Run) String() string {
	changed := Settings{"method": r.Settings["method"]}
	defaults, _ := StoredSettings(solvers.Settings{Method: r.Method()})
	for name, text := range r.Settings {
		if text != defaults[name] {
			changed[name] = text
		}
	}
	text := r.Problem.Name + ", " + changed.String()
	if r.Seed != nil {
		text += " seed=" + strconv.Itoa(*r.Seed)
	}
	if r.Repeat > 1 {
		text += ", repeat " + strconv.Itoa(r.Repeat)
	}
	return text
}

// Identity is the same for two runs of one task, whatever the version.
func Identity(r *Run) string {
	id := fmt.Sprintf("%s %q %d %d", r.Problem.Fingerprint, r.Settings.identifying(), r.seedOr(-1), r.Repeat)
	if r.CPUClock {
		id += " cpu"
	}
	return id
}

func (r *Run) seedOr(none int) int {
	if r.Seed == nil {
		return none
	}
	return *r.Seed
}

// Compare orders runs by problem, settings, seed, repeat and version.
func Compare(a, b *Run) int {
	if order := cmp.Or(
		cmp.Compare(b.Problem.Family, a.Problem.Family),
		cmp.Compare(a.Problem.Blocks, b.Problem.Blocks),
		compareNames(a.Problem, b.Problem),
	); order != 0 {
		return order
	}
	for _, option := range Options {
		if x, y := a.Settings[option.Name], b.Settings[option.Name]; x != y {
			return CompareTexts(x, y)
		}
	}
	return cmp.Or(cmp.Compare(a.seedOr(-1), b.seedOr(-1)), cmp.Compare(a.Repeat, b.Repeat), cmp.Compare(a.Version, b.Version))
}

// compareNames puts the values of a swept parameter in the order of their size.
func compareNames(a, b ProblemInfo) int {
	parts := func(p ProblemInfo) []string {
		return append([]string{strings.TrimSuffix(p.Name, p.Set)}, strings.Fields(strings.ReplaceAll(p.Set, "=", " "))...)
	}
	if a.Name == b.Name {
		return 0
	}
	return slices.CompareFunc(parts(a), parts(b), CompareTexts)
}

// Parameters returns the values that Set spells.
func (p ProblemInfo) Parameters() map[string]float64 {
	values := map[string]float64{}
	for pair := range strings.FieldsSeq(p.Set) {
		name, text, _ := strings.Cut(pair, "=")
		values[name], _ = strconv.ParseFloat(text, 64) // a damaged value gives another fingerprint
	}
	return values
}
