package tune

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/sweep"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers"
)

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
	problems []*task.Problem
	seeds    []int
}

// Read reads a tuning file. An error names the file, the line and the cause.
func Read(path string) (*Tuning, error) {
	file, err := sweep.ReadFile(path)
	if err != nil {
		return nil, err
	}
	fields, err := file.Tune.Fields("goal", "budget", "held_out")
	if err != nil {
		return nil, err
	}
	t := &Tuning{Name: file.Name, search: trial{problems: file.Problems}}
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
	t.Notes = file.Notes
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

func (t *Tuning) readCandidates(file *sweep.File) error {
	seen, others := map[string]bool{}, false
	for _, e := range file.Entries {
		for _, settings := range e.Settings {
			if settings.Method != solvers.Paper {
				others = true
				continue
			}
			if t.goal == tightRoot {
				settings.NodeLimit = 1
			}
			if t.candidates == nil {
				t.search.seeds = e.Seeds
			} else if !maps.Equal(untuned(settings).Values(), untuned(t.candidates[0]).Values()) || !slices.Equal(e.Seeds, t.search.seeds) {
				return file.Root.Errorf("candidates may differ only in %s; give them the same seeds and limits", strings.Join(tuning.Options[:], ", "))
			}
			if stored, _ := record.StoredSettings(settings); !seen[stored.String()] {
				seen[stored.String()] = true
				t.candidates = append(t.candidates, settings)
			}
		}
	}
	switch {
	case len(t.candidates) < 2:
		return file.Root.Errorf(`there is nothing to choose from; give a [[solvers]] table method = "paper", and lists or ranges for some of %s`,
			strings.Join(tuning.Options[:], ", "))
	case t.goal == leastWork && t.candidates[0].TimeLimit == 0 && t.candidates[0].NodeLimit == 0:
		return file.Root.Errorf("the goal %s needs a node_limit or a time_limit, since a poor step may never close the gap", leastWork)
	case others:
		file.Note(file.Root.Errorf("the methods other than paper are skipped, since they have no step to tune"))
	}
	return nil
}

// untuned has the defaults in place of the tuned options, and the same limits.
func untuned(settings solvers.Settings) solvers.Settings {
	settings.Subgradient, settings.StepA, settings.StepB, settings.Iterations = "", 0, 0, 0
	return settings
}

func (t *Tuning) readHeldOut(file *sweep.File, table *textfile.Value) error {
	fields, err := table.Fields(append(slices.Clone(sweep.ProblemKeys), "seeds")...)
	if err != nil {
		return err
	}
	if t.heldOut.seeds, err = sweep.WholeNumbers(fields["seeds"], 0); err != nil {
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
	sources, err := file.ReadSources(fields)
	if err != nil {
		return err
	}
	if sources == nil {
		sources = otherSizes(t.search.problems, file.Root)
	}
	if sources == nil {
		file.Note(file.Root.Errorf("only seeds are held out; name other problems under [tune.held_out] files"))
		t.heldOut.problems = t.search.problems
		return nil
	}
	if runs := 2 * float64(len(sources)) * float64(len(t.heldOut.seeds)); runs > sweep.MaxRuns {
		return file.TooManyRuns(runs)
	}
	if t.heldOut.problems, err = file.LoadSources(sources); err != nil {
		return err
	}
	for _, problem := range t.heldOut.problems {
		if slices.ContainsFunc(t.search.problems, func(used *task.Problem) bool { return used.Fingerprint == problem.Fingerprint }) {
			return cmp.Or(table, file.Root).Errorf("the search uses %s, so it cannot be held out", problem.Name)
		}
	}
	return nil
}

// otherSizes picks two families that the search does not use: the paper's, if it uses those and
// leaves some, or else the smallest generated ones above its own smallest.
func otherSizes(used []*task.Problem, at *textfile.Value) (sources []sweep.Source) {
	const wanted = 2
	taken, published := map[int]bool{}, false
	for _, problem := range used {
		if problem.Family != "" {
			taken[problem.Blocks] = true
			published = published || problem.Family == task.PaperFamily
		}
	}
	for _, size := range task.PaperSizes {
		if published && !taken[size] && len(sources) < wanted {
			sources = append(sources, sweep.Source{Family: task.PaperFamily, Size: size, At: at})
		}
	}
	if len(taken) == 0 || sources != nil {
		return sources
	}
	for size := slices.Min(slices.Collect(maps.Keys(taken))); len(sources) < wanted; size++ {
		if !taken[size] {
			sources = append(sources, sweep.Source{Family: task.GeneratedFamily, Size: size, At: at})
		}
	}
	return sources
}

// tasks lists the trial's runs of one setting, seed by seed.
func (t trial) tasks(settings solvers.Settings, seeds []int) (tasks []task.Task) {
	for _, settings.Seed = range seeds {
		for _, problem := range t.problems {
			tasks = append(tasks, task.Task{Problem: problem, Settings: settings})
		}
	}
	return tasks
}

// String names the problems and the seeds.
func (t trial) String() string {
	names := lists.Map(t.problems, func(problem *task.Problem) string { return problem.Name })
	return fmt.Sprintf("%s with the seeds %s", words.Listed(names, ", "), words.Joined(t.seeds, strconv.Itoa))
}
