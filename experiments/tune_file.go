package experiments

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// tunedOptions are what a tuning may vary.
var tunedOptions = [...]string{"subgradient", "step_a", "step_b", "iterations"}

// Tuning is a search for good settings of the method paper. Its file is an experiment file,
// whose grid holds the candidates, with an optional [tune] table.
type Tuning struct {
	Name  string
	Notes []string // what is skipped, and why

	goal       goal
	budget     budget
	candidates []solvers.Settings
	search     trial
	heldOut    trial
}

// trial is what settings are tried on: each problem with each seed.
type trial struct {
	problems []*Problem
	seeds    []int
}

// ReadTuning reads a tuning file. An error names the file, the line and the cause.
func ReadTuning(path string) (*Tuning, error) {
	file, err := readExperiment(path)
	if err != nil {
		return nil, err
	}
	fields, err := file.tune.Fields("goal", "budget", "held_out")
	if err != nil {
		return nil, err
	}
	t := &Tuning{Name: file.name, search: trial{problems: file.problems}}
	if t.goal, err = readGoal(fields["goal"]); err != nil {
		return nil, err
	}
	if t.budget, err = readBudget(fields["budget"]); err != nil {
		return nil, err
	}
	if err := t.readCandidates(file); err != nil {
		return nil, err
	}
	if err := t.readHeldOut(file, fields["held_out"]); err != nil {
		return nil, err
	}
	t.Notes = file.notes
	return t, nil
}

func readGoal(value *textfile.Value) (goal, error) {
	if value == nil {
		return tightRoot, nil
	}
	text, err := value.Text()
	if err != nil {
		return "", err
	}
	known := []string{string(tightRoot), string(leastWork)}
	if index := textfile.Match(text, known); index >= 0 {
		return goal(known[index]), nil
	}
	return "", value.Errorf("unknown goal %s%s", textfile.Quote(text), textfile.Suggest(text, known))
}

func readBudget(value *textfile.Value) (budget, error) {
	if value == nil {
		return budget{share: 0.3}, nil
	}
	if runs, err := value.Whole(); err == nil && runs > 0 {
		return budget{runs: runs}, nil
	}
	text, _ := value.Text() // anything else is refused below
	text = strings.ReplaceAll(strings.ToLower(strings.Map(textfile.Plain, text)), " ", "")
	if number, isShare := strings.CutSuffix(text, "%"); isShare {
		if percent, err := strconv.ParseFloat(number, 64); err == nil && 0 < percent && percent <= 100 {
			return budget{share: percent / 100}, nil
		}
	}
	if duration, err := time.ParseDuration(text); err == nil && duration > 0 {
		return budget{seconds: duration.Seconds()}, nil
	}
	return budget{}, value.Errorf(`expected a number of runs, a share of the grid such as "30%%", or a solving time such as "10m"`)
}

func (t *Tuning) readCandidates(file *experimentFile) error {
	seen, others := map[string]bool{}, false
	for _, e := range file.entries {
		for _, settings := range e.settings {
			if settings.Method != solvers.Paper {
				others = true
				continue
			}
			if t.goal == tightRoot {
				settings.NodeLimit = 1
			}
			if t.candidates == nil {
				t.search.seeds = e.seeds
			} else if !maps.Equal(untuned(settings).Values(), untuned(t.candidates[0]).Values()) || !slices.Equal(e.seeds, t.search.seeds) {
				return file.root.Errorf("candidates may differ only in %s; give them the same seeds and limits", strings.Join(tunedOptions[:], ", "))
			}
			if stored, _ := storedSettings(settings); !seen[stored.String()] {
				seen[stored.String()] = true
				t.candidates = append(t.candidates, settings)
			}
		}
	}
	switch {
	case len(t.candidates) < 2:
		return file.root.Errorf(`there is nothing to choose from; give a [[solvers]] table method = "paper", and lists or ranges for some of %s`,
			strings.Join(tunedOptions[:], ", "))
	case t.goal == leastWork && t.candidates[0].TimeLimit == 0 && t.candidates[0].NodeLimit == 0:
		return file.root.Errorf("the goal %s needs a node_limit or a time_limit, since a poor step may never close the gap", leastWork)
	case others:
		file.note(file.root.Errorf("the methods other than paper are skipped, since they have no step to tune"))
	}
	return nil
}

// untuned has the defaults in place of the tuned options, and the same limits.
func untuned(settings solvers.Settings) solvers.Settings {
	settings.Subgradient, settings.StepA, settings.StepB, settings.Iterations = "", 0, 0, 0
	return settings
}

func (t *Tuning) readHeldOut(file *experimentFile, table *textfile.Value) error {
	fields, err := table.Fields(append(slices.Clone(problemKeys), "seeds")...)
	if err != nil {
		return err
	}
	if t.heldOut.seeds, err = wholeNumbers(fields["seeds"], 0); err != nil {
		return err
	}
	for _, seed := range t.search.seeds {
		if slices.Contains(t.heldOut.seeds, seed) {
			return fields["seeds"].Errorf("the search uses the seed %d, so it cannot be held out", seed)
		}
	}
	if t.heldOut.seeds == nil {
		last := slices.Max(t.search.seeds)
		t.heldOut.seeds = []int{last + 1, last + 2, last + 3, last + 4, last + 5}
	}
	sources, err := file.readSources(fields)
	if err != nil {
		return err
	}
	if sources == nil {
		sources = otherSizes(t.search.problems, file.root)
	}
	if sources == nil {
		file.note(file.root.Errorf("only seeds are held out; name other problems under [tune.held_out] files"))
		t.heldOut.problems = t.search.problems
		return nil
	}
	if runs := 2 * float64(len(sources)) * float64(len(t.heldOut.seeds)); runs > maxRuns {
		return file.tooManyRuns(runs)
	}
	if t.heldOut.problems, err = file.loadSources(sources); err != nil {
		return err
	}
	for _, problem := range t.heldOut.problems {
		if slices.ContainsFunc(t.search.problems, func(used *Problem) bool { return used.Fingerprint == problem.Fingerprint }) {
			return cmp.Or(table, file.root).Errorf("the search uses %s, so it cannot be held out", problem.Name)
		}
	}
	return nil
}

// otherSizes picks two families that the search does not use: the paper's, if it uses those and
// leaves some, or else the smallest generated ones above its own smallest.
func otherSizes(used []*Problem, at *textfile.Value) (sources []source) {
	const wanted = 2
	taken, published := map[int]bool{}, false
	for _, problem := range used {
		if problem.Family != "" {
			taken[problem.Blocks] = true
			published = published || problem.Family == paperFamily
		}
	}
	for _, size := range paperSizes {
		if published && !taken[size] && len(sources) < wanted {
			sources = append(sources, source{family: paperFamily, size: size, at: at})
		}
	}
	if len(taken) == 0 || sources != nil {
		return sources
	}
	for size := slices.Min(slices.Collect(maps.Keys(taken))); len(sources) < wanted; size++ {
		if !taken[size] {
			sources = append(sources, source{family: generatedFamily, size: size, at: at})
		}
	}
	return sources
}

// tasks lists the trial's runs of one setting, seed by seed.
func (t trial) tasks(settings solvers.Settings, seeds []int) (tasks []Task) {
	for _, settings.Seed = range seeds {
		for _, problem := range t.problems {
			tasks = append(tasks, Task{Problem: problem, Settings: settings})
		}
	}
	return tasks
}
