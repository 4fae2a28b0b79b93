package solvers

import (
	"fmt"
	"math"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers/internal/driver"
)

// Obstacle is something that holds the gap of a run open. It is read from where the search spent its splits, and is no proof.
type Obstacle struct {
	// Kind is "no_bound" for a variable, "wide_range" for a term, "choices" for discrete variables,
	// "large_block" for a block or the problem's size, and "link" for a shared variable or a term of a coupling.
	Kind   string `json:"kind"`
	Name   string `json:"name"`
	Blocks []int  `json:"blocks"` // numbered from 1
	Advice string `json:"advice"`
}

func obstaclesOf(found []driver.Obstacle) []Obstacle {
	return lists.Map(found, func(o driver.Obstacle) Obstacle {
		return Obstacle{o.Kind, o.Name, lists.Map(o.Blocks, func(b int) int { return b + 1 }), o.Advice}
	})
}

// closing says how fast the gap was closing: over the second half of a run that the clock stopped, and else since the root,
// which is the same on every machine. It is empty where there is nothing to compare.
func closing(answer driver.Answer, wanted float64) string {
	now := numfmt.OrNaN(relativeGap(answer.Cost, answer.Bound))
	before, span := numfmt.OrNaN(relativeGap(answer.Cost, answer.RootBound)), "in "+words.Counted(answer.Nodes, "node")
	growth := float64(answer.Nodes) // of the work, between the two gaps
	if earlier := numfmt.OrNaN(relativeGap(answer.Halfway.Cost, answer.Halfway.Bound)); answer.Stop != nil && numfmt.Finite(earlier) && answer.Halfway.Elapsed > 0 {
		before, span = earlier, fmt.Sprintf("in the last %s s", numfmt.Short((answer.Elapsed-answer.Halfway.Elapsed).Seconds(), 2))
		growth = float64(answer.Elapsed) / float64(answer.Halfway.Elapsed)
	}
	switch {
	case !numfmt.Finite(now) || !numfmt.Finite(before) || growth <= 1:
		return ""
	case now >= 0.99*before:
		return fmt.Sprintf("the gap stayed at %s %s", numfmt.Percent(now), span)
	}
	text := fmt.Sprintf("the gap fell from %s to %s %s", numfmt.Percent(before), numfmt.Percent(now), span)
	// The guess takes the gap to go on falling as a power of the work.
	const farOff = 1000
	if factor := math.Pow(growth, math.Log(now/wanted)/math.Log(before/now)); factor < farOff {
		return text + fmt.Sprintf("; at that pace, a proof takes roughly %s times as long", numfmt.Short(max(factor, 1.1), 2))
	}
	return text + "; at that pace, a proof is out of reach"
}
