package paper

import (
	"fmt"

	"github.com/BurntSushi/toml"
	"gonum.org/v1/gonum/floats"

	"github.com/quasisep/quasisep/configs"
)

// Published is configs/paper/published.toml.
type Published struct {
	Table3   Example `toml:"table_3"`
	Table4   Example `toml:"table_4"`
	Families []Family
	// MotorSeconds is the time within which BARON proved one motor, on average.
	MotorSeconds float64 `toml:"motor_seconds"`
	Figure2      struct {
		Nodes      int
		Iterations int // at a node
		Variable   string
		Split      float64
	} `toml:"figure_2"`
}

// Example is Table 3 or 4: a family from the literature, and the paper's optimum.
type Example struct {
	Source            string
	Literature, Paper Performance
	Improvement       Improvement
}

// Performance is each motor's efficiency in per cent and mass in kg.
type Performance struct{ Efficiency, Mass []float64 }

// Improvement is the gain in mean efficiency and the loss of mean mass, in per cent.
type Improvement struct{ Efficiency, Mass float64 }

// Family is one row of Tables 6 and 7.
type Family struct {
	Motors          int
	BaronSeconds    float64 `toml:"baron_seconds"`
	MethodSeconds   float64 `toml:"method_seconds"`
	Optimum         float64
	LagrangianBound float64 `toml:"lagrangian_bound"`
	ConvexBound     float64 `toml:"convex_bound"`
}

// ReadPublished returns the figures that the paper prints.
func ReadPublished() (figures Published, err error) {
	err = decodeConfig("published", &figures)
	return figures, err
}

// Instance is what a problem file of configs/paper says of its motors.
type Instance struct {
	Blocks []struct {
		Parameters struct{ Torque []float64 }
	}
	Shared map[string][]string
}

// ReadInstance reads a problem file of configs/paper, such as "family-05".
func ReadInstance(name string) (instance Instance, err error) {
	err = decodeConfig(name, &instance)
	return instance, err
}

// Torques are the motors' required torques.
func (f Instance) Torques() (all []float64) {
	for _, batch := range f.Blocks {
		all = append(all, batch.Parameters.Torque...)
	}
	return all
}

func decodeConfig(name string, into any) error {
	if _, err := toml.DecodeFS(configs.Files, "paper/"+name+".toml", into); err != nil {
		return fmt.Errorf("built-in paper/%s.toml: %w", name, err)
	}
	return nil
}

// Over is the ratio of the column means, as the paper computes an average improvement.
func (p Performance) Over(base Performance) Improvement {
	return Improvement{100 * (floats.Sum(p.Efficiency)/floats.Sum(base.Efficiency) - 1), 100 * (1 - floats.Sum(p.Mass)/floats.Sum(base.Mass))}
}
