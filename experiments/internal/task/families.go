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
	ConnectedFamily = "connected"
)

// Families names every built-in family.
var Families = []string{PaperFamily, GeneratedFamily, ConnectedFamily}

// NewFamily is the problem of a built-in family that has so many motors.
func NewFamily(family string, motors int) (*Problem, error) {
	switch family {
	case PaperFamily:
		return NewPaperFamily(motors)
	case GeneratedFamily:
		return NewGeneratedFamily(motors)
	case ConnectedFamily:
		return NewConnectedFamily(motors)
	}
	return nil, fmt.Errorf("there is no family %q", family)
}

// PaperSizes are the numbers of motors in the publication's families.
var PaperSizes = []int{5, 10, 15, 20}

// NewPaperFamily is the publication's family of 5, 10, 15 or 20 motors, named like "family-05".
func NewPaperFamily(motors int) (*Problem, error) {
	name := fmt.Sprintf("family-%02d", motors)
	text, err := paper.File(name)
	if err != nil {
		return nil, fmt.Errorf("the publication has families of 5, 10, 15 and 20 motors, not %d; family = %q gives any size", motors, GeneratedFamily)
	}
	return familyProblem(PaperFamily, name, text)
}

// NewGeneratedFamily is a family of any number of motors, named like "generated-12". Its torques are
// evenly spaced from 0.05 to 0.5 N·m, and each five consecutive motors share radius and thickness.
// So it falls apart into independent fives.
func NewGeneratedFamily(motors int) (*Problem, error) {
	const torqueDecimals = 4
	return motorFamily(GeneratedFamily, motors, torqueDecimals, []sharing{{"ro", 5}, {"t", 5}})
}

// NewConnectedFamily is a family of any number of motors that does not fall apart, named like "connected-12". Its torques are
// evenly spaced from 0.05 to 0.5 N·m. All motors share the stator's turns, each ten the thickness, and each five the radius.
func NewConnectedFamily(motors int) (*Problem, error) {
	const torqueDecimals = 7
	return motorFamily(ConnectedFamily, motors, torqueDecimals, []sharing{{"Ns", motors}, {"t", 10}, {"ro", 5}})
}

// sharing says that each so many consecutive motors have one value of a variable.
type sharing struct {
	variable string
	motors   int
}

func motorFamily(family string, motors, torqueDecimals int, shared []sharing) (*Problem, error) {
	if motors < 1 {
		return nil, fmt.Errorf("a family cannot have %d motors", motors)
	}
	torques := []string{"0.3"}
	if motors > 1 {
		torques = nil
		for i := range motors {
			torque := 0.05 + 0.45*float64(i)/float64(motors-1)
			torques = append(torques, fmt.Sprintf("%.*f", torqueDecimals, torque))
		}
	}
	text := fmt.Sprintf("[[blocks]]\nmodel = \"motor\"\nparameters = { torque = [%s] }\n", strings.Join(torques, ", "))
	if motors > 1 {
		text += "\n[shared]\n"
		for _, each := range shared {
			var groups []string
			for first := 1; first < motors; first += each.motors {
				groups = append(groups, fmt.Sprintf(`"%d-%d"`, first, min(first+each.motors-1, motors)))
			}
			text += fmt.Sprintf("%s = [%s]\n", each.variable, strings.Join(groups, ", "))
		}
	}
	return familyProblem(family, fmt.Sprintf("%s-%02d", family, motors), []byte(text))
}

func familyProblem(family, name string, text []byte) (*Problem, error) {
	problem, err := ParseProblem(name, text)
	if err == nil {
		problem.Family = family
	}
	return problem, err
}
