package branching

import "math"

// mostEnumerated is the number of designs in a box that may be told apart one by one.
const mostEnumerated = 4096

// Enumerate bisects a small box of discrete variables that has no bound, as around a pole, until each design stands alone.
func Enumerate(n Node) Split {
	if !math.IsInf(n.Bound(), -1) {
		return Split{}
	}
	designs := 1.0
	for i := range n.Discrete {
		designs *= n.Count(n.Discrete[i].Aux)
	}
	if designs > mostEnumerated || len(n.Discrete) < len(n.Block().Variables) {
		return Split{}
	}
	return FewestValues(n)
}

// FewestValues is the last resort: it bisects the discrete variable with the fewest values that is not yet fixed.
func FewestValues(n Node) Split {
	best, fewest := Split{}, float64(mostEnumerated)
	for i := range n.Discrete {
		aux := n.Discrete[i].Aux
		if count := n.Count(aux); !n.Range(aux).IsPoint() && count < fewest {
			best, fewest = Split{Aux: aux, Point: n.Range(aux).Mid()}, count
		}
	}
	return best
}
