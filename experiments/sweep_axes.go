package experiments

import (
	"cmp"
	"maps"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// axes are what a [[solvers]] or [run] table gives. A zero field is not given.
type axes struct {
	options map[string]axis
	seeds   []int
	repeats int
}

// axis is the values of one option, each of which Settings.Set accepts.
type axis struct {
	values []string
	at     *textfile.Value
}

func (f *experimentFile) readAxes(table *textfile.Value) (axes, error) {
	known := []string{"seeds", "repeats"}
	for _, option := range settingOptions {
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
	if a.seeds, err = wholeNumbers(cmp.Or(fields["seeds"], fields["seed"]), 0); err != nil {
		return a, err
	}
	if repeats := fields["repeats"]; repeats != nil {
		if a.repeats, err = repeats.Whole(); err != nil {
			return a, err
		} else if a.repeats < 1 {
			return a, repeats.Errorf("%d must be at least 1", a.repeats)
		}
	}
	for _, option := range settingOptions {
		if value := fields[option.Name]; value != nil && option.Name != "seed" {
			if a.options[option.Name], err = f.readAxis(option.Name, value); err != nil {
				return a, err
			}
		}
	}
	return a, nil
}

func (f *experimentFile) readAxis(option string, value *textfile.Value) (axis, error) {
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
			if err := new(solvers.Settings).Set(option, text); err != nil {
				return a, item.Errorf("%w", err)
			}
			if !seen[text] {
				seen[text] = true
				a.values = append(a.values, text)
			}
		}
	}
	return a, nil
}

func (f *experimentFile) itemTexts(option string, item *textfile.Value) ([]string, error) {
	if item.IsTable() {
		return logRange(option, item)
	}
	text, err := item.Text()
	if err == nil && option == "solver" {
		text, err = f.findSolver(text, item)
	}
	return []string{text}, err
}

// findSolver makes a path absolute, since workers and Slurm's jobs start elsewhere. A bare name stays one.
func (f *experimentFile) findSolver(solver string, at *textfile.Value) (_ string, err error) {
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

// logRange spells out { from = 0.1, to = 10, points = 5 }: points with equal ratios, to three digits.
func logRange(option string, table *textfile.Value) (texts []string, err error) {
	const mostPoints = 1000
	fields, err := table.Fields("from", "to", "points")
	if err != nil {
		return nil, err
	}
	if len(fields) < 3 {
		return nil, table.Errorf("a range needs from, to and points, as in { from = 0.1, to = 10, points = 5 }")
	}
	from, errFrom := fields["from"].Number()
	to, errTo := fields["to"].Number()
	points, errPoints := fields["points"].Whole()
	switch err := cmp.Or(errFrom, errTo, errPoints); {
	case err != nil:
		return nil, err
	case !(0 < from && from < to) || math.IsInf(to, 0):
		return nil, table.Errorf("a logarithmic range needs 0 < from < to, both finite")
	case points < 2 || points > mostPoints:
		return nil, fields["points"].Errorf("%d is not between 2 and %d", points, mostPoints)
	}
	whole := new(solvers.Settings).Set(option, "1.5") != nil
	for i := range points {
		share := float64(i) / float64(points-1)
		value := math.Pow(from, 1-share) * math.Pow(to, share)
		if 0 < i && i < points-1 {
			value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', 2, 64), 64) // alike on every processor
		}
		if whole {
			value = max(1, math.Round(value))
		}
		texts = append(texts, numberText(value))
	}
	return texts, nil
}

// items returns the values of an axis, which may be a single one.
func items(value *textfile.Value) ([]*textfile.Value, error) {
	if value.IsList() && len(value.List()) == 0 {
		return nil, value.Errorf("the list is empty, so there would be no run; give it a value or remove it")
	}
	return value.List(), nil
}

// span is the whole numbers from first to last.
type span struct {
	first, last int
	at          *textfile.Value
}

// spans reads numbers and ranges, such as [1, 3, "5-7"] or "1,3,5-7".
func spans(value *textfile.Value, least int) (all []span, err error) {
	list, err := items(value)
	if err != nil {
		return nil, err
	}
	count := 0
	for _, item := range list {
		read, err := itemSpans(item)
		if err != nil {
			return nil, err
		}
		for _, s := range read {
			count += s.last - s.first + 1
			switch {
			case s.first < least:
				return nil, item.Errorf("%d must be at least %d", s.first, least)
			case s.first > s.last:
				return nil, item.Errorf("the range %d-%d runs backwards", s.first, s.last)
			case count > maxRuns:
				return nil, item.Errorf("this alone makes more than a million runs, which is the limit")
			}
		}
		all = append(all, read...)
	}
	return all, nil
}

func itemSpans(item *textfile.Value) (read []span, err error) {
	if n, err := item.Whole(); err == nil || !item.IsString() {
		return []span{{n, n, item}}, err
	}
	text, _ := item.Text() // it is a string
	for part := range strings.SplitSeq(strings.Map(textfile.Plain, text), ",") {
		ends := strings.SplitN(part, "-", 2)
		first, errFirst := strconv.ParseInt(strings.TrimSpace(ends[0]), 10, 32)
		last, errLast := strconv.ParseInt(strings.TrimSpace(ends[len(ends)-1]), 10, 32)
		if errFirst != nil || errLast != nil {
			return nil, item.Errorf(`%s is not a list of whole numbers and ranges such as "1,3,5-7"`, textfile.Quote(text))
		}
		read = append(read, span{int(first), int(last), item})
	}
	return read, nil
}

// wholeNumbers spells spans out, each number once.
func wholeNumbers(value *textfile.Value, least int) (numbers []int, err error) {
	all, err := spans(value, least)
	seen := map[int]bool{}
	for _, s := range all {
		for n := s.first; n <= s.last; n++ {
			if !seen[n] {
				seen[n] = true
				numbers = append(numbers, n)
			}
		}
	}
	return numbers, err
}

// over fills in what a lacks from common, and then from the defaults.
func (a axes) over(common axes) axes {
	merged := axes{maps.Clone(common.options), a.seeds, cmp.Or(a.repeats, common.repeats, 1)}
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
	for _, option := range settingOptions {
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
