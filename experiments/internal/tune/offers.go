package tune

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/sweep"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/solvers"
)

// offer is a setting that may enter the race.
type offer struct {
	settings solvers.Settings
	values   record.Settings
	entry    *sweep.Entry // the [[solvers]] table that it comes from
}

func newOffer(settings solvers.Settings, entry *sweep.Entry) offer {
	values, _ := record.StoredSettings(settings)
	o := offer{settings, values, entry}
	if o.ignores("step_a") {
		o.settings.StepA = 0
	}
	if o.ignores("step_b") {
		o.settings.StepB = 0
	}
	o.values, _ = record.StoredSettings(o.settings)
	return o
}

// stepNames finds an option's name in a step expression.
var stepNames = map[string]*regexp.Regexp{"step_a": regexp.MustCompile(`\ba\b`), "step_b": regexp.MustCompile(`\bb\b`)}

// ignores reports whether the option is a or b, and the step does not read it. Its values are then all one setting.
func (o offer) ignores(option string) bool {
	return stepNames[option] != nil && !stepNames[option].MatchString(o.values["step"])
}

// terms are the options that say what a run must achieve, and within which limits. Candidates share them.
var terms = []string{"method", "gap", "absolute_gap", "tolerance", "time_limit", "node_limit", "solver"}

// tunedMethod is the method paper if the file varies its settings, and else the first method whose settings it varies.
func tunedMethod(file *sweep.File) solvers.Method {
	all := slices.Concat(lists.Map(file.Entries, func(e sweep.Entry) []solvers.Settings { return e.Settings })...)
	methods, groups := lists.Group(all, func(s solvers.Settings) solvers.Method { return s.Method })
	for _, method := range append([]solvers.Method{solvers.Paper}, methods...) {
		if len(lists.Distinct(groups[method], func(s solvers.Settings) string { return record.Settings(s.Values()).String() })) > 1 {
			return method
		}
	}
	return methods[0]
}

func (t *Tuning) readOffers(file *sweep.File) error {
	for i := range file.Entries {
		entry := &file.Entries[i]
		for _, settings := range entry.Settings {
			if settings.Method != t.method {
				file.Note(file.Root.Errorf("a tuning is of one method, here %s, so the others are skipped", t.method))
				continue
			}
			if t.goal == tightRoot {
				settings.NodeLimit = 1
			}
			t.offers = append(t.offers, newOffer(settings, entry))
		}
	}
	t.dropRepeats()
	first := t.offers[0]
	t.search.seeds = first.entry.Seeds
	differing := lists.Filter(terms, t.varies)
	if slices.ContainsFunc(t.offers, func(o offer) bool { return !slices.Equal(o.entry.Seeds, t.search.seeds) }) {
		differing = append(differing, "seeds")
	}
	switch {
	case differing != nil:
		return file.Root.Errorf("candidates may differ only in how they solve; give them the same %s", strings.Join(differing, ", "))
	case len(t.offers) < 2:
		return file.Root.Errorf(`there is nothing to choose from; give a [[solvers]] table a method, and lists or ranges for settings that it reads, as in method = "paper" and step_a = [1, 10]`)
	case t.method == solvers.Paper && first.settings.TimeLimit == 0 && first.settings.NodeLimit == 0:
		return file.Root.Errorf("the goal %s needs a node_limit or a time_limit, since a poor step may never close the gap", t.goal)
	}
	if t.equalizeWork() {
		file.Note(file.Root.Errorf("more iterations or starts always score better, so they are set to give every candidate equal work; --dry-run lists them"))
		t.dropRepeats()
	}
	t.options = t.shownOptions()
	return nil
}

func (t *Tuning) dropRepeats() {
	keys, groups := lists.Group(t.offers, func(o offer) string { return o.values.String() })
	t.offers = lists.Map(keys, func(key string) offer { return groups[key][0] })
}

func (t *Tuning) varies(option string) bool {
	return slices.ContainsFunc(t.offers, func(o offer) bool { return o.values[option] != t.offers[0].values[option] })
}

// shownOptions are those that the candidates differ in, and those of the method alone that they move from the default.
func (t *Tuning) shownOptions() (names []string) {
	defaults, _ := record.StoredSettings(solvers.Settings{Method: t.method})
	for _, option := range record.Options {
		name, own := option.Name, slices.Equal(option.Methods, []solvers.Method{t.method})
		always := slices.Contains(tuning.PaperOptions, name) || name == "starts"
		if !slices.Contains(terms, name) && (t.varies(name) || own && (always || t.offers[0].values[name] != defaults[name])) {
			names = append(names, name)
		}
	}
	return names
}

// defaults has the defaults in place of the tuned options, and the same limits.
func (t *Tuning) defaults() solvers.Settings {
	values := t.offers[0].settings.Values()
	maps.DeleteFunc(values, func(name, _ string) bool { return slices.Contains(t.options, name) })
	settings, _ := record.ParseSettings(values) // Values wrote them
	return settings
}
