package main

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/solvers"
)

var update = flag.Bool("update", false, "write the golden files again")

func TestMain(m *testing.M) {
	experiments.ServeIfWorker()
	os.Exit(m.Run())
}

func quasisep(t *testing.T, wantStatus int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, log strings.Builder
	if status := run(t.Context(), args, &out, &log); status != wantStatus {
		t.Fatalf("%q ends with %d, not %d:\n%s%s", args, status, wantStatus, &out, &log)
	}
	return out.String(), log.String()
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const tanks = "../../configs/problems/tanks.toml"

func TestSolvePrintsTheGoldenDesign(t *testing.T) {
	const golden = "testdata/tanks.txt"
	out, _ := quasisep(t, 0, "solve", tanks)
	// The bound and the work may differ between processors.
	out = regexp.MustCompile(`(?m)^(enclosure|gap|work)( +)\S+.*$`).ReplaceAllString(out, "$1$2...")
	if *update {
		if err := os.WriteFile(golden, []byte(out), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if want, _ := os.ReadFile(golden); out != string(want) {
		t.Errorf("got\n%s\nwant\n%s", out, want)
	}
}

func TestTheRecordHasEveryPromisedField(t *testing.T) {
	out, _ := quasisep(t, 1, "solve", tanks, "--json", "--node-limit", "1")
	var record map[string]any
	if err := json.Unmarshal([]byte(out), &record); err != nil {
		t.Fatal(err)
	}
	for field := range strings.FieldsSeq("format status objective bound root_bound gap nodes block_solves lp_solves seconds blocks") {
		if _, present := record[field]; !present {
			t.Errorf("%s is missing", field)
		}
	}
	if record["status"] != "node_limit" || record["format"] != 1.0 {
		t.Errorf("the record is %v", record)
	}
}

func TestThePrintedEnclosureIsRoundedOutward(t *testing.T) {
	for value, want := range map[float64][2]string{1.999999999: {"1.9999999", "2"}, -0.123456741: {"-0.12345675", "-0.12345674"}, 3: {"3", "3"}} {
		if got := [2]string{rounded(&value, -1), rounded(&value, 1)}; got != want {
			t.Errorf("%v is printed within %v", value, got)
		}
	}
}

func TestBadInputGivesStatusTwoThePlaceAndTheCause(t *testing.T) {
	clean, err := os.ReadFile(tanks)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ old, new, want string }{
		{"minimize =", "minimze =", `bad.toml:6: .*did you mean "?minimize`},
		{"pi*r^2*h", "pi*r^2*hh", `bad.toml:17: .*unknown name "hh"`},
		{"pi*r^2*h", "pi*(r^2*h", `bad.toml:17: .*\)`},
		{"pi*r^2*h", "volume + 1", `bad.toml:17: .*circular`},
		{"[0.1, 5]", "[5, 0.1]", `bad.toml:12: .*bounds cross`},
		{"parameters = { demand", "count = 2\nparameters = { demand", `bad.toml:27: .*unequal length`},
		{`"1-2"`, `"1-4"`, `bad.toml:29: .*out of range`},
	} {
		_, log := quasisep(t, 2, "solve", write(t, "bad.toml", strings.Replace(string(clean), c.old, c.new, 1)))
		if !regexp.MustCompile(c.want).MatchString(log) {
			t.Errorf("%q does not match %s", log, c.want)
		}
	}
	for want, args := range map[string][]string{
		"--time-limit":    {"solve", tanks, "--time-limt", "3"},
		"not one of":      {"solve", tanks, "--method", "best"},
		"absent.toml":     {"solve", "absent.toml"},
		"needs --to":      {"export", tanks},
		"the templates":   {"init", "boats"},
		"unknown command": {"slove"},
	} {
		if _, log := quasisep(t, 2, args...); !strings.Contains(log, want) {
			t.Errorf("%q lacks %q", log, want)
		}
	}
}

func TestEveryTemplateIsAcceptedAndNoneReplacesAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, template := range templates() {
		quasisep(t, 0, "init", template.name)
		quasisep(t, 2, "init", template.name)
		if file := template.name + ".toml"; template.command != "solve" {
			quasisep(t, 0, "run", file, "--dry-run")
		} else if out, log := quasisep(t, 0, "solve", file); log != "" || !strings.Contains(out, string(solvers.Optimal)) {
			t.Errorf("%s: %s%s", file, log, out)
		}
	}
}
