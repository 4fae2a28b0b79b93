package sweep

import (
	"cmp"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// axes are what a [[solvers]] or [run] table gives. A zero field is not given.
type axes struct {
	options map[string]axis
	seeds   []int
	repeats int
	label   string
}

// axis is the values of one option, each of which Settings.Set accepts.
type axis struct {
	values []string
	at     *textfile.Value
	within *Range // of which the values are a sample, or nil
}

// readAxes reads a table that may also have the given keys.
func (f *File) readAxes(table *textfile.Value, keys ...string) (axes, error) {
	known := append(keys, "seeds", "repeats")
	for _, option := range record.Options {
		known = append(known, option.Name)
	}
	fields, err := table.Fields(known...)
	if err != nil {
		return axes{}, err
	}
	a := axes{options: map[string]axis{}}
	if fields["seed"] != nil && fields["seeds"] != nil {
		return a, fields["seed"].Errorf("give seed or seeds, not both")
	}
	if a.seeds, err = WholeNumbers(cmp.Or(fields["seeds"], fields["seed"]), 0); err != nil {
		return a, err
	}
	if seeds := fields["seeds"]; len(a.seeds) == 1 && a.seeds[0] > 1 && !seeds.IsList() && !seeds.IsString() {
		f.Note(seeds.Errorf(`this is the one seed %d; for %[1]d seeds write seeds = "1-%[1]d", and for that one alone seeds = [%[1]d]`, a.seeds[0]))
	}
	if label := fields["label"]; label != nil {
		if a.label, err = label.Text(); err != nil {
			return a, err
		}
		a.label = strings.TrimSpace(a.label)
	}
	if repeats := fields["repeats"]; repeats != nil {
		if a.repeats, err = repeats.Whole(); err != nil {
			return a, err
		} else if a.repeats < 1 {
			return a, repeats.Errorf("%d must be at least 1", a.repeats)
		}
	}
	for _, option := range record.Options {
		if value := fields[option.Name]; value != nil && option.Name != "seed" {
			if a.options[option.Name], err = f.readAxis(option.Name, value); err != nil {
				return a, err
			}
		}
	}
	return a, nil
}

func (f *File) readAxis(option string, value *textfile.Value) (axis, error) {
	if isContinuous(value) {
		return f.readContinuous(option, value)
	}
	list, err := items(value)
	if err != nil {
		return axis{}, err
	}
	a, seen := axis{at: value}, map[string]bool{}
	for _, item := range list {
		texts, err := f.itemTexts(option, item)
		if err != nil {
			return a, err
		}
		for _, text := range texts {
			var settings solvers.Settings
			if err := settings.Set(option, text); err != nil {
				return a, item.Errorf("%w", err)
			}
			for _, warning := range settings.Warnings() {
				f.Note(item.Errorf(`%s, in quotes`, warning))
			}
			if !seen[text] {
				seen[text] = true
				a.values = append(a.values, text)
			}
		}
	}
	return a, nil
}

func (f *File) itemTexts(option string, item *textfile.Value) ([]string, error) {
	if item.IsTable() {
		return logRange(item, isWhole(option))
	}
	text, err := item.Text()
	if err == nil && option == "solver" {
		text, err = f.findSolver(text, item)
	}
	return []string{text}, err
}

// findSolver makes a path absolute, since workers and Slurm's jobs start elsewhere. A bare name stays one.
func (f *File) findSolver(solver string, at *textfile.Value) (_ string, err error) {
	if strings.ContainsAny(solver, `/\`) {
		if solver, err = filepath.Abs(f.resolve(solver)); err != nil {
			return "", at.Errorf("%w", err)
		}
	}
	if _, err := exec.LookPath(solver); err != nil {
		return "", at.Errorf("cannot run it: %w", err)
	}
	return solver, nil
}

// over fills in what a lacks from common, and then from the defaults.
func (a axes) over(common axes) axes {
	merged := axes{maps.Clone(common.options), a.seeds, cmp.Or(a.repeats, common.repeats, 1), a.label}
	maps.Copy(merged.options, a.options)
	if merged.seeds == nil {
		merged.seeds = common.seeds
	}
	if merged.seeds == nil {
		merged.seeds = []int{0}
	}
	return merged
}

func (a axes) methods() (methods []solvers.Method) {
	for _, text := range a.options["method"].values {
		var settings solvers.Settings
		_ = settings.Set("method", text) // readAxis has checked it
		if !slices.Contains(methods, settings.Method) {
			methods = append(methods, settings.Method)
		}
	}
	if methods == nil {
		return []solvers.Method{solvers.Decomposed}
	}
	return methods
}

// readBy names the given options that the method reads.
func (a axes) readBy(method solvers.Method) (names []string) {
	for _, option := range record.Options {
		if _, given := a.options[option.Name]; given && option.Name != "method" && option.AppliesTo(method) {
			names = append(names, option.Name)
		}
	}
	return names
}

// combinations is the length of expand's result.
func (a axes) combinations() (sum float64) {
	for _, method := range a.methods() {
		product := 1.0
		for _, name := range a.readBy(method) {
			product *= float64(len(a.options[name].values))
		}
		sum += product
	}
	return sum
}

// expand gives each method every combination of the options that it reads.
func (a axes) expand() (all []solvers.Settings) {
	for _, method := range a.methods() {
		grid := []solvers.Settings{{Method: method}}
		for _, name := range a.readBy(method) {
			var finer []solvers.Settings
			for _, settings := range grid {
				for _, text := range a.options[name].values {
					_ = settings.Set(name, text) // readAxis has checked it
					finer = append(finer, settings)
				}
			}
			grid = finer
		}
		all = append(all, grid...)
	}
	return all
}
