package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestThePyomoPlugInInstallsAndPassesItsTests(t *testing.T) {
	if exec.Command("python3", "-c", "import pyomo, pip, setuptools").Run() != nil {
		t.Skip("this needs python3 with Pyomo, pip and setuptools")
	}
	folder := t.TempDir()
	source, installed := filepath.Join(folder, "source"), filepath.Join(folder, "installed")
	if err := os.CopyFS(source, os.DirFS("../../python")); err != nil { // pip builds where the source is
		t.Fatal(err)
	}
	for _, words := range [][]string{
		{"go", "build", "-o", folder + string(filepath.Separator), "."},
		{"python3", "-m", "pip", "install", "--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", installed, source},
		{"python3", "-m", "unittest", "discover", filepath.Join(source, "tests")},
	} {
		cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
		cmd.Env = append(os.Environ(), "PYTHONPATH="+installed, "PATH="+folder+string(os.PathListSeparator)+os.Getenv("PATH"))
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", words, err, output)
		}
	}
}
