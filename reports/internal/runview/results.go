package runview

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/shell"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/solvers"
)

// Results has a row a run, with every number in full, for a report in dir. Its columns are the same for any sweep.
func Results(dir string, runs []*experiments.Run, audit Audit) table.Table {
	settings := settingNames(runs)
	t := table.Table{Header: slices.Concat([]string{"problem", "blocks", "method", "seed"}, settings, []string{
		"format", "status", "message", "objective", "bound", "root_bound", "gap", "nodes", "block_solves", "lp_solves", "seconds",
		"repeat", "jobs", "experiment", "version", "machine", "audit", "file", "command", "label", "parameters", "cpu_seconds",
		"counts_as", "variables", "known_optimum", "solver_version", "rejected", "rejected_constraint", "rejected_amount",
		"compared_seconds", "process_seconds", "peak_megabytes", "primal_dual_integral"})}
	t.Header[slices.Index(t.Header, "gap")] = "gap_tolerance" // the setting and the result have one name
	places, horizon := newPlaces(dir), Horizon(runs)
	for _, run := range runs {
		row := []string{run.Problem.Name, strconv.Itoa(run.Problem.Blocks), run.Settings["method"], seedText(run)}
		for _, name := range settings {
			row = append(row, run.Settings[name])
		}
		r, rejection := &run.Result, cmp.Or(Rejection(run), &solvers.Rejection{})
		t.Add(append(row, strconv.Itoa(r.Format), string(r.Status), r.Message, exact(r.Objective), exact(r.Bound), exact(r.RootBound), exact(r.Gap),
			numfmt.Whole(r.Nodes), numfmt.Whole(r.BlockSolves), numfmt.Whole(r.LPSolves), numfmt.Exact(r.Seconds), strconv.Itoa(run.Repeat), strconv.Itoa(run.Jobs),
			run.Experiment, run.Version, machineName(run), strings.Join(audit.reasons[run], "; "), places.file(run), places.command(run),
			run.Label, run.Problem.Set, measured(run.Usage.CPUSeconds),
			audit.countsAs(run), measured(float64(run.Problem.Variables)), run.Problem.Known.String(), r.SolverVersion, rejection.Reason, rejection.Constraint, exact(rejection.Amount),
			numfmt.Exact(Seconds(run)), measured(run.Usage.ProcessSeconds), measured(run.Usage.PeakMegabytes), numfmt.Exact(audit.PrimalDualIntegral(run, horizon)))...)
	}
	return t
}

// RunsSection lists each run with the command that repeats it from dir.
func RunsSection(dir string, runs []*experiments.Run, audit Audit) document.Section {
	t := table.Table{Title: "Every run", Header: []string{"run", "status", "objective", "bound", "seconds", "command"}}
	places := newPlaces(dir)
	for _, run := range runs {
		t.Add(run.String(), audit.Status(run), numfmt.Digits(Objective(run), ObjectiveDigits), numfmt.Bound(Bound(run), ObjectiveDigits, run.Problem.Maximize),
			numfmt.Digits(Seconds(run), 3), places.command(run))
	}
	return document.Section{Title: "Runs", Tables: []table.Table{t},
		Intro: "Each command repeats its run from this report's folder; a click selects it. " + document.ResultsFile + " has every field of every run."}
}

// ObjectiveDigits shows a difference of a tenth of the default gap between two objectives or bounds.
const ObjectiveDigits = 7

func exact(number *float64) string { return numfmt.Exact(numfmt.OrNaN(number)) }

// measured is for a figure that is 0 where it is not known.
func measured(figure float64) string {
	if figure == 0 {
		return ""
	}
	return numfmt.Exact(figure)
}

func seedText(run *experiments.Run) string {
	if run.Seed == nil {
		return ""
	}
	return strconv.Itoa(*run.Seed)
}

// places finds the way from the report's folder to each run's, which differ in a merged report.
type places struct {
	dir  string
	ways map[string]string
}

func newPlaces(dir string) places { return places{dir, map[string]string{}} }

func (p places) way(run *experiments.Run) string {
	folder := filepath.Dir(filepath.Dir(run.Path))
	way, known := p.ways[folder]
	if !known {
		way = resolved(folder)
		if relative, err := filepath.Rel(resolved(p.dir), way); err == nil {
			way = relative
		}
		p.ways[folder] = way
	}
	return way
}

// resolved is the absolute path without links, as far as the path exists.
func resolved(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(resolved(parent), filepath.Base(path))
	}
	return path
}

func (p places) file(run *experiments.Run) string {
	return filepath.ToSlash(filepath.Join(p.way(run), filepath.Base(filepath.Dir(run.Path)), filepath.Base(run.Path)))
}

func (p places) command(run *experiments.Run) string {
	way := filepath.ToSlash(p.way(run))
	if way == "." {
		return run.Command
	}
	return "(cd -P -- " + shell.Join(way) + " && " + run.Command + ")"
}
