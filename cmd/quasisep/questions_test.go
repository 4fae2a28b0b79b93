package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers"
)

const cans = `[models.can]
minimize = "2*pi*r*(r + h)"
parameters = { volume = 1 }
variables = { r = [0.1, 5], h = [0.1, 9] }
constraints = { holds = "pi*r^2*h >= volume" }
[[blocks]]
model = "can"
name = ["<b>small</b>", "large"]
parameters = { volume = [3, 20] }
`

func TestEvaluateJudgesADesignAndNamesWhatIsWrongWithItsFile(t *testing.T) {
	problem := write(t, "cans.toml", cans)
	out, _ := quasisep(t, 0, "evaluate", problem, write(t, "good.csv", "r,h\n1,1\n2,2\n"))
	requireMatches(t, out, `feasible +yes\nobjective +62\.83`)
	out, _ = quasisep(t, 1, "evaluate", problem, write(t, "short.csv", "r,h\n1,1\n1,2\n"), "--json")
	var evaluation solvers.Evaluation
	if err := json.Unmarshal([]byte(out), &evaluation); err != nil || evaluation.Feasible || evaluation.Margins[1].Block != 2 || *evaluation.Margins[1].Margin > -13 {
		t.Errorf("%s: %v", out, err)
	}
	for design, message := range map[string]string{"r,h\n1,1\n2,tall\n": `bad.csv: row 3.*tall`, "r,hh\n1,1\n2,2\n": `no column for the variable "h"`, "r,h\n1,1\n": "has 1 row"} {
		_, stderr := quasisep(t, 2, "evaluate", problem, write(t, "bad.csv", design))
		requireMatches(t, stderr, message)
	}
}

func TestTheFolderOfASolveHoldsItsRecordItsDesignAndItsPage(t *testing.T) {
	problem, dir := write(t, "cans.toml", cans), filepath.Join(t.TempDir(), "answer")
	out, _ := quasisep(t, 0, "solve", problem, "--out", dir, "--from", write(t, "today.csv", "r,h\n1,1\n2,2\n"), "--within", "2%", "--fix", "h[1]=1")
	requireMatches(t, out, `start +The starting design has the objective 62\.83\d+\. This one is better by`)
	quasisep(t, 0, "evaluate", problem, filepath.Join(dir, "design.csv"))
	quasisep(t, 0, "solve", problem, "--from", filepath.Join(dir, "record.json"), "--out", dir, "--within", "0.02")
	page, err := os.ReadFile(filepath.Join(dir, "report.html"))
	if err != nil || strings.Contains(string(page), "<b>small") {
		t.Fatalf("a label is not text on the page: %v", err)
	}
	requireMatches(t, string(page), `(?s)The optimum is 52\.3.*The design.*What binds.*local estimate.*within 2 % of the optimum`)
	for _, flags := range [][]string{{"--within", "1"}, {"--within", "0"}, {"--fix", "q=1"}, {"--from", "absent.csv"}} {
		quasisep(t, 2, append([]string{"solve", problem}, flags...)...)
	}
}

func TestATradeOffOfAnExportedProblem(t *testing.T) {
	exported, dir := write(t, "cans.nl", ""), t.TempDir()
	quasisep(t, 0, "export", write(t, "cans.toml", cans), "--to", exported)
	out, _ := quasisep(t, 0, "front", exported, "--against", "r[1] + r[2]", "--points", "3", "--json", "--out", dir)
	var tradeOff solvers.TradeOff
	if err := json.Unmarshal([]byte(out), &tradeOff); err != nil || len(tradeOff.Points) != 3 || *tradeOff.Points[0].Objective <= *tradeOff.Points[2].Objective {
		t.Errorf("%s: %v", out, err)
	}
	if _, err := os.Stat(filepath.Join(dir, "plots", "trade-off.pdf")); err != nil {
		t.Error(err)
	}
	quasisep(t, 2, "front", exported, "--points", "3")
	quasisep(t, 2, "front", exported, "--against", "r[3]")
}
