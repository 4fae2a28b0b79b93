package experiments

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/quasisep/quasisep/configs"
)

// studyEntry is a study as configs/paper/studies.toml has it.
type studyEntry struct {
	Name, Problems, Ties string
	Settings             map[string]any
	Seconds              any
	FullSeconds          any `toml:"full_seconds"`
}

// PaperStudies lists the runs that reproduce the paper. The slow methods get short
// time limits, or with full the paper's own times.
func PaperStudies(full bool) ([]Study, error) {
	var file struct {
		Problems map[string][]string
		Studies  []studyEntry
	}
	meta, err := toml.DecodeFS(configs.Files, "paper/studies.toml", &file)
	if err != nil {
		return nil, fmt.Errorf("paper/studies.toml: %w", err)
	}
	if unknown := meta.Undecoded(); len(unknown) > 0 {
		return nil, fmt.Errorf("paper/studies.toml: unknown key %s", unknown[0])
	}
	lists := map[string][]*Problem{}
	for list, names := range file.Problems {
		for _, name := range names {
			problem, err := paperProblem(name)
			if err != nil {
				return nil, err
			}
			lists[list] = append(lists[list], problem)
		}
	}
	studies := make([]Study, len(file.Studies))
	for i, entry := range file.Studies {
		if studies[i], err = entry.study(lists[entry.Problems], full); err != nil {
			return nil, fmt.Errorf("paper/studies.toml: %s: %w", entry.Name, err)
		}
	}
	return studies, nil
}

func (e studyEntry) study(problems []*Problem, full bool) (Study, error) {
	study := Study{Name: e.Name, ties: e.Ties}
	if len(problems) == 0 {
		return study, fmt.Errorf("there is no list of problems named %q", e.Problems)
	}
	seconds := e.Seconds
	if full && e.FullSeconds != nil {
		seconds = e.FullSeconds
	}
	limits, each := seconds.([]any)
	if each && len(limits) != len(problems) {
		return study, fmt.Errorf("%d time limits for %d problems", len(limits), len(problems))
	}
	for i, problem := range problems {
		if each {
			seconds = limits[i]
		}
		values := map[string]string{"time_limit": fmt.Sprint(seconds)}
		for name, value := range e.Settings {
			values[name] = fmt.Sprint(value)
		}
		settings, err := parseSettings(values)
		if err != nil {
			return study, err
		}
		study.Tasks = append(study.Tasks, Task{Problem: problem, Settings: settings})
	}
	return study, nil
}

func paperProblem(name string) (*Problem, error) {
	kind, size, _ := strings.Cut(name, "-")
	switch motors, _ := strconv.Atoi(size); kind {
	case "family":
		return newPaperFamily(motors)
	case generatedFamily:
		return newGeneratedFamily(motors)
	}
	text, err := paperFile(name)
	if err != nil {
		return nil, err
	}
	return newProblem(name, text)
}

func paperFile(name string) ([]byte, error) { return configs.Files.ReadFile("paper/" + name + ".toml") }
