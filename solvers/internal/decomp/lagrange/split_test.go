package lagrange

import (
	"math"
	"testing"
)

func TestASplitMovesFromTheBulkTowardsTheOutliers(t *testing.T) {
	// Nine tenths of the weight lie at 0 and the rest at 10, so the mean is 1 and the middle 5.
	skewed := spread{mean: 1, point: 1, variance: 0.9*1 + 0.1*81, thirdMoment: -0.9*1 + 0.1*729}
	spreads := []spread{skewed, {mean: 2, point: 2, variance: 4}, {mean: 3, point: 3}}
	pullTowardsOutliers(spreads)
	for i, want := range []float64{1 + outlierPull*(5-1), 2, 3} {
		if !(math.Abs(spreads[i].point-want) < 1e-12) {
			t.Errorf("spread %d is split at %v, not %v", i, spreads[i].point, want)
		}
	}
}
