package bundle

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Combination is a convex combination of one block's points: the weights are positive and add up to 1.
// It is empty for a block without a point.
type Combination struct {
	Points  []model.Point
	Weights []float64
}

// Single returns for each block the combination of its one point.
func Single(points []model.Point) []Combination {
	combinations := make([]Combination, len(points))
	for b := range points {
		if points[b].X != nil {
			combinations[b] = Combination{Points: points[b : b+1], Weights: []float64{1}}
		}
	}
	return combinations
}

// Heaviest returns the point of the largest weight; its X is nil if the combination is empty.
func (c Combination) Heaviest() model.Point {
	var best model.Point
	most := 0.0
	for j, weight := range c.Weights {
		if weight > most {
			best, most = c.Points[j], weight
		}
	}
	return best
}

// Mean returns the weighted mean of the points' variables; nil if the combination is empty.
// A variable on which the points agree keeps its value exactly.
func (c Combination) Mean() []float64 {
	if len(c.Points) == 0 {
		return nil
	}
	first := c.Points[0].X
	mean := slices.Clone(first)
	for j, point := range c.Points {
		for v, x := range point.X {
			mean[v] += c.Weights[j] * (x - first[v])
		}
	}
	return mean
}

// Moments say how some values scatter. The second and the third are central.
type Moments struct{ Mean, Variance, Third float64 }

// MomentsOf takes the moments of some linking variables together, as they are priced, over the blocks' combinations.
// In the variance and the third moment each block counts by its emphasis, or all alike if that is nil.
func MomentsOf(s *linking.Structure, variables []int, combinations []Combination, emphasis []float64) Moments {
	each := func(visit func(block int, weight, value float64)) {
		for _, v := range variables {
			b := s.Variables[v].Block
			for j, weight := range combinations[b].Weights {
				visit(b, weight, s.Variables[v].Of(s.Value(v, combinations[b].Points[j])))
			}
		}
	}
	var moments Moments
	total := 0.0
	each(func(_ int, weight, value float64) {
		total += weight
		moments.Mean += weight / total * (value - moments.Mean)
	})
	each(func(b int, weight, value float64) {
		if emphasis != nil {
			weight *= emphasis[b]
		}
		off := value - moments.Mean
		moments.Variance += weight / total * off * off
		moments.Third += weight / total * off * off * off
	})
	return moments
}
