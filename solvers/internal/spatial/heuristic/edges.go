package heuristic

import (
	"math"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// A relaxation counts the edge of a jump or a pole in, and its optimum likes to sit there. The designs are then just beside it.

// LastResort offers the LP's point and points beside it, within the full tolerance. It is for a node that cannot be split.
func LastResort(host Host) {
	x := host.Node().X()
	host.Offer(x, model.Tolerance)
	host.Offer(tidied(x), model.Tolerance)
	offerNeighbours(host, x, model.Tolerance)
}

// tidied rounds a design to the digits that people write. The edge of a condition such as x <= 3.51 is such a
// number, and the relaxation's point lies a rounding error past it.
func tidied(x []float64) []float64 {
	const digits = 10
	tidy := make([]float64, len(x))
	for i, value := range x {
		tidy[i], _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', digits-1, 64), 64)
	}
	return tidy
}

// offerNeighbours offers points next to one that lies on the wrong side of a jump or on a pole:
// first towards the middle of the box, and then along each variable.
func offerNeighbours(host Host, edge []float64, tolerance float64) {
	const (
		mostMovedAlone  = 64 // variables; each costs two evaluations of the block
		step, leastSize = 1e-9, 1e-3
	)
	n := host.Node()
	block := n.Block()
	if values := host.Evaluate(edge); !n.Borders(values) && !math.IsNaN(values[block.Objective]) {
		return
	}
	middle, centre, x := make([]float64, len(n.Auxiliaries)), make([]float64, len(edge)), slices.Clone(edge)
	for aux := range middle {
		middle[aux] = n.Range(int32(aux)).Mid()
	}
	n.Design(middle, centre)
	for _, share := range [...]float64{1e-3, 1e-6, 1e-9} {
		for i, v := range block.Variables {
			x[i] = v.Nearest(edge[i] + share*(centre[i]-edge[i]))
		}
		host.Offer(x, tolerance)
	}
	copy(x, edge)
	for i, v := range block.Variables[:min(len(x), mostMovedAlone)] {
		for _, sign := range [...]float64{1, -1} {
			if x[i] = v.Nearest(edge[i] + sign*step*max(leastSize, math.Abs(edge[i]))); x[i] != edge[i] && !host.Meter().Halted() {
				host.Offer(x, tolerance)
			}
		}
		x[i] = edge[i]
	}
}
