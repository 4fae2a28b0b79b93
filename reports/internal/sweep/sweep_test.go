package sweep

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/fixture"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

func answerTo(t *testing.T, runs ...*experiments.Run) (document.Document, string) {
	doc := fixture.Must(Document(runview.NewGrid(fixture.Loaded(t, runs...))))
	return doc, strings.Join(doc.Answer.Sentences, " ")
}

func wantIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in: %s", part, text)
		}
	}
}

// repeats are runs of one solver on one problem.
func repeats(method string, seconds ...float64) (runs []*experiments.Run) {
	for i, time := range seconds {
		runs = append(runs, fixture.Run("p", 5, time, method))
		runs[i].Repeat = i + 1
	}
	return runs
}

func TestAWinnerNeedsEvidence(t *testing.T) {
	for _, test := range []struct {
		ours, theirs []float64
		want         []string
	}{
		{[]float64{1, 1.1, 0.9}, []float64{3, 3.1, 2.9}, []string{"“paper” wins", "takes 3.0 times the time (95 % interval 2.5 to 3.6, over 3 repeats)"}},
		{[]float64{1, 1.4, 0.7}, []float64{1.3, 1, 1.2}, []string{"no clear winner: “paper” leads"}},
		{[]float64{1}, []float64{3}, []string{"no clear winner", "one sample"}},
	} {
		_, answer := answerTo(t, append(repeats("paper", test.ours...), repeats("local", test.theirs...)...)...)
		wantIn(t, answer, test.want...)
	}
}

func TestGivingUpEarlyDoesNotWin(t *testing.T) {
	_, answer := answerTo(t, fixture.Run("p", 5, 9, "paper"), fixture.TimedOut(fixture.Run("p", 5, 0, "all-in-one", "time_limit=0.1")))
	wantIn(t, answer, "“paper” wins: it closed 1 of 1 run", "finished too few runs")
}

func TestARivalThatWasStoppedFirstIsNotCalledBehind(t *testing.T) {
	_, answer := answerTo(t, fixture.Run("easy", 5, 0.01, "paper"), fixture.Run("hard", 5, 9, "paper"),
		fixture.TimedOut(fixture.Run("easy", 5, 0, "all-in-one", "time_limit=2")), fixture.TimedOut(fixture.Run("hard", 5, 0, "all-in-one", "time_limit=2")))
	wantIn(t, answer, "is behind on 1 of 2 problems")
}

func TestRulesAreDrawnAgainstTheirWork(t *testing.T) {
	var runs []*experiments.Run
	for rule, updates := range map[string]int{"randomized": 50, "full": 10} {
		run := fixture.Run("p", 5, 1, "paper", "node_limit=1", "subgradient="+rule)
		run.Label, run.Result.Status, run.Result.Ascent = rule, solvers.NodeLimit, []solvers.Ascent{{Bound: 9}, {Iteration: updates, Bound: 9.9}}
		runs = append(runs, run)
	}
	doc, _ := answerTo(t, runs...)
	report := fixture.Save(t, doc)
	report.Expect(t, "9.9", "plots/bound-iteration-p.csv", "root bound", "randomized", "50")
	report.Expect(t, "9.9", "plots/bound-iteration-p.csv", "root bound", "full", "50")
}

func TestSizesKeepTheRelaxationApartFromDecomposition(t *testing.T) {
	var runs []*experiments.Run
	for size := 2; size <= 7; size++ {
		n := float64(size)
		for label, run := range map[string]*experiments.Run{
			"divided": fixture.Run(fmt.Sprint(size), size, n/100, "decomposed", "relaxation=logarithmic"),
			"whole":   fixture.Run(fmt.Sprint(size), size, math.Pow(5, n)/500, "all-in-one", "relaxation=logarithmic"),
			"weak":    fixture.Run(fmt.Sprint(size), size, math.Pow(5, n)/5, "all-in-one", "relaxation=classic"),
		} {
			if run.Label, run.Problem.Family = label, runview.ConnectedFamily; run.Result.Seconds > runview.TimeLimit(run) {
				fixture.TimedOut(run)
			}
			runs = append(runs, run)
		}
	}
	doc, answer := answerTo(t, runs...)
	wantIn(t, answer, "“divided” wins: it closed 6 of 6 runs, and the next best 4 of 6",
		"“whole”, differs from the leader in the method alone. It takes at least", "The last of 3, “weak”, takes at least",
		"From 2 to 7 motors, the time of “divided” grows as n^1.0.", "From 2 to 5 motors, the time of “whole” grows 5.0-fold with each motor",
		"No law of growth is given for “weak”: it finished 1 of 6 sizes", "much weaker than BARON")
	report := fixture.Save(t, doc)
	report.CheckWhole(t)
	wantIn(t, doc.Answer.Figures[0].Name, "time-size")
	report.Expect(t, "true", "plots/time-size.csv", "unfinished", "whole", "6")
	report.Expect(t, "false", "plots/time-size.csv", "unfinished", "whole", "5")
	report.Expect(t, "100", "plots/profile-time.csv", "problems closed (%)", "divided", "1")
}

func TestRootsAreJudgedByTheirGapAndRepeatsAddNoEvidence(t *testing.T) {
	var runs []*experiments.Run
	for a, bounds := range map[string][]float64{"1": {9.9, 9.7}, "2": {9.8, 9.6}} {
		for i := range 10 {
			run := fixture.Run("p", 5, 1, "paper", "node_limit=1", "step_a="+a)
			run.Seed, run.Repeat, run.Result.Status, run.Result.RootBound = new(i%2), 1+i/2, solvers.NodeLimit, &bounds[i%2]
			if a == "1" {
				run.Result.LPSolves *= 4
			}
			runs = append(runs, run)
		}
	}
	doc, answer := answerTo(t, runs...)
	wantIn(t, answer, "no clear winner: “step_a=1” leads", "1.63 times the root gap", "over 2 seeds", "solves 4.0 times the LPs")
	wantIn(t, doc.Answer.Figures[0].Name, "heat-map-gap")
}

func TestASweptParameterIsTheQuestion(t *testing.T) {
	var runs []*experiments.Run
	for _, load := range []float64{10, 2, 30} {
		set := fmt.Sprint("load=", load)
		run := fixture.Run("beam.toml "+set, 2, 1, "decomposed")
		run.Problem.Set, run.Verdict.Objective, run.Result.Objective = set, new(10+load), new(10+load)
		run.Result.Blocks = []solvers.Block{{Name: "short", Variables: map[string]float64{"x10": load, "x2": 1}}, {Variables: map[string]float64{"x2": 1}}}
		run.Result.Platform = solvers.Platform{"web": {{1, 2}}}
		runs = append(runs, run)
	}
	doc, answer := answerTo(t, runs...)
	wantIn(t, answer, "As load goes from 2 to 30, the optimum of beam.toml goes from 12.000 to 40.000.", "closed 3 of 3 runs")
	report := fixture.Save(t, doc)
	report.Expect(t, "20", "plots/parameter-load.csv", "objective", "beam.toml", "10")
	wantIn(t, report.File("tables/design-beam-toml-load-30.csv"), "block,x2,x10\n1 short,1,30\n2,1,\n")
	wantIn(t, report.File("tables/design-beam-toml-load-30.md"), "The part web has 1 design, for the blocks 1-2.")
}

func TestALabelIsCompletedByWhatVariesUnderIt(t *testing.T) {
	runs := []*experiments.Run{fixture.Run("p", 5, 1, "paper", "step_a=1", "step_b=3"), fixture.Run("p", 5, 2, "paper", "step_a=2", "step_b=3"), fixture.Run("p", 5, 3, "paper", "step_b=4")}
	runs[0].Label, runs[1].Label = "mine", "mine"
	doc, _ := answerTo(t, runs...)
	ranking := doc.Answer.Tables[0]
	wantIn(t, words.Joined(ranking.Full.Rows, func(row []string) string { return row[0] + ";" }), "mine step_a=1;, mine step_a=2;, paper;")
	wantIn(t, strings.Join(ranking.Notes, " "), "mine: Khajavirad and Michalek's method, step_b=3.", "step_a=20, step_b=4.", "All solvers: gap 0.01 %", "time limit 10 s")
}
