package cuts

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// JointSubject is the subject of a joint cut's reason.
type JointSubject interface {
	// Argument is the auxiliary variable that the cut's curves share.
	Argument() int32
	// Derivation works the cut out again, for the range that its argument had when it was made.
	Derivation(within interval.Interval) JointDerivation
}

// JointDerivation says that the weighted sum of the terms' values lies above a line, and how that was shown.
type JointDerivation struct {
	Terms []JointTerm
	Slope float64
	// Knots are those of curve.Sum, in turn with the corners between them.
	Knots []float64
}

// JointTerm is the Y of a relation, or its X if it is inverted, with a weight.
type JointTerm struct {
	Relation int32
	Inverted bool
	Weight   float64
}

func (c *jointCut) Derivation(within interval.Interval) JointDerivation {
	var sum curve.Sum
	c.gather(&sum, within)
	line, _ := sum.Below(c.point, math.Inf(-1), c.tolerance)
	derivation := JointDerivation{Slope: line.Slope, Knots: sum.KnotsAndCorners()}
	for i, weight := range c.weights {
		if weight != 0 {
			derivation.Terms = append(derivation.Terms, JointTerm{c.terms[i].relation, c.terms[i].inverted, weight})
		}
	}
	return derivation
}
