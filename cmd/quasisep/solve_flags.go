package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// warnOfSettings names the settings that are probably not meant, and the given ones that the method does not read.
func warnOfSettings(settings solvers.Settings, isGiven func(option string) bool, stderr io.Writer) {
	for _, warning := range settings.Warnings() {
		_, _ = fmt.Fprintln(stderr, "warning:", warning)
	}
	method := solvers.Method(settings.Values()["method"])
	for _, option := range solvers.Options() {
		if isGiven(option.Name) && !option.AppliesTo(method) {
			_, _ = fmt.Fprintf(stderr, "warning: the method %s ignores --%s\n", method, flagName(option.Name))
		}
	}
}

// parameterFlag is the flag --set. Of two values for one name the later wins.
type parameterFlag map[string]float64

func (f parameterFlag) Set(text string) error {
	name, number, hasValue := strings.Cut(strings.Map(textfile.Plain, text), "=")
	name, number = strings.TrimSpace(name), strings.TrimSpace(number)
	value, err := strconv.ParseFloat(number, 64)
	switch {
	case !hasValue || name == "":
		return errors.New("write NAME=VALUE")
	case strings.Contains(number, "="):
		return errors.New("repeat the flag for each name")
	case textfile.HasDecimalComma(number):
		return fmt.Errorf("%s is not one number: write a decimal point, not a decimal comma; an experiment file sweeps several values", textfile.Quote(number))
	case err != nil || !numfmt.Finite(value):
		return fmt.Errorf("%s is not a finite number", textfile.Quote(number))
	}
	f[name] = value
	return nil
}

func (f parameterFlag) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(f)) {
		pairs = append(pairs, name+"="+numfmt.Exact(f[name]))
	}
	return strings.Join(pairs, " ")
}

func (parameterFlag) Type() string { return "NAME=VALUE" }

// settingFlag is the flag of one option.
type settingFlag struct {
	option   solvers.Option
	settings *solvers.Settings
}

func (f settingFlag) Set(text string) error { return f.settings.Set(f.option.Name, text) }

// String is the option's value under a method that reads it; help shows it as the default.
func (f settingFlag) String() string {
	settings := *f.settings
	if f.option.Methods != nil && !f.option.AppliesTo(settings.Method) {
		settings.Method = f.option.Methods[0]
	}
	return settings.Values()[f.option.Name]
}

func (f settingFlag) Type() string {
	switch {
	case f.option.Choices != nil:
		return "word"
	case f.option.Name == "solver":
		return "path"
	case f.option.Name == "options":
		return "words"
	case f.option.Name == "step":
		return "expression"
	}
	return "number"
}

func optionHelp(option solvers.Option) string {
	help := option.Help
	if option.Choices != nil {
		help += ": " + strings.Join(option.Choices, ", ")
	}
	if len(option.Methods) == 1 {
		help = fmt.Sprintf("[%s] %s", option.Methods[0], help)
	}
	return help
}
