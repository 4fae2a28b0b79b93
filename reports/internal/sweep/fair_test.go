package sweep

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/fixture"
	"github.com/quasisep/quasisep/solvers"
)

// againstPeer has a problem for each pair of our time and the other solver's. Our runs come first.
func againstPeer(times ...[2]float64) (runs []*experiments.Run) {
	for side, method := range [][]string{{"decomposed"}, {"external", "solver=/opt/scip"}} {
		for i, seconds := range times {
			run := fixture.Run(fmt.Sprint("p", i), 1, seconds[side], method[0], method[1:]...)
			run.Problem.Variables, run.Usage.ProcessSeconds = 20*(i+1), seconds[side]
			if side == 1 {
				run.Result.RootBound, run.Result.SolverVersion = nil, "SCIP 10.1.0"
			}
			runs = append(runs, run)
		}
	}
	return runs
}

// savedTables writes a document's tables without its plots.
func savedTables(t *testing.T, doc document.Document) fixture.Written {
	tables := append([]table.Table{}, doc.Answer.Tables...)
	for _, s := range doc.Sections {
		tables = append(tables, s.Tables...)
	}
	return fixture.Save(t, document.Document{Answer: document.Answer{Tables: tables}})
}

func TestTheHeadlineIsTheRatioOfTheTablesMeans(t *testing.T) {
	// The ratio of the plain geometric means would be 100.
	doc, answer := answerTo(t, againstPeer([2]float64{0.001, 0.1}, [2]float64{0.001, 0.1}, [2]float64{0.1, 10})...)
	wantIn(t, answer, "takes 24 times the time", "shifted geometric mean (shift 0.1 s)")
	report := savedTables(t, doc)
	report.Expect(t, "0.0268", "tables/summary.csv", "seconds", "decomposed")
	report.Expect(t, "0.639", "tables/summary.csv", "seconds", "scip")
	report.Expect(t, "24", "tables/ranking.csv", "ratio", "scip")
	report.Expect(t, "9.999500", "tables/bounds.csv", "scip bound", "p0")
	report.Expect(t, "2", "tables/classes.csv", "closed scip", "31 to 100")
	wantIn(t, report.File("tables/times.md"), "SCIP 10.1.0", string(experiments.ProcessSpan), "feasibility tolerance 1e-06")
}

func TestARejectedDesignIsNeitherALimitNorOurWin(t *testing.T) {
	const reason = "constraint e3 is violated by 3e-06"
	for _, result := range []solvers.Result{{Rejected: &solvers.Rejection{Reason: reason}}, {Message: "scip: optimal; its design is rejected: " + reason}} {
		runs := againstPeer([2]float64{1, 0.5}, [2]float64{1, 0.5})
		result.Status, result.Bound, result.Seconds = solvers.Unresolved, new(9.999), 0.5
		runs[3].Result, runs[3].Verdict = result, experiments.Verdict{}
		doc, answer := answerTo(t, runs...)
		wantIn(t, answer, "There is no clear winner", "rests on 1 rejected design", "for p1 was rejected at the tolerance 1e-06: "+reason, "takes 0.50 times")
		report := savedTables(t, doc)
		report.Expect(t, "0.500", "tables/summary.csv", "seconds", "scip")
		report.Expect(t, "1", "tables/summary.csv", "rejected", "scip")
		report.Expect(t, "9.999000 (design rejected)", "tables/bounds.csv", "scip bound", "p1")
		wantIn(t, report.File("tables/bounds.md"), "9.999000 †", "† design rejected.")
		if strings.Contains(answer, "limit") || strings.Contains(report.File("tables/summary.csv"), "limit") {
			t.Errorf("a limit is blamed: %s", answer)
		}
	}
}

func TestAWrongRunGainsNothingAndTheVirtualBestTakesEachProblemsBest(t *testing.T) {
	runs := againstPeer([2]float64{0.9, 3.9}, [2]float64{8, 3.9}, [2]float64{1.9, 0.001})
	runs[5].Result.Bound = new(11.0)
	doc, _ := answerTo(t, runs...)
	report := savedTables(t, doc)
	for column, want := range map[string]string{"closed": "2", "wrong": "1", "seconds": "> 5.35"} { // the cube root of 4·4·10.1, less the shift
		report.Expect(t, want, "tables/summary.csv", column, "scip")
	}
	report.Expect(t, "1.90", "tables/summary.csv", "seconds", virtualBestName)
	report.Expect(t, "3", "tables/summary.csv", "closed", virtualBestName)
	report.Expect(t, "0.00100 (wrong (optimal))", "tables/times.csv", "scip", "p2")
}

func TestThePrimalDualIntegralFollowsTheGap(t *testing.T) {
	closed, stopped := fixture.Run("p", 1, 4, "decomposed"), fixture.TimedOut(fixture.Run("p", 1, 0, "all-in-one", "time_limit=4"))
	for _, run := range []*experiments.Run{closed, stopped} {
		run.Trace = []experiments.TracePoint{{Seconds: 0.5, Objective: new(10.0), Bound: new(-1.0)}, {Seconds: 1, Objective: new(10.0), Bound: new(5.0)},
			{Seconds: 4, Objective: run.Result.Objective, Bound: run.Result.Bound}}
	}
	doc, _ := answerTo(t, closed, stopped)
	report := savedTables(t, doc)
	report.Expect(t, "2.50", "tables/summary.csv", "PDI", "decomposed") // 1 s at 1, and 3 s at 0.5
	report.Expect(t, "3.70", "tables/summary.csv", "PDI", "all-in-one") // and 6 s at 0.2, up to the longest limit
}

func TestUnlikeClocksAreNamed(t *testing.T) {
	runs := againstPeer([2]float64{1, 2})
	runs[0].Usage.ProcessSeconds = 0
	doc, answer := answerTo(t, runs...)
	wantIn(t, answer, "There is no clear winner", "so no ratio is given")
	wantIn(t, strings.Join(doc.Answer.Tables[0].Notes, " "), "The times are not comparable.", string(experiments.SolveSpan), string(experiments.ProcessSpan))
}
