package experiments

import (
	"context"
	"fmt"
	"strings"
	"time"
)

// A run of the reproduction carries its study in its experiment's name,
// so that the runs alone are enough to write the paper's report.
const studyPrefix = "quasisep paper: "

// Study is one part of the paper's reproduction: one method on some problems.
type Study struct {
	Name  string
	Tasks []Task
	ties  string // the file of the model that decides between equally good designs
}

// Study names the part of the paper's reproduction that the run belongs to, if it does.
func (r *Run) Study() (name string, found bool) { return strings.CutPrefix(r.Experiment, studyPrefix) }

// Reproduce is Run for one study after another. It gives the runs their studies' names, not the runner's.
func (r Runner) Reproduce(ctx context.Context, studies []Study) (Summary, error) {
	var total Summary
	run := func(name string, tasks []Task) (Summary, error) {
		r.Name = studyPrefix + name
		part, err := r.Run(ctx, tasks)
		total = Summary{append(total.Runs, part.Runs...), total.Ran + part.Ran, total.Reused + part.Reused, total.Crashed + part.Crashed}
		return part, err
	}
	for i, study := range studies {
		r.logf("[%2d/%d] %s (at most %v)", i+1, len(studies), study.Name, study.longest())
		part, err := run(study.Name, study.Tasks)
		if err != nil {
			return total, err
		}
		if study.ties == "" || part.Runs[0] == nil {
			continue
		}
		ties, err := study.tieBreak(part.Runs[0].Path)
		if err == nil {
			_, err = run(study.Name+" ties", ties)
		}
		if err != nil {
			return total, err
		}
	}
	return total, nil
}

func (s Study) longest() (sum time.Duration) {
	for _, task := range s.Tasks {
		sum += task.Settings.TimeLimit
	}
	return sum
}

// tieBreak is the task, if one is needed, that finds the most efficient design of each motor that
// meets both of Eq. 14's targets in the stored run. The other motors have decided the platform.
func (s Study) tieBreak(path string) ([]Task, error) {
	const targetEfficiency, targetMass, tolerance = 0.7, 0.5, 1e-5
	first, err := ReadRun(path)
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
	model, err := paperFile(s.ties)
	if err != nil {
		return nil, err
	}
	problem, err := newProblem(s.ties, append(model, blocks...))
	return []Task{{Problem: problem, Settings: s.Tasks[0].Settings}}, err
}
