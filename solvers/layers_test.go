package solvers

import (
	"go/build"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
)

const module = "github.com/quasisep/quasisep/"

// layers are the module's folders from the top down. A package belongs to the longest one that holds it.
// It may import from its own layer and from those below.
var layers = []string{
	"cmd",
	"reports",
	"experiments",
	"solvers",
	"solvers/internal/certify",
	"solvers/internal/driver",
	"solvers/internal/input",
	"solvers/internal/decomp",
	"solvers/internal/spatial",
	"solvers/internal/relax",
	"solvers/internal/local",
	"solvers/internal/lp",
	"solvers/internal/witness",
	"solvers/internal/model",
	"solvers/internal/proof",
	"solvers/internal/bnb",
	"solvers/internal/base",
	"internal",
	"configs",
}

// layerOf returns the place in layers of a package's folder, or -1. A new folder of the solver must be given a layer of its own.
func layerOf(folder string) int {
	for ; folder != "." && folder != "solvers/internal"; folder = path.Dir(folder) {
		if place := slices.Index(layers, folder); place >= 0 {
			return place
		}
	}
	return -1
}

// upwardImports names each import of a source tree that points to a higher layer. Tests, and the packages that serve
// only tests, may build their problems with whatever suits them.
func upwardImports(t *testing.T, tree fs.FS) (faults []string, files int) {
	t.Helper()
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (strings.HasSuffix(name, "test") || entry.Name() == "testdata" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		source, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		files++
		own := layerOf(path.Dir(name))
		if own < 0 && strings.HasPrefix(name, "solvers/") {
			faults = append(faults, name+" is in no layer")
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if folder, ours := strings.CutPrefix(imported, module); ours && layerOf(folder) < own {
				faults = append(faults, name+" imports "+folder)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return faults, files
}

func TestNoImportPointsUpward(t *testing.T) {
	faults, files := upwardImports(t, os.DirFS(".."))
	if files < len(layers) {
		t.Fatalf("only %d files were read", files)
	}
	for _, fault := range faults {
		t.Error(fault)
	}
}

// A heuristic that cannot name a tree's nodes cannot change their bounds.
func TestNoHeuristicOfTheDecompositionImportsItsTree(t *testing.T) {
	for _, search := range []string{"internal/decomp/lagrange", "internal/decomp/platform"} {
		heuristics, err := build.ImportDir(search+"/heuristic", 0)
		if err != nil {
			t.Fatal(err)
		}
		if slices.Contains(heuristics.Imports, module+"solvers/"+search+"/tree") {
			t.Errorf("%s/heuristic imports its tree", search)
		}
	}
}

func TestAnUpwardImportIsNoticed(t *testing.T) {
	importing := func(folder string) *fstest.MapFile {
		return &fstest.MapFile{Data: []byte("package p\nimport _ " + strconv.Quote(module+folder))}
	}
	faults, _ := upwardImports(t, fstest.MapFS{
		"solvers/internal/lp/safe/up.go":   importing("solvers/internal/relax/curve"),
		"solvers/internal/lp/safe/down.go": importing("solvers/internal/base/interval"),
		"solvers/internal/new/new.go":      importing("internal/lists"),
	})
	want := []string{"solvers/internal/lp/safe/up.go imports solvers/internal/relax/curve", "solvers/internal/new/new.go is in no layer"}
	if !slices.Equal(faults, want) {
		t.Errorf("the faults are %q", faults)
	}
}
