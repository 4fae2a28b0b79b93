// Package relaxtest helps to test relaxations: it writes blocks, plants feasible points in random ones,
// and checks that a system loses no such point.
package relaxtest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// Never is a stop signal that never fires.
func Never() bool { return false }

// Near reports whether a value lies in the range, but for the float64 rounding of numbers of that size.
func Near(within interval.Interval, value, size float64) bool {
	return math.Abs(within.Clamp(value)-value) <= slack(size)
}

func slack(size float64) float64 { return 1e-9 * (1 + math.Abs(size)) }

// Lift returns the values of the auxiliary variables where the nodes have these values.
func Lift(s *relax.System, nodes []float64) []float64 {
	values := make([]float64, len(s.Box))
	s.Lift(nodes, values)
	return values
}

// Check returns an error if the system loses a feasible point, at which the nodes have these values and the first output
// has that cost: by its box, by FBBT or by a cut, in the whole box or in a random part. It also counts the cuts that it tried.
func Check(s *relax.System, nodes []float64, cost float64, random *rand.Rand) (cuts int, err error) {
	values := Lift(s, nodes)
	if got := s.Outputs[0].At(values); !(math.Abs(got-cost) <= 100*slack(cost)) {
		return 0, fmt.Errorf("the cost is %v, not %v", got, cost)
	}
	for _, box := range []relax.Box{slices.Clone(s.Box), shrinkAround(s, values, random)} {
		cutoff := cost + 1000*slack(cost)
		if random.IntN(2) == 0 { // a tight cutoff can leave so little of the box that a wrong cut would pass
			cutoff = math.Inf(1)
		}
		if !new(relax.Propagator).Run(s, box, s.Goal([]float64{1}), cutoff, 10) {
			return cuts, fmt.Errorf("FBBT leaves nothing of a box that holds %v", values)
		}
		for q, value := range values {
			if !Near(box[q], value, 100*value) {
				return cuts, fmt.Errorf("auxiliary variable %d, of node %d, is %v, outside %v", q, s.Auxiliaries[q].Node, value, box[q])
			}
		}
		for k := range int32(len(s.Relations)) {
			for _, cut := range cutsOf(s, k, box, values, random) {
				row, ok := s.Row(nil, cut, box)
				if !ok {
					continue
				}
				cuts++
				if activity, size := Activity(s, row.Entries, values); !Near(row.Within, activity, size) {
					return cuts, fmt.Errorf("the cut %+v of %+v wants %v, but the point has %v", cut, s.Relations[k], row.Within, activity)
				}
			}
		}
	}
	return cuts, nil
}

// Activity returns the value of a row where the auxiliary variables have these values, and the size of its terms.
func Activity(s *relax.System, entries []lp.Entry, values []float64) (activity, size float64) {
	for _, e := range entries {
		term := e.Value * values[s.Columns[e.Column]]
		activity, size = activity+term, size+math.Abs(term)
	}
	return activity, size
}

// shrinkAround splits the box as a search would, keeping the point.
func shrinkAround(s *relax.System, values []float64, random *rand.Rand) relax.Box {
	box := slices.Clone(s.Box)
	for q, value := range values {
		if reach := math.Pow(10, 1-5*random.Float64()); random.IntN(3) == 0 {
			s.Narrow(box, int32(q), interval.New(value-reach, value+reach*(0.1+random.Float64())))
		}
	}
	return box
}

// cutsOf returns cuts of every shape on a relation, with tangents at the point and beside it.
func cutsOf(s *relax.System, k int32, box relax.Box, values []float64, random *rand.Rand) []relax.Cut {
	r := &s.Relations[k]
	cuts := s.InitialTangents(s.SecantAndMcCormickCuts(nil, k, box), k, box, nil)
	for _, side := range []curve.Side{curve.Below, curve.Above} {
		if r.IsDerived() {
			cuts = append(cuts, relax.Cut{Relation: k, Shape: relax.LowCorner, Side: side}, relax.Cut{Relation: k, Shape: relax.HighCorner, Side: side})
		}
		if x := r.ArgumentAt(values); r.Kind == relax.Curved {
			for _, point := range []float64{x, x + random.NormFloat64()} {
				cuts = append(cuts, relax.Cut{Relation: k, Shape: relax.Tangent, Side: side, Point: point})
			}
		}
	}
	return cuts
}
