package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// markedUpFamily has a part whose name is markup, and the least sums of squares 38, 0.5 and 0.
const markedUpFamily = `
[models.m]
minimize = "(x - a)^2"
parameters = { a = 0 }
variables = { x = [0, 10] }
[[blocks]]
model = "m"
parameters = { a = [1, 2, 9] }
[parts]
"<i>../shaft</i>" = { variables = ["x"], cost = 2 }
`

func TestSolvePrintsThePlatform(t *testing.T) {
	out, _ := quasisep(t, 0, "solve", write(t, "family.toml", markedUpFamily))
	requireMatches(t, out, `objective +4\.5\n`, `shaft</i> +1-2 +x = 1\.5\n`, `part designs, 4 in all`)
}

func TestFrontPrintsATableAndWritesAPageWithPlainFiles(t *testing.T) {
	file, dir := write(t, "family.toml", markedUpFamily), t.TempDir()
	out, _ := quasisep(t, 0, "front", file, "--out", dir)
	requireMatches(t, out, `2 \W+0\.5.*optimal.*\(1-2\) \(3\)`, `Every point is proved`)
	page, err := os.ReadFile(filepath.Join(dir, "front.html"))
	if err != nil || strings.Contains(string(page), "<i>..") {
		t.Errorf("the page is missing, or takes the part's name for markup: %v", err)
	}
	requireMatches(t, string(page), `&lt;i&gt;\.\./shaft`, `Who uses which design`, `x = 1\.5`)
	out, _ = quasisep(t, 0, "solve", filepath.Join(dir, "platforms", "designs-2.toml"))
	requireMatches(t, out, `objective +0\.5\n`)

	quasisep(t, 0, "front", file, "--out", dir, "--designs", "2")
	if left, _ := filepath.Glob(filepath.Join(dir, "platforms", "*")); len(left) != 2 {
		t.Errorf("a front of two points has the files %q", left)
	}
}

func TestAFrontThatHitsALimitSaysSo(t *testing.T) {
	file, dir := write(t, "family.toml", markedUpFamily), t.TempDir()
	out, _ := quasisep(t, 1, "front", file, "--node-limit", "1", "--json", "--out", dir)
	var front struct{ Points []map[string]any }
	if err := json.Unmarshal([]byte(out), &front); err != nil {
		t.Fatal(err)
	}
	if first := front.Points[0]; first["designs"] != 1.0 || first["status"] != "node_limit" || first["platform"] == nil {
		t.Errorf("the first point is %v", first)
	}
	page, _ := os.ReadFile(filepath.Join(dir, "front.html"))
	requireMatches(t, string(page), `Not proved: .* node limit`, `stopped before its proof`)
}

func TestFrontRefusesBadInput(t *testing.T) {
	file := write(t, "family.toml", markedUpFamily)
	for want, args := range map[string][]string{
		`needs a problem with \[parts\]`: {tanks},
		`cannot find a front`:            {file, "--method", "local"},
		`--designs must be at least 1`:   {file, "--designs", "0"},
		`family.toml`:                    {file, "--out", file},
	} {
		_, log := quasisep(t, 2, append([]string{"front"}, args...)...)
		requireMatches(t, log, want)
	}
}
