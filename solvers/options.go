package solvers

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/solvers/internal/input/external"
)

// Option is a setting as text. Experiment files use its name as it is, and flags with hyphens.
type Option struct {
	Name    string
	Help    string
	Methods []Method // those that read it; nil for all
	Choices []string // its values, if it is one of a few words

	field    func(*Settings) any
	zeroable bool // the field takes Zero
	positive bool // 0 is no value for it
	fraction bool // it may also be given in per cent

	infinite bool // it may be inf
	weight   bool // it lies below 1

	least, most float64 // its range, if most is not 0
}

// AppliesTo reports whether the method reads the option.
func (o Option) AppliesTo(method Method) bool {
	return o.Methods == nil || slices.Contains(o.Methods, method)
}

// Whole reports whether the option's values are whole numbers.
func (o Option) Whole() bool {
	_, whole := o.field(new(Settings)).(*int)
	return whole
}

// Options lists every setting.
func Options() []Option { return slices.Clone(options) }

var (
	searching = []Method{Decomposed, Paper, AllInOne}
	options   = []Option{
		{Name: "method", Help: "how to solve", Choices: []string{"decomposed", "paper", "all-in-one", "local", "external"},
			field: func(s *Settings) any { return (*string)(&s.Method) }},
		{Name: "gap", Help: "stop at this gap, relative to the objective: a fraction, or per cent such as 1%", zeroable: true, fraction: true,
			field: func(s *Settings) any { return &s.Gap }},
		{Name: "absolute_gap", Help: "stop at this difference between objective and bound", zeroable: true,
			field: func(s *Settings) any { return &s.AbsoluteGap }},
		{Name: "gap_scale", Help: "shrink the absolute gap with a small objective, or keep it fixed, as one that is given is", Choices: []string{"objective", "fixed"},
			field: func(s *Settings) any { return &s.GapScale }},
		{Name: "tolerance", Help: "by how much a design may miss a constraint, relative to the constraint's scale", least: 1e-9, most: 1e-2,
			field: func(s *Settings) any { return &s.Tolerance }},
		{Name: "time_limit", Help: "seconds, or a duration such as 2m; 0 for none",
			field: func(s *Settings) any { return &s.TimeLimit }},
		{Name: "node_limit", Help: "nodes of the tree; 1 stops after the root, 0 for no limit",
			field: func(s *Settings) any { return &s.NodeLimit }},
		{Name: "memory_limit", Help: "megabytes; the search goes depth first to save them, and stops if it must", Methods: searching, positive: true,
			field: func(s *Settings) any { return &s.MemoryLimit }},
		{Name: "memory_scope", Help: "the memory limit covers only the open nodes, or the whole solve, as one that is given does", Methods: searching, Choices: []string{"nodes", "solve"},
			field: func(s *Settings) any { return &s.MemoryScope }},
		{Name: "threads", Help: "blocks solved at once; 0 for all cores",
			field: func(s *Settings) any { return &s.Threads }},
		{Name: "seed", Help: "seed of the random numbers",
			field: func(s *Settings) any { return &s.Seed }},
		{Name: "relaxation", Help: "how blocks are relaxed", Methods: searching, Choices: []string{"auto", "logarithmic", "classic"},
			field: func(s *Settings) any { return &s.Relaxation }},
		{Name: "search", Help: "race the divided search against the undivided one, or run it alone", Methods: []Method{Decomposed}, Choices: []string{"both", "divided"},
			field: func(s *Settings) any { return &s.Search }},
		{Name: "prices", Help: "what is priced of a positive shared variable", Methods: []Method{Decomposed}, Choices: []string{"logarithmic", "linear"},
			field: func(s *Settings) any { return &s.Prices }},
		{Name: "multipliers", Help: "start from a local optimum's multipliers or from zero", Methods: []Method{Decomposed}, Choices: []string{"local", "zero"},
			field: func(s *Settings) any { return &s.Multipliers }},
		{Name: "subgradient", Help: "the multiplier update", Methods: []Method{Paper}, Choices: []string{"randomized", "incremental", "full"},
			field: func(s *Settings) any { return &s.Subgradient }},
		{Name: "step", Help: "the step, as an expression of k, a, b, norm, dual and best", Methods: []Method{Paper},
			field: func(s *Settings) any { return &s.Step }},
		{Name: "step_a", Help: "a in the step", Methods: []Method{Paper}, positive: true,
			field: func(s *Settings) any { return &s.StepA }},
		{Name: "step_b", Help: "b in the step", Methods: []Method{Paper}, zeroable: true,
			field: func(s *Settings) any { return &s.StepB }},
		{Name: "step_cap", Help: "the longest move of a multiplier, as a share of a block's cost; inf lifts the cap", Methods: []Method{Paper}, positive: true, infinite: true,
			field: func(s *Settings) any { return &s.StepCap }},
		{Name: "deflection", Help: "the weight of the previous direction, from 0 to below 1", Methods: []Method{Paper}, weight: true,
			field: func(s *Settings) any { return &s.Deflection }},
		{Name: "iterations", Help: "multiplier updates at a node; 0 keeps the multipliers at zero", Methods: []Method{Paper}, zeroable: true,
			field: func(s *Settings) any { return &s.Iterations }},
		{Name: "start", Help: "start from random points, the separately optimised blocks or the paper's dual point", Methods: []Method{Local},
			Choices: []string{"random", "separate", "dual"}, field: func(s *Settings) any { return &s.Start }},
		{Name: "starts", Help: "the number of local solves", Methods: []Method{Local}, positive: true,
			field: func(s *Settings) any { return &s.Starts }},
		{Name: "solver", Help: "an executable that follows AMPL's convention", Methods: []Method{External},
			field: func(s *Settings) any { return &s.Solver }},
		{Name: "options", Help: "NAME=VALUE words for the other solver", Methods: []Method{External},
			field: func(s *Settings) any { return &s.Options }},
	}
)

// Set gives the named option a value. The error says what is wrong with the value, not where it stood.
func (s *Settings) Set(name, text string) error {
	index := slices.IndexFunc(options, func(o Option) bool { return o.Name == name })
	if index < 0 {
		return fmt.Errorf("unknown setting %q", name)
	}
	option := options[index]
	text = strings.TrimSpace(text)
	switch field := option.field(s).(type) {
	case *string:
		return option.setWord(field, text)
	case *time.Duration:
		return setDuration(field, text)
	case *float64:
		value, err := option.number(text)
		if err != nil {
			return err
		}
		*field = value
	case *int:
		value, err := option.number(text)
		if err != nil {
			return err
		}
		if value != math.Trunc(value) || value >= 1<<53 {
			return fmt.Errorf("%s is not a whole number below 2^53", text)
		}
		*field = int(value)
	}
	return nil
}

// Values returns, by name, the text that Set takes for each option that the method reads,
// defaults filled in. The seed is left out where no random number is drawn.
func (s Settings) Values() map[string]string {
	s = s.withDefaults()
	values := map[string]string{}
	for _, option := range options {
		if option.AppliesTo(s.Method) && (option.Name != "seed" || s.Random()) {
			values[option.Name] = option.text(&s)
		}
	}
	return values
}

// Check returns the first reason why Solve would refuse the settings.
func (s Settings) Check() error {
	s = s.withDefaults()
	for _, option := range options {
		var parsed Settings
		text := option.text(&s)
		if err := parsed.Set(option.Name, text); err != nil {
			return fmt.Errorf("%s: %w", option.Name, err)
		}
		if option.Choices != nil && option.text(&parsed) != text {
			return fmt.Errorf("%s: write %q as %q", option.Name, text, option.text(&parsed))
		}
	}
	if _, err := s.schedule(); err != nil {
		return fmt.Errorf("step: %w", err)
	}
	if s.Method == External && s.Solver == "" {
		return errors.New("solver: the method external needs the name of an executable")
	}
	if s.Method == External {
		return external.CheckOptions(s.Options)
	}
	return nil
}

// wideGap is a relative gap at which "optimal" says next to nothing. It was most likely meant as per cent.
const wideGap = 0.5

// Warnings names the settings that are valid but probably not meant.
func (s Settings) Warnings() []string {
	if s.Gap < wideGap {
		return s.stepWarnings()
	}
	gap := numfmt.Exact(s.Gap)
	return append(s.stepWarnings(), fmt.Sprintf("the gap %s is a fraction and means %s, so a design that far from the bound counts as optimal; for %[1]s per cent, write %[1]s%%",
		gap, numfmt.Percent(s.Gap)))
}

func (o Option) text(s *Settings) string {
	var text string
	switch field := o.field(s).(type) {
	case *string:
		return *field
	case *time.Duration:
		text = strconv.FormatFloat(field.Seconds(), 'f', -1, 64)
	case *float64:
		text = strings.Replace(strconv.FormatFloat(*field, 'g', -1, 64), "+Inf", "inf", 1)
	case *int:
		text = strconv.Itoa(*field)
	}
	if o.zeroable && text == strconv.Itoa(Zero) {
		return "0"
	}
	return text
}

func (o Option) setWord(field *string, text string) error {
	if o.Choices != nil {
		word := strings.NewReplacer("_", "-", "–", "-", "−", "-").Replace(strings.ToLower(text))
		if !slices.Contains(o.Choices, word) {
			return fmt.Errorf("%q is not one of %s", text, strings.Join(o.Choices, ", "))
		}
		text = word
	}
	if o.Name == "step" {
		if _, err := parseStep(text); err != nil {
			return err
		}
	}
	*field = text
	return nil
}

func (o Option) number(text string) (float64, error) {
	number, percent := strings.CutSuffix(strings.NewReplacer("–", "-", "−", "-", "％", "%").Replace(text), "%")
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if percent {
		value = numfmt.Round(value/100, 15) // so that 0.07% is the same setting as 0.0007
	}
	switch {
	case percent && !o.fraction:
		return 0, fmt.Errorf("%q is in per cent, which only a relative gap can be", text)
	case err != nil && strings.Contains(text, ","):
		return 0, fmt.Errorf("%q is not a number: write a decimal point, not a comma", text)
	case err != nil || math.IsNaN(value) || math.IsInf(value, 0) && !o.infinite:
		return 0, fmt.Errorf("%q is not a finite number", text)
	case o.most != 0 && (value < o.least || value > o.most):
		return 0, fmt.Errorf("%s must lie between %g and %g", text, o.least, o.most)
	case o.positive && value <= 0:
		return 0, fmt.Errorf("%s must be positive", text)
	case value < 0:
		return 0, fmt.Errorf("%s must not be negative", text)
	case o.weight && value >= 1:
		return 0, fmt.Errorf("%s must be below 1", text)
	case o.zeroable && value == 0:
		return Zero, nil
	}
	return value, nil
}

func setDuration(field *time.Duration, text string) error {
	const century = 100 * 365 * 24 * 3600 // keeps any sum of limits inside a Duration
	if duration, err := time.ParseDuration(strings.ToLower(text)); err == nil && duration >= 0 {
		*field = min(duration, century*time.Second)
		return nil
	}
	seconds, err := Option{}.number(text)
	if err != nil {
		return fmt.Errorf("%w; give seconds, or a duration such as 2m", err)
	}
	*field = time.Duration(math.Round(min(seconds, century) * float64(time.Second)))
	if seconds > 0 {
		*field = max(*field, 1)
	}
	return nil
}
