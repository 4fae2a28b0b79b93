package runview

import (
	"fmt"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/words"
)

// The built-in families, as runs name them.
const (
	// ConnectedFamily is the one series of like problems, and so the only one on which growth is fitted.
	ConnectedFamily = "connected"
	// PublishedFamily is the publication's Table 5, whose four families each share other variables.
	PublishedFamily = "paper"
	// GeneratedFamily falls apart into independent fives.
	GeneratedFamily = "generated"
)

// FamilyText names a family's problems in a caption.
func FamilyText(family string) string {
	switch family {
	case PublishedFamily:
		return "the published motor families"
	case "":
		return "the problem files"
	}
	return "the " + family + " motor family"
}

// Growth is what one solver's times on a series of like problems say of their growth.
type Growth struct {
	stats.Growth
	// Doubt says why there is no law. It is empty if the times follow the law.
	Doubt string
}

// FitGrowth fits a law to times against the number of motors, which come from the given runs. One motor
// is left out: it shares nothing, so no method divides it, and the step to two would look like growth.
func FitGrowth(points []chart.Point, runs []*experiments.Run) Growth {
	if len(lists.Distinct(runs, machineName)) > 1 || len(lists.Distinct(runs, versionName)) > 1 {
		return Growth{Doubt: "the runs come from several machines or versions"}
	}
	points = lists.Filter(points, func(p chart.Point) bool { return p.X > 1 && p.Y > 0 })
	law, fitted := stats.FitGrowth(lists.Map(points, func(p chart.Point) stats.Cost { return stats.Cost{Size: p.X, Value: p.Y, AtLeast: p.Unfinished} }))
	if !fitted {
		finished := lists.Filter(points, func(p chart.Point) bool { return !p.Unfinished })
		return Growth{Doubt: fmt.Sprintf("it finished %d of %s above one motor, and a law needs %d", len(finished), words.Counted(len(points), "size"), stats.LeastSizes)}
	}
	g := Growth{Growth: law}
	if off := law.Outlier; off != nil {
		taken := numfmt.Digits(off.Value, 2)
		if off.AtLeast {
			taken = "more than " + taken
		}
		g.Doubt = fmt.Sprintf("the times do not follow the best fit, which gives %s s for %s motors where they take %s s",
			numfmt.Digits(law.At(off.Size), 2), numfmt.Exact(off.Size), taken)
	}
	return g
}

// Holds reports whether there is a law, and the times follow it.
func (g Growth) Holds() bool { return g.Doubt == "" }

// Curve draws a law that holds, over the sizes that it was fitted to and no further.
func (g Growth) Curve() (points []chart.Point) {
	const segments = 32
	if !g.Holds() {
		return nil
	}
	for i := range segments + 1 {
		size := g.From + (g.To-g.From)*float64(i)/segments
		points = append(points, chart.Point{X: size, Y: g.At(size)})
	}
	return points
}

// Sentence gives the law of the named solver's time, or says why there is none.
func (g Growth) Sentence(solver string) string {
	if !g.Holds() {
		return fmt.Sprintf("No law of growth is given for %s: %s.", solver, g.Doubt)
	}
	power := "as n^" + numfmt.Fixed(g.Power, 1)
	law := power
	if g.Exponential {
		law = numfmt.Digits(g.Factor, 2) + "-fold with each motor"
		if g.PowerFitsToo {
			law += ", or " + power + ", which fits too"
		}
	}
	return fmt.Sprintf("From %s to %s motors, the time of %s grows %s.", numfmt.Exact(g.From), numfmt.Exact(g.To), solver, law)
}
