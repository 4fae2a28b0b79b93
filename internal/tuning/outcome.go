// Package tuning is the outcome of a search for settings, as a result folder keeps it in tuning.json.
// The search writes it, and the report reads it, as with a run.
package tuning

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
)

const (
	outcomeFile = "tuning.json"
	format      = 1
)

// The measures that a tuning can make small.
const (
	RootGap   = "root gap (%)"
	LPSolves  = "LP solves"
	Seconds   = "seconds"
	DesignGap = "excess over the best design (%)"
)

// Setting is the values of a tuning's options, by name.
type Setting map[string]string

// Spell lists the values of the options as name=value.
func (s Setting) Spell(options []string) string {
	return strings.Join(lists.Map(options, func(name string) string {
		if s[name] == "" || strings.ContainsAny(s[name], " =") {
			return name + "=" + strconv.Quote(s[name])
		}
		return name + "=" + s[name]
	}), " ")
}

// Outcome is a finished tuning.
type Outcome struct {
	Format   int        `json:"format"`
	Name     string     `json:"name"`
	Method   string     `json:"method"`
	Solver   string     `json:"solver,omitempty"` // of the method external
	Options  []string   `json:"options"`          // those of each Setting, in the order in which they are shown
	Measure  string     `json:"measure"`
	Defaults Setting    `json:"defaults"`
	Race     Race       `json:"race"`
	HeldOut  Comparison `json:"held_out"`
	Runs     []string   `json:"runs"` // the names of its files in runs/
}

// PaperOptions are shown in every tuning of the method paper. A tuning.json that names no method has these alone.
var PaperOptions = []string{"subgradient", "step_a", "step_b", "iterations"}

// Edge is an option whose winning value lies at an end of those on offer, so that a better one may lie beyond.
type Edge struct {
	Option string `json:"option"`
	From   string `json:"from"`
	To     string `json:"to"`
	Upper  bool   `json:"upper"`
}

// Race is the search.
type Race struct {
	On         string     `json:"on"`        // the problems and seeds, in words
	Standings  []Standing `json:"standings"` // the winner first
	Candidates int        `json:"candidates"`
	Runs       int        `json:"runs"`
	GridRuns   int        `json:"grid_runs"` // what the full grid would take
	Seeds      int        `json:"seeds"`

	Continuous bool   `json:"continuous,omitempty"` // some option had a range without points, so there is no grid
	Work       string `json:"work,omitempty"`       // what every setting was given, in a sentence
	Edges      []Edge `json:"edges,omitempty"`
}

// Standing is how far one setting got in the race.
type Standing struct {
	Setting    Setting `json:"setting"`
	Seeds      int     `json:"seeds"`               // how many it lasted; 0 if it draws no random numbers
	Score      Number  `json:"score"`               // the measure's geometric mean
	LPSolves   Number  `json:"lp_solves,omitempty"` // their geometric mean, where the measure is the root gap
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
	// Raced says that the winner's runs are the race's own, since it draws no random numbers and no problem was held out.
	Raced bool `json:"raced,omitempty"`
}

// The sides of a Comparison.
const (
	Winner    = "winner"
	EqualWork = "defaults, equal work" // for as many block solves, or starts, as the winner
	Defaults  = "defaults"
)

// Row is one side's geometric means on one held-out problem.
type Row struct {
	Problem    string `json:"problem"`
	Side       string `json:"side"`
	Iterations string `json:"iterations,omitempty"`
	Starts     string `json:"starts,omitempty"`
	DesignGap  Number `json:"design_gap"`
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
	o.complete()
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
	o.complete()
	return &o, nil
}

func (o *Outcome) complete() {
	if o.Method == "" {
		o.Method, o.Options = "paper", PaperOptions
	}
}
