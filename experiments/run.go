package experiments

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

// runFormat is the version of Run's JSON form. Adding a field does not change it.
const runFormat = 1

// Run is one finished solve, as a file in a result folder's runs/ holds it.
type Run struct {
	Format     int         `json:"format"`
	Experiment string      `json:"experiment"`
	Problem    ProblemInfo `json:"problem"`
	Settings   Settings    `json:"settings"`
	Seed       *int        `json:"seed"`   // nil where no random number is drawn
	Repeat     int         `json:"repeat"` // timing repeats count from 1
	Version    string      `json:"version"`
	Machine    Machine     `json:"machine"`
	Jobs       int         `json:"jobs"` // runs at once; above 1, times are not a quiet run's
	Finished   time.Time   `json:"finished"`
	// Command repeats the run from within the result folder, which keeps a copy of the problem.
	Command string         `json:"command"`
	Verdict Verdict        `json:"verdict"`
	Trace   []TracePoint   `json:"trace,omitempty"`
	Result  solvers.Result `json:"result"`

	// Path is the file that the run was read from.
	Path string `json:"-"`
}

// ProblemInfo says what a run solved.
type ProblemInfo struct {
	Name        string `json:"name"`             // such as "family-05", "generated-12" or "tanks.toml"
	Family      string `json:"family,omitempty"` // "paper" or "generated"; empty for a file
	Fingerprint string `json:"fingerprint"`
	Blocks      int    `json:"blocks"`
	Maximize    bool   `json:"maximize"`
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

// Settings are the options that a run's method reads, by name, as text and with defaults
// filled in. They include "method" and leave out "seed".
type Settings map[string]string

// String lists the settings as name=value: the method, then the rest by name.
func (s Settings) String() string {
	parts := []string{s["method"]}
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if name != "method" {
			parts = append(parts, name+"="+s[name])
		}
	}
	return strings.Join(parts, " ")
}

// MarshalJSON writes numbers as numbers, for the scripts that read run files.
func (s Settings) MarshalJSON() ([]byte, error) {
	typed := make(map[string]any, len(s))
	for name, text := range s {
		typed[name] = text
		if _, err := strconv.ParseFloat(text, 64); err == nil && json.Valid([]byte(text)) {
			typed[name] = json.Number(text)
		}
	}
	return json.Marshal(typed)
}

// UnmarshalJSON takes numbers and strings, spelled in any way that JSON allows.
func (s *Settings) UnmarshalJSON(data []byte) error {
	var typed map[string]any
	if err := json.Unmarshal(data, &typed); err != nil {
		return err
	}
	*s = make(Settings, len(typed))
	for name, value := range typed {
		switch value := value.(type) {
		case string:
			(*s)[name] = value
		case float64:
			(*s)[name] = numberText(value)
		default:
			return fmt.Errorf("the setting %s is neither a number nor a string", name)
		}
	}
	return nil
}

// numberText is the one spelling of a number in Settings.
func numberText(value float64) string {
	if value >= 1e-4 && value < 1e21 {
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// storedSettings splits settings as a Run holds them.
func storedSettings(settings solvers.Settings) (stored Settings, seed *int) {
	stored = settings.Values()
	if _, random := stored["seed"]; random {
		seed = &settings.Seed
		delete(stored, "seed")
	}
	for name, text := range stored {
		if value, err := strconv.ParseFloat(text, 64); err == nil && name != "solver" {
			stored[name] = numberText(value)
		}
	}
	return stored, seed
}

// Method is the run's method.
func (r *Run) Method() solvers.Method { return solvers.Method(r.Settings["method"]) }

// String names the run for a message, by what sets it apart from the defaults.
func (r *Run) String() string {
	changed := Settings{"method": r.Settings["method"]}
	defaults, _ := storedSettings(solvers.Settings{Method: r.Method()})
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

// identity is the same for two runs of one task, whatever the version.
func (r *Run) identity() string {
	return fmt.Sprintf("%s %q %d %d", r.Problem.Fingerprint, map[string]string(r.Settings), r.seedOr(-1), r.Repeat)
}

func (r *Run) seedOr(none int) int {
	if r.Seed == nil {
		return none
	}
	return *r.Seed
}

// compareRuns orders runs by problem, settings, seed, repeat and version.
func compareRuns(a, b *Run) int {
	if order := cmp.Or(
		cmp.Compare(b.Problem.Family, a.Problem.Family),
		cmp.Compare(a.Problem.Blocks, b.Problem.Blocks),
		cmp.Compare(a.Problem.Name, b.Problem.Name),
	); order != 0 {
		return order
	}
	for _, option := range settingOptions {
		if x, y := a.Settings[option.Name], b.Settings[option.Name]; x != y {
			return compareTexts(x, y)
		}
	}
	return cmp.Or(cmp.Compare(a.seedOr(-1), b.seedOr(-1)), cmp.Compare(a.Repeat, b.Repeat), cmp.Compare(a.Version, b.Version))
}

// compareTexts orders an option's values: numbers by size, and words by the alphabet.
func compareTexts(x, y string) int {
	u, _ := strconv.ParseFloat(x, 64)
	v, _ := strconv.ParseFloat(y, 64)
	return cmp.Or(cmp.Compare(u, v), cmp.Compare(x, y))
}

var settingOptions = solvers.Options()
