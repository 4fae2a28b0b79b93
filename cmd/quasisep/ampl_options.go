package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// callOptions are the options of a call.
type callOptions struct {
	settings solvers.Settings
	given    map[string]bool
	echo     io.Writer // hears each option as it is read

	log, version, inFile bool
	wantsol, returnGap   int
}

// The parts of the option wantsol, which AMPL's solver library defines for a call without -AMPL.
const (
	wantFile = 1 << iota
	wantValues
	wantDuals
	wantSilence
)

// The parts of the option return_mipgap.
const (
	returnRelative = 1 << iota
	returnAbsolute
)

// otherNames are the names that the solvers built on ampl/mp share, by our own. Pyomo keeps the key solver for itself.
var otherNames = map[string][]string{
	"time_limit":    {"lim:time", "timelim", "timelimit"},
	"node_limit":    {"lim:nodes", "nodelim", "nodelimit"},
	"memory_limit":  {"lim:mem", "memlimit"},
	"gap":           {"mip:gap", "mipgap"},
	"absolute_gap":  {"mip:gapabs", "mipgapabs", "absmipgap"},
	"tolerance":     {"alg:feastol", "feastol"},
	"threads":       {"tech:threads"},
	"seed":          {"tech:seed"},
	"solver":        {"subsolver"},
	"log":           {"tech:outlev", "outlev"},
	"wantsol":       {"tech:wantsol"},
	"version":       {"tech:version"},
	"timing":        {"tech:timing", "tech:report_times", "report_times"},
	"bestbound":     {"mip:bestbound", "return_bound"},
	"return_mipgap": {"mip:return_gap"},
	"objno":         {"obj:no"},
	"optionfile":    {"tech:optionfile", "option:file"},
}

// callOnlyHelp describes the options of a call that are no settings of a solve.
var callOnlyHelp = map[string]string{
	"log":           "1 prints lines of time, nodes, objective, bound and gap",
	"wantsol":       "without -AMPL, a sum of: 1 write STUB.sol, 2 print the variables, 4 print the duals, 8 print no summary",
	"version":       "prints the version, and takes no value",
	"timing":        "changes nothing, since the summary always has the time",
	"bestbound":     "changes nothing, since the suffix bestbound is always returned",
	"return_mipgap": "a sum of: 1 return the suffix relmipgap, 2 return absmipgap",
	"objno":         "1, since only the first objective can be optimised",
	"optionfile":    "a file of further options, in which # starts a comment",
}

func callOptionNames() (names []string) {
	for _, option := range solvers.Options() {
		names = append(names, option.Name)
	}
	return append(names, slices.Sorted(maps.Keys(callOnlyHelp))...)
}

func (o *callOptions) set(key, value string) error {
	name, known := textfile.Fold(key), callOptionNames()
	for own, others := range otherNames {
		if slices.Contains(others, name) {
			name = own
		}
	}
	if !slices.Contains(known, name) {
		return fmt.Errorf("unknown option %s%s (quasisep -= lists the options)", textfile.Quote(key), textfile.Suggest(name, known))
	}
	_, _ = fmt.Fprintln(o.echo, strings.TrimSuffix(printable(key+"="+value), "="))
	o.given[name] = true
	if err := o.take(name, value); err != nil {
		return fmt.Errorf("option %s: %w", printable(key), err)
	}
	return nil
}

func (o *callOptions) take(name, value string) (err error) {
	switch name {
	case "log":
		o.log = !slices.Contains([]string{"0", "false", "no"}, textfile.Fold(value))
	case "version":
		o.version = true
	case "wantsol":
		o.wantsol, err = wholeUpTo(value, wantFile|wantValues|wantDuals|wantSilence)
	case "return_mipgap": // ampl/mp's 4 leaves the gap out of the message, which does not have it here
		o.returnGap, err = wholeUpTo(value, 7)
	case "timing", "bestbound":
		_, err = wholeUpTo(value, 3)
	case "objno":
		if value != "1" {
			return errors.New("only the first objective can be optimised; choose another in the modelling system")
		}
	case "optionfile":
		return o.readFile(value)
	default:
		return o.settings.Set(name, value)
	}
	return err
}

func wholeUpTo(text string, most int) (int, error) {
	value, err := strconv.Atoi(text)
	if err != nil || value < 0 || value > most {
		return 0, fmt.Errorf("%s is no whole number from 0 to %d", textfile.Quote(text), most)
	}
	return value, nil
}

func (o *callOptions) readFile(path string) error {
	const largest = 1 << 20
	if o.inFile {
		return errors.New("a file of options cannot name another")
	}
	o.inFile = true
	defer func() { o.inFile = false }()
	data, err := textfile.ReadFile(path, largest)
	if err != nil {
		return err
	}
	text, err := textfile.Decode(path, data)
	if err != nil {
		return err
	}
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		if err := solvers.CallOptions(line, nil, o.set); err != nil {
			return fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
	}
	return nil
}

func listCallOptions(stdout io.Writer) {
	help := maps.Clone(callOnlyHelp)
	for _, option := range solvers.Options() {
		help[option.Name] = optionHelp(option)
	}
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	for _, name := range callOptionNames() {
		if others := otherNames[name]; others != nil {
			help[name] += "; also " + strings.Join(others, ", ")
		}
		_, _ = fmt.Fprintf(w, "%s\t%s\n", name, help[name])
	}
	_ = w.Flush()
}
