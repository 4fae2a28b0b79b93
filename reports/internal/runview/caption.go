package runview

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers"
)

// alwaysStated are the settings without which no reader can judge a result, so a caption has them even at their defaults.
var alwaysStated = []string{"gap", "tolerance", "time_limit", "threads"}

// Caption states, once each, what the names leave out: what each stem stands for, and the settings that its solvers or all of them share.
// It leaves out a setting that is at its default, unless the sweep varies it or the solvers differ in it.
func (n Naming) Caption() string {
	common := lists.Filter(n.settings, func(name string) bool { return len(valuesOf(n.solvers, name)) == 1 })
	stems, groups := lists.Group(n.solvers, (*Solver).Stem)
	var sentences []string
	for _, stem := range stems {
		group := groups[stem]
		own := lists.Filter(n.settings, func(name string) bool {
			return !slices.Contains(n.varied[stem], name) && (len(stems) == 1 || !slices.Contains(common, name))
		})
		if parts := append(programWords(group), n.stated(group, own)...); parts != nil {
			sentences = append(sentences, stem+": "+strings.Join(parts, ", ")+".")
		}
	}
	if parts := n.stated(n.solvers, common); len(stems) > 1 && parts != nil {
		sentences = append(sentences, "All solvers: "+strings.Join(parts, ", ")+".")
	}
	for _, name := range n.Varied() {
		for i, text := range n.numbered[name] {
			if slices.ContainsFunc(n.solvers, func(s *Solver) bool { return s.Settings[name] == text && n.Value(s, name) != "" }) {
				sentences = append(sentences, fmt.Sprintf("%s #%d is %s.", name, i+1, text))
			}
		}
	}
	return strings.Join(sentences, " ")
}

// programWords says what runs under a stem, where the stem does not.
func programWords(group []*Solver) []string {
	s := group[0]
	switch {
	case len(valuesOf(group, "method")) > 1: // the names say it
		return nil
	case s.Method() == solvers.External:
		return otherVersions(group)
	case s.Method() == solvers.Paper:
		return []string{"Khajavirad and Michalek's method"}
	case !strings.HasPrefix(s.Stem(), s.program()):
		return []string{"the method " + s.program()}
	}
	return nil
}

// otherVersions is what other programs say of themselves.
func otherVersions(group []*Solver) (versions []string) {
	for _, s := range group {
		told := lists.Distinct(s.Runs(), func(run *experiments.Run) string { return run.Result.SolverVersion })
		if told = lists.Filter(told, func(version string) bool { return version != "" }); told == nil {
			told = []string{s.program() + " of unknown version"}
		}
		versions = append(versions, told...)
	}
	return lists.Distinct(versions, func(version string) string { return version })
}

// Versions names the program that made the solver's runs.
func (s *Solver) Versions() string {
	if s.Method() == solvers.External {
		return strings.Join(otherVersions([]*Solver{s}), ", ")
	}
	return "quasisep " + strings.Join(lists.Distinct(s.Runs(), versionName), ", ")
}

// stated spells those of some settings, shared by the group, that a reader needs.
func (n Naming) stated(group []*Solver, settings []string) (parts []string) {
	defaults := experiments.Settings{"method": group[0].Settings["method"]}.Completed()
	for _, name := range settings {
		text := group[0].Settings[name]
		swept := slices.ContainsFunc(group, func(s *Solver) bool { return slices.Contains(s.swept, name) })
		disputed := slices.ContainsFunc(n.solvers, func(s *Solver) bool { return s.Settings[name] != "" && s.Settings[name] != text })
		if text != "" && name != "solver" && (text != defaults[name] || swept || disputed || slices.Contains(alwaysStated, name)) {
			parts = append(parts, settingWords(name, text))
		}
	}
	return parts
}

// settingWords has the usual conditions of a run in words, and any other setting as an experiment file has it.
func settingWords(name, text string) string {
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil:
	case name == "gap":
		return "gap " + numfmt.Percent(value)
	case name == "tolerance":
		return "feasibility tolerance " + text
	case name == "node_limit" && value == 1:
		return "root node only"
	case name == "threads" && value == 0:
		return "any number of threads"
	case name == "threads":
		return words.Counted(int(value), "thread")
	case slices.Contains(limits, name) && value == 0:
		return "no " + strings.ReplaceAll(name, "_", " ")
	case name == "time_limit":
		return "time limit " + text + " s"
	}
	return name + "=" + text
}

// WeakBaseline goes with every figure of the classic baseline on motors, which a reader would else take for BARON's.
const WeakBaseline = "With the classic relaxation, all-in-one is much weaker than BARON was, which in 2008 proved five motors in 26 s."
