package record

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/solvers"
)

// Settings are the options that a run's method reads, by name, as text and with defaults
// filled in. They include "method" and leave out "seed".
type Settings map[string]string

// String lists the settings as name=value: the method, then the rest by name.
func (s Settings) String() string {
	parts := []string{s["method"]}
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if name != "method" {
			parts = append(parts, name+"="+s[name])
		}
	}
	return strings.Join(parts, " ")
}

// MarshalJSON writes numbers as numbers, for the scripts that read run files.
func (s Settings) MarshalJSON() ([]byte, error) {
	typed := make(map[string]any, len(s))
	for name, text := range s {
		typed[name] = text
		if _, err := strconv.ParseFloat(text, 64); err == nil && json.Valid([]byte(text)) {
			typed[name] = json.Number(text)
		}
	}
	return json.Marshal(typed)
}

// UnmarshalJSON takes numbers and strings, spelled in any way that JSON allows.
func (s *Settings) UnmarshalJSON(data []byte) error {
	var typed map[string]any
	if err := json.Unmarshal(data, &typed); err != nil {
		return err
	}
	*s = make(Settings, len(typed))
	for name, value := range typed {
		switch value := value.(type) {
		case string:
			(*s)[name] = value
		case float64:
			(*s)[name] = numfmt.Exact(value)
		default:
			return fmt.Errorf("the setting %s is neither a number nor a string", name)
		}
	}
	return nil
}

// StoredSettings splits settings as a Run holds them.
func StoredSettings(settings solvers.Settings) (stored Settings, seed *int) {
	stored = settings.Values()
	if _, random := stored["seed"]; random {
		seed = &settings.Seed
		delete(stored, "seed")
	}
	for name, text := range stored {
		if value, err := strconv.ParseFloat(text, 64); err == nil && numfmt.Finite(value) && name != "solver" {
			stored[name] = numfmt.Exact(value)
		}
	}
	return stored, seed
}

// CompareTexts orders an option's values: numbers by size, and words by the alphabet.
func CompareTexts(x, y string) int {
	u, _ := strconv.ParseFloat(x, 64)
	v, _ := strconv.ParseFloat(y, 64)
	return cmp.Or(cmp.Compare(u, v), cmp.Compare(x, y))
}

// Options are the solver's options, in the order in which settings are shown.
var Options = solvers.Options()

// ParseSettings reads settings that are given as text.
func ParseSettings(values map[string]string) (settings solvers.Settings, err error) {
	for name, text := range values {
		if err := settings.Set(name, text); err != nil {
			return settings, fmt.Errorf("%s: %w", name, err)
		}
	}
	return settings, nil
}

// Completed returns the settings as this release would have stored them, so that runs of two releases can be matched.
// An option that the run's release lacked has its default, and one that the method does not read is left out.
// What this release cannot read stays as it is.
func (s Settings) Completed() Settings {
	var parsed solvers.Settings
	unread := Settings{}
	for name, text := range s {
		if given, ok := qualified[name]; ok && s[given.qualifier] == "" && text == given.usual {
			continue
		}
		if parsed.Set(name, text) != nil {
			unread[name] = text
		}
	}
	completed, _ := StoredSettings(parsed)
	maps.Copy(completed, unread)
	return completed
}

// qualified are the options whose meaning depends on whether they are given, which a second option records.
// In a run that lacks the second, the usual value counts as not given.
var qualified = map[string]struct{ qualifier, usual string }{"absolute_gap": {"gap_scale", "1e-06"}, "memory_limit": {"memory_scope", "512"}}

// firstOptions are the options that every run's identity spells out.
var firstOptions = strings.Fields(`method gap absolute_gap time_limit node_limit memory_limit threads relaxation search
	prices multipliers subgradient step_a step_b iterations start starts solver`)

// identifying returns the settings that tell one task from another. An option that came later than firstOptions
// counts only away from its default, so a new option leaves the identity of every stored run as it is.
func (s Settings) identifying() map[string]string {
	completed := s.Completed()
	defaults, _ := StoredSettings(solvers.Settings{Method: solvers.Method(completed["method"])})
	maps.DeleteFunc(completed, func(name, text string) bool {
		usual, known := defaults[name]
		return known && text == usual && !slices.Contains(firstOptions, name)
	})
	return completed
}
