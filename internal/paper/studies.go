// Package paper describes the reproduction of Khajavirad and Michalek (2008): the studies that
// `quasisep paper` runs, and the figures that the publication prints. Both are files in configs/paper.
package paper

import (
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/configs"
)

// StudyPrefix starts the experiment's name in each run of the reproduction, and the study's
// name follows, so that the runs alone are enough to write the paper's report.
const StudyPrefix = "quasisep paper: "

// The studies. Stored runs carry these names, so they never change.
const (
	GoalStudy     = "table 3"
	TiesStudy     = GoalStudy + TiesSuffix
	DirectStudy   = "table 4"
	ReadingsStudy = "readings"

	DecomposedTime  = "time of decomposed"
	PaperTime       = "time of paper"
	ClassicTime     = "time of all-in-one"
	LogarithmicTime = "time of all-in-one, logarithmic"
	BetweenTime     = "time of all-in-one, logarithmic, between five and ten" // no study has it, but result folders do

	DecomposedGrowth  = "growth of decomposed"
	PaperGrowth       = "growth of paper"
	ClassicGrowth     = "growth of all-in-one"
	LogarithmicGrowth = "growth of all-in-one, logarithmic"

	PublishedRoot   = "root of paper, 20 iterations"
	DefaultRoot     = "root of paper, defaults"
	ZeroRoot        = "root of zero multipliers"
	DecomposedRoot  = "root of decomposed"
	ClassicRoot     = "root of all-in-one"
	LogarithmicRoot = "root of all-in-one, logarithmic"

	RandomStarts   = "starts at random points"
	SeparateStarts = "starts at separate optima"
	DualStarts     = "starts at the dual point"
)

// TiesSuffix ends the name of the second solve of a study with Ties.
const TiesSuffix = " ties"

// Study is one method on some problems. configs/paper/studies.toml explains the fields.
type Study struct {
	Name        string
	Problems    []string
	Settings    map[string]any
	Seconds     []float64
	FullSeconds []float64 `toml:"full_seconds"`
	UntilLimit  bool      `toml:"until_limit"`
	ThenSeconds float64   `toml:"then_seconds"`
	Rival, Ties string
}

// Studies lists the studies of the default run or of the full one, each with one limit in Seconds for each problem.
func Studies(full bool) (studies []Study, err error) {
	var file struct {
		Problems map[string][]string
		Studies  []struct {
			Study
			List string
		}
	}
	if err := decodeConfig("studies", &file); err != nil {
		return nil, err
	}
	for _, entry := range file.Studies {
		study := entry.Study
		if study.Problems = file.Problems[entry.List]; full && study.FullSeconds != nil {
			study.Seconds = study.FullSeconds
		}
		switch len(study.Seconds) {
		case 0:
			continue
		case 1:
			study.Seconds = slices.Repeat(study.Seconds, len(study.Problems))
		}
		if len(study.Problems) == 0 || len(study.Seconds) != len(study.Problems) {
			return nil, fmt.Errorf("paper/studies.toml: %s has %d time limits for %d problems", study.Name, len(study.Seconds), len(study.Problems))
		}
		studies = append(studies, study)
	}
	return studies, nil
}

// File returns a problem file of configs/paper, by its name without the extension.
func File(name string) ([]byte, error) { return configs.Files.ReadFile("paper/" + name + ".toml") }
