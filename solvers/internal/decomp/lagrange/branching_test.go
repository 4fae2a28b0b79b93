package lagrange

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
)

func TestASplitMovesFromTheBulkTowardsTheOutliers(t *testing.T) {
	// Nine tenths of the weight lie at 0 and the rest at 10, so the mean is 1 and the middle 5.
	skewed := bundle.Moments{Mean: 1, Variance: 0.9*1 + 0.1*81, Third: -0.9*1 + 0.1*729}
	candidates := []candidate{{Moments: skewed, point: 1}, {Moments: bundle.Moments{Mean: 2, Variance: 4}, point: 2}, {point: 3}}
	shiftTowardsOutliers(candidates)
	for i, want := range []float64{1 + outlierShift*(5-1), 2, 3} {
		if !(math.Abs(candidates[i].point-want) < 1e-12) {
			t.Errorf("candidate %d is split at %v, not %v", i, candidates[i].point, want)
		}
	}
}
