package experiments

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/quasisep/quasisep/configs"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// The built-in families of motors.
const (
	paperFamily     = "paper"
	generatedFamily = "generated"
)

var paperSizes = []int{5, 10, 15, 20}

// Problem is a checked problem together with its text, of which a result folder keeps a copy.
type Problem struct {
	ProblemInfo
	extension string            // of the main file, which selects the format
	texts     map[string][]byte // by extension: an .nl file may have .col and .row files beside it
}

// newPaperFamily is the paper's family of 5, 10, 15 or 20 motors, named like "family-05".
func newPaperFamily(motors int) (*Problem, error) {
	name := fmt.Sprintf("family-%02d", motors)
	text, err := configs.Files.ReadFile("paper/" + name + ".toml")
	if err != nil {
		return nil, fmt.Errorf("the paper has families of 5, 10, 15 and 20 motors, not %d; family = %q gives any size", motors, generatedFamily)
	}
	return familyProblem(paperFamily, name, text)
}

// newGeneratedFamily is a family of any number of motors, named like "generated-12". Its torques are
// evenly spaced from 0.05 to 0.5 N·m, and each five consecutive motors share radius and thickness.
func newGeneratedFamily(motors int) (*Problem, error) {
	const platform = 5
	if motors < 1 {
		return nil, fmt.Errorf("a family cannot have %d motors", motors)
	}
	torques := []string{"0.3"}
	if motors > 1 {
		torques = nil
		for i := range motors {
			torque := 0.05 + 0.45*float64(i)/float64(motors-1)
			torques = append(torques, fmt.Sprintf("%.4f", torque))
		}
	}
	text := fmt.Sprintf("[[blocks]]\nmodel = \"motor\"\nparameters = { torque = [%s] }\n", strings.Join(torques, ", "))
	var groups []string
	for first := 1; first < motors; first += platform {
		groups = append(groups, fmt.Sprintf(`"%d-%d"`, first, min(first+platform-1, motors)))
	}
	if groups != nil {
		text += fmt.Sprintf("\n[shared]\nro = [%s]\nt = [%[1]s]\n", strings.Join(groups, ", "))
	}
	return familyProblem(generatedFamily, fmt.Sprintf("generated-%02d", motors), []byte(text))
}

func familyProblem(family, name string, text []byte) (*Problem, error) {
	problem, err := newProblem(name, text)
	if err == nil {
		problem.Family = family
	}
	return problem, err
}

// newProblem is the problem that a TOML text describes.
func newProblem(name string, text []byte) (*Problem, error) {
	parsed, err := solvers.Parse(strings.TrimSuffix(name, ".toml")+".toml", text)
	if err != nil {
		return nil, err
	}
	return &Problem{infoOf(name, parsed), ".toml", map[string][]byte{".toml": text}}, nil
}

// loadProblem reads a .toml or .nl file, and returns the reader's notes with it.
func loadProblem(path string) (*Problem, []string, error) {
	parsed, err := solvers.Load(path)
	if err != nil {
		return nil, nil, err
	}
	problem := &Problem{infoOf(filepath.Base(path), parsed), ".toml", map[string][]byte{}}
	if extension := filepath.Ext(path); strings.EqualFold(extension, ".nl") {
		problem.extension = ".nl"
		for _, names := range []string{".col", ".row"} {
			text, err := textfile.ReadFile(strings.TrimSuffix(path, extension)+names, math.MaxInt32-1)
			if err == nil {
				problem.texts[names] = text
			} else if !errors.Is(err, fs.ErrNotExist) {
				return nil, nil, err
			}
		}
	}
	problem.texts[problem.extension], err = textfile.ReadFile(path, math.MaxInt32-1) // Load has checked the size
	return problem, parsed.Notes(), err
}

func infoOf(name string, parsed *solvers.Problem) ProblemInfo {
	return ProblemInfo{Name: name, Fingerprint: parsed.Fingerprint(), Blocks: parsed.Blocks(), Maximize: parsed.Maximizes()}
}

var unsafeInPath = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// storedStem is the copy's path within a result folder, without the extension. It is safe on any system.
func (p *Problem) storedStem() string {
	name := unsafeInPath.ReplaceAllString(strings.TrimSuffix(p.Name, p.extension), "_")
	return fmt.Sprintf("%s/%.40s-%.12s", problemsFolder, name, p.Fingerprint)
}

func (p *Problem) storedPath() string { return p.storedStem() + p.extension }
