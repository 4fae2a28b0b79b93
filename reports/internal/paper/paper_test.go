package paper

import (
	"encoding/csv"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/reports/internal/fixture"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

// paperRuns are made-up runs of every study, by study and number of motors.
type paperRuns map[string]map[int]*experiments.Run

func (runs paperRuns) list() (list []*experiments.Run) {
	for _, bySize := range runs {
		list = slices.AppendSeq(list, maps.Values(bySize))
	}
	return list
}

// studies are read once, since that parses every problem.
var studies = sync.OnceValue(func() []experiments.Study { return fixture.Must(experiments.PaperStudies(true)) })

// asPublished gives every run of `quasisep paper --full` the outcome that the publication prints.
func asPublished() paperRuns {
	figures, runs := fixture.Must(paper.ReadPublished()), paperRuns{}
	for _, study := range studies() {
		runs[study.Name] = map[int]*experiments.Run{}
		for _, task := range study.Tasks {
			motors := float64(task.Problem.Blocks)
			f := paper.Family{BaronSeconds: math.Pow(3, motors) / 10, MethodSeconds: 0.4 + 6*(motors-1), Optimum: 1, LagrangianBound: 0.999, ConvexBound: 0.1}
			if i := slices.IndexFunc(figures.Families, func(f paper.Family) bool { return f.Motors == task.Problem.Blocks }); i >= 0 && task.Problem.Family != runview.ConnectedFamily {
				f = figures.Families[i]
			}
			run := fixture.Run("", 0, f.MethodSeconds, "")
			run.Experiment, run.Problem, run.Settings = "quasisep paper: "+study.Name, task.Problem.ProblemInfo, task.Settings.Values()
			r := &run.Result
			run.Verdict.Objective, r.Objective, r.Bound, r.RootBound = &f.Optimum, &f.Optimum, &f.Optimum, &f.LagrangianBound
			switch study.Name {
			case paper.GoalStudy:
				r.Blocks = printedMotors(figures.Table3.Paper)
			case paper.DirectStudy:
				r.Blocks = printedMotors(figures.Table4.Paper)
			case paper.LogarithmicTime, paper.LogarithmicGrowth:
				if r.Seconds = f.BaronSeconds; !numfmt.Finite(r.Seconds) {
					run.Verdict.Objective, *r = nil, solvers.Result{Status: solvers.TimeLimit, Seconds: 3600}
				}
			case paper.PaperGrowth:
				r.Seconds = 6 * motors
			case paper.ClassicTime:
				r.Seconds = 19
			case paper.ClassicRoot, paper.LogarithmicRoot:
				r.Status, r.RootBound = solvers.NodeLimit, &f.ConvexBound
			case paper.RandomStarts, paper.SeparateStarts:
				r.LocalOptima = []*float64{nil, nil}
			case paper.DualStarts:
				r.LocalOptima = []*float64{&f.Optimum}
			case paper.PaperTime:
				r.Nodes, r.Tree, run.Settings["iterations"] = 7, chain(3), "20"
			}
			runs[study.Name][task.Problem.Blocks] = run
		}
	}
	return runs
}

func printedMotors(printed paper.Performance) (motors []solvers.Block) {
	for i, mass := range printed.Mass {
		motors = append(motors, solvers.Block{Variables: map[string]float64{"ro": 20, "t": 5},
			Values: map[string]float64{"T": float64(i), "efficiency": printed.Efficiency[i] / 100, "mass": mass}})
	}
	return motors
}

// chain is a tree in which each lower child branches again, down to the given depth.
func chain(depth int) (nodes []solvers.TreeNode) {
	for d := range depth {
		nodes = append(nodes, solvers.TreeNode{ID: d, Parent: d - 1, Depth: d, Bound: new(3.4193), Outcome: "branched", Variable: "ro[1-5]", Split: 22.16})
	}
	nodes = append(nodes, solvers.TreeNode{ID: depth, Parent: depth - 1, Depth: depth, Outcome: "gap"})
	for d := depth; d > 0; d-- {
		nodes = append(nodes, solvers.TreeNode{ID: len(nodes), Parent: d - 1, Depth: d, Above: true, Outcome: "bound"})
	}
	return nodes
}

// verdictsOn returns the verdict on each claim.
func verdictsOn(t *testing.T, runs paperRuns) map[string]string {
	// Only the runs whose designs or trees are read again need a file.
	var reread []*experiments.Run
	for _, study := range []string{paper.GoalStudy, paper.DirectStudy, paper.PaperTime, paper.DecomposedTime} {
		reread = slices.AppendSeq(reread, maps.Values(runs[study]))
	}
	fixture.Store(t, reread...)
	doc := fixture.Must(Document(runs.list(), runview.NewAudit(runs.list())))
	verdicts := map[string]string{"headline": doc.Answer.Sentences[0]}
	for _, row := range doc.Sections[0].Tables[0].Rows {
		verdicts[row[0]] = row[1]
	}
	return verdicts
}

func TestVerdictsFollowTheRuns(t *testing.T) {
	for claim, verdict := range verdictsOn(t, asPublished()) {
		if verdict != reproduced && !strings.Contains(verdict, "main claim holds:") {
			t.Errorf("the publication's own figures give %q for %q", verdict, claim)
		}
	}
	for _, test := range []struct {
		claim, want, study string
		motors             int
		change             func(*experiments.Run)
	}{
		{"Messac", "differs by +0.00 and -1.71 points", paper.GoalStudy, 10, func(r *experiments.Run) { r.Result.Blocks[0].Values["mass"] = 0.5 }},
		{"Simpson", notReproduced, paper.DirectStudy, 10, func(r *experiments.Run) { r.Result.Blocks[0].Values["mass"] = 2 }},
		{"Simpson", outOfLimits, paper.DirectStudy, 10, func(r *experiments.Run) { fixture.TimedOut(r) }},
		{"have the optima", "differs by up to 0.11 %", paper.DecomposedTime, 5, func(r *experiments.Run) {
			r.Problem.Fingerprint, r.Result.Objective, r.Verdict.Objective = "other", new(1.75), new(1.75)
		}},
		{"within 1 %", "differs: within 1.60 %", paper.PublishedRoot, 5, func(r *experiments.Run) { r.Result.RootBound = new(1.72) }},
		{"within 1 %", notReproduced, paper.PublishedRoot, 5, func(r *experiments.Run) { r.Result.RootBound = nil }},
		{"within 1 %", untested.word, paper.PublishedRoot, 5, func(r *experiments.Run) { r.Result.RootBound = new(1.8) }},
		{"much tighter", "differs: only 4.0 times tighter", paper.ClassicRoot, 5, func(r *experiments.Run) { r.Result.RootBound = new(1.7) }},
		{"much tighter", outOfLimits, paper.ClassicRoot, 5, func(r *experiments.Run) { fixture.TimedOut(r) }},
		{"proves all four", notReproduced, paper.PaperTime, 20, func(r *experiments.Run) { fixture.TimedOut(r) }},
		{"proves all four", outOfLimits, paper.PaperTime, 20, func(r *experiments.Run) { r.Settings["time_limit"] = "5"; fixture.TimedOut(r) }},
		{"is faster", notReproduced, paper.LogarithmicTime, 10, func(r *experiments.Run) { r.Result.Seconds = 70 }},
		{"is faster", outOfLimits, paper.LogarithmicTime, 10, func(r *experiments.Run) { r.Settings["time_limit"] = "5"; fixture.TimedOut(r) }},
		{"is faster", tooClose, paper.LogarithmicTime, 10, func(r *experiments.Run) { r.Result.Seconds = 80 }},
		{"about linearly", reproduced, paper.PaperTime, 20, func(r *experiments.Run) { r.Result.Seconds = 1e6 }}, // Table 5's families have no say
		{"about linearly", outOfLimits, paper.PaperGrowth, 20, func(r *experiments.Run) { fixture.TimedOut(r) }},
		{"about linearly", noLaw, paper.PaperGrowth, 20, func(r *experiments.Run) { r.Settings["time_limit"] = "900"; fixture.TimedOut(r) }},
		{"about linearly", noLaw, paper.PaperGrowth, 6, func(r *experiments.Run) { r.Result.Seconds *= 3 }},
		{"about linearly", untested.word, paper.PaperGrowth, 6, func(r *experiments.Run) { r.Machine.CPU = "another" }},
		{"exponentially", noLaw, paper.LogarithmicGrowth, 6, func(r *experiments.Run) { r.Result.Seconds *= 12 }},
		{"much tighter", "differs: only 4.0 times tighter", paper.LogarithmicRoot, 5, func(r *experiments.Run) { r.Result.RootBound = new(1.7) }},
		{"for twenty motors", outOfLimits, paper.LogarithmicTime, 20, func(r *experiments.Run) { r.Result.Seconds = 20 }},
		{"footnote 19", outOfLimits, paper.RandomStarts, 5, func(r *experiments.Run) { r.Result.Status = solvers.TimeLimit }},
		{"Figure 2", "differs: with 200 iterations", paper.PaperTime, 10, func(r *experiments.Run) { r.Settings["iterations"] = "200" }},
		{"Figure 2", "differs: it branches at 30.00 mm", paper.PaperTime, 10, func(r *experiments.Run) { r.Result.Tree[0].Split = 30 }},
		{"for twenty motors", notReproduced, paper.LogarithmicTime, 20, func(r *experiments.Run) { r.Result.Objective, r.Verdict.Objective = new(7.0), new(7.0) }},
		{"One motor", "differs by +0.25 s", paper.PaperTime, 1, func(r *experiments.Run) { r.Result.Seconds = 0.75 }},
		{"at the root finds", "differs: for 3 of 4 families", paper.PublishedRoot, 5, func(r *experiments.Run) { r.Result.Objective, r.Verdict.Objective = new(2.0), new(2.0) }},
		{"footnote 19", notReproduced, paper.RandomStarts, 5, func(r *experiments.Run) { r.Result.LocalOptima[0] = new(2.0) }},
		{"Figure 2", "differs: 9 nodes", paper.PaperTime, 10, func(r *experiments.Run) { r.Result.Nodes = 9 }},
	} {
		runs, got := asPublished(), "no such claim"
		test.change(runs[test.study][test.motors])
		for claim, verdict := range verdictsOn(t, runs) {
			if strings.Contains(claim, test.claim) {
				got = verdict
			}
		}
		if got != test.want {
			t.Errorf("%s: got %q, want %q", test.claim, got, test.want)
		}
	}
}

func TestTheHeadlineFollowsTheBaselinesGrowth(t *testing.T) {
	for _, test := range []struct {
		headline, verdict string
		seconds           func(motors float64) float64
	}{
		{"claim holds:", reproduced, func(n float64) float64 { return math.Pow(3, n) / 1000 }},
		{"contradict that the undivided", notReproduced, func(n float64) float64 { return n }},
		{"claim holds:", steep + "4.0", func(n float64) float64 { return math.Pow(n, 4) / 1e4 }},
		{"do not settle that the undivided", noLaw, func(n float64) float64 { return n * (1 + 9*math.Mod(n, 4)) / 10 }},
		{"do not settle that the undivided", outOfLimits, func(float64) float64 { return math.Inf(1) }},
	} {
		runs := asPublished()
		for motors, run := range runs[paper.LogarithmicGrowth] {
			if run.Result.Seconds = test.seconds(float64(motors)); run.Result.Seconds > runview.TimeLimit(run) {
				fixture.TimedOut(run)
			}
		}
		verdicts := verdictsOn(t, runs)
		if got := verdicts["The all-in-one solver's time grows exponentially with the family (Table 6)"]; got != test.verdict || !strings.Contains(verdicts["headline"], test.headline) {
			t.Errorf("got %q and %q, want %q and %q", got, verdicts["headline"], test.verdict, test.headline)
		}
	}
}

func TestPaperReport(t *testing.T) {
	runs := asPublished()
	runs[paper.PaperTime][10].Result.Nodes, runs[paper.PaperTime][10].Result.Tree = 41, chain(20)
	fixture.TimedOut(runs[paper.LogarithmicTime][10])
	fixture.TimedOut(runs[paper.LogarithmicRoot][10])
	runs[paper.RandomStarts][5].Result.LocalOptima = []*float64{nil, new(1.748), new(1.7481), new(1.749)}
	short := fixture.TimedOut(asPublished()[paper.PaperTime][10]) // from a later run without --full
	short.Settings["time_limit"], short.Finished = "3", short.Finished.Add(time.Hour)
	stored, audit := fixture.Loaded(t, append(runs.list(), short)...)
	report := fixture.Save(t, fixture.Must(Document(stored, audit)))
	report.CheckWhole(t)
	report.Expect(t, "8.72", "tables/table-3.csv", "ours η %", "improvement %")
	report.Expect(t, "Awf: all; ro: 1-2, 3-5; t: 1-2, 3-5", "tables/table-5.csv", "shared variables", "5")
	report.Expect(t, "77", "tables/table-6.csv", "paper", "10")
	report.Expect(t, "> 300 (gap 20 %)", "tables/table-6.csv", "all-in-one", "10")
	report.Expect(t, "> 3600 (no design)", "tables/table-6.csv", "all-in-one", "20")
	report.Expect(t, "true", "plots/timing-table-5.csv", "unfinished", "all-in-one", "10")
	report.Expect(t, "2.39820 (time limit)", "tables/table-7.csv", "all-in-one", "10")
	report.Expect(t, "0.69", "tables/root-gaps.csv", "paper, 20 iterations", "5")
	report.Expect(t, "3", "tables/footnote-19.csv", "feasible", "5", "random points")
	report.Expect(t, "50", "tables/footnote-19.csv", "share %", "5", "random points")
	for _, text := range []string{"the top 7 levels", "ro[1-5] ≤ 22.16", "closed: bound", "bound 3.41930"} {
		if !strings.Contains(report.File("plots/figure-2.svg"), text) {
			t.Errorf("Figure 2 lacks %q", text)
		}
	}
	if !maps.Equal(report.Files(), fixture.Save(t, fixture.Must(Document(stored, audit))).Files()) {
		t.Error("the same runs gave another report")
	}
}

// Such a folder has runs on the generated family under the studies of Table 6.
func TestAFolderWithoutTheConnectedFamilyGetsNoLaw(t *testing.T) {
	runs := asPublished()
	for _, m := range methods {
		delete(runs, m.growth)
	}
	for motors := 2; motors <= 4; motors++ {
		run := *runs[paper.LogarithmicTime][1]
		run.Problem.Blocks, run.Problem.Fingerprint, run.Result.Seconds = motors, numfmt.Whole(motors), math.Pow(3, float64(motors))
		runs[paper.LogarithmicTime][motors] = &run
	}
	doc := fixture.Must(Document(fixture.Loaded(t, runs.list()...)))
	report := fixture.Save(t, doc)
	report.Expect(t, untested.word, "tables/verdicts.csv", "verdict", "The all-in-one solver's time grows exponentially with the family (Table 6)")
	report.Expect(t, "27", "tables/generated-times.csv", "all-in-one", "3")
	report.Expect(t, "no such row", "tables/table-6.csv", "all-in-one", "3")
	if answer := strings.Join(doc.Answer.Sentences, " "); strings.Contains(answer, "n^") || strings.Contains(answer, "-fold") || !strings.Contains(answer, "much weaker than BARON was: it takes 19 s") {
		t.Errorf("the answer is: %s", answer)
	}
}

func TestPaperReportWithRunsMissing(t *testing.T) {
	report := fixture.Save(t, fixture.Must(Document(fixture.Loaded(t, asPublished()[paper.PaperTime][5]))))
	report.CheckWhole(t)
	for _, row := range fixture.Must(csv.NewReader(strings.NewReader(report.File("tables/verdicts.csv"))).ReadAll())[1:] {
		if row[1] != untested.word {
			t.Errorf("without its runs, %q is %s", row[0], row[1])
		}
	}
}
