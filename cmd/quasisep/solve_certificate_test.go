package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSolveWritesACertificateThatVerifyAccepts(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tanks.cert.gz")
	if out, _ := quasisep(t, 0, "solve", tanks, "--certificate", path, "--json"); !strings.Contains(out, `"certified_bound"`) {
		t.Errorf("the record has no certified bound:\n%s", out)
	}
	quasisep(t, 0, "verify", tanks, path)
}

func TestWithoutACertificateNoFileIsWritten(t *testing.T) {
	problem := write(t, "arc.toml", "[models.m]\nminimize = 'atan(x)'\nvariables = { x = [1, 2] }\n[[blocks]]\nmodel = 'm'\n")
	path := filepath.Join(t.TempDir(), "arc.cert.gz")
	out, log := quasisep(t, 0, "solve", problem, "--certificate", path)
	if _, err := os.Stat(path); err == nil || !strings.Contains(out, "optimal") || !strings.Contains(log, "atan") {
		t.Errorf("the file is there (%v), or the answer or the obstacle is not:\n%s%s", err, out, log)
	}
	if _, log := quasisep(t, 2, "solve", problem, "--certificate", problem); !strings.Contains(log, "would replace") {
		t.Errorf("the problem's own file is not protected: %s", log)
	}
}
