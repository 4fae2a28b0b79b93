// Package tune searches for good settings of a method. The candidates race on common seeds under
// a budget. Being picked flatters the winner's score, so it then meets the defaults on runs that the race did not use.
package tune

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/execute"
	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/internal/words"
)

// Tuned is the outcome of a Tuning.
type Tuned struct {
	Summary execute.Summary // the counts of all runs, the held-out ones included

	outcome tuning.Outcome
}

// Run races the candidates until the budget is spent, and then compares the winner with the defaults.
// It repeats nothing that the runner's folder holds.
func Run(ctx context.Context, r execute.Runner, t *Tuning) (*Tuned, error) {
	var total execute.Summary
	run := func(tasks []task.Task) ([]*record.Run, error) {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		summary, err := r.Run(ctx, tasks)
		total.Add(summary)
		return summary.Runs, err
	}
	race := newRace(t)
	var winner *candidate
	for steps, shown := race.next(), 0; steps != nil; steps = race.next() {
		runs, err := run(race.tasksOf(steps))
		if err != nil {
			return nil, err
		}
		race.record(steps, runs)
		leader, percent := race.leader(), min(100, int(100*race.spent/race.limit))
		if leader != winner || percent/10 > shown/10 {
			r.Logf("%d %% of the budget, %s tried; leading: %s", percent, words.Counted(len(race.entered), "setting"), t.spell(leader.offer))
			winner, shown = leader, percent
		}
	}
	if math.IsNaN(race.score(winner.runs).mean) {
		return nil, fmt.Errorf("no setting can be judged: no run in %s gives the %s; a run needs a design, and must make no false claim", r.Dir, t.goal.measure())
	}
	defaults, _ := record.StoredSettings(t.defaults())
	outcome := tuning.Outcome{Name: t.Name, Method: string(t.method), Solver: defaults["solver"], Options: t.options,
		Measure: t.goal.measure(), Defaults: settingOf(defaults, t.options), Race: race.outcome()}

	r.Logf("comparing the winner with the defaults on %s", t.heldOut)
	sides := t.sides(winner.settings)
	runs, err := run(slices.Concat(lists.Map(sides, func(s side) []task.Task { return s.tasks })...))
	if err != nil {
		return nil, err
	}
	race.learn(runs)
	outcome.HeldOut = t.compare(race.scorer, sides, runs)
	outcome.Runs = lists.Map(distinctRuns(total.Runs), func(run *record.Run) string { return filepath.Base(run.Path) })
	total.Runs = nil
	return &Tuned{total, outcome}, nil
}

// Warnings name the ranges on whose edge the winner lies.
func (t *Tuned) Warnings() []string { return t.outcome.Warnings() }

// Write saves winner.toml, tuning.json and the tables of the race and the held-out runs into the result folder, from which
// reports.Write draws the tuning's page and its landscape. It prints the best of the race, the comparison and the advice to terminal.
func (t *Tuned) Write(dir string, terminal io.Writer) error {
	race, heldOut, tables := t.outcome.RaceTable(), t.outcome.HeldOutTable(), filepath.Join(dir, "tables")
	if err := cmp.Or(t.outcome.Save(dir), race.Save(tables), heldOut.Save(tables)); err != nil {
		return err
	}
	var out strings.Builder
	for _, shown := range []table.Table{t.outcome.LeadersTable(), heldOut} {
		if err := shown.Text(&out); err != nil {
			return err
		}
		out.WriteString("\n")
	}
	for _, sentence := range t.outcome.Sentences() {
		out.WriteString(table.Paragraph(sentence, ""))
	}
	_, err := io.WriteString(terminal, out.String()+"\n"+t.outcome.TOML())
	return err
}

// Describe lists the candidates, and says how much a search may run. It runs nothing.
func (t *Tuning) Describe() string {
	var out strings.Builder
	for _, offer := range t.offers {
		fmt.Fprintln(&out, table.Printable(t.spell(offer)))
	}
	race := newRace(t)
	fmt.Fprintf(&out, "%d settings race for the least %s on %s\n", len(t.offers), t.goal.measure(), table.Printable(t.search.String()))
	if slices.ContainsFunc(race.candidates, (*candidate).continuous) {
		fmt.Fprintln(&out, "more are made between them, around the leader")
	}
	fmt.Fprintf(&out, "the full grid has %d runs, and the budget is %s\n", race.gridRuns(), t.budget)
	heldOut := 0
	for _, offer := range t.offers {
		heldOut = max(heldOut, len(t.sides(offer.settings))*len(t.heldOut.problems)*len(t.heldOut.seeds))
	}
	fmt.Fprintf(&out, "the winner then meets the defaults on %s, in at most %d runs\n", table.Printable(t.heldOut.String()), heldOut)
	return out.String()
}

func (t *Tuning) spell(o offer) string { return tuning.Setting(o.values).Spell(t.options) }

func settingOf(values record.Settings, options []string) tuning.Setting {
	setting := tuning.Setting{}
	for _, name := range options {
		setting[name] = values[name]
	}
	return setting
}
