// Package tuning is the outcome of a search for settings, as a result folder keeps it in tuning.json.
// The search writes it, and the report reads it, as with a run.
package tuning

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
)

const (
	outcomeFile = "tuning.json"
	format      = 1
)

// Options are what a tuning may vary.
var Options = [...]string{"subgradient", "step_a", "step_b", "iterations"}

// The measures that a tuning can make small.
const (
	RootGap  = "root gap (%)"
	LPSolves = "LP solves"
)

// Setting is the values of the Options.
type Setting map[string]string

// String lists the values as name=value.
func (s Setting) String() string {
	return strings.Join(lists.Map(Options[:], func(name string) string { return name + "=" + s[name] }), " ")
}

// Outcome is a finished tuning.
type Outcome struct {
	Format   int        `json:"format"`
	Name     string     `json:"name"`
	Measure  string     `json:"measure"`
	Defaults Setting    `json:"defaults"`
	Race     Race       `json:"race"`
	HeldOut  Comparison `json:"held_out"`
	Runs     []string   `json:"runs"` // the names of its files in runs/
}

// Race is the search.
type Race struct {
	On         string     `json:"on"`        // the problems and seeds, in words
	Standings  []Standing `json:"standings"` // the winner first
	Candidates int        `json:"candidates"`
	Runs       int        `json:"runs"`
	GridRuns   int        `json:"grid_runs"` // what the full grid would take
	Seeds      int        `json:"seeds"`
}

// Standing is how far one setting got in the race.
type Standing struct {
	Setting    Setting `json:"setting"`
	Seeds      int     `json:"seeds"` // how many it lasted; 0 if it draws no random numbers
	Score      Number  `json:"score"` // the measure's geometric mean
	Runs       int     `json:"runs"`
	Unfinished int     `json:"unfinished"`
}

// Comparison is the winner against the defaults, on runs that the search did not use.
type Comparison struct {
	On   string `json:"on"`
	Rows []Row  `json:"rows"`

	// Ratio is the winner's measure over that of the defaults at equal work, with its 95 % interval.
	Ratio   Number `json:"ratio"`
	Low     Number `json:"low"`
	High    Number `json:"high"`
	Samples int    `json:"samples"`
	Sample  string `json:"sample"` // what one sample is: "seed" or "problem"
}

// The sides of a Comparison.
const (
	Winner    = "winner"
	EqualWork = "defaults, equal work" // the default rule and step, for as many block solves as the winner
	Defaults  = "defaults"
)

// Row is one side's geometric means on one held-out problem.
type Row struct {
	Problem    string `json:"problem"`
	Side       string `json:"side"`
	Iterations string `json:"iterations"`
	RootGap    Number `json:"root_gap"`
	LPSolves   Number `json:"lp_solves"`
	Seconds    Number `json:"seconds"`
	Runs       int    `json:"runs"`
	Unfinished int    `json:"unfinished"`
}

// Number is NaN where there is none, which JSON has as null.
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	return []byte(cmp.Or(numfmt.Exact(float64(n)), "null")), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(data []byte) error {
	var number *float64
	err := json.Unmarshal(data, &number)
	*n = Number(numfmt.OrNaN(number))
	return err
}

// String shows three digits.
func (n Number) String() string { return numfmt.Digits(float64(n), 3) }

// Save writes tuning.json and winner.toml into a result folder.
func (o Outcome) Save(dir string) error {
	o.Format = format
	data, err := json.MarshalIndent(o, "", " ")
	if err != nil {
		return err
	}
	return cmp.Or(atomicfile.Write(filepath.Join(dir, outcomeFile), data, 0o666), atomicfile.Write(filepath.Join(dir, "winner.toml"), []byte(o.TOML()), 0o666))
}

// Read returns a result folder's tuning. The error is fs.ErrNotExist if it has none.
func Read(dir string) (*Outcome, error) {
	path := filepath.Join(dir, outcomeFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var o Outcome
	if err := json.Unmarshal(data, &o); err != nil || o.Format != format || len(o.Race.Standings) == 0 {
		return nil, fmt.Errorf("%s is damaged, or needs a newer quasisep; quasisep tune writes it again", path)
	}
	return &o, nil
}
