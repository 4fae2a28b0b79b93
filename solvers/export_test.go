package solvers

import (
	"path/filepath"
	"testing"
)

func TestAnExportedFamilyIsDividedAndClosedAgain(t *testing.T) {
	path := filepath.Join(t.TempDir(), "family.nl")
	if err := loadOrBuild(t, "../configs/paper/family-20.toml").Export(path); err != nil {
		t.Fatal(err)
	}
	problem, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	result := mustSolve(t, problem, Settings{NodeLimit: 10})
	requireEncloses(t, problem, result, 6.6460697)
	if problem.Blocks() != 20 || result.Status != Optimal {
		t.Errorf("%d blocks are %s", problem.Blocks(), result.Status)
	}
}
