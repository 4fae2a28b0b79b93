// Package study runs the reproduction of the publication. It differs from a sweep in that some runs depend on
// others: a baseline gets at least the time that its rival took, and is spared what it has already failed at.
package study

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
)

// Study is one part of the reproduction: one method on some problems.
type Study struct {
	Name  string
	Tasks []task.Task // the smallest problem first

	rival      string        // the study whose time on a problem is the least that this one gets
	untilLimit bool          // once a run hits its limit, larger problems get only thenLimit and the rival's time
	thenLimit  time.Duration // if neither gives them any, they are not run
	ties       string        // the file of the model that decides between equally good designs
}

// All lists the studies of the default reproduction, or of the full one.
func All(full bool) (studies []Study, err error) {
	entries, err := paper.Studies(full)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		values := map[string]string{"threads": "1"}
		for name, value := range entry.Settings {
			values[name] = fmt.Sprint(value)
		}
		study := Study{Name: entry.Name, rival: entry.Rival, untilLimit: entry.UntilLimit, ties: entry.Ties,
			thenLimit: time.Duration(entry.ThenSeconds * float64(time.Second))}
		for i, name := range entry.Problems {
			values["time_limit"] = numfmt.Exact(entry.Seconds[i])
			settings, errSettings := record.ParseSettings(values)
			problem, errProblem := paperProblem(name)
			if err := cmp.Or(errSettings, errProblem); err != nil {
				return nil, fmt.Errorf("paper/studies.toml: %s: %w", entry.Name, err)
			}
			study.Tasks = append(study.Tasks, task.Task{Problem: problem, Settings: settings, CPUClock: true})
		}
		studies = append(studies, study)
	}
	return studies, nil
}

func paperProblem(name string) (*task.Problem, error) {
	kind, size, _ := strings.Cut(name, "-")
	switch motors, _ := strconv.Atoi(size); kind {
	case "family":
		return task.NewPaperFamily(motors)
	case task.GeneratedFamily, task.ConnectedFamily:
		return task.NewFamily(kind, motors)
	}
	text, err := paper.File(name)
	if err != nil {
		return nil, err
	}
	return task.ParseProblem(name, text)
}

// tieBreak is the task, if one is needed, that finds the most efficient design of each motor that
// meets both of Eq. 14's targets in the stored run. The other motors have decided the platform.
func (s Study) tieBreak(path string) ([]task.Task, error) {
	const targetEfficiency, targetMass, tolerance = 0.7, 0.5, 1e-5
	first, err := record.ReadRun(path)
	if err != nil {
		return nil, err
	}
	var blocks []byte
	for _, motor := range first.Result.Blocks {
		if motor.Values["efficiency"] >= targetEfficiency-tolerance && motor.Values["mass"] <= targetMass+tolerance {
			blocks = fmt.Appendf(blocks, "\n[[blocks]]\nmodel = \"tie\"\nparameters = { torque = %.4f }\n"+
				"variables = { ro = { bounds = [%v, %[2]v] }, t = { bounds = [%v, %[3]v] } }\n",
				motor.Values["T"], motor.Variables["ro"], motor.Variables["t"])
		}
	}
	if blocks == nil {
		return nil, nil
	}
	model, err := paper.File(s.ties)
	if err != nil {
		return nil, err
	}
	problem, err := task.ParseProblem(s.ties, append(model, blocks...))
	return []task.Task{{Problem: problem, Settings: s.Tasks[0].Settings, CPUClock: true}}, err
}
