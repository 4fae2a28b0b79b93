package tune

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/sweep"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers"
)

// Tuning is a search for good settings of one method. Its file is an experiment file,
// whose grid holds the candidates, with an optional [tune] table.
type Tuning struct {
	Name  string
	Notes []string // what is skipped, and why

	method  solvers.Method
	goal    goal
	budget  budget
	offers  []offer
	options []string // those that are tuned or shown
	search  trial
	heldOut trial
}

// trial is what settings are tried on: each problem with each seed.
type trial struct {
	problems []*task.Problem
	seeds    []int
	unseeded bool // the method draws no random numbers
	work     work // that every setting is given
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
	t := &Tuning{Name: file.Name, method: tunedMethod(file), search: trial{problems: file.Problems}}
	t.search.unseeded = t.method != solvers.Paper && t.method != solvers.Local
	t.heldOut.unseeded = t.search.unseeded
	if t.goal, err = readGoal(fields["goal"], t.method); err != nil {
		return nil, err
	}
	if t.budget, err = readBudget(fields["budget"]); err != nil {
		return nil, err
	}
	if err := t.readOffers(file); err != nil {
		return nil, err
	}
	if err := t.readHeldOut(file, fields["held_out"]); err != nil {
		return nil, err
	}
	t.Notes = file.Notes
	return t, nil
}

func readGoal(value *textfile.Value, method solvers.Method) (goal, error) {
	if value == nil {
		return goalsOf[method][0], nil
	}
	text, err := value.Text()
	if err != nil {
		return "", err
	}
	known := []string{string(tightRoot), string(leastWork), string(leastTime), string(bestDesign)}
	index := textfile.Match(text, known)
	switch {
	case index < 0:
		return "", value.Errorf("unknown goal %s%s", textfile.Quote(text), textfile.Suggest(text, known))
	case !slices.Contains(goalsOf[method], goal(known[index])):
		return "", value.Errorf("the method %s cannot be tuned for %s, only for: %s", method, known[index], words.Joined(goalsOf[method], func(g goal) string { return string(g) }))
	}
	return goal(known[index]), nil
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
		heldOut := "only seeds are"
		if t.search.unseeded {
			heldOut = "nothing is"
		}
		file.Note(file.Root.Errorf("%s held out; name other problems under [tune.held_out] files", heldOut))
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
			tasks = append(tasks, task.Task{Problem: problem, Settings: t.work.grant(settings, problem.Blocks)})
		}
	}
	return tasks
}

// String names the problems and the seeds.
func (t trial) String() string {
	names := lists.Map(t.problems, func(problem *task.Problem) string { return problem.Name })
	if t.unseeded {
		return words.Listed(names, ", ")
	}
	seeds := "seeds"
	if len(t.seeds) == 1 {
		seeds = "seed"
	}
	return fmt.Sprintf("%s with the %s %s", words.Listed(names, ", "), seeds, words.Joined(t.seeds, strconv.Itoa))
}
