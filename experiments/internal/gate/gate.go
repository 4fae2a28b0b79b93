// Package gate compares the runs of two builds: truth first, then work, then time.
//
// Claims and work counters repeat exactly, so one run settles them. Times do not, and time.go says what counts as evidence.
package gate

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/words"
)

// Gate compares the result folders of two versions. Its thresholds are shares: 0.1 lets a measure grow by 10 %.
type Gate struct {
	Work   float64 // for work counters, and for the gap that a node limit leaves
	Time   float64 // for times, where there is statistical evidence too
	NoTime bool    // leaves the times out
}

// Comparison is the outcome of a Gate.
type Comparison struct {
	pairs    []pair
	failures []failure // truth first, then work, then time
	notes    []string
	builds   [2]string              // the versions of the old and the new runs
	timings  map[*record.Run]timing // by a pair's first new run; absent where the times are not compared
}

// pair is the runs of one problem, settings and seed in both folders, each side in the order of its repeats.
type pair struct{ before, after []*record.Run }

// failure is one reason why the gate does not pass.
type failure struct{ check, run, reason string }

// Passed reports whether nothing got worse.
func (c *Comparison) Passed() bool { return len(c.failures) == 0 }

func (c *Comparison) fail(check string, run any, format string, args ...any) {
	c.failures = append(c.failures, failure{check, fmt.Sprint(run), fmt.Sprintf(format, args...)})
}

func (c *Comparison) note(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

// Compare matches the runs of two result folders by problem, settings and seed, whatever their
// versions. It is an error if they have no run in common.
func (g Gate) Compare(oldDir, newDir string) (*Comparison, error) {
	before, err := store.Load(oldDir)
	if err != nil {
		return nil, err
	}
	after, err := store.Load(newDir)
	if err != nil {
		return nil, err
	}
	c := &Comparison{notes: slices.Concat(before.Warnings, after.Warnings)}
	c.builds = [2]string{versionsOf(before.Runs), versionsOf(after.Runs)}
	c.match(before.Runs, after.Runs)
	if len(c.pairs) == 0 {
		return nil, fmt.Errorf("%s and %s have no run in common; %s: %s", oldDir, newDir, c.failures[0].run, c.failures[0].reason)
	}
	c.checkCrashes(store.Folder{Dir: oldDir}, store.Folder{Dir: newDir})
	c.checkClaims(before.Runs, after.Runs)
	c.checkOutcomes()
	c.checkWork(g.Work)
	if !g.NoTime {
		c.checkTime(g.Time)
	}
	return c, nil
}

func versionsOf(runs []*record.Run) string {
	return words.Listed(lists.Distinct(runs, func(run *record.Run) string { return run.Version }), ", ")
}

// match pairs the runs, and fails each old one that has no new one.
func (c *Comparison) match(before, after []*record.Run) {
	oldKeys, oldRuns := groupRepeats(before)
	newKeys, newRuns := groupRepeats(after)
	for _, key := range oldKeys {
		p := pair{oldRuns[key], newRuns[key]}
		if p.after == nil {
			c.fail("missing run", p.before[0], "the new folder does not have it%s", whyMissing(p.before[0], after))
			continue
		}
		c.pairs = append(c.pairs, p)
		if len(p.after) < len(p.before) {
			c.fail("missing run", p.before[0], "the new folder has %d of its %d repeats", len(p.after), len(p.before))
		}
	}
	if added := len(newKeys) - len(c.pairs); added > 0 {
		c.note("Only the claims are audited of %s that the old folder lacks.", words.Counted(added, "run"))
	}
}

// groupRepeats keys runs by problem, settings and seed, in a way that holds between releases: an option that
// a release lacked counts as its default, and a run that drew no random number as one with the default seed.
func groupRepeats(runs []*record.Run) (keys []string, groups map[string][]*record.Run) {
	return lists.Group(runs, func(run *record.Run) string {
		return record.Identity(&record.Run{Problem: run.Problem, Settings: run.Settings.Completed(), Seed: cmp.Or(run.Seed, new(0))})
	})
}

// whyMissing names a change of the problem's content, which a user is unlikely to think of.
func whyMissing(run *record.Run, others []*record.Run) (hint string) {
	for _, other := range others {
		if other.Problem.Fingerprint == run.Problem.Fingerprint {
			return ""
		}
		if other.Problem.Name == run.Problem.Name {
			hint = "; its problem of this name has other content"
		}
	}
	return hint
}

// checkCrashes fails a new crash even where the folder still has an earlier version's run of the task.
func (c *Comparison) checkCrashes(before, after store.Folder) {
	known := before.Crashes()
	crashes := after.Crashes()
	for _, name := range slices.Sorted(maps.Keys(crashes)) {
		if known[name] == "" {
			c.fail("crash", name, "%s", crashes[name])
		}
	}
}

// checkClaims holds each folder's bounds against the designs of both, and the new runs against the optima that either lists.
func (c *Comparison) checkClaims(before, after []*record.Run) {
	isNew, knownFalse, listed := map[*record.Run]bool{}, map[*record.Run]bool{}, map[string]record.Known{}
	for _, run := range before {
		listed[run.Problem.Fingerprint] = run.Problem.Known
	}
	for _, run := range after {
		isNew[run] = true
		run.Problem.Known = cmp.Or(run.Problem.Known, listed[run.Problem.Fingerprint])
	}
	for _, fault := range record.Audit(before) {
		knownFalse[fault.Run] = true
		c.note("The old folder has a false claim: %s.", fault)
	}
	for _, fault := range record.Audit(slices.Concat(before, after)) {
		if isNew[fault.Run] {
			c.fail("false claim", fault.Run, "%s", fault.Reason)
		} else if !knownFalse[fault.Run] {
			c.fail("contradiction", fault.Run, "the old run is refuted by a new design: %s", fault.Reason)
		}
	}
}

// roundsAlike reports whether the two runs would have done the same work with the same code.
func roundsAlike(a, b *record.Run) bool {
	return cmp.Or(a.Machine.Arithmetic, a.Machine.CPU) == cmp.Or(b.Machine.Arithmetic, b.Machine.CPU) && a.Machine.Arch == b.Machine.Arch
}
