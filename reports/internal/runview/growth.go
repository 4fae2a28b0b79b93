package runview

import (
	"fmt"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
)

// FitGrowth fits a law to the finished points of a series of costs against size.
// A run that hit its limit would flatten the law, so it is left out.
func FitGrowth(points []chart.Point) (stats.Growth, bool) {
	finished := lists.Filter(points, func(p chart.Point) bool { return !p.Unfinished && p.X > 0 && p.Y > 0 })
	return stats.FitGrowth(lists.Map(finished, func(p chart.Point) float64 { return p.X }), lists.Map(finished, func(p chart.Point) float64 { return p.Y }))
}

// Curve draws a law over the sizes that it was fitted to, and no further.
func Curve(law stats.Growth) (points []chart.Point) {
	const segments = 32
	for i := range segments + 1 {
		size := law.From + (law.To-law.From)*float64(i)/segments
		points = append(points, chart.Point{X: size, Y: law.At(size)})
	}
	return points
}

// GrowthText completes "the time grows ...". The unit is what a size counts, such as "motor".
func GrowthText(law stats.Growth, unit string) string {
	sizes := fmt.Sprintf("(%s to %s %ss)", numfmt.Exact(law.From), numfmt.Exact(law.To), unit)
	if law.Exponential {
		return fmt.Sprintf("%s-fold with each %s %s", numfmt.Digits(law.Factor, 2), unit, sizes)
	}
	return fmt.Sprintf("as n^%s %s", numfmt.Fixed(law.Power, 1), sizes)
}
