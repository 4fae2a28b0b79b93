package task

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// ProblemsFolder is where a result folder keeps its copies of the problems.
const ProblemsFolder = "problems"

// Problem is a checked problem together with its files, of which a result folder keeps a copy.
type Problem struct {
	record.ProblemInfo
	path  string            // of the main file's copy, within a result folder
	files map[string][]byte // by the path of the copy
}

// StoredPath is the path of the problem's copy within a result folder. It is safe on any system.
func StoredPath(p *Problem) string { return p.path }

// Files returns what a result folder must hold to solve the problem, by the paths within it.
func Files(p *Problem) map[string][]byte { return p.files }

// StoredProblem is a problem of which a result folder has a copy already.
func StoredProblem(info record.ProblemInfo, path string) *Problem {
	return &Problem{ProblemInfo: info, path: path}
}

// ParseProblem is the problem that a TOML text describes.
func ParseProblem(name string, text []byte) (*Problem, error) {
	parsed, err := solvers.Parse(strings.TrimSuffix(name, ".toml")+".toml", text)
	if err != nil {
		return nil, err
	}
	problem, stem := describe(name, "", parsed)
	problem.keep(stem+".toml", text)
	return problem, nil
}

// LoadProblem reads a .toml or .nl file, with other values for some parameters as record.ProblemInfo.Set spells them.
// It returns the reader's notes with it.
func LoadProblem(path, set string) (*Problem, []string, error) {
	parsed, err := Open(path, record.ProblemInfo{Set: set})
	if err != nil {
		return nil, nil, err
	}
	text, err := textfile.ReadFile(path, anySize)
	if err != nil {
		return nil, nil, err
	}
	problem, stem := describe(filepath.Base(path), set, parsed)
	switch {
	case strings.EqualFold(filepath.Ext(path), ".nl"):
		problem.keep(stem+".nl", text)
		err = problem.keepNames(path, stem)
	case len(parsed.Data()) > 0:
		err = problem.keepWithData(path, stem, text, parsed.Data())
	default:
		problem.keep(stem+".toml", text)
	}
	return problem, parsed.Notes(), err
}

// anySize is for files whose size the solver has checked already.
const anySize = math.MaxInt32 - 1

// Open reads a problem file, with the values that info gives its parameters.
func Open(path string, info record.ProblemInfo) (*solvers.Problem, error) {
	return solvers.LoadWith(context.Background(), path, solvers.Input{Set: info.Parameters()})
}

var unsafeInPath = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// describe returns a problem without files, and the path of its copy without the extension.
func describe(file, set string, parsed *solvers.Problem) (problem *Problem, stem string) {
	info := record.ProblemInfo{Name: strings.TrimSpace(file + " " + set), Fingerprint: parsed.Fingerprint(), Blocks: parsed.Blocks(), Maximize: parsed.Maximizes(), Set: set}
	info.Variables = parsed.Variables()
	name := unsafeInPath.ReplaceAllString(strings.TrimSuffix(strings.TrimSuffix(file, ".toml"), ".nl"), "_")
	return &Problem{ProblemInfo: info, files: map[string][]byte{}}, fmt.Sprintf("%s/%.40s%s", ProblemsFolder, name, copySuffix(info))
}
