package sweep

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/fixture"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

// studyRuns are eight settings of the method paper, of which the first is the fastest, and a baseline that never closes.
func studyRuns(family string, settings ...string) (runs []*experiments.Run) {
	for motors := 5; motors <= 20; motors += 5 {
		name := fmt.Sprintf("family-%02d", motors)
		runs = append(runs, fixture.TimedOut(fixture.Run(name, motors, 0, "all-in-one", settings...)))
		for i := range 8 {
			axes := []string{fmt.Sprint("step_a=", 20+40*(i/4)), fmt.Sprint("step_b=", 10+40*(i/2%2)), fmt.Sprint("iterations=", 40+160*(i%2))}
			runs = append(runs, fixture.Run(name, motors, float64(motors*(i+1))/20, "paper", append(axes, settings...)...))
		}
	}
	for _, run := range runs {
		run.Problem.Family = family
	}
	return runs
}

func TestAStudyOpensWithEveryMethodsBoundsAndTimes(t *testing.T) {
	doc, answer := answerTo(t, studyRuns(runview.PublishedFamily)...)
	wantIn(t, answer, "“paper” wins: it closed 4 of 4 runs, and the next best 0 of 4", "best of 8 settings, step_a=20 step_b=10 iterations=40",
		"1.0 % for “paper”, 30 % for “all-in-one”", "much weaker than BARON")
	bounds := doc.Answer.Tables[0]
	if want := []string{"", "", "paper", "paper", "all-in-one", "all-in-one"}; !slices.Equal(bounds.Groups, want) || len(bounds.Rows) != 4 || doc.Answer.Figures[0].Name != "time-size" {
		t.Errorf("the page opens with %q in %d rows, and %s", bounds.Groups, len(bounds.Rows), doc.Answer.Figures[0].Name)
	}
	caption := strings.Join(bounds.Notes, " ")
	if wantIn(t, caption, "1 of 8 for paper", "step_a=20, step_b=10, iterations=40", "relaxation=classic"); strings.Count(caption, "time limit 10 s") != 1 {
		t.Errorf("a shared setting does not stand once: %s", caption)
	}
	report := fixture.Save(t, document.Document{Answer: doc.Answer})
	report.Expect(t, "9.900000", "tables/bounds.csv", "paper step_a=60 step_b=50 iterations=200 bound", "family-20")
	report.Expect(t, "7.000000", "tables/bounds.csv", "all-in-one bound", "family-20")
	report.Expect(t, "true", "plots/time-size.csv", "unfinished", "all-in-one", "20")
	report.Expect(t, "false", "plots/time-size.csv", "unfinished", "paper step_a=60 step_b=50 iterations=200", "20")
}

func TestRootsAloneAreNotDrawnAsUnfinishedProofs(t *testing.T) {
	runs := studyRuns(runview.PublishedFamily, "node_limit=1")
	for _, run := range runs {
		run.Result.Status, run.Result.Nodes = solvers.NodeLimit, 1
	}
	doc, _ := answerTo(t, runs...)
	report := fixture.Save(t, document.Document{Answer: document.Answer{Figures: doc.Answer.Figures[:1]}})
	report.Expect(t, "false", "plots/time-size.csv", "unfinished", "all-in-one", "20")
	wantIn(t, doc.Answer.Figures[0].Title+doc.Answer.Tables[0].Name, "Time to finish the root node", "bounds")
}

func TestGrowthIsFittedOnlyToLikeProblemsThatFollowIt(t *testing.T) {
	for _, family := range []string{runview.PublishedFamily, runview.GeneratedFamily, ""} {
		if _, answer := answerTo(t, studyRuns(family)...); strings.Contains(answer, "grows") {
			t.Errorf("the family %q has a law: %s", family, answer)
		}
	}
	runs := studyRuns(runview.ConnectedFamily)
	_, answer := answerTo(t, runs...)
	wantIn(t, answer, "the time of “paper” grows as n^1.0", "No law of growth is given for “all-in-one”")
	for _, run := range runs {
		if run.Problem.Blocks == 10 && run.Method() == solvers.Paper {
			run.Result.Seconds *= 2.4
		}
	}
	_, answer = answerTo(t, runs...)
	wantIn(t, answer, "No law of growth is given for “paper”: the times do not follow", "for 10 motors where they take 1.2 s")
}

func TestASelectionKeepsWhatMatchesAndItsReference(t *testing.T) {
	selected := func(selection runview.Selection) (*runview.Grid, error) {
		runs := studyRuns(runview.PublishedFamily)
		grid := runview.NewGrid(runs, runview.NewAudit(runs))
		return grid, grid.Select(selection)
	}
	for _, test := range []struct {
		selection runview.Selection
		runs      int
		failure   string
	}{
		{runview.Selection{Solvers: []string{"paper"}}, 32, ""},
		{runview.Selection{Solvers: []string{"iterations=40 step_a=6*", "all*"}, Problems: []string{"family-[12]?"}}, 9, ""},
		{runview.Selection{Solvers: []string{"paper step_a=20 step_b=10 iterations=40"}, Problems: []string{"paper"}, Reference: "all-in-one"}, 8, ""},
		{runview.Selection{Solvers: []string{"iterations=4"}}, 0, "matches no solver"},
		{runview.Selection{Problems: []string{"family-[1"}}, 0, "family-15"},
		{runview.Selection{Reference: "*"}, 0, "could be any of"},
	} {
		grid, err := selected(test.selection)
		if test.failure != "" {
			wantIn(t, fmt.Sprint(err), test.failure)
		} else if err != nil || len(grid.Runs) != test.runs {
			t.Errorf("%+v: %d runs, %v", test.selection, len(grid.Runs), err)
		}
	}

	grid := fixture.Must(selected(runview.Selection{Solvers: []string{"step_a=20 step_b=50"}, Problems: []string{"*20"}, Reference: "iterations=200"}))
	fixture.Store(t, grid.Runs...)
	grid.Problems[0].BestRun = grid.Runs[0]
	ranking := fixture.Must(Document(grid)).Answer.Tables[0]
	wantIn(t, fmt.Sprint(ranking.Full.Rows), "[iterations=40 optimal 3.00 0.75] [iterations=200 optimal 4.00 1]")
	wantIn(t, strings.Join(ranking.Notes, " "), "to that of “iterations=200”", "step_a=20, step_b=50")
}

func TestALongSettingIsNumberedInNamesAndSpelledInTheCaption(t *testing.T) {
	long := "presolving/maxrounds=0 separating/maxrounds=0"
	doc, answer := answerTo(t, fixture.Run("p", 1, 1, "external", "solver=/opt/scip", "options="+long), fixture.Run("p", 1, 2, "external", "solver=/opt/scip", "options=a=1"))
	wantIn(t, answer, "“options=#1”", "“options=a=1”")
	wantIn(t, strings.Join(doc.Answer.Tables[0].Notes, " "), "options #1 is "+long, "scip of unknown version")
}
