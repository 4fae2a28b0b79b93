package reports

import (
	"encoding/csv"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments"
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

// asPublished gives every run of `quasisep paper --full` the outcome that the paper prints.
func asPublished() paperRuns {
	figures, runs := must(readPublished()), paperRuns{}
	for _, study := range must(experiments.PaperStudies(true)) {
		runs[study.Name] = map[int]*experiments.Run{}
		for _, task := range study.Tasks {
			f := publishedFamily{0, 1, 0.4, 1, 0.999, 0.1}
			if i := slices.IndexFunc(figures.Families, func(f publishedFamily) bool { return f.Motors == task.Problem.Blocks }); i >= 0 {
				f = figures.Families[i]
			}
			run := madeUp("", 0, f.MethodSeconds, "")
			run.Experiment, run.Problem, run.Settings = "quasisep paper: "+study.Name, task.Problem.ProblemInfo, task.Settings.Values()
			r := &run.Result
			run.Verdict.Objective, r.Objective, r.Bound, r.RootBound = &f.Optimum, &f.Optimum, &f.Optimum, &f.LagrangianBound
			switch study.Name {
			case goalStudy:
				r.Blocks = printedMotors(figures.Table3.Paper)
			case directStudy:
				r.Blocks = printedMotors(figures.Table4.Paper)
			case classicTime:
				if r.Seconds = f.BaronSeconds; !finite(r.Seconds) {
					run.Verdict.Objective, *r = nil, solvers.Result{Status: solvers.TimeLimit, Seconds: timeLimit(run)}
				}
			case classicRoot:
				r.Status, r.RootBound = solvers.NodeLimit, &f.ConvexBound
			case randomStarts, separateStarts:
				r.LocalOptima = []*float64{nil, nil}
			case dualStarts:
				r.LocalOptima = []*float64{&f.Optimum}
			case paperTime:
				r.Nodes, r.Tree = 7, chain(3)
			}
			runs[study.Name][task.Problem.Blocks] = run
		}
	}
	return runs
}

func printedMotors(printed performance) (motors []solvers.Block) {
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
	stored := must(experiments.Load(store(t, runs.list()...)))
	verdicts := map[string]string{}
	for _, row := range must(compose(stored.Runs, newAudit(stored.Runs))).Sections[0].Tables[0].Rows {
		verdicts[row[0]] = row[1]
	}
	return verdicts
}

func TestVerdictsFollowTheRuns(t *testing.T) {
	for claim, verdict := range verdictsOn(t, asPublished()) {
		if verdict != reproduced {
			t.Errorf("the paper's own figures give %q for %q", verdict, claim)
		}
	}
	for _, test := range []struct {
		claim, want, study string
		motors             int
		change             func(*experiments.Run)
	}{
		{"Messac", "differs by +0.00 and -1.71 points", goalStudy, 10, func(r *experiments.Run) { r.Result.Blocks[0].Values["mass"] = 0.5 }},
		{"Simpson", notReproduced, directStudy, 10, func(r *experiments.Run) { r.Result.Blocks[0].Values["mass"] = 2 }},
		{"Simpson", outOfLimits, directStudy, 10, func(r *experiments.Run) { timedOut(r) }},
		{"have the optima", "differs by up to 0.11 %", decomposedTime, 5, func(r *experiments.Run) {
			r.Problem.Fingerprint, r.Result.Objective, r.Verdict.Objective = "other", new(1.75), new(1.75)
		}},
		{"within 1 %", "differs: within 1.60 %", publishedRoot, 5, func(r *experiments.Run) { r.Result.RootBound = new(1.72) }},
		{"within 1 %", notReproduced, publishedRoot, 5, func(r *experiments.Run) { r.Result.RootBound = nil }},
		{"within 1 %", untested.word, publishedRoot, 5, func(r *experiments.Run) { r.Result.RootBound = new(1.8) }},
		{"much tighter", "differs: only 4.0 times tighter", classicRoot, 5, func(r *experiments.Run) { r.Result.RootBound = new(1.7) }},
		{"much tighter", outOfLimits, classicRoot, 5, func(r *experiments.Run) { timedOut(r) }},
		{"proves all four", notReproduced, paperTime, 20, func(r *experiments.Run) { timedOut(r) }},
		{"proves all four", outOfLimits, paperTime, 20, func(r *experiments.Run) { r.Settings["time_limit"] = "5"; timedOut(r) }},
		{"is faster", notReproduced, classicTime, 10, func(r *experiments.Run) { r.Result.Seconds = 70 }},
		{"is faster", outOfLimits, classicTime, 10, func(r *experiments.Run) { r.Settings["time_limit"] = "5"; timedOut(r) }},
		{"exponentially", "differs: it grows 3.0 times", classicTime, 15, func(r *experiments.Run) { r.Result.Seconds = 78 }},
		{"for twenty motors", notReproduced, classicTime, 20, func(r *experiments.Run) { r.Result.Objective, r.Verdict.Objective = new(7.0), new(7.0) }},
		{"One motor", "differs by +0.25 s", paperTime, 1, func(r *experiments.Run) { r.Result.Seconds = 0.75 }},
		{"at the root finds", "differs: for 3 of 4 families", publishedRoot, 5, func(r *experiments.Run) { r.Result.Objective, r.Verdict.Objective = new(2.0), new(2.0) }},
		{"footnote 19", notReproduced, randomStarts, 5, func(r *experiments.Run) { r.Result.LocalOptima[0] = new(2.0) }},
		{"Figure 2", "differs: 9 nodes", paperTime, 10, func(r *experiments.Run) { r.Result.Nodes = 9 }},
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

func TestPaperReport(t *testing.T) {
	runs := asPublished()
	runs[paperTime][10].Result.Nodes, runs[paperTime][10].Result.Tree = 41, chain(20)
	timedOut(runs[logarithmicTime][10])
	timedOut(runs[logarithmicRoot][10])
	runs[randomStarts][5].Result.LocalOptima = []*float64{nil, new(1.748), new(1.7481), new(1.749)}
	short := timedOut(asPublished()[paperTime][10]) // from a later run without --full
	short.Settings["time_limit"], short.Finished = "3", short.Finished.Add(time.Hour)
	report := write(t, store(t, append(runs.list(), short, madeUp("tanks.toml", 3, 1, "decomposed"))...))
	report.checkWhole(t)
	report.expect(t, "8.72", "tables/table-3.csv", "ours η %", "improvement %")
	report.expect(t, "Awf: all; ro: 1-2, 3-5; t: 1-2, 3-5", "tables/table-5.csv", "shared variables", "5")
	report.expect(t, "77", "tables/table-6.csv", "paper", "10")
	report.expect(t, "> 690 (gap 20 %)", "tables/table-6.csv", "all-in-one, log", "10")
	report.expect(t, "> 2725 (no design)", "tables/table-6.csv", "all-in-one", "20")
	report.expect(t, "true", "plots/timing.csv", "unfinished", "all-in-one, log", "10")
	report.expect(t, "2.39820 (time limit)", "tables/table-7.csv", "10 motors", "all-in-one, logarithmic")
	report.expect(t, "0.69", "tables/table-7.csv", "gap % (5)", "paper, 20 iterations")
	report.expect(t, "3", "tables/footnote-19.csv", "feasible", "5", "random points")
	report.expect(t, "50", "tables/footnote-19.csv", "share %", "5", "random points")
	report.expect(t, "optimal", "tables/bounds.csv", "status", "tanks.toml")
	for _, text := range []string{"the top 7 levels", "ro[1-5] ≤ 22.16", "closed: bound", "bound 3.41930"} {
		if !strings.Contains(report.file("plots/figure-2.svg"), text) {
			t.Errorf("Figure 2 lacks %q", text)
		}
	}
	if !maps.Equal(report.files(), write(t, report.dir).files()) {
		t.Error("the same runs gave another report")
	}
}

func TestPaperReportWithRunsMissing(t *testing.T) {
	report := write(t, store(t, asPublished()[paperTime][5]))
	report.checkWhole(t)
	for _, row := range must(csv.NewReader(strings.NewReader(report.file("tables/verdicts.csv"))).ReadAll())[1:] {
		if row[1] != untested.word {
			t.Errorf("without its runs, %q is %s", row[0], row[1])
		}
	}
}
