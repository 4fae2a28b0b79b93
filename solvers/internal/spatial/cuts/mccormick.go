package cuts

import (
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Secant and McCormick cuts depend on the box alone. A convex curve lies below its secant between the ends of its argument,
// and a concave one above. For y = x·z, the products (x - xL)(z - zL), (xU - x)(zU - z), (x - xL)(zU - z) and (xU - x)(z - zL)
// are not negative, which gives four planes (McCormick, "Computability of global solutions to factorable nonconvex programs", 1976).
//
// The root's LP starts with all of them. A child's has only those that were active, made for a wider box,
// and gets the others here once its point violates them.

// SecantAndMcCormick is the family of those cuts.
func SecantAndMcCormick(*relax.System) (Separator, int64) { return secantAndMcCormick{}, 0 }

type secantAndMcCormick struct{}

func (secantAndMcCormick) Separate(round Round, sink nodelp.Sink) {
	const leastViolation = 1e-7
	if !round.Lazy() || tailsOff(round) {
		return
	}
	var planes [4]relax.Cut
	for k := range round.Relations {
		violation := round.Violation(k)
		if violation.Size == 0 || violation.Cuttable {
			continue
		}
		for _, cut := range round.AppendBoxCuts(planes[:0], int32(k)) {
			if cut.Side == violation.Side {
				sink.AddIfViolated(cut, max(violation.Size, leastViolation))
			}
		}
	}
}

// tailsOff reports whether the rounds have stopped gaining, at a node that will be split at a discrete variable anyway.
func tailsOff(round Round) bool {
	const freeRounds, leastGain = 2, 0.02
	return round.Number > freeRounds && round.Gained < leastGain*round.Gap() && !round.Integral()
}
