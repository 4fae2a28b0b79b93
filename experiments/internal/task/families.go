package task

import (
	"fmt"
	"strings"

	"github.com/quasisep/quasisep/internal/paper"
)

// The built-in families of motors.
const (
	PaperFamily     = "paper"
	GeneratedFamily = "generated"
)

// PaperSizes are the numbers of motors in the paper's families.
var PaperSizes = []int{5, 10, 15, 20}

// NewPaperFamily is the paper's family of 5, 10, 15 or 20 motors, named like "family-05".
func NewPaperFamily(motors int) (*Problem, error) {
	name := fmt.Sprintf("family-%02d", motors)
	text, err := paper.File(name)
	if err != nil {
		return nil, fmt.Errorf("the paper has families of 5, 10, 15 and 20 motors, not %d; family = %q gives any size", motors, GeneratedFamily)
	}
	return familyProblem(PaperFamily, name, text)
}

// NewGeneratedFamily is a family of any number of motors, named like "generated-12". Its torques are
// evenly spaced from 0.05 to 0.5 N·m, and each five consecutive motors share radius and thickness.
func NewGeneratedFamily(motors int) (*Problem, error) {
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
	return familyProblem(GeneratedFamily, fmt.Sprintf("generated-%02d", motors), []byte(text))
}

func familyProblem(family, name string, text []byte) (*Problem, error) {
	problem, err := ParseProblem(name, text)
	if err == nil {
		problem.Family = family
	}
	return problem, err
}
