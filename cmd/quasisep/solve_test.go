package main

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

const rods = `parameters.stock = 100
[models.rod]
maximize = "price*sqrt(length)"
variables.length = [1, 9]
define.block = "-length"
[[blocks]]
model = "rod"
data = "rods.csv"
[coupling]
bar = "sum(length) <= stock"
`

// writeRods returns the problem file, which has its data beside it.
func writeRods(t *testing.T) string {
	t.Helper()
	path := write(t, "rods.toml", rods)
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), "rods.csv"), []byte("name,price\n=1+1,1\n\"Größe, 2\",2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func requireMatches(t *testing.T, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile("(?m)" + pattern).MatchString(text) {
			t.Errorf("%q is not in\n%s", pattern, text)
		}
	}
}

func TestTheAnswerNamesBlocksLimitsAndGains(t *testing.T) {
	path := writeRods(t)
	out, log := quasisep(t, 0, "solve", path, "--set", "stock=11", "--log", "--gap", "0.1%")
	requireMatches(t, out, `optimal \(the gap is closed to within 0.1 %\)`, `^ +2 +Größe, 2 +8.8$`, `^bar +11 <= 11 +active +0.3371$`, "local estimate")
	requireMatches(t, log, `^ +time +nodes +objective +bound +gap$`, ` s +\d+ +7.416\d+ +7.4\d+ +\S+ %\n\z`)
	out, log = quasisep(t, 0, "solve", path, "--gap", "1")
	requireMatches(t, out+log, `^bar .* slack`, "write 1%")
	out, _ = quasisep(t, 0, "solve", path)
	requireMatches(t, out, `^at an upper bound +length \(blocks 1-2\)$`)
	out, _ = quasisep(t, 0, "solve", path, "--set", "stock=1")
	requireMatches(t, out, `^in conflict +bar$`)
	out, _ = quasisep(t, 0, "solve", path, "--set", "stock=1", "--json", "--explain")
	requireMatches(t, out, `"irreducible": true`)
	for set, want := range map[string]string{"stock": "NAME=VALUE", "stock=1,5": "decimal comma", "stock=inf": "finite", "stok=1": `did you mean "stock"`} {
		_, log = quasisep(t, 2, "solve", path, "--set", set)
		requireMatches(t, log, want)
	}
}

func TestTheDesignFileIsSafeAndReplacesNoSource(t *testing.T) {
	path := writeRods(t)
	folder := filepath.Dir(path)
	design := filepath.Join(folder, "design.csv")
	quasisep(t, 0, "solve", path, "--design", design)
	quasisep(t, 0, "solve", path, "--design", design, "--set", "stock=1") // no design, so the file stays
	data, _ := os.ReadFile(design)
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil || len(rows) != 3 || !slices.Equal(rows[0], []string{"\ufeffblock_", "name", "length", "block"}) ||
		rows[1][1] != "'=1+1" || rows[2][1] != "Größe, 2" || rows[2][3] != "-"+rows[2][2] {
		t.Errorf("%q, %v", rows, err)
	}
	for _, source := range []string{path, filepath.Join(folder, "rods.csv"), folder} {
		_, log := quasisep(t, 2, "solve", path, "--design", source)
		requireMatches(t, log, "replace")
	}
}

func TestAWitnessIsAudited(t *testing.T) {
	record, _ := quasisep(t, 0, "solve", tanks, "--json")
	out, _ := quasisep(t, 0, "solve", tanks, "--witness", write(t, "w.json", record))
	requireMatches(t, out, `^audit +[1-9]\d* checks against the witness: no step lost it`)
	for text, want := range map[string]string{"[": "not a record", "{}": "has no design", strings.Replace(record, `"h": `, `"h": -`, 1): "no feasible design"} {
		_, log := quasisep(t, 2, "solve", tanks, "--witness", write(t, "w.json", text))
		requireMatches(t, log, "w.json: .*"+want)
	}
}

func TestADesignThatNeedsTheToleranceSaysSo(t *testing.T) {
	path := write(t, "p.toml", "models.m = { minimize = 'x', variables.x = [0, 0.3333333], constraints.c = '3*x >= 1' }\nblocks = [{ model = 'm' }]")
	out, _ := quasisep(t, 0, "solve", path)
	requireMatches(t, out, `^note .*within the feasibility tolerance`)
}

func TestReadingCountsAgainstTheLimit(t *testing.T) {
	stalls := func(ctx context.Context) (*solvers.Problem, error) {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	_, err := startClock(t.Context(), time.Millisecond).load(stalls, io.Discard)
	if result, isStopped := solvers.Unread(err); !isStopped || result.Status != solvers.TimeLimit {
		t.Errorf("%+v, %v", result, err)
	}
	if left := (clock{start: time.Now().Add(-time.Hour), limit: 2 * time.Hour}).left(); left > time.Hour {
		t.Errorf("%v are left", left)
	}
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	var out strings.Builder
	var record solvers.Result
	status := run(interrupted, []string{"solve", tanks, "--json"}, &out, io.Discard)
	if err := json.Unmarshal([]byte(out.String()), &record); err != nil || status != 1 || record.Status != solvers.Interrupted {
		t.Errorf("exit status %d, %s", status, &out)
	}
}
