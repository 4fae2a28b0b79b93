package transcript

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/derive"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

const target = 1

// begin returns the transcript of a search of exp(x) for x in [-2, 2], and the recorder of its root.
func begin() (*Transcript, proof.Recorder) {
	terms := &script.Terms{}
	cost := terms.Apply(script.Exp, terms.Variable(1, model.Variable{Name: "x", Lower: -2, Upper: 2}))
	system, _ := derive.Analyse(terms, &derive.Block{Outputs: []derive.Output{{Term: cost, Locks: relax.UpLock}}}, derive.Facts{})
	record := New(terms, system, Cost{Row: script.Identity(terms.Scaled(1, cost)), Target: target})
	return record, record.Recorder().Split([]proof.Region{{Box: system.Box}}, proof.Reason{})[0]
}

type premises []proof.Premise

func (p premises) Premises() []proof.Premise { return p }

func TestACutIsWrittenOnceAndOnlyIfItIsCited(t *testing.T) {
	record, root := begin()
	cited, weightless, ofAWeakBound := tangent(root, 0.25, 1), tangent(root, 0.5, 0), tangent(root, 0.75, 1)
	tangent(root, 1.25, 1)
	root.Raise(target-0.5, proof.Reason{Rule: proof.Duality, Premises: premises{ofAWeakBound}})
	root.Raise(target, proof.Reason{Rule: proof.Duality, Premises: premises{cited, weightless, cited}})
	if text := written(t, record); strings.Count(text, "\ncurve ") != 1 || !strings.Contains(text, " at 0.25\n") {
		t.Errorf("the text is\n%s", text)
	}
}

func TestThereAreNoStepsWhileALeafIsOpen(t *testing.T) {
	record, root := begin()
	halves := []proof.Region{partOf(record, interval.New(-2, 0)), partOf(record, interval.New(0, 2))}
	for side, child := range root.Split(halves, proof.Reason{Rule: proof.Branch}) {
		child.Raise(target-0.5, proof.Reason{Rule: proof.Interval})
		if _, err := record.Steps(); !errors.Is(err, errOpen) {
			t.Errorf("with %d of 2 leaves closed the error is %v", side, err)
		}
		child.Raise(target, proof.Reason{Rule: proof.Interval})
	}
	if _, err := record.Steps(); err != nil {
		t.Error(err)
	}
}

func TestAStepWithoutARuleIsNamed(t *testing.T) {
	why := proof.Reason{Rule: proof.Growth, Step: "novelty", Note: new(any)}
	for kind, take := range map[string]func(proof.Recorder){
		"bound": func(root proof.Recorder) { root.Raise(target, why) },
		"range": func(root proof.Recorder) { root.Tighten(1, interval.Empty, why) },
		"split": func(root proof.Recorder) { root.Split(make([]proof.Region, 2), why) },
		"cut": func(root proof.Recorder) {
			root.AddRow(proof.Row{}, why)
			root.Raise(target, proof.Reason{Rule: proof.Duality, Premises: premises{{Weight: interval.One, Why: why}}})
		},
	} {
		record, root := begin()
		take(root)
		if _, err := record.Steps(); err == nil || !strings.Contains(err.Error(), why.Step) {
			t.Errorf("after an unknown %s the error is %v", kind, err)
		}
	}
}

func TestATrialThatReachesTheTargetLeavesTheOtherHalf(t *testing.T) {
	for supposed, half := range map[string]interval.Interval{"<= 0.5": interval.New(-2, 0.5), ">= 0.5": interval.New(0.5, 2)} {
		record, root := begin()
		trial := root.Enter(partOf(record, half), proof.Reason{})
		trial.Raise(target-0.5, proof.Reason{Rule: proof.Duality, Premises: premises{}})
		trial.Raise(target, proof.Reason{Rule: proof.Duality, Premises: premises{}})
		root.Raise(target, proof.Reason{Rule: proof.Interval})
		if text := written(t, record); strings.Count(text, "suppose") != 1 || !strings.Contains(text, "\nsuppose t1 "+supposed+"\n") {
			t.Errorf("the trial of %v gives\n%s", half, text)
		}
	}
}

// partOf returns the part of the root where x lies in the range.
func partOf(record *Transcript, within interval.Interval) proof.Region {
	box := slices.Clone(record.system.Box)
	box[record.system.Operations[0].X.Aux] = within
	return proof.Region{Box: box}
}

func written(t *testing.T, record *Transcript) string {
	t.Helper()
	steps, err := record.Steps()
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := steps.Write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestOnlyTheLeaksOfTheBoundedColumnsAreContracted(t *testing.T) {
	record, root := begin()
	operation := record.system.Operations[0]
	cited := premises{tangent(root, 0, 2)}
	for _, aux := range []int32{operation.Y.Aux, operation.X.Aux} {
		root.AddRow(proof.Row{Terms: []proof.Term{{Variable: int(aux), Value: 1}}}, proof.Reason{Rule: proof.Leaks, Premises: cited})
	}
	root.Tighten(int(operation.X.Aux), interval.New(-1, 1), proof.Reason{Rule: proof.Leaks})
	root.Raise(target, proof.Reason{Rule: proof.Interval})
	// r1 is the tangent, r2 the leak of exp(x), and r3 that of x.
	if text := written(t, record); !strings.Contains(text, "\ncontract t1 r3\n") {
		t.Errorf("the text is\n%s", text)
	}
}

// tangent adds a cut to a node, and returns a premise that cites it.
func tangent(to proof.Recorder, point, weight float64) proof.Premise {
	why := proof.Reason{Rule: proof.Envelope, Subject: relax.Cut{Shape: relax.Tangent, Side: curve.Below, Point: point}, Note: new(any)}
	to.AddRow(proof.Row{}, why)
	return proof.Premise{Weight: interval.Point(weight), Why: why}
}
