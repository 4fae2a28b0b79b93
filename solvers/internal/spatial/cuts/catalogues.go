package cuts

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Fenchel cuts (Boyd, "Fenchel cutting planes for integer programs", 1994) on the rows of a catalogue. The columns that the row's number
// determines lie in the convex hull of the rows that fit the box. If the LP's point is outside it, the way to the hull's nearest point
// is a cut's normal w. The right side is the least w·row, found in intervals, so the cut holds however well w was found.
//
// This is the bound that a binary for each row would give, with no column for any row.

// Catalogues is the family of those cuts.
func Catalogues(system *relax.System) (Separator, int64) {
	if !system.Reformulated || system.Catalogues == nil {
		return nil, 0
	}
	return catalogues{}, 0
}

type catalogues struct{}

func (catalogues) Separate(round Round, sink nodelp.Sink) {
	if round.StillGains() {
		for i := range round.Catalogues {
			cutToRows(round.View, sink, &round.Catalogues[i])
		}
	}
}

// leastRowDistance is the distance from the hull, with each range scaled to a width of 1, below which a point gets no cut.
const leastRowDistance = 1e-5

func cutToRows(view nodelp.View, sink nodelp.Sink, c *relax.Catalogue) {
	ranges := make([]interval.Interval, len(c.Members))
	var axes []int // the members that are columns, and still vary
	for j, member := range c.Members {
		x := view.Range(member)
		if ranges[j] = x; view.Auxiliaries[member].Column >= 0 && x.Bounded() && x.Width() > leastRelativeWidth*x.Magnitude() {
			axes = append(axes, j)
		}
	}
	if len(axes) < 2 {
		return
	}
	var rows [][]interval.Interval
	var points [][]float64 // the rows as seen from the LP's point
	for _, row := range c.Rows {
		if relax.Fits(row, ranges) {
			point := make([]float64, len(axes))
			for i, j := range axes {
				point[i] = (row[j].Intersect(ranges[j]).Mid() - view.Value(c.Members[j])) / ranges[j].Width()
			}
			rows, points = append(rows, row), append(points, point)
		}
	}
	if rows == nil {
		return
	}
	normal, passes := nearestInHull(points)
	sink.Spend(int64(len(c.Rows)*len(c.Members) + (passes+relax.PartEffort)*len(rows)*len(axes)))
	distance := math.Sqrt(dot(normal, normal))
	if !(distance > leastRowDistance) {
		return
	}
	var sum relax.Affine
	for i, j := range axes {
		normal[i] /= distance * ranges[j].Width()
		sum.Parts = append(sum.Parts, relax.Part{Aux: c.Members[j], Factor: interval.Point(normal[i])})
	}
	least := math.Inf(1)
	for _, row := range rows {
		var total interval.Interval
		for i, j := range axes {
			total = total.Add(row[j].Intersect(ranges[j]).Scale(normal[i]))
		}
		least = min(least, total.Lo)
	}
	if !(least-view.SumValue(&sum) > leastRowDistance/2) {
		return
	}
	if cut, ok := view.AtLeast(sum, least); ok {
		sink.Add(cut, proof.Reason{Rule: proof.Envelope, Step: "hull of a catalogue's rows"})
	}
}
