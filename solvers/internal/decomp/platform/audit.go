package platform

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

// Witness is a feasible design against which each cut and each node's bound is checked.
type Witness struct {
	*witness.Audit
	Design model.Design
}

// audit is the witness in the search's terms.
type audit struct {
	*witness.Audit
	platform   model.Platform
	points     []model.Point // by member
	blocksCost float64
}

// newAudit returns nil, on which every check does nothing, without a witness.
func (f *family) newAudit(known *Witness) *audit {
	if known == nil {
		return nil
	}
	a := &audit{Audit: known.Audit, platform: f.problem.PlatformOf(known.Design)}
	for b, m := range f.members {
		nodes, point := m.block.Graph.Eval(known.Design[b], nil), model.Point{X: known.Design[b]}
		for _, output := range m.outputs {
			point.Values = append(point.Values, nodes[output.Expr])
		}
		a.points, a.blocksCost = append(a.points, point), a.blocksCost+m.sense*point.Values[0]
	}
	return a
}

func (a *audit) atMost(bound, value float64) bool {
	return bound <= value+a.Slack*max(1, math.Abs(value))
}

// checkProof checks a member's bound at some prices, unless the ceiling rightly leaves the witness out.
func (a *audit) checkProof(f *family, b int, priced model.Priced, bound float64) {
	if a != nil && a.blocksCost < f.ceiling {
		cost := priced.Cost(a.points[b])
		a.Check(a.atMost(bound, cost), "a cut over platforms", "block %d is bounded by %g at its prices, and the design costs %g", b+1, bound, cost)
	}
}

// checkNode checks the bound of a node that holds the witness's platform.
func (a *audit) checkNode(f *family, v visit) {
	if a != nil && a.liesIn(v.platform) {
		cost := a.blocksCost + f.partsCost(v.platform)
		a.Check(a.atMost(v.bound, cost), "a node over platforms", "%v is bounded by %g, and the design costs %g", v.platform, v.bound, cost)
	}
}

// liesIn reports whether the witness keeps all the ties of a partial platform.
func (a *audit) liesIn(platform model.Platform) bool {
	for k, designs := range platform {
		own := map[int]int{} // the witness's design for each of the platform's
		for i, design := range designs {
			if taken, seen := own[design]; design != unseated && seen && taken != a.platform[k][i] {
				return false
			}
			own[design] = a.platform[k][i]
		}
	}
	return true
}
