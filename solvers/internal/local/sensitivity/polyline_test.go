package sensitivity_test

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/local/sensitivity"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

func TestAGainPassesByTheCornersAndEndsOfPolylines(t *testing.T) {
	// x rests at the corner 1.9, between the slopes -0.75 and 0.45, and z at the end of its points. So y alone gives way, at its cost of 0.3.
	block := relaxtest.Parse("x 0 9, y 0 9, z -9 9", "cup(x) + 0.3*y + hills(z)", "5 <= x + y + z")
	if gains, ok := sensitivity.At(block, []float64{1.9, 3.1, 0}).Gains(work.New(t.Context(), 1), 1); !ok || math.Abs(gains[0]-0.3) > 1e-9 {
		t.Errorf("the gains are %v", gains)
	}
	if gains, ok := sensitivity.At(block, []float64{3, 2, 0}).Gains(work.New(t.Context(), 1), 1); ok {
		t.Errorf("a corner from which the cost falls has the gains %v", gains)
	}
}
