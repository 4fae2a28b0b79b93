package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReportShowsAPartOfAStoredSweep(t *testing.T) {
	const stored = "testdata/released/results"
	out := filepath.Join(t.TempDir(), "part")
	printed, _ := quasisep(t, 0, "report", stored, "--out", out, "--problem", "tanks", "--solver", "decomposed", "--reference", "all-in-one")
	results, err := os.ReadFile(filepath.Join(out, "results.csv"))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(results)) {
		fields := strings.Split(line, ",")
		if problem, method := fields[0], fields[2]; problem != "problem" && (problem != "tanks.toml" || method != "decomposed" && method != "all-in-one") {
			t.Errorf("the report has a run of %s on %s", method, problem)
		}
	}
	if !strings.Contains(strings.Join(strings.Fields(printed), " "), "the ratio is to that of “all-in-one”") {
		t.Errorf("the reference is not named:\n%s", printed)
	}

	for cause, flags := range map[string][]string{
		"need --out":        {"--solver", "decomposed"},
		"another folder":    {"--solver", "decomposed", "--out", stored + "/."},
		"matches no solver": {"--solver", "baron", "--out", out},
		"tanks.toml":        {"--problem", "pumps", "--out", out},
	} {
		if _, log := quasisep(t, 2, append([]string{"report", stored}, flags...)...); !strings.Contains(log, cause) {
			t.Errorf("%q gives: %s", flags, log)
		}
	}
}
