//go:build unix

package gate

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/experiments/internal/mock"
	"github.com/quasisep/quasisep/solvers"
)

// programOf writes a stand-in for a build that knows few flags. With the seed 2 it takes the given time, and else 0.1 s.
func programOf(t *testing.T, seconds string) string {
	result, _ := json.Marshal(mock.Result(solvers.Settings{}, ""))
	path := filepath.Join(t.TempDir(), "quasisep")
	script := fmt.Sprintf(`#!/bin/sh
case "$*" in
--version) echo "quasisep version v%s" ;;
*--help) echo "--node-limit --seed " ;;
*--memory-limit*) exit 2 ;;
*"--seed 2"*) sleep %[1]s; echo '%s' ;;
*) sleep 0.1; echo '%[2]s' ;;
esac
`, seconds, result)
	if err := os.WriteFile(path, []byte(script), 0o777); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestProgramsRunInTurns(t *testing.T) {
	old := programOf(t, "0.1")
	for seconds, want := range map[string]string{"0.1": "The gate passed", "0.3": "seed=2 | wall time", "0.1; exit 3": "it gave no record"} {
		comparison, err := Gate{Time: 0.25}.InTurns(t.Context(), old, programOf(t, seconds), mock.Tasks(t, "mock-one", 2), t.TempDir(), nil)
		var text strings.Builder
		if err == nil {
			err = comparison.Markdown(&text)
		}
		mock.WantIn(t, fmt.Sprint(err, strings.Join(strings.Fields(text.String()), " ")), want, "v0.1 build ")
	}
}
