package witness

import (
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// line is a space whose one variable is the design's first, and is its cost too. It holds the designs up to its value.
type line float64

func (l line) Locate(design proof.Design) (proof.Point, bool) {
	x := design[0][0]
	return proof.Point{Design: design, Values: []float64{x}, Sizes: []float64{1}, Errors: []float64{0}, Cost: x, Size: x}, x <= float64(l)
}

func (line) Name(int) string { return "x" }

func box(lo, hi float64) proof.Region {
	return proof.Region{Box: []interval.Interval{interval.New(lo, hi)}}
}

func TestEachKindOfStepIsChecked(t *testing.T) {
	why, other := proof.Reason{Step: "the step"}, proof.Reason{Step: "another"}
	atLeast := func(least, doubt float64) proof.Row {
		return proof.Row{Terms: []proof.Term{{Value: 1, Error: doubt}}, Within: interval.AtLeast(least)}
	}
	for name, c := range map[string]struct {
		steps func(solve, root proof.Recorder)
		alarm bool
	}{
		"a true bound":               {func(_, root proof.Recorder) { root.Raise(2, why) }, false},
		"a false bound":              {func(_, root proof.Recorder) { root.Raise(2.1, why) }, true},
		"a false outcome":            {func(solve, _ proof.Recorder) { solve.Raise(2.1, why) }, true},
		"a range within the slack":   {func(_, root proof.Recorder) { root.Tighten(0, interval.AtLeast(2+1e-10), why) }, false},
		"a false range":              {func(_, root proof.Recorder) { root.Tighten(0, interval.AtLeast(2.1), why) }, true},
		"a dropped node":             {func(_, root proof.Recorder) { root.Tighten(0, interval.Empty, why) }, true},
		"a row within its errors":    {func(_, root proof.Recorder) { root.AddRow(atLeast(2.1, 0.1), why) }, false},
		"a false row":                {func(_, root proof.Recorder) { root.AddRow(atLeast(2.1, 0), why) }, true},
		"a split with a hole":        {func(_, root proof.Recorder) { root.Split([]proof.Region{box(0, 1), box(3, 4)}, why) }, true},
		"cases that leave it out":    {func(solve, _ proof.Recorder) { solve.Split([]proof.Region{{Space: line(1)}}, why) }, true},
		"a false bound in a trial":   {func(_, root proof.Recorder) { root.Enter(box(1, 3), other).Raise(3, why) }, true},
		"a drop under a high cutoff": {func(_, root proof.Recorder) { root.Assume(3); root.Tighten(0, interval.Empty, why) }, true},
		"any step under a low cutoff": {func(_, root proof.Recorder) {
			root.Assume(2)
			root.AddRow(atLeast(3, 0), why)
			root.Tighten(0, interval.Empty, why)
			root.Raise(9, why)
			root.Split([]proof.Region{box(0, 1)}, why)
		}, false},
		"one of two holders loses it": {func(_, root proof.Recorder) {
			root.Split([]proof.Region{box(0, 2), box(2, 4)}, other)[0].Raise(3, why)
		}, false},
		"both holders lose it": {func(_, root proof.Recorder) {
			children := root.Split([]proof.Region{box(0, 2), box(2, 4)}, other)
			children[0].Raise(3, other)
			children[1].Raise(3, why)
		}, true},
	} {
		audit := &Audit{Slack: 1e-9}
		solve := proof.Enter(audit.Follow(proof.Design{{2}}), line(9), "a solve")
		c.steps(solve, solve.Split([]proof.Region{box(0, 4)}, other)[0])
		if alarm := audit.Alarm(); c.alarm != (alarm != "") || c.alarm && !strings.HasPrefix(alarm, "the step: ") || audit.Checks() < 2 {
			t.Errorf("%s: the alarm is %q after %d checks", name, alarm, audit.Checks())
		}
	}
}

func TestOnlyWhatHoldsTheWitnessIsFollowed(t *testing.T) {
	top := (&Audit{Slack: 1e-9}).Follow(proof.Design{{2}})
	solve := proof.Enter(top, line(9), "a solve")
	children := solve.Split([]proof.Region{box(0, 1), box(1, 4)}, proof.Reason{})
	if children[0] != nil || children[1] == nil || proof.Enter(top, line(1), "a solve") != nil || solve.Enter(box(2+1e-10, 3), proof.Reason{}) != nil {
		t.Error("a region without the witness has a recorder, or one with it has none")
	}
}
