package reports

import (
	"fmt"

	"github.com/BurntSushi/toml"

	"github.com/quasisep/quasisep/configs"
)

// published is configs/paper/published.toml.
type published struct {
	Table3   publishedExample `toml:"table_3"`
	Table4   publishedExample `toml:"table_4"`
	Families []publishedFamily
	Figure2  struct {
		Nodes    int
		Variable string
		Split    float64
	} `toml:"figure_2"`
}

type publishedExample struct {
	Source            string
	Literature, Paper performance
	Improvement       improvement
}

// performance is each motor's efficiency in per cent and mass in kg.
type performance struct{ Efficiency, Mass []float64 }

// improvement is the gain in mean efficiency and the loss of mean mass, in per cent.
type improvement struct{ Efficiency, Mass float64 }

type publishedFamily struct {
	Motors          int
	BaronSeconds    float64 `toml:"baron_seconds"`
	MethodSeconds   float64 `toml:"method_seconds"`
	Optimum         float64
	LagrangianBound float64 `toml:"lagrangian_bound"`
	ConvexBound     float64 `toml:"convex_bound"`
}

func readPublished() (figures published, err error) {
	err = decodeConfig("published", &figures)
	return figures, err
}

// family is what a problem file of configs/paper says of its motors.
type family struct {
	Blocks []struct {
		Parameters struct{ Torque []float64 }
	}
	Shared map[string][]string
}

func (f family) torques() (all []float64) {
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
